/* Numbers in flags and tables. */
#ifndef GP2P_CLI_FLAG_NUMBERS_H
#define GP2P_CLI_FLAG_NUMBERS_H

#include "cli/command.h"

/* The finite number that the whole text spells, or NaN. */
double number_in(const char *text);
/* Reads a flag of the command's own, and leaves `value` alone if it was not given. */
int flag_number(const Arguments *arguments, const char *name, double least, double most,
                double *value);

#endif
