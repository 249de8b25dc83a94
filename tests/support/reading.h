/* For tests of the readers. They run inside workbench_enter's folder. */
#ifndef GP2P_TESTS_READING_H
#define GP2P_TESTS_READING_H

#include "support/testing.h"

#include "core/instance_data.h"
#include "support/workbench.h"

/* Saves the text as the file "sites", unless it is NULL, and reads it with options written as
 * "links=ab crs=none". The caller frees the instance. */
gp2p_instance *read_text(const char *text, const char *settings);

/* Asserts what the instance holds, written as "a(0,0)+5 b(3,4)-2.5 | a-b:5 a=b". An unlimited
 * supply is +inf, and = is an existing link. */
void assert_reads_as(const char *text, const char *settings, const char *expected);
/* Asserts a refusal as bad input or usage, whose message holds the phrase. */
void assert_refused(const char *text, const char *settings, const char *phrase);
/* Asserts a warning that holds the phrase, or for NULL that there is none. */
void assert_warns(const char *text, const char *settings, const char *phrase);

#endif
