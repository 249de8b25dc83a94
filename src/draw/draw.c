#include "draw/layers.h"

/* Marks and wide lines just outside the canvas still reach into it. */
#define OVERHANG 28

gp2p_status gp2p_scene_draw(gp2p_scene *scene, gp2p_painter *painter, void *context,
                            gp2p_error *error) {
    static void (*const layers[LAYER_COUNT])(Pen *) = {
        [LAYER_GROUND] = draw_ground,   [LAYER_CELLS] = draw_cells,   [LAYER_GRID] = draw_grid,
        [LAYER_NETWORK] = draw_network, [LAYER_BALLS] = draw_balls,   [LAYER_BOXES] = draw_boxes,
        [LAYER_STATES] = draw_states,   [LAYER_ARCS] = draw_arcs,     [LAYER_LINKS] = draw_links,
        [LAYER_SITES] = draw_sites,     [LAYER_NET] = draw_net,       [LAYER_GROUPS] = draw_groups,
        [LAYER_PORTALS] = draw_portals, [LAYER_LABELS] = draw_labels, [LAYER_SCALE] = draw_scale,
        [LAYER_LEGEND] = draw_legend,   [LAYER_STATUS] = draw_status};
    Rect canvas = {{0, 0}, scene->size};
    Pen pen = {.scene = scene,
               .sizes = camera_sizes(scene),
               .clip = rect_grown(canvas, OVERHANG),
               .layer = "background",
               .painter = painter,
               .context = context};
    pen_rect(&pen, canvas, PAPER, NO_STROKE);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        pen.layer = layer_names[layer];
        pen.clip = rect_grown(layer < LAYER_LEGEND ? scene->camera.map : canvas, OVERHANG);
        if (scene_shows(scene, (Layer)layer))
            layers[layer](&pen);
    }
    pen.layer = "site";
    if (scene->site >= 0)
        draw_site_card(&pen);
    return pen.failed ? FAIL_MEMORY(error) : GP2P_OK;
}
