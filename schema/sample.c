/* A sample has a million numbers, and a node of cJSON takes 80 bytes. So its lists are written as
 * text at once. */
#include "schema/sample.h"

#include <math.h>
#include <stdlib.h>

static const char *const field_names[DETAIL_FIELDS] = {"points", "u", "p", "psi", "stress"};

static cJSON *take_raw(struct buffer *text)
{
    cJSON *raw = cJSON_CreateRaw(buffer_text(text));
    buffer_release(text);
    return raw;
}

/* A list of numbers, or of triples. */
static cJSON *numbers_json(const double *numbers, int count, bool triples)
{
    struct buffer text = {0};
    char number[JSON_NUMBER_SIZE];
    buffer_add(&text, "[");
    for (int i = 0; i < (triples ? 3 * count : count); i++) {
        buffer_add(&text, i > 0 ? "," : "");
        buffer_add(&text, triples && i % 3 == 0 ? "[" : "");
        buffer_add(&text, isfinite(numbers[i]) ? json_format_number(numbers[i], number) : "null");
        buffer_add(&text, triples && i % 3 == 2 ? "]" : "");
    }
    buffer_add(&text, "]");
    return take_raw(&text);
}

static cJSON *triangles_json(const struct saddle_sample *sample)
{
    struct buffer text = {0};
    buffer_add(&text, "[");
    for (int t = 0; t < sample->triangle_count; t++) {
        const int *corners = sample->triangles[t];
        buffer_printf(&text, "%s[%d,%d,%d]", t > 0 ? "," : "", corners[0], corners[1], corners[2]);
    }
    buffer_add(&text, "]");
    return take_raw(&text);
}

static cJSON *base64_json(const void *bytes, size_t size)
{
    struct buffer text = {0};
    buffer_add(&text, "\"");
    buffer_add_base64(&text, bytes, size);
    buffer_add(&text, "\"");
    return take_raw(&text);
}

/* In single precision, with an offset and a scale that keep its digits whatever the units: a
 * pressure may vary by 1e-3 around 101325. */
static cJSON *packed_json(const double *values, int count, int stride)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < count; i++)
        if (isfinite(values[(size_t)i * stride])) {
            low = fmin(low, values[(size_t)i * stride]);
            high = fmax(high, values[(size_t)i * stride]);
        }
    const double offset = low > high ? 0 : fmin(fmax(low, 0), high);
    const double reach = fmax(high - offset, offset - low);
    const double scale = reach > 0 ? exp2(logb(reach)) : 1;
    float *packed = must_reallocate(NULL, count * sizeof *packed);
    for (int i = 0; i < count; i++)
        packed[i] = (float)((values[(size_t)i * stride] - offset) / scale);
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "offset", offset);
    cJSON_AddNumberToObject(object, "scale", scale);
    json_set(object, "float32", base64_json(packed, count * sizeof *packed));
    free(packed);
    return object;
}

static cJSON *field_json(const struct detail *detail, const struct detail_field *field)
{
    cJSON *object = cJSON_CreateObject();
    cJSON *components = cJSON_AddArrayToObject(object, "components");
    for (int c = 0; c < field->size; c++)
        cJSON_AddItemToArray(components,
                             packed_json(field->values + c, detail->node_count, field->size));
    if (field->misfits)
        json_set(object, "misfit", packed_json(field->misfits, detail->cell_count, 1));
    if (field->errors)
        json_set(object, "error", packed_json(field->errors, detail->cell_count, 1));
    return object;
}

static cJSON *regions_json(const struct detail *detail)
{
    cJSON *object = cJSON_CreateObject();
    cJSON *names = cJSON_AddArrayToObject(object, "names");
    for (int r = 0; r < detail->mesh->region_count; r++) {
        const struct mesh_region *region = &detail->mesh->regions[r];
        char tag[JSON_NUMBER_SIZE];
        json_format_number(region->tag, tag);
        cJSON_AddItemToArray(names, cJSON_CreateString(region->name ? region->name : tag));
    }
    json_set(object, "of_cells", packed_json(detail->regions, detail->cell_count, 1));
    return object;
}

static cJSON *detail_json(const struct detail *detail)
{
    const size_t nodes = (size_t)detail->cell_count * detail->nodes_per_cell;
    cJSON *object = cJSON_CreateObject();
    json_set(object, "level",
             json_number_or_null(detail->level == DETAIL_RASTER ? NAN : (double)detail->level));
    cJSON_AddNumberToObject(object, "nodes_per_cell", detail->nodes_per_cell);
    json_set(object, "cells", base64_json(detail->cells, nodes * sizeof *detail->cells));
    if (detail->outer_sides)
        json_set(object, "outer_sides", base64_json(detail->outer_sides, detail->cell_count));
    if (detail->regions)
        json_set(object, "regions", regions_json(detail));
    for (int kind = 0; kind < DETAIL_FIELDS; kind++)
        if (detail->fields[kind].size > 0)
            json_set(object, field_names[kind], field_json(detail, &detail->fields[kind]));
    return object;
}

cJSON *sample_json(const struct saddle_sample *sample, const struct detail *detail)
{
    const int count = sample->point_count;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "level", sample->level);
    cJSON_AddNumberToObject(object, "dimension", detail->mesh->dimension);
    json_set(object, "points", numbers_json((const double *)sample->points, count, true));
    json_set(object, "triangles", triangles_json(sample));
    json_set(object, "u", numbers_json((const double *)sample->u, count, true));
    json_set(object, "p", numbers_json(sample->p, count, false));
    json_set(object, "detail", detail_json(detail));
    return object;
}
