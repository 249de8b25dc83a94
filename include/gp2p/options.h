/* Options, set by name from text. Each kind of call has its own set, made by its *_options_new.
 * The names are those of the program's flags, without the dashes. */
#ifndef GP2P_OPTIONS_H
#define GP2P_OPTIONS_H

#include "gp2p/base.h"

typedef struct gp2p_options gp2p_options;

GP2P_API void gp2p_options_free(gp2p_options *options);

/* Sets one option, copying the value. A switch takes "true" or "false", and NULL for "true".
 * An option that holds a list gains one more value. */
GP2P_API gp2p_status gp2p_options_set(gp2p_options *options, const char *name, const char *value,
                                      gp2p_error *error);

/* The options of this set, for help texts and front ends. Indices run from 0 to the count. */
GP2P_API int gp2p_options_count(const gp2p_options *options);
/* The index of an option, or -1. */
GP2P_API int gp2p_options_find(const gp2p_options *options, const char *name);
GP2P_API const char *gp2p_options_name(const gp2p_options *options, int index);
/* What the value looks like ("FILE", "grid|edge"), or NULL for a switch. */
GP2P_API const char *gp2p_options_argument(const gp2p_options *options, int index);
/* Whether the option takes several values. */
GP2P_API bool gp2p_options_is_list(const gp2p_options *options, int index);
/* The default as text, or NULL where there is none. */
GP2P_API const char *gp2p_options_default(const gp2p_options *options, int index);
GP2P_API const char *gp2p_options_help(const gp2p_options *options, int index);

#endif
