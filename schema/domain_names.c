/* The names that a spec adds to its mesh: `boundaries` and `regions`, by tests or by lists. */
#include "schema/domain.h"
#include "solver/formula/algebra.h"
#include "solver/mesh/names.h"

#include <string.h>

/* Of the tests' characters times the mesh's cells: a few seconds. */
static const double most_work = 2e9;
enum { CHARACTERS_PER_TEST = 40 }; /* what walking the mesh costs, in those terms */

struct naming {
    struct reader *reader;
    struct mesh *mesh;
    double work;
};

static bool succeeds(struct reader *reader, enum saddle_status status)
{
    if (status != SADDLE_OK)
        reader_fault(reader, "%s", reader->arena->error->message);
    return status == SADDLE_OK;
}

static enum saddle_status compile_test(struct naming *naming, struct arena *scratch,
                                       const char *text, struct formula_workspace **test)
{
    const struct saddle_problem *problem = &naming->reader->draft->job.problem;
    struct formula_graph *graph;
    const struct formula_program *program;
    formula parsed;
    TRY(formula_graph_create(scratch, naming->mesh->dimension, problem->parameters,
                             problem->parameter_count, &graph));
    TRY(formula_parse(graph, text, &parsed));
    if (!formula_is_condition(graph, parsed))
        return FAIL(scratch->error, SADDLE_INVALID_INPUT,
                    "This must be true or false at each point. Write a comparison, such as "
                    "abs(x - 1) < 1e-6.");
    naming->work += (double)(strlen(text) + CHARACTERS_PER_TEST) * naming->mesh->cell_count;
    if (naming->work > most_work)
        return FAIL(scratch->error, SADDLE_INVALID_INPUT,
                    "The tests are too many or too long for a mesh of %d cells. Shorten them, or "
                    "name these parts in the mesh's file.",
                    naming->mesh->cell_count);
    TRY(formula_compile(scratch, graph, &parsed, 1, &program));
    return formula_workspace_create(scratch, program, test);
}

/* Fills in the boundary, or if that is NULL the region. */
static void read_test(struct naming *naming, const char *text, struct saddle_boundary *boundary,
                      struct mesh_region *region)
{
    struct arena *arena = naming->reader->arena, scratch = arena_sibling(arena);
    struct formula_workspace *test = NULL;
    if (succeeds(naming->reader, compile_test(naming, &scratch, text, &test)))
        succeeds(naming->reader, boundary ? mesh_select_facets(arena, naming->mesh, test, boundary)
                                          : mesh_select_cells(arena, naming->mesh, test, region));
    arena_release(&scratch);
}

static void read_facets(struct naming *naming, const cJSON *list, struct saddle_boundary *boundary)
{
    struct reader *reader = naming->reader;
    const int size = naming->mesh->dimension;
    const struct range range = {0, naming->mesh->input_vertex_count - 1, .whole = true};
    int *facets = reader_take(reader, (size_t)cJSON_GetArraySize(list), size * sizeof *facets);
    boundary->facets = facets;
    for (const cJSON *row = list->child; row && !reader_is_full(reader); row = row->next) {
        const size_t mark = reader_enter_index(reader, boundary->facet_count++);
        double numbers[3] = {0};
        reader_numbers(reader, row, &range, size, numbers);
        for (int v = 0; v < size; v++)
            *facets++ = (int)numbers[v];
        reader_leave(reader, mark);
    }
}

/* The first cell of the input that comes from this item of the spec's `cells`, or a later one. */
static int first_piece(const int *listed, int count, int item)
{
    int low = 0;
    for (int high = count; low < high;) {
        const int middle = (low + high) / 2;
        if (listed[middle] < item)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A mesh in the spec has its cells numbered as they are written, and any other as it is drawn. */
static void read_cells(struct naming *naming, const cJSON *list, struct mesh_region *region)
{
    enum { MOST_PIECES = 6 };
    struct reader *reader = naming->reader;
    const struct mesh *mesh = naming->mesh;
    const int *listed = reader->listed_cells, count = mesh->input_cell_count;
    const struct range range = {0, listed ? listed[count - 1] : mesh->cell_count - 1,
                                .whole = true};
    int *cells = reader_take(reader, (size_t)cJSON_GetArraySize(list), MOST_PIECES * sizeof *cells);
    int index = 0;
    region->cells = cells;
    for (const cJSON *item = list->child; item && !reader_is_full(reader); item = item->next) {
        const size_t mark = reader_enter_index(reader, index++);
        double number = 0;
        reader_number(reader, item, &range, &number);
        reader_leave(reader, mark);
        if (!listed)
            cells[region->cell_count++] = (int)number;
        else
            for (int piece = first_piece(listed, count, (int)number);
                 piece < count && listed[piece] == (int)number; piece++)
                cells[region->cell_count++] = mesh->cell_of_input[piece];
    }
}

static bool is_list_of_names(struct reader *reader, const cJSON *json, int most,
                             const char *example)
{
    char wanted[120];
    snprintf(wanted, sizeof wanted, "an object such as %s, with at most %d names", example, most);
    return (cJSON_IsObject(json) && cJSON_GetArraySize(json) <= most) ||
           reader_expected(reader, wanted, json);
}

static void read_boundaries(struct naming *naming, const cJSON *json)
{
    struct reader *reader = naming->reader;
    if (!is_list_of_names(reader, json, MESH_MAX_BOUNDARIES, "{\"inlet\": \"x < 1e-6\"}"))
        return;
    struct saddle_boundary *given =
        reader_take(reader, (size_t)cJSON_GetArraySize(json), sizeof *given);
    const int before = reader->fault_count;
    int count = 0;
    for (const cJSON *item = json->child; item && !reader_is_full(reader); item = item->next) {
        /* An inline mesh was made with its lists, which may name a slit. */
        if (reader->listed_cells && !cJSON_IsString(item))
            continue;
        const size_t mark = reader_enter(reader, item->string);
        struct saddle_boundary *boundary = &given[count++];
        boundary->name = item->string;
        if (cJSON_IsString(item))
            read_test(naming, item->valuestring, boundary, NULL);
        else if (cJSON_IsArray(item) && cJSON_IsArray(item->child))
            read_facets(naming, item, boundary);
        else
            reader_expected(
                reader, "a test such as \"x < 1e-6\", or a list of facets such as [[0, 1]]", item);
        reader_leave(reader, mark);
    }
    if (count > 0 && reader->fault_count == before)
        succeeds(reader, mesh_add_boundaries(reader->arena, naming->mesh, given, count));
}

static void read_regions(struct naming *naming, const cJSON *json)
{
    struct reader *reader = naming->reader;
    if (!is_list_of_names(reader, json, MESH_MAX_REGIONS, "{\"clay\": \"y < 0.5\"}"))
        return;
    struct mesh_region *given =
        reader_take(reader, (size_t)cJSON_GetArraySize(json), sizeof *given);
    const int before = reader->fault_count;
    int count = 0;
    for (const cJSON *item = json->child; item && !reader_is_full(reader); item = item->next) {
        const size_t mark = reader_enter(reader, item->string);
        struct mesh_region *region = &given[count++];
        region->name = reader_copy(reader, item->string);
        if (cJSON_IsString(item))
            read_test(naming, item->valuestring, NULL, region);
        else if (cJSON_IsArray(item) && item->child)
            read_cells(naming, item, region);
        else
            reader_expected(reader, "a test such as \"y < 0.5\", or a list of cell numbers", item);
        reader_leave(reader, mark);
    }
    if (reader->fault_count == before)
        succeeds(reader, mesh_add_regions(reader->arena, naming->mesh, given, count));
}

void domain_read_names(struct reader *reader)
{
    const cJSON *boundaries = reader->draft->source.boundaries,
                *regions = reader->draft->source.regions;
    const int before = reader->fault_count;
    struct naming naming = {reader, .mesh = reader_take(reader, 1, sizeof *naming.mesh)};
    *naming.mesh = *reader->mesh;
    const size_t mark = reader_enter(reader, boundaries ? boundaries->string : "");
    if (boundaries)
        read_boundaries(&naming, boundaries);
    reader_leave(reader, mark);
    reader_enter(reader, regions ? regions->string : "");
    if (regions)
        read_regions(&naming, regions);
    reader_leave(reader, mark);
    /* Without a mesh, the uses of a faulty name are not reported as well. */
    reader->drawn_mesh = naming.mesh;
    reader->mesh = reader->fault_count == before ? naming.mesh : NULL;
}
