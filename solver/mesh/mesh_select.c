/* Choosing facets and cells by a test of position. */
#include "solver/mesh/names.h"

#include <string.h>

/* A cell is also tested this share of the way from its centroid to each vertex. That is well clear
 * of a border which follows its sides, even as a curve through its vertices. */
static const double towards_vertex = 0.75;

struct vertex_test {
    const struct mesh *mesh;
    bool *passes;
    int *input_numbers;
};

static enum saddle_status test_vertices(struct arena *scratch, struct formula_workspace *test,
                                        struct vertex_test *result)
{
    const struct mesh *mesh = result->mesh;
    TRY(ALLOCATE(scratch, result->passes, mesh->vertex_count));
    TRY(ALLOCATE(scratch, result->input_numbers, mesh->vertex_count));
    for (int first = 0; first < mesh->vertex_count; first += FORMULA_BLOCK) {
        const int left = mesh->vertex_count - first,
                  count = left < FORMULA_BLOCK ? left : FORMULA_BLOCK;
        const double *values =
            formula_run_points(test, (const double(*)[3])mesh->vertices + first, count)[0];
        for (int i = 0; i < count; i++)
            result->passes[first + i] = values[i] == 1;
    }
    for (int v = 0; v < mesh->input_vertex_count; v++)
        if (mesh->vertex_of_input[v] >= 0)
            result->input_numbers[mesh->vertex_of_input[v]] = v;
    return SADDLE_OK;
}

static bool all_pass(const struct vertex_test *test, const int *vertices, int count)
{
    bool passes = true;
    for (int v = 0; v < count; v++)
        passes &= test->passes[vertices[v]];
    return passes;
}

/* Counts the outer or the inner facets that pass, and lists them unless `list` is NULL. */
static int list_facets(const struct vertex_test *test, bool outer, int *list)
{
    const struct mesh *mesh = test->mesh;
    int count = 0;
    for (const struct mesh_part *part = mesh->parts; part < mesh->parts + mesh->part_count;
         part++) {
        if (part->size != mesh->dimension || part->on_boundary != outer ||
            !all_pass(test, part->vertices, part->size))
            continue;
        for (int v = 0; list && v < part->size; v++)
            *list++ = test->input_numbers[part->vertices[v]];
        count++;
    }
    return count;
}

static enum saddle_status refuse_no_facets(const struct mesh *mesh, struct saddle_error *error)
{
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = fmin(low[axis], mesh->vertices[v][axis]);
            high[axis] = fmax(high[axis], mesh->vertices[v][axis]);
        }
    return FAIL(error, SADDLE_INVALID_INPUT,
                "No %s of the coarse mesh passes this test at all its vertices. The mesh reaches "
                "from %s to %s. Correct the test, and leave room for rounding, as in "
                "abs(x - 1) < 1e-6.",
                mesh_facet_word(mesh, 1), mesh_point_text(mesh, low).chars,
                mesh_point_text(mesh, high).chars);
}

/* A test that whole cells pass would take their diagonals for plates. */
static enum saddle_status check_thin(const struct vertex_test *test, struct saddle_error *error)
{
    const struct mesh *mesh = test->mesh;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (all_pass(test, mesh->cells[cell], mesh->dimension + 1))
            return FAIL(error, SADDLE_INVALID_INPUT,
                        "No %s of the boundary passes this test, and inside the domain the whole "
                        "cell at %s does, so it describes no plate or section. Narrow the test, or "
                        "list the facets.",
                        mesh_facet_word(mesh, 1),
                        mesh_place(mesh, mesh->cells[cell], mesh->dimension + 1).chars);
    return SADDLE_OK;
}

static enum saddle_status keep_facets(struct arena *arena, const struct vertex_test *test,
                                      struct saddle_boundary *boundary)
{
    const bool outer = list_facets(test, true, NULL) > 0;
    int *facets;
    boundary->facet_count = list_facets(test, outer, NULL);
    if (boundary->facet_count == 0)
        return refuse_no_facets(test->mesh, arena->error);
    if (!outer)
        TRY(check_thin(test, arena->error));
    TRY(ALLOCATE(arena, facets, (size_t)boundary->facet_count * test->mesh->dimension));
    list_facets(test, outer, facets);
    boundary->facets = facets;
    return SADDLE_OK;
}

enum saddle_status mesh_select_facets(struct arena *arena, const struct mesh *mesh,
                                      struct formula_workspace *test,
                                      struct saddle_boundary *boundary)
{
    struct arena scratch = arena_sibling(arena);
    struct vertex_test result = {.mesh = mesh};
    enum saddle_status status = test_vertices(&scratch, test, &result);
    if (status == SADDLE_OK)
        status = keep_facets(arena, &result, boundary);
    arena_release(&scratch);
    return status;
}

/* Whether the centroid passes. */
static bool test_cell(const struct mesh *mesh, int cell, struct formula_workspace *test,
                      bool *is_cut)
{
    const int corners = mesh->dimension + 1;
    double points[5][3] = {{0}}, *centroid = points[corners];
    for (int axis = 0; axis < 3; axis++) {
        for (int v = 0; v < corners; v++)
            centroid[axis] += mesh->vertices[mesh->cells[cell][v]][axis];
        centroid[axis] /= corners;
        for (int v = 0; v < corners; v++)
            points[v][axis] = (1 - towards_vertex) * centroid[axis] +
                              towards_vertex * mesh->vertices[mesh->cells[cell][v]][axis];
    }
    const double *values = formula_run_points(test, (const double(*)[3])points, corners + 1)[0];
    *is_cut = false;
    for (int v = 0; v < corners; v++)
        *is_cut |= values[v] != values[corners];
    return values[corners] == 1;
}

enum saddle_status mesh_select_cells(struct arena *arena, struct mesh *mesh,
                                     struct formula_workspace *test, struct mesh_region *region)
{
    int *cells, cut_count = 0, first_cut = 0;
    TRY(ALLOCATE(arena, cells, mesh->cell_count));
    region->cells = cells;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        bool is_cut;
        if (test_cell(mesh, cell, test, &is_cut))
            cells[region->cell_count++] = cell;
        if (is_cut && cut_count++ == 0)
            first_cut = cell;
    }
    if (region->cell_count == 0)
        return FAIL(arena->error, SADDLE_INVALID_INPUT,
                    "No centroid of the %d coarse cells passes this test. A region is made of "
                    "whole coarse cells: correct the test, or give a mesh that follows the region.",
                    mesh->cell_count);
    if (cut_count == 0)
        return SADDLE_OK;
    return mesh_add_warning(
        mesh, text_format(arena,
                          "The test of the region \"%s\" changes inside %d of %d coarse cells, the "
                          "first at %s. Each goes wholly by its centroid, on every level. For the "
                          "true border, give a mesh that follows it.",
                          mesh_label(region->name, 0).chars, cut_count, mesh->cell_count,
                          mesh_place(mesh, mesh->cells[first_cut], mesh->dimension + 1).chars));
}
