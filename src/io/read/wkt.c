/* Well-known text, such as LINESTRING (0 0, 1 1), as GIS programs put it into a CSV file. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "io/read/parsers.h"

enum {
    TOKEN_SIZE = 64
};

static const char *skip_space(const char *at) {
    return at + strspn(at, " \t\n");
}

/* Copies the next word or number, which is empty at punctuation or if it is too long. */
static const char *next_token(const char *at, char token[static TOKEN_SIZE]) {
    size_t length = strcspn(at, " \t\n(),;");
    size_t kept = length < TOKEN_SIZE ? length : 0;
    memcpy(token, at, kept);
    token[kept] = '\0';
    return skip_space(at + kept);
}

/* Reads x and y, and passes over height and measure. Returns NULL if that is not what is there. */
static const char *parse_vertex(const char *at, double xy[static 2]) {
    char token[TOKEN_SIZE];
    int count = 0;
    for (at = next_token(at, token); *token; at = next_token(at, token), count++)
        if (count < 2 &&
            !(number_real(token, '.', &xy[count]) && fabs(xy[count]) <= LARGEST_MAGNITUDE))
            return NULL;
    return count >= 2 && count <= 4 ? at : NULL;
}

/* Reads nested lists of vertices. Yields GP2P_ERROR_INPUT without a message. */
static gp2p_status parse_lists(Table *table, const char *at) {
    for (int depth = 0;; at = skip_space(at + 1)) {
        double xy[2];
        for (; *at == '('; at = skip_space(at + 1))
            depth++;
        at = depth >= 1 && depth <= 3 ? parse_vertex(at, xy) : NULL;
        if (!at)
            return GP2P_ERROR_INPUT;
        if (!table_add_vertex(table, xy[0], xy[1]) || (*at == ')' && !table_end_part(table)))
            return GP2P_ERROR_MEMORY;
        for (; *at == ')' && depth > 0; at = skip_space(at + 1))
            depth--;
        if (depth == 0 || *at != ',')
            return depth == 0 && !*at ? GP2P_OK : GP2P_ERROR_INPUT;
    }
}

/* Takes the system from PostGIS's prefix, SRID=4326; */
static gp2p_status take_srid(Reader *reader, Table *table, int row, const char *code) {
    if (table->crs && strcmp(table->crs, code) != 0)
        return FAIL_ROW(reader, table, row, "the SRID %s differs from the earlier %s", code,
                        table->crs);
    if (!table->crs)
        TRY_MEMORY(reader, table->crs = reader_keep(reader, code, strlen(code)));
    return GP2P_OK;
}

static gp2p_status read_shape(Reader *reader, Table *table, int row, const char *cell) {
    char token[TOKEN_SIZE];
    const char *at = next_token(skip_space(cell), token);
    if (strncasecmp(token, "SRID=", 5) == 0 && *at == ';') {
        TRY(take_srid(reader, table, row, token + 5));
        at = next_token(skip_space(at + 1), token);
    }
    ShapeKind kind = *cell ? shape_kind_named(token) : SHAPE_NONE;
    at = next_token(at, token);
    if (word_position("Z|M|ZM", token) >= 0)
        at = next_token(at, token);
    bool empty = !*at && (kind == SHAPE_NONE || strcasecmp(token, "EMPTY") == 0);
    gp2p_status status = empty                           ? GP2P_OK
                         : kind == SHAPE_OTHER || *token ? GP2P_ERROR_INPUT
                                                         : parse_lists(table, at);
    if (status == GP2P_ERROR_INPUT)
        return FAIL_ROW(reader, table, row, "'%.60s' is not a point, line or polygon in WKT", cell);
    TRY_MEMORY(reader, !status && table_end_shape(table, kind));
    return GP2P_OK;
}

gp2p_status read_wkt_column(Reader *reader, Table *table, int column) {
    for (int row = 0; row < table->rows.count; row++)
        TRY(read_shape(reader, table, row, table_cell(table, row, column)));
    return GP2P_OK;
}
