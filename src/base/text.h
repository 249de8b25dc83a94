/* Text and numbers, independent of the process's locale. */
#ifndef GP2P_BASE_TEXT_H
#define GP2P_BASE_TEXT_H

#include <locale.h>
#include <stdarg.h>

#include "base/error.h"

/* Switches this thread to the C locale, and back to the locale that entering returned. */
locale_t c_locale_enter(void);
void c_locale_leave(locale_t previous);

/* As snprintf, but a cut never splits a UTF-8 character. */
int text_format(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
int text_vformat(char *text, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);

/* Adds to the text that is in the buffer, as much as fits. */
void text_append(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* The length of the longest start of the text that is valid UTF-8. */
size_t utf8_valid_length(const char *text, size_t size);

/* A copy for the caller to free, or NULL without memory. */
char *text_copy(const char *text);

/* Whether the whole text is a finite number, or a whole number that fits. */
bool text_to_double(const char *text, double *value);
bool text_to_int64(const char *text, int64_t *value);

#endif
