/* Numbers as text, fast and in any locale. The text lies somewhere in the caller's buffer. */
#ifndef GP2P_BASE_DIGITS_H
#define GP2P_BASE_DIGITS_H

#include <stdint.h>

#define DIGITS_SIZE 64

/* value * 10^-decimals, with up to 40 decimals. */
const char *digits_of_decimal(int64_t value, int decimals, char text[static DIGITS_SIZE]);
/* The shortest digits that read back as the same double. */
const char *digits_of_real(double value, char text[static DIGITS_SIZE]);

#endif
