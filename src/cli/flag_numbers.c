#include "cli/flag_numbers.h"

#include <math.h>
#include <stdlib.h>

double number_in(const char *text) {
    char *end = NULL;
    double value = strtod(text, &end);
    return end > text && !*end && isfinite(value) ? value : NAN;
}

int flag_number(const Arguments *arguments, const char *name, double least, double most,
                double *value) {
    const char *text = flag_value(arguments, name);
    if (!text)
        return 0;
    *value = number_in(text);
    return *value >= least && *value <= most
               ? 0
               : complain(EXIT_USAGE, "--%s takes a number from %.15g to %.15g, not '%s'", name,
                          least, most, text);
}
