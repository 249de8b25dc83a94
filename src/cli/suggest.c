/* "Did you mean ...?" */
#include <string.h>

#include "cli/command.h"

#define LONGEST_NAME 40

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The number of letters to insert, delete, replace or swap with the next. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int table[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            int edits = i + j;
            if (i > 0 && j > 0)
                edits = least(least(table[i - 1][j], table[i][j - 1]) + 1,
                              table[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                edits = least(edits, table[i - 2][j - 2] + 1);
            table[i][j] = edits;
        }
    }
    return table[a_length][b_length];
}

void suggestion_consider(Suggestion *suggestion, const char *name) {
    int length = (int)strnlen(suggestion->typed, LONGEST_NAME), tolerated = 1 + length / 4;
    int distance = edit_distance(suggestion->typed, length, name, (int)strnlen(name, LONGEST_NAME));
    if (length >= 3 && strstr(name, suggestion->typed))
        distance = least(distance, 1);
    if (distance <= tolerated && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}
