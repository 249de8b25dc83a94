#include "draw/pen.h"

#include <string.h>

#include "base/text.h"

static void add_point(Pen *pen, Point point) {
    pen->points[2 * (size_t)pen->point_count] = (float)point.x;
    pen->points[2 * (size_t)pen->point_count++ + 1] = (float)point.y;
}

/* Paints a shape on the points gathered so far, and forgets them. */
static void paint(Pen *pen, gp2p_shape *shape, Stroke stroke) {
    shape->points = pen->points;
    shape->point_count = pen->point_count;
    shape->stroke = stroke.colour;
    shape->width = (float)stroke.width;
    shape->dash = (float)stroke.dash;
    shape->layer = pen->layer;
    pen->painter(pen->context, shape);
    pen->point_count = 0;
}

void pen_start(Pen *pen, Stroke stroke, Point from) {
    pen->stroke = stroke;
    pen->last = from;
}

void pen_continue(Pen *pen, Point to) {
    Point from = pen->last;
    pen->last = to;
    bool stays = rect_holds(&pen->clip, to);
    if (!(stays && rect_holds(&pen->clip, from)) && !rect_clip(&pen->clip, &from, &to))
        return;
    if (pen->point_count == 0)
        add_point(pen, from);
    add_point(pen, to);
    if (!stays || pen->point_count == MOST_CORNERS)
        pen_finish(pen);
}

void pen_finish(Pen *pen) {
    if (pen->point_count > 0)
        paint(pen, &(gp2p_shape){.kind = GP2P_SHAPE_LINE}, pen->stroke);
}

void pen_segment(Pen *pen, Stroke stroke, Point from, Point to) {
    pen_start(pen, stroke, from);
    pen_continue(pen, to);
    pen_finish(pen);
}

void pen_polygon(Pen *pen, Polygon *polygon, uint32_t fill, Stroke stroke) {
    polygon_cut(polygon, pen->clip.low, (Point){-1, 0});
    polygon_cut(polygon, pen->clip.low, (Point){0, -1});
    polygon_cut(polygon, pen->clip.high, (Point){1, 0});
    polygon_cut(polygon, pen->clip.high, (Point){0, 1});
    Rect near = rect_grown(pen->clip, 1);
    for (int i = 0; i < polygon->count; i++)
        if (rect_holds(&near, polygon->at[i]))
            add_point(pen, polygon->at[i]);
    if (pen->point_count > 2)
        paint(pen, &(gp2p_shape){.kind = GP2P_SHAPE_POLYGON, .fill = fill}, stroke);
    pen->point_count = 0;
}

void pen_rect(Pen *pen, Rect rect, uint32_t fill, Stroke stroke) {
    Polygon polygon;
    polygon_from_rect(&polygon, rect);
    pen_polygon(pen, &polygon, fill, stroke);
}

void pen_mark(Pen *pen, gp2p_shape_kind kind, Point at, double size, uint32_t fill, Stroke stroke,
              const char *id) {
    if (!rect_holds(&pen->clip, at))
        return;
    add_point(pen, at);
    paint(pen, &(gp2p_shape){.kind = kind, .size = (float)size, .fill = fill, .text = id}, stroke);
}

/* In units of the font's size. Bytes that continue a character take no room. */
static double byte_width(unsigned char byte) {
    if (byte >= 0x80)
        return byte < 0xC0 ? 0 : byte < 0xE3 ? 0.62 : 1;
    if (strchr(" .,:;'|!()-/iljtfrIJ", byte))
        return 0.34;
    if (strchr("mwMW%@=+^", byte))
        return 0.92;
    return byte >= 'A' && byte <= 'Z' ? 0.7 : byte >= 'a' ? 0.6 : 0.64;
}

double text_width(Font font, const char *text) {
    double width = 0;
    for (; *text; text++)
        width += byte_width((unsigned char)*text);
    return width * font.size * (font.bold ? 1.13 : 1);
}

void pen_text(Pen *pen, Font font, Point at, double room, const char *format, ...) {
    static const char ellipsis[] = "…";
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text - sizeof ellipsis, format, arguments);
    va_end(arguments);
    size_t length = strlen(text);
    for (size_t i = 0; i < length; i++)
        text[i] = (char)((unsigned char)text[i] < ' ' ? ' ' : text[i]);
    while (length > 0 && text_width(font, text) > room) {
        do
            length--;
        while (length > 0 && ((unsigned char)text[length] & 0xC0) == 0x80);
        memcpy(text + length, ellipsis, sizeof ellipsis);
    }
    if (length == 0 || !rect_holds(&pen->clip, at))
        return;
    add_point(pen, at);
    paint(pen,
          &(gp2p_shape){.kind = GP2P_SHAPE_TEXT,
                        .size = (float)font.size,
                        .align = (float)font.align,
                        .fill = font.colour,
                        .bold = font.bold,
                        .text = text},
          NO_STROKE);
}
