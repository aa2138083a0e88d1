/* A mesh written out in the spec. Only its form is checked here: mesh_create() judges it. */
#include "schema/domain.h"
#include "solver/mesh/polytope.h"

#include <string.h>

/* A list of lists, with at least one. */
static bool is_filled_list(struct reader *reader, const cJSON *json, const char *wanted)
{
    if (!json)
        reader_fault(reader, "This is missing. Give %s.", wanted);
    return json && ((cJSON_IsArray(json) && cJSON_IsArray(json->child)) ||
                    reader_expected(reader, wanted, json));
}

/* A list of lists of `width` numbers each. */
static double *read_rows(struct reader *reader, const cJSON *list, int width, int *count)
{
    double *values =
        reader_take(reader, (size_t)cJSON_GetArraySize(list) * (size_t)width, sizeof *values);
    *count = 0;
    for (const cJSON *row = list->child; row && !reader_is_full(reader); row = row->next) {
        const size_t mark = reader_enter_index(reader, *count);
        reader_numbers(reader, row, NULL, width, values + (size_t)(*count)++ * (size_t)width);
        reader_leave(reader, mark);
    }
    return values;
}

/* The cells, or the facets of a boundary. */
struct simplices {
    const int *vertices;
    int *items; /* the one that each comes from */
    int count;
    int kinds[POLYTOPE_KINDS]; /* how many of each were given */
};

static bool read_polytope(struct reader *reader, const cJSON *row, const struct saddle_mesh *mesh,
                          int dimension, struct placed_polytope *whole)
{
    const struct range range = {0, mesh->vertex_count - 1, .whole = true};
    *whole = (struct placed_polytope){.kind = polytope_find(dimension, cJSON_GetArraySize(row)),
                                      .mesh_dimension = mesh->dimension};
    if (whole->kind == POLYTOPE_KINDS && dimension > 1)
        return reader_expected(
            reader,
            dimension == 2 ? "a list of 3 or 4 vertices" : "a list of 4, 5, 6 or 8 vertices", row);
    if (dimension == 1)
        whole->kind = POLYTOPE_LINE;
    double numbers[POLYTOPE_MAX_CORNERS];
    if (!reader_numbers(reader, row, &range, polytopes[whole->kind].corner_count, numbers))
        return false;
    for (int c = 0; c < polytopes[whole->kind].corner_count; c++) {
        whole->vertices[c] = (int)numbers[c];
        memcpy(whole->at[c], mesh->vertices + (size_t)whole->vertices[c] * mesh->dimension,
               mesh->dimension * sizeof(double));
    }
    return true;
}

static struct simplices read_simplices(struct reader *reader, const cJSON *list,
                                       const struct saddle_mesh *mesh, int dimension)
{
    size_t most = 0;
    for (const cJSON *row = list->child; row; row = row->next) {
        const enum polytope_kind kind = polytope_find(dimension, cJSON_GetArraySize(row));
        most += kind < POLYTOPE_KINDS ? (size_t)polytopes[kind].most_simplices : 0;
    }
    int *next = reader_take(reader, most * (size_t)(dimension + 1), sizeof *next), index = 0;
    struct simplices result = {.vertices = next, .items = reader_take(reader, most, sizeof(int))};
    for (const cJSON *row = list->child; row && !reader_is_full(reader); row = row->next, index++) {
        const size_t mark = reader_enter_index(reader, index);
        struct placed_polytope whole;
        int pieces[POLYTOPE_MAX_SIMPLICES][4];
        const bool sound = read_polytope(reader, row, mesh, dimension, &whole);
        reader_leave(reader, mark);
        if (!sound)
            continue;
        const int count = polytope_split(&whole, pieces);
        if (count < polytopes[whole.kind].most_simplices)
            reader_fault(reader, "Item %d repeats a vertex. The corners of %s must all differ.",
                         index, polytopes[whole.kind].plural);
        result.kinds[whole.kind]++;
        for (int p = 0; p < count; p++)
            result.items[result.count++] = index;
        for (int p = 0; p < count; p++)
            for (int c = 0; c <= dimension; c++)
                *next++ = whole.vertices[pieces[p][c]];
    }
    return result;
}

static void read_cells(struct reader *reader, const cJSON *json, struct spec_cache *cache)
{
    struct saddle_mesh *mesh = &cache->input;
    const struct simplices cells = read_simplices(reader, json, mesh, mesh->dimension);
    cache->listed_cells = cells.items;
    mesh->cells = cells.vertices;
    mesh->cell_count = cells.count;
    const char *warning;
    if (polytope_warning(reader->arena, cells.kinds, cells.count, &warning) != SADDLE_OK)
        abort_out_of_memory();
    if (warning)
        reader_warn(reader, "%s", warning);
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
    struct saddle_boundary *boundary =
        reader_take(reader, (size_t)cJSON_GetArraySize(json), sizeof *boundary);
    mesh->boundaries = boundary;
    for (const cJSON *item = json->child; item; item = item->next) {
        if (cJSON_IsString(item))
            continue;
        const size_t mark = reader_enter(reader, item->string);
        boundary->name = reader_copy(reader, item->string);
        if (is_filled_list(reader, item,
                           "a test such as \"x < 1e-6\", or a list of facets such as [[0, 1]]")) {
            const struct simplices facets = read_simplices(reader, item, mesh, mesh->dimension - 1);
            boundary->facets = facets.vertices;
            boundary->facet_count = facets.count;
        }
        reader_leave(reader, mark);
        boundary++;
        mesh->boundary_count++;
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

/* Cells of four vertices are then quadrilaterals, and not tetrahedra. */
static bool lies_in_plane(const double *vertices, int count)
{
    for (size_t v = 0; v < (size_t)count; v++)
        if (vertices[3 * v + 2] != 0)
            return false;
    return true;
}

bool domain_read_inline(struct reader *reader, const struct mesh_source *source,
                        struct spec_cache *cache)
{
    struct saddle_mesh *mesh = &cache->input;
    const size_t mark = reader_enter(reader, "vertices");
    if (is_filled_list(reader, source->vertices,
                       "a list of points such as [[0, 0], [1, 0], [0, 1]]")) {
        mesh->dimension = row_width(source->vertices) == 3 ? 3 : 2;
        double *vertices =
            read_rows(reader, source->vertices, mesh->dimension, &mesh->vertex_count);
        if (mesh->dimension == 3 &&
            (row_width(source->cells) == 3 || lies_in_plane(vertices, mesh->vertex_count)))
            flatten(reader, vertices, mesh);
        mesh->vertices = vertices;
    }
    reader_leave(reader, mark);

    reader_enter(reader, "cells");
    if (is_filled_list(reader, source->cells, "a list of cells such as [[0, 1, 2]]") &&
        mesh->vertices)
        read_cells(reader, source->cells, cache);
    reader_leave(reader, mark);

    reader_enter(reader, "boundaries");
    if (source->boundaries && mesh->vertices)
        read_boundaries(reader, source->boundaries, mesh);
    reader_leave(reader, mark);
    return reader->fault_count == 0;
}
