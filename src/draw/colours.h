/* Colours, as 0xRRGGBBAA. */
#ifndef GP2P_DRAW_COLOURS_H
#define GP2P_DRAW_COLOURS_H

#include "draw/scene.h"

#define PAPER 0xFFFFFFFFU
#define PANEL 0xF5F6F8FFU
#define INK 0x1F2933FFU
#define SOFT_INK 0x616E7CFFU
#define IDLE 0x9AA5B1FFU     /* sites that no link reaches */
#define LEFT_OUT 0xB3261EFFU /* unserved demands */
#define RULE 0xD5DAE0FFU
#define FAINT_RULE 0xEBEEF1FFU

enum {
    PALETTE_SIZE = 8
};

/* Colours that people with any common colour blindness tell apart. Repeats after PALETTE_SIZE. */
uint32_t palette_colour(int index);

static inline uint32_t with_alpha(uint32_t colour, uint32_t alpha) {
    return (colour & ~0xFFU) | alpha;
}

/* The opaque colour that is a quarter as far from white. */
static inline uint32_t faded(uint32_t colour) {
    return ~(~colour >> 2 & 0x3F3F3F00U);
}

/* Colours the components and their marks, so that neighbours differ and components keep the colour
 * that they had where they can. Returns false without memory. */
bool colour_components(gp2p_scene *scene);

#endif
