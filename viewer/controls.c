/* What keys and the mouse do. overlay.c has the list that users see. */
#include <unistd.h>

#include "window.h"

#define PAN_STEP 80.0
#define TURN_STEP 15.0
#define ZOOM_STEP 1.25
#define CLICK_SLACK 4.0 /* a press that moves less is a click */

static double get(const Window *window, const char *name) {
    return gp2p_scene_get(window->scene, name);
}

static bool set(Window *window, const char *name, double value) {
    gp2p_error error;
    gp2p_status status = gp2p_scene_set(window->scene, name, value, &error);
    if (status)
        notify(window, "%s", error.message);
    window->stale = true;
    return status == GP2P_OK;
}

/* Goes to the next or previous step of a kind, or of any if that is NULL. The solution stands
 * between the last step and the first. */
static void go_to_step(Window *window, const char *kind, int direction) {
    int count = (int)get(window, "steps") + 1, step = (int)get(window, "step");
    for (int tried = 0; count > 1 && tried < count; tried++) {
        step = (step + direction + count) % count;
        if (!kind || (step > 0 && strcmp(gp2p_scene_step_kind(window->scene, step), kind) == 0)) {
            set(window, "step", step);
            return;
        }
    }
    if (count > 1)
        notify(window, "this trace has no %s", kind);
    else
        notify(window, "there are no steps without a trace");
}

static void change_depth(Window *window, int change) {
    int deepest = (int)get(window, "depths") - 1, depth = (int)get(window, "depth");
    if (deepest < 0) {
        notify(window, "there is no 2^D-tree at this step");
        return;
    }
    depth = (depth < 0 ? deepest : SDL_min(depth, deepest)) + change;
    set(window, "boxes", 1);
    set(window, "depth", depth >= deepest ? -1 : SDL_max(depth, 0));
}

/* Shows the next coordinate along an axis of the picture, past those on the axes before it. */
static void change_axis(Window *window, int slot, int direction) {
    static const char *const names[] = {"x-axis", "y-axis", "z-axis"};
    int count = gp2p_instance_dimension(window->job->instance),
        axis = (int)get(window, names[slot]);
    for (int tried = 0; tried < count; tried++) {
        axis = (axis - 1 + direction + count) % count + 1;
        if ((slot < 1 || axis != get(window, names[0])) &&
            (slot < 2 || axis != get(window, names[1])))
            break;
    }
    set(window, names[slot], axis);
}

static void rotate(Window *window, double turn, double tilt) {
    if (set(window, "turn", get(window, "turn") + turn))
        set(window, "tilt", get(window, "tilt") + tilt);
}

static void toggle_rotation(Window *window) {
    bool flat = get(window, "turn") == 0 && get(window, "tilt") == 0;
    rotate(window, flat ? 25 : -get(window, "turn"), flat ? 65 : -get(window, "tilt"));
    gp2p_scene_fit(window->scene);
}

static void zoom(Window *window, double factor) {
    gp2p_scene_zoom(window->scene, factor,
                    window->pointing ? window->pointer_x : get(window, "width") / 2,
                    window->pointing ? window->pointer_y : get(window, "height") / 2);
}

/* Writes the view under the first name gp2p-N that is free. */
static void save(Window *window, bool as_svg) {
    char path[64];
    int number = 1;
    do
        snprintf(path, sizeof path, "gp2p-%d.%s", number++, as_svg ? "svg" : "png");
    while (access(path, F_OK) == 0);
    gp2p_error error;
    gp2p_status status = as_svg
                             ? gp2p_scene_write_svg(window->scene, path, &error)
                             : canvas_paint(window->canvas, window->scene, window->density, &error);
    if (!status && !as_svg)
        status = canvas_write_png(window->canvas, path, &error);
    notify(window, "%s%s", status ? "" : "wrote ", status ? error.message : path);
}

static bool has_decomposition(const Window *window) {
    for (int step = 1; gp2p_scene_step_kind(window->scene, step); step++)
        if (strcmp(gp2p_scene_step_kind(window->scene, step), "improvement") != 0)
            return true;
    return false;
}

static bool toggle_layer(Window *window, char key) {
    static const char keys[] = "12345678lmndok";
    static const char *const layers[] = {"net",     "cells",  "balls", "groups", "boxes",
                                         "portals", "states", "arcs",  "links",  "sites",
                                         "network", "labels", "grid",  "legend"};
    const char *found = strchr(keys, key);
    if (!found)
        return false;
    const char *layer = layers[found - keys];
    bool shown = get(window, layer) == 0;
    set(window, layer, shown);
    if (key <= '8' && !has_decomposition(window))
        notify(window, "this layer needs the trace of a run with --algorithm fpt");
    else
        notify(window, "%s %s", layer, shown ? "on" : "off");
    return true;
}

/* Characters come as text, so that they mean the same on every keyboard. */
void on_text(Window *window, const char *text) {
    static const char steps[] = "gpti";
    static const char *const kinds[] = {"guess", "partition", "tree", "improvement"};
    char key = (char)SDL_tolower((unsigned char)*text);
    int direction = key == *text ? 1 : -1;
    window->stale = true;
    if (!key || toggle_layer(window, key))
        return;
    if (strchr(steps, key))
        go_to_step(window, kinds[strchr(steps, key) - steps], direction);
    else if (strchr(".,", key))
        go_to_step(window, NULL, key == '.' ? 1 : -1);
    else if (strchr("xyz", key))
        change_axis(window, key - 'x', direction);
    else if (strchr("[]", key))
        change_depth(window, key == ']' ? 1 : -1);
    else if (strchr("+=-", key))
        zoom(window, key == '-' ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (strchr("h?", key))
        window->helping = !window->helping;
    else if (key == '0')
        set(window, "step", 0);
    else if (key == 'f')
        gp2p_scene_fit(window->scene);
    else if (key == 'r')
        toggle_rotation(window);
    else if (key == 's')
        save(window, direction < 0);
    else if (key == ' ' && window->background.thread)
        gp2p_monitor_stop(window->background.monitor);
    else if (key == 'q')
        window->closing = true;
}

static void pin(Window *window, int site) {
    window->pinned = site;
    set(window, "focus", site);
}

void on_key(Window *window, SDL_Keysym key) {
    int right = (key.sym == SDLK_RIGHT) - (key.sym == SDLK_LEFT);
    int down = (key.sym == SDLK_DOWN) - (key.sym == SDLK_UP);
    if ((right || down) && key.mod & KMOD_SHIFT)
        rotate(window, -TURN_STEP * right, -TURN_STEP * down);
    else if (right || down)
        gp2p_scene_pan(window->scene, -PAN_STEP * right, -PAN_STEP * down);
    else if (key.sym == SDLK_PAGEDOWN || key.sym == SDLK_PAGEUP)
        go_to_step(window, NULL, key.sym == SDLK_PAGEDOWN ? 1 : -1);
    else if (key.sym == SDLK_HOME)
        gp2p_scene_fit(window->scene);
    else if (key.sym == SDLK_F1 || (key.sym == SDLK_ESCAPE && window->helping))
        window->helping = !window->helping;
    else if (key.sym == SDLK_ESCAPE)
        pin(window, -1);
    else
        return;
    window->stale = true;
}

static void on_motion(Window *window, const SDL_MouseMotionEvent *motion) {
    double x = motion->x / window->pointer_density, y = motion->y / window->pointer_density;
    double right = x - window->pointer_x, down = y - window->pointer_y;
    window->pointer_x = x;
    window->pointer_y = y;
    window->pointing = true;
    if (!motion->state)
        return;
    window->dragged += hypot(right, down);
    window->stale = true;
    if (motion->state & SDL_BUTTON_RMASK || SDL_GetModState() & KMOD_SHIFT)
        rotate(window, -0.4 * right, -0.4 * down);
    else
        gp2p_scene_pan(window->scene, right, down);
}

void on_pointer(Window *window, const SDL_Event *event) {
    if (event->type == SDL_MOUSEMOTION) {
        on_motion(window, &event->motion);
    } else if (event->type == SDL_MOUSEWHEEL) {
        zoom(window, pow(ZOOM_STEP, event->wheel.preciseY));
        window->stale = true;
    } else if (event->type == SDL_MOUSEBUTTONDOWN) {
        window->pointer_x = event->button.x / window->pointer_density;
        window->pointer_y = event->button.y / window->pointer_density;
        window->dragged = 0;
    } else if (event->type == SDL_MOUSEBUTTONUP && event->button.button == SDL_BUTTON_LEFT &&
               window->dragged < CLICK_SLACK) {
        pin(window, gp2p_scene_pick(window->scene, window->pointer_x, window->pointer_y));
    }
}

void describe_site(Window *window) {
    bool hovering = window->pointing && !SDL_GetMouseState(NULL, NULL);
    int site = hovering ? gp2p_scene_pick(window->scene, window->pointer_x, window->pointer_y) : -1;
    if (site < 0)
        site = window->pinned;
    if (site != get(window, "site"))
        set(window, "site", site);
}
