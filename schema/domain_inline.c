/* A mesh written out in the spec. Only its form is checked here: mesh_create() judges it. */
#include "schema/domain.h"

/* A list of lists, with at least one. */
static bool is_filled_list(struct reader *reader, const cJSON *json, const char *wanted)
{
    if (!json)
        reader_fault(reader, "This is missing. Give %s.", wanted);
    return json && ((cJSON_IsArray(json) && cJSON_IsArray(json->child)) ||
                    reader_expected(reader, wanted, json));
}

/* A list of lists of `width` numbers each. */
static double *read_rows(struct reader *reader, const cJSON *list, const struct range *range,
                         int width, int *count)
{
    double *values =
        reader_take(reader, (size_t)cJSON_GetArraySize(list) * (size_t)width, sizeof *values);
    *count = 0;
    for (const cJSON *row = list->child; row && !reader_is_full(reader); row = row->next) {
        const size_t mark = reader_enter_index(reader, *count);
        reader_numbers(reader, row, range, width, values + (size_t)(*count)++ * (size_t)width);
        reader_leave(reader, mark);
    }
    return values;
}

static const int *read_indices(struct reader *reader, const cJSON *list, int vertex_count,
                               int width, int *count)
{
    const struct range range = {0, vertex_count - 1, .whole = true};
    const double *values = read_rows(reader, list, &range, width, count);
    const size_t total = (size_t)*count * (size_t)width;
    int *indices = reader_take(reader, total, sizeof *indices);
    for (size_t i = 0; i < total; i++)
        indices[i] = (int)values[i];
    return indices;
}

static void read_boundaries(struct reader *reader, const cJSON *json, struct saddle_mesh *mesh)
{
    if (!cJSON_IsObject(json) || cJSON_GetArraySize(json) > MESH_MAX_BOUNDARIES) {
        char wanted[120];
        snprintf(wanted, sizeof wanted,
                 "an object such as {\"inlet\": [[0, 1]]}, with at most %d names",
                 MESH_MAX_BOUNDARIES);
        reader_expected(reader, wanted, json);
        return;
    }
    mesh->boundary_count = cJSON_GetArraySize(json);
    struct saddle_boundary *boundary =
        reader_take(reader, (size_t)mesh->boundary_count, sizeof *boundary);
    mesh->boundaries = boundary;
    for (const cJSON *item = json->child; item; item = item->next, boundary++) {
        const size_t mark = reader_enter(reader, item->string);
        boundary->name = reader_copy(reader, item->string);
        if (is_filled_list(reader, item, "a list of facets such as [[0, 1]]"))
            boundary->facets = read_indices(reader, item, mesh->vertex_count, mesh->dimension,
                                            &boundary->facet_count);
        reader_leave(reader, mark);
    }
}

/* Triangles whose vertices are [x, y, 0], as many mesh tools export them, are a 2D mesh. */
static void flatten(struct reader *reader, double *vertices, struct saddle_mesh *mesh)
{
    for (size_t v = 0; v < (size_t)mesh->vertex_count; v++) {
        if (vertices[3 * v + 2] != 0) {
            reader_fault(reader,
                         "The cells are triangles, but vertex %zu has z = %g. Give triangles "
                         "in the plane z = 0, or tetrahedra.",
                         v, vertices[3 * v + 2]);
            break;
        }
        vertices[2 * v] = vertices[3 * v];
        vertices[2 * v + 1] = vertices[3 * v + 1];
    }
    mesh->dimension = 2;
}

static int row_width(const cJSON *list)
{
    return cJSON_IsArray(list) ? cJSON_GetArraySize(list->child) : 0;
}

bool domain_read_inline(struct reader *reader, const struct mesh_source *source,
                        struct saddle_mesh *mesh)
{
    const size_t mark = reader_enter(reader, "vertices");
    if (is_filled_list(reader, source->vertices,
                       "a list of points such as [[0, 0], [1, 0], [0, 1]]")) {
        mesh->dimension = row_width(source->vertices) == 3 ? 3 : 2;
        double *vertices =
            read_rows(reader, source->vertices, NULL, mesh->dimension, &mesh->vertex_count);
        if (mesh->dimension == 3 && row_width(source->cells) == 3)
            flatten(reader, vertices, mesh);
        mesh->vertices = vertices;
    }
    reader_leave(reader, mark);

    reader_enter(reader, "cells");
    if (mesh->dimension == 2 && row_width(source->cells) == 4)
        reader_fault(reader, "These cells are quadrilaterals. Cut each into two triangles.");
    else if (is_filled_list(reader, source->cells, "a list of cells such as [[0, 1, 2]]") &&
             mesh->vertices)
        mesh->cells = read_indices(reader, source->cells, mesh->vertex_count, mesh->dimension + 1,
                                   &mesh->cell_count);
    reader_leave(reader, mark);

    reader_enter(reader, "boundaries");
    if (source->boundaries && mesh->vertices)
        read_boundaries(reader, source->boundaries, mesh);
    reader_leave(reader, mark);
    return reader->fault_count == 0;
}
