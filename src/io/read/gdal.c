/* GeoPackage, Shapefile and workbooks, through GDAL. Only their drivers may open a file, and only
 * by its real path, so nothing reaches the network. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "io/read/encoding.h"
#include "io/read/gdal_api.h"
#include "io/read/parsers.h"

#ifndef GP2P_GDAL_LIBRARY

gp2p_status read_gdal_table(Reader *reader, Source *source, Table *table) {
    (void)table;
    return FAIL_LINE(reader, source->name, 0,
                     "this format needs GDAL, which this build lacks; save the file as CSV or "
                     "GeoJSON, or build with libgdal-dev installed");
}

#else

typedef struct {
    Gdal gdal;
    Reader *reader;
    Source *source;
    Table *table;
    OGRLayerH layer;
    OGRFeatureDefnH fields;
    int field_count;
    Bytes cell;
    bool warned;
} Dataset;

static bool suits_use(const Dataset *data, OGRLayerH layer) {
    OGRwkbGeometryType type = data->gdal.OGR_GT_Flatten(data->gdal.OGR_L_GetGeomType(layer));
    bool lines = type == wkbLineString || type == wkbMultiLineString || type == wkbMultiCurve ||
                 type == wkbCompoundCurve;
    if (type == wkbNone)
        return data->table->use == TABLE_AMOUNTS || data->source->format == FORMAT_WORKBOOK;
    return type == wkbUnknown || lines == (data->table->use >= TABLE_LINKS);
}

/* The layer that the path names, or the only one, or the only one of a fitting kind. */
static gp2p_status choose_layer(Dataset *data, GDALDatasetH dataset) {
    const Source *source = data->source;
    int count = data->gdal.GDALDatasetGetLayerCount(dataset), fitting = 0;
    char names[600] = "";
    for (int i = 0; i < count; i++) {
        OGRLayerH layer = data->gdal.GDALDatasetGetLayer(dataset, i);
        const char *name = data->gdal.OGR_L_GetName(layer);
        text_append(names, sizeof names, "%s'%s'", i ? ", " : "", name);
        if (source->layer ? strcmp(source->layer, name) == 0
                          : count == 1 || suits_use(data, layer)) {
            data->layer = layer;
            fitting++;
        }
    }
    if (fitting == 1 && count > 1 && !source->layer)
        text_append(data->table->used, sizeof data->table->used, "layer '%.60s'",
                    data->gdal.OGR_L_GetName(data->layer));
    if (fitting == 1)
        return GP2P_OK;
    if (count == 0)
        return FAIL_LINE(data->reader, source->name, 0, "the file has no layer");
    return FAIL_LINE(data->reader, source->name, 0, "choose one of the layers %s, as in '%s:NAME'",
                     names, source->path);
}

static gp2p_status take_crs(Dataset *data) {
    const Gdal *gdal = &data->gdal;
    OGRSpatialReferenceH system = gdal->OGR_L_GetSpatialRef(data->layer);
    const char *name = system ? gdal->OSRGetName(system) : NULL;
    if (!name || strncmp(name, "Undefined", 9) == 0)
        return GP2P_OK;
    const char *authority = gdal->OSRGetAuthorityName(system, NULL);
    const char *code = gdal->OSRGetAuthorityCode(system, NULL);
    char short_name[64] = "", *wkt = NULL;
    if (authority && code && word_position("EPSG|ESRI|OGC|IGNF", authority) >= 0)
        text_format(short_name, sizeof short_name, "%s:%s", authority, code);
    else
        gdal->OSRExportToWkt(system, &wkt);
    const char *text = wkt ? wkt : short_name;
    data->table->crs = reader_keep(data->reader, text, strlen(text));
    gdal->VSIFree(wkt);
    TRY_MEMORY(data->reader, data->table->crs);
    return GP2P_OK;
}

/* Leaves a text in `cell`, in UTF-8. */
static gp2p_status decode_cell(Dataset *data, const char *text) {
    size_t length = strlen(text);
    int guessed = 0;
    TRY_MEMORY(data->reader, VEC_RESERVE(&data->cell, length + 1));
    memcpy(data->cell.at, text, length);
    data->cell.count = (int)length;
    TRY(decode_text(data->reader, data->source->name, &data->cell, &guessed));
    if (guessed && !data->warned)
        warn_of_guessed_encoding(data->reader, data->source->name, "feature",
                                 data->table->rows.count + 1);
    data->warned |= guessed > 0;
    return GP2P_OK;
}

/* A real number gets the fewest digits that give it back, which are those that someone typed. */
static gp2p_status fetch_cell(Dataset *data, OGRFeatureH feature, int field) {
    const Gdal *gdal = &data->gdal;
    char text[32];
    if (!gdal->OGR_F_IsFieldSetAndNotNull(feature, field))
        return decode_cell(data, "");
    if (gdal->OGR_Fld_GetType(gdal->OGR_FD_GetFieldDefn(data->fields, field)) != OFTReal)
        return decode_cell(data, gdal->OGR_F_GetFieldAsString(feature, field));
    double value = gdal->OGR_F_GetFieldAsDouble(feature, field), back = NAN;
    for (int digits = 15; digits <= 17 && back != value; digits++) {
        text_format(text, sizeof text, "%.*g", digits, value);
        number_real(text, '.', &back);
    }
    return decode_cell(data, text);
}

/* Recurses at most twice, from a multipolygon to its rings. */
static bool add_parts(const Gdal *gdal, Table *table, OGRGeometryH shape) {
    int count = gdal->OGR_G_GetGeometryCount(shape);
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = add_parts(gdal, table, gdal->OGR_G_GetGeometryRef(shape, i));
    for (int i = 0, points = count ? 0 : gdal->OGR_G_GetPointCount(shape); ok && i < points; i++)
        ok = table_add_vertex(table, gdal->OGR_G_GetX(shape, i), gdal->OGR_G_GetY(shape, i));
    return ok && table_end_part(table);
}

static gp2p_status add_feature(Dataset *data, OGRFeatureH feature) {
    const Gdal *gdal = &data->gdal;
    Table *table = data->table;
    char id[24];
    for (int field = 0; field < data->field_count; field++) {
        TRY(fetch_cell(data, feature, field));
        TRY_MEMORY(data->reader,
                   table_add_cell(table, field, data->cell.at, (size_t)data->cell.count));
    }
    int length = text_format(id, sizeof id, "%lld", gdal->OGR_F_GetFID(feature));
    OGRGeometryH curved = gdal->OGR_F_GetGeometryRef(feature);
    OGRGeometryH shape = curved ? gdal->OGR_G_GetLinearGeometry(curved, 0, NULL) : NULL;
    ShapeKind kind = shape ? shape_kind_named(gdal->OGR_G_GetGeometryName(shape)) : SHAPE_NONE;
    bool ok = !shape || kind == SHAPE_OTHER || add_parts(gdal, table, shape);
    if (shape)
        gdal->OGR_G_DestroyGeometry(shape);
    TRY_MEMORY(data->reader, ok && table_add_cell(table, data->field_count, id, (size_t)length) &&
                                 table_end_shape(table, kind) && table_end_row(table, 0));
    return GP2P_OK;
}

/* A sheet becomes CSV text, so that titles, units and totals are found in the same way. */
static gp2p_status add_sheet_row(Dataset *data, OGRFeatureH feature) {
    Bytes *text = &data->source->text;
    for (int field = 0; field < data->field_count; field++) {
        TRY(fetch_cell(data, feature, field));
        TRY_MEMORY(data->reader,
                   VEC_RESERVE(text, text->count + 2 * (int64_t)data->cell.count + 4));
        text->at[text->count++] = '"';
        for (int i = 0; i < data->cell.count; i++) {
            char c = data->cell.at[i];
            if (c == '"')
                text->at[text->count++] = c;
            text->at[text->count++] = (char)(c == '\n' || c == '\r' ? ' ' : c);
        }
        text->at[text->count++] = '"';
        text->at[text->count++] = field + 1 < data->field_count ? ',' : '\n';
        text->at[text->count] = '\0';
    }
    return GP2P_OK;
}

static gp2p_status add_columns(Dataset *data) {
    const Gdal *gdal = &data->gdal;
    for (int field = 0; field <= data->field_count; field++) {
        TRY(decode_cell(
            data, field < data->field_count
                      ? gdal->OGR_Fld_GetNameRef(gdal->OGR_FD_GetFieldDefn(data->fields, field))
                      : gdal->OGR_L_GetFIDColumn(data->layer)));
        const char *name = reader_keep(data->reader, data->cell.at, (size_t)data->cell.count);
        TRY_MEMORY(data->reader, name && ((!*name && field == data->field_count) ||
                                          VEC_PUSH(&data->table->columns, name)));
    }
    return take_crs(data);
}

static gp2p_status fail_gdal(const Dataset *data) {
    const char *cause = data->gdal.CPLGetLastErrorMsg();
    return FAIL_LINE(data->reader, data->source->name, 0, "cannot read: %s",
                     *cause ? cause : "not a GeoPackage, a Shapefile or an .xlsx or .ods workbook");
}

static gp2p_status read_dataset(Dataset *data, GDALDatasetH dataset) {
    const Gdal *gdal = &data->gdal;
    bool sheet = data->source->format == FORMAT_WORKBOOK;
    TRY(choose_layer(data, dataset));
    data->fields = gdal->OGR_L_GetLayerDefn(data->layer);
    data->field_count = gdal->OGR_FD_GetFieldCount(data->fields);
    data->source->text.count = 0;
    if (!sheet)
        TRY(add_columns(data));
    gdal->CPLErrorReset();
    for (OGRFeatureH feature; (feature = gdal->OGR_L_GetNextFeature(data->layer));) {
        gp2p_status status = (sheet ? add_sheet_row : add_feature)(data, feature);
        gdal->OGR_F_Destroy(feature);
        TRY(status);
        if (gdal->CPLGetLastErrorType() >= CE_Failure)
            break;
    }
    if (gdal->CPLGetLastErrorType() >= CE_Failure)
        return fail_gdal(data);
    for (int i = 0; i < data->table->vertices.count; i++)
        if (!(fabs(data->table->vertices.at[i]) <= LARGEST_MAGNITUDE))
            return FAIL_LINE(data->reader, data->source->name, 0,
                             "a coordinate is no finite number");
    if (sheet && data->source->text.count == 0)
        return FAIL_LINE(data->reader, data->source->name, 0, "the sheet is empty");
    return sheet ? read_csv_table(data->reader, data->source, data->table) : GP2P_OK;
}

/* A Shapefile's other files are inputs too. */
static gp2p_status record_sidecars(Reader *reader, const char *path) {
    static const char *const endings[] = {"shx", "dbf", "prj", "cpg"};
    size_t length = strlen(path);
    for (int i = 0; length > 3 && i < COUNT_OF(endings); i++) {
        char *sidecar = reader_keep(reader, path, length);
        TRY_MEMORY(reader, sidecar && VEC_PUSH(&reader->paths, sidecar));
        for (int k = 0; k < 3; k++)
            sidecar[length - 3 + k] =
                (char)(path[length - 1] == 'P' ? toupper(endings[i][k]) : endings[i][k]);
    }
    return GP2P_OK;
}

static void treat_headers_as_rows(const Gdal *gdal, bool on) {
    gdal->CPLSetThreadLocalConfigOption("OGR_XLSX_HEADERS", on ? "DISABLE" : NULL);
    gdal->CPLSetThreadLocalConfigOption("OGR_ODS_HEADERS", on ? "DISABLE" : NULL);
}

gp2p_status read_gdal_table(Reader *reader, Source *source, Table *table) {
    static const char *const drivers[][3] = {{"GPKG"}, {"ESRI Shapefile"}, {"XLSX", "ODS"}};
    Dataset data = {.reader = reader, .source = source, .table = table};
    char path[PATH_MAX];
    if (!realpath(source->path, path))
        return FAIL_LINE(reader, source->name, 0, "only text can be piped in");
    if (source->format == FORMAT_SHAPEFILE)
        TRY(record_sidecars(reader, path));
    TRY(gdal_load(reader, source, &data.gdal));
    data.gdal.CPLPushErrorHandler(data.gdal.CPLQuietErrorHandler);
    data.gdal.CPLErrorReset();
    treat_headers_as_rows(&data.gdal, true);
    GDALDatasetH dataset =
        data.gdal.GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_READONLY,
                             drivers[source->format - FORMAT_GEOPACKAGE], NULL, NULL);
    gp2p_status status = dataset ? read_dataset(&data, dataset) : fail_gdal(&data);
    if (dataset)
        data.gdal.GDALClose(dataset);
    treat_headers_as_rows(&data.gdal, false);
    data.gdal.CPLPopErrorHandler();
    VEC_FREE(&data.cell);
    return status;
}

#endif
