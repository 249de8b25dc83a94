/* A JSON file as a stream of events, through yajl. No tree is built, so nesting costs no stack. */
#ifndef GP2P_IO_JSON_EVENTS_H
#define GP2P_IO_JSON_EVENTS_H

#include "base/error.h"

enum {
    JSON_DEEPEST = 8 /* anything deeper is skipped */
};

typedef enum {
    JSON_OBJECT,
    JSON_ARRAY,
    JSON_END, /* of an object or array; it has the depth and keys of its start */
    JSON_NUMBER,
    JSON_STRING,
    JSON_LITERAL /* true, false or null */
} JsonKind;

typedef struct {
    JsonKind kind;
    int depth;                       /* 0 for the whole document */
    char keys[JSON_DEEPEST + 1][48]; /* the way here: keys[d] is the key at depth d, or "" */
    const char *text;                /* of a number, string or literal; lasts for this event */
    double number;
} JsonEvent;

/* Sets the error's cause if it fails; the file and line are put before it. */
typedef gp2p_status JsonHandler(void *context, const JsonEvent *event, gp2p_error *error);

/* Reads a file, or standard input for "-", until its end or the handler's first failure. */
gp2p_status json_read_events(const char *path, JsonHandler *handler, void *context,
                             gp2p_error *error);

#endif
