#include "solver/outputs/dataset.h"

#include <math.h>
#include <string.h>

#include "solver/lattice/interface.h"
#include "solver/mesh/names.h"
#include "solver/mesh/periodic.h"

static const struct cell_type triangle = {5, {{1, 2, 4}, {1, 4, 2}}};
static const struct cell_type tetrahedron = {10, {{1, 2, 4, 8}, {1, 4, 2, 8}}};
static const struct cell_type quadratic_triangle = {22, {{1, 2, 4, 3, 6, 5}, {1, 4, 2, 5, 6, 3}}};
static const struct cell_type quadratic_tetrahedron = {
    24, {{1, 2, 4, 8, 3, 6, 5, 9, 10, 12}, {1, 4, 2, 8, 5, 6, 3, 9, 12, 10}}};

/* One pass over the points or the cells. */
struct pass {
    const struct dataset *dataset;
    struct dataset_sink sink;
    const struct field *field;
    int columns;
    struct reader reader;
    struct rule centroid;
};

static void number_point(void *context, struct node node, size_t index)
{
    struct dataset *dataset = context;
    if (layout_owns(dataset->layout, node))
        dataset->numbers[index] = (int32_t)dataset->point_count++;
}

static enum saddle_status number_points(struct arena *arena, struct dataset *dataset)
{
    const struct interface *interface = dataset->layout->interface;
    TRY(ALLOCATE(arena, dataset->numbers, dataset->layout->size));
    layout_for_nodes(dataset->layout, number_point, dataset);
    for (int node = 0; node < interface->node_count; node++)
        for (int copy = interface->first_copy[node] + 1; copy < interface->first_copy[node + 1];
             copy++)
            dataset->numbers[interface->indices[copy]] =
                dataset->numbers[interface->indices[copy - 1]];
    return SADDLE_OK;
}

/* Each periodic side has points of its own. */
static enum saddle_status create_points(struct arena *arena, const struct grid *grid,
                                        unsigned sites, const struct layout **result)
{
    struct grid *apart;
    struct layout *layout;
    TRY(ALLOCATE(arena, apart, 1));
    TRY(ALLOCATE(arena, layout, 1));
    *apart = *grid;
    apart->mesh = mesh_apart(grid->mesh);
    *result = layout;
    return layout_create(arena, apart, sites, layout);
}

/* A cell shows the smallest of its regions, by its tag. Those that have none follow the greatest.
 */
static enum saddle_status number_regions(struct arena *arena, const struct mesh *mesh,
                                         int32_t **numbers)
{
    int *smallest;
    uint32_t last = 0;
    TRY(ALLOCATE(arena, *numbers, mesh->cell_count));
    TRY(mesh_smallest_regions(arena, mesh, &smallest));
    for (int r = 0; r < mesh->region_count; r++) {
        const struct mesh_region *region = &mesh->regions[r];
        const bool is_label = region->tag != 0 || strcmp(region->name, "0") == 0;
        const int32_t number = is_label ? region->tag : (int32_t)++last;
        last = region->tag > 0 ? (uint32_t)region->tag : last; /* the tags come first, ascending */
        for (const int *cell = region->cells; cell < region->cells + region->cell_count; cell++)
            if (smallest[*cell] == r)
                (*numbers)[*cell] = number;
    }
    return SADDLE_OK;
}

int32_t dataset_region(const struct dataset *dataset, int64_t cell)
{
    const int64_t each = dataset->cell_count / dataset->layout->grid->mesh->cell_count;
    return dataset->regions[cell / each];
}

enum saddle_status dataset_create(struct arena *arena, const struct fields *fields,
                                  struct dataset *dataset)
{
    const struct grid *grid = fields->grid;
    const int dimension = grid->mesh->dimension;
    *dataset = (struct dataset){
        .layout = fields->flow.x.layout,
        .type = dimension == 3 ? &tetrahedron : &triangle,
        .cell_count = (int64_t)pow(grid->n, dimension) * grid->mesh->cell_count,
    };
    if (fields->flow.element == ELEMENT_P2)
        dataset->type = dimension == 3 ? &quadratic_tetrahedron : &quadratic_triangle;
    const unsigned sites = ON_VERTICES | (fields->flow.element == ELEMENT_P2 ? ON_EDGES : 0);
    if (dataset->layout->sites != sites || grid->mesh->periodic)
        TRY(create_points(arena, grid, sites, &dataset->layout));
    const struct field *all[] = {&fields->flow, &fields->pressure, &fields->stream};
    for (int f = 0; f < COUNT_OF(all); f++)
        if (all[f]->name)
            dataset->fields[dataset->field_count++] = all[f];
    if (grid->mesh->region_count > 0)
        TRY(number_regions(arena, grid->mesh, &dataset->regions));
    return number_points(arena, dataset);
}

/* A linear field has no nodes on edges: there it is the mean of the ends. */
static double value_at_node(const struct dataset *dataset, struct vector x, struct node node,
                            int component)
{
    if (x.layout->class_count == dataset->layout->class_count)
        return vector_values(x, component)[layout_index(x.layout, node)];
    const struct figure *figure = &dataset->layout->classes[node.class].figure;
    double sum = 0;
    for (int c = 0; c < figure->size; c++) {
        const struct node end = {node.cell, 0, point_add(node.anchor, figure->corners[c])};
        sum += vector_values(x, component)[layout_index(x.layout, end)];
    }
    return sum / figure->size;
}

/* With no field, the point's position. */
static void put_point(void *context, struct node node, size_t index)
{
    (void)index;
    const struct pass *pass = context;
    const struct dataset *dataset = pass->dataset;
    double values[3] = {0};
    if (!layout_owns(dataset->layout, node))
        return;
    if (!pass->field)
        layout_position(dataset->layout, node, values);
    for (int c = 0; pass->field && c < pass->field->size; c++)
        values[c] = value_at_node(dataset, pass->field->x, node, c);
    pass->sink.put(pass->sink.user, values, pass->columns * sizeof *values);
}

static void put_cell_value(void *context, const struct simplex *model, struct point anchor,
                           bool reshaped)
{
    struct pass *pass = context;
    double values[3] = {0};
    if (reshaped)
        reader_prepare(&pass->reader, pass->field, model, &pass->centroid);
    reader_values(&pass->reader, anchor, 0, values);
    pass->sink.put(pass->sink.user, values, pass->columns * sizeof *values);
}

static void put_cell_nodes(void *context, const struct simplex *model, struct point anchor,
                           bool reshaped)
{
    (void)reshaped;
    const struct pass *pass = context;
    const struct dataset *dataset = pass->dataset;
    const struct layout *layout = dataset->layout;
    int32_t by_corners[MESH_SUPPORTS] = {0};
    int64_t points[MAX_LOCAL_NODES];
    for (int l = 0; l < layout->local_count; l++) {
        const struct node node = layout_local(layout, model->cell, model->shape, anchor, l);
        by_corners[layout->locals[model->shape][l].corners] =
            dataset->numbers[layout_index(layout, node)];
    }
    for (int l = 0; l < layout->local_count; l++)
        points[l] = by_corners[dataset->type->nodes[model->determinant < 0][l]];
    pass->sink.put(pass->sink.user, points, layout->local_count * sizeof *points);
}

int64_t dataset_rows(const struct dataset *dataset, const struct field *field)
{
    return !field || field_is_continuous(field) ? dataset->point_count : dataset->cell_count;
}

void dataset_put_values(const struct dataset *dataset, const struct field *field, int columns,
                        struct dataset_sink sink)
{
    struct pass pass = {dataset, sink, .field = field, .columns = columns};
    if (!field || field_is_continuous(field)) {
        layout_for_nodes(dataset->layout, put_point, &pass);
        return;
    }
    rule_create(dataset->layout->grid->mesh->dimension, 1, &pass.centroid);
    cells_walk(dataset->layout->grid, put_cell_value, &pass);
}

void dataset_put_cells(const struct dataset *dataset, struct dataset_sink sink)
{
    cells_walk(dataset->layout->grid, put_cell_nodes, &(struct pass){dataset, .sink = sink});
}
