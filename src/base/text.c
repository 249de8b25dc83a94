#include "base/text.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

locale_t c_locale_enter(void) {
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c_locale ? uselocale(c_locale) : (locale_t)0;
}

void c_locale_leave(locale_t previous) {
    if (previous)
        freelocale(uselocale(previous));
}

/* Drops a last character of several bytes, which the cut may have left incomplete. */
static void drop_last_multibyte(char *text, size_t length) {
    while (length > 0 && ((unsigned char)text[length - 1] & 0xC0) == 0x80)
        length--;
    if (length > 0 && (unsigned char)text[length - 1] >= 0xC0)
        length--;
    text[length] = '\0';
}

int text_vformat(char *text, size_t size, const char *format, va_list arguments) {
    locale_t previous = c_locale_enter();
    int length = vsnprintf(text, size, format, arguments); // NOLINT(clang-analyzer-valist.*)
    c_locale_leave(previous);
    if (size > 0 && length >= 0 && (size_t)length >= size)
        drop_last_multibyte(text, size - 1);
    return length;
}

int text_format(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = text_vformat(text, size, format, arguments);
    va_end(arguments);
    return length;
}

void text_append(char *text, size_t size, const char *format, ...) {
    size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text + length, size - length, format, arguments);
    va_end(arguments);
}

char *text_copy(const char *text) {
    size_t size = strlen(text) + 1;
    char *copy = malloc(size);
    return copy ? memcpy(copy, text, size) : NULL;
}

bool text_to_double(const char *text, double *value) {
    char *end = NULL;
    locale_t previous = c_locale_enter();
    *value = strtod(text, &end);
    c_locale_leave(previous);
    return end != text && *end == '\0' && isfinite(*value) && !strpbrk(text, "xX");
}

bool text_to_int64(const char *text, int64_t *value) {
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && *end == '\0' && errno == 0;
}
