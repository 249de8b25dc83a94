/* Reporting failures to the caller. */
#ifndef GP2P_BASE_ERROR_H
#define GP2P_BASE_ERROR_H

#include "gp2p/base.h"

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Sets the message, in the C locale. */
void error_set(gp2p_error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts text, such as "FILE:LINE: ", before the message that is there. */
void error_prefix(gp2p_error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the message and yields the status: return FAIL(error, GP2P_ERROR_INPUT, "...", ...). */
#define FAIL(error, status, ...) (error_set((error), __VA_ARGS__), (status))
#define FAIL_MEMORY(error) FAIL((error), GP2P_ERROR_MEMORY, "out of memory")

#endif
