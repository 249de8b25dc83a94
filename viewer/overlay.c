/* What only the window shows: the help, notices, and the state of the solve. */
#include "window.h"

#define SHADE 0x1F2933FFU
#define LIGHT 0xFFFFFFFFU
#define ACCENT 0xF0E442FFU

enum {
    NOTICE_TICKS = 2500,
    HELP_ROWS = 17
};

/* Two columns of keys and what they do. A row without keys is a heading. */
static const char *const help[2][HELP_ROWS][2] = {{{NULL, "View"},
                                                   {"drag, arrows", "pan"},
                                                   {"wheel, + -", "zoom at the pointer"},
                                                   {"F", "fit"},
                                                   {"hover, click", "describe a site, pin it"},
                                                   {"X Y Z", "choose the axes (D > 2)"},
                                                   {"R", "3-D view, or flat again"},
                                                   {"right drag", "rotate; also Shift+arrows"},
                                                   {NULL, ""},
                                                   {NULL, "Trace (Shift goes back)"},
                                                   {". ,", "next step, previous step"},
                                                   {"G P", "next guess, partition"},
                                                   {"T I", "next tree, improvement"},
                                                   {"0", "the solution"},
                                                   {NULL, ""},
                                                   {"Space", "stop the solve"},
                                                   {"S, Shift+S", "save as PNG, as SVG"}},
                                                  {{NULL, "Layers"},
                                                   {"1", "net points"},
                                                   {"2", "their cells"},
                                                   {"3 4", "balls, groups"},
                                                   {"5", "the 2^D-tree"},
                                                   {"[ ]", "its depth"},
                                                   {"6 7 8", "portals, states, arcs"},
                                                   {"L", "links"},
                                                   {"M", "marks of sites"},
                                                   {"N", "possible links"},
                                                   {"D", "ids"},
                                                   {"O", "grid"},
                                                   {"K", "legend"},
                                                   {NULL, ""},
                                                   {NULL, ""},
                                                   {"H, Esc", "close this help"},
                                                   {"Q", "quit"}}};

void notify(Window *window, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    SDL_vsnprintf(window->notice, sizeof window->notice, format, arguments);
    va_end(arguments);
    window->notice_until = SDL_GetTicks64() + NOTICE_TICKS;
    window->stale = true;
}

static void paint_help(Canvas *canvas, float width, float height) {
    float scale = least(1, least(width / 660, height / (23 * HELP_ROWS + 60)));
    float wide = 640 * scale, high = (23 * HELP_ROWS + 40) * scale;
    float left = (width - wide) / 2, top = (height - high) / 2;
    raster_rect(&canvas->raster, left, top, left + wide, top + high, SHADE);
    for (int column = 0; column < 2; column++) {
        for (int row = 0; row < HELP_ROWS; row++) {
            const char *keys = help[column][row][0], *meaning = help[column][row][1];
            float x = left + (column ? 390.0F : 28.0F) * scale;
            float y = top + (36 + 23 * (float)row) * scale;
            if (keys)
                canvas_text(canvas, (Lettering){13 * scale, 0, ACCENT, false}, x, y, keys);
            canvas_text(canvas, (Lettering){13 * scale, 0, LIGHT, !keys},
                        keys ? x + (column ? 70.0F : 115.0F) * scale : x, y, meaning);
        }
    }
}

static void paint_banner(Canvas *canvas, float top, const char *text) {
    Lettering lettering = {13, 0, LIGHT, false};
    raster_rect(&canvas->raster, 12, top, 36 + canvas_text_width(canvas, lettering, text), top + 28,
                SHADE);
    canvas_text(canvas, lettering, 24, top + 19, text);
}

void paint_overlay(Window *window) {
    Canvas *canvas = window->canvas;
    float width = (float)gp2p_scene_get(window->scene, "width");
    float height = (float)gp2p_scene_get(window->scene, "height"), top = 24;
    if (window->background.thread) {
        char text[64];
        snprintf(text, sizeof text, "solving for %d s; Space stops",
                 (int)((SDL_GetTicks64() - window->background.started) / 1000));
        paint_banner(canvas, top, text);
        top += 34;
    }
    if (*window->notice)
        paint_banner(canvas, top, window->notice);
    raster_rect(&canvas->raster, width - 76, height - 30, width, height, SHADE);
    canvas_text(canvas, (Lettering){12.5F, 1, ACCENT, false}, width - 14, height - 10.5F,
                "H: help");
    if (window->helping)
        paint_help(canvas, width, height);
}
