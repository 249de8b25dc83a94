#include "base/error.h"

#include "base/text.h"

void error_set(gp2p_error *error, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    text_vformat(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(gp2p_error *error, const char *format, ...) {
    if (!error)
        return;
    gp2p_error cause = *error;
    char prefix[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    error_set(error, "%s%s", prefix, cause.message);
}
