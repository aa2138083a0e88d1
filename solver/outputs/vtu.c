#include "solver/outputs/vtu.h"

#include <math.h>

#include "solver/linear/skin.h"
#include "solver/outputs/vtk_writer.h"

/* A cell's nodes in VTK's order, by the corners that span them: for a cell of positive
 * orientation, and for its mirror image. */
struct cell_type {
    uint8_t code;
    unsigned nodes[2][MAX_LOCAL_NODES];
};

static const struct cell_type triangle = {5, {{1, 2, 4}, {1, 4, 2}}};
static const struct cell_type tetrahedron = {10, {{1, 2, 4, 8}, {1, 4, 2, 8}}};
static const struct cell_type quadratic_triangle = {22, {{1, 2, 4, 3, 6, 5}, {1, 4, 2, 5, 6, 3}}};

struct dataset {
    struct vtk_writer *writer;
    const struct layout *layout; /* of the points */
    const struct cell_type *type;
    int64_t point_count, cell_count;
    int32_t *numbers; /* of the points, by index of storage */

    const struct field *field; /* the one being written */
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
    const struct skin *skin = dataset->layout->skin;
    TRY(ALLOCATE(arena, dataset->numbers, dataset->layout->size));
    layout_for_nodes(dataset->layout, number_point, dataset);
    for (int node = 0; node < skin->node_count; node++)
        for (int copy = skin->first_copy[node] + 1; copy < skin->first_copy[node + 1]; copy++)
            dataset->numbers[skin->indices[copy]] = dataset->numbers[skin->indices[copy - 1]];
    return SADDLE_OK;
}

static int written_components(const struct field *field)
{
    return field && field->size == 1 ? 1 : 3;
}

/* A linear field has no nodes on edges: there it is the mean of the ends. */
static double value_at_node(const struct dataset *dataset, struct node node, int component)
{
    const struct vector x = dataset->field->x;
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
    const struct dataset *dataset = context;
    double values[3] = {0};
    if (!layout_owns(dataset->layout, node))
        return;
    if (!dataset->field)
        layout_position(dataset->layout, node, values);
    for (int c = 0; dataset->field && c < dataset->field->size; c++)
        values[c] = value_at_node(dataset, node, c);
    vtk_put(dataset->writer, values, written_components(dataset->field) * sizeof *values);
}

static void put_cell_value(void *context, const struct simplex *model, struct point anchor,
                           bool reshaped)
{
    struct dataset *dataset = context;
    double values[3] = {0};
    if (reshaped)
        reader_prepare(&dataset->reader, dataset->field, model, &dataset->centroid);
    reader_values(&dataset->reader, anchor, 0, values);
    vtk_put(dataset->writer, values, written_components(dataset->field) * sizeof *values);
}

static void put_cell_nodes(void *context, const struct simplex *model, struct point anchor,
                           bool reshaped)
{
    (void)reshaped;
    const struct dataset *dataset = context;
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
    vtk_put(dataset->writer, points, layout->local_count * sizeof *points);
}

static void produce_field(void *context)
{
    struct dataset *dataset = context;
    if (!dataset->field || field_is_continuous(dataset->field))
        layout_for_nodes(dataset->layout, put_point, dataset);
    else
        cells_walk(dataset->layout->grid, put_cell_value, dataset);
}

static void produce_connectivity(void *context)
{
    const struct dataset *dataset = context;
    cells_walk(dataset->layout->grid, put_cell_nodes, context);
}

static void produce_offsets(void *context)
{
    const struct dataset *dataset = context;
    for (int64_t cell = 1; cell <= dataset->cell_count; cell++)
        vtk_put(dataset->writer, &(int64_t){cell * dataset->layout->local_count}, sizeof(int64_t));
}

static void produce_types(void *context)
{
    const struct dataset *dataset = context;
    for (int64_t cell = 0; cell < dataset->cell_count; cell++)
        vtk_put(dataset->writer, &dataset->type->code, 1);
}

static void write_field(struct dataset *dataset, const struct field *field, int64_t count)
{
    const int components = written_components(field);
    dataset->field = field;
    vtk_array(dataset->writer,
              &(struct vtk_array){field ? field->name : "points", "Float64", components,
                                  count * components * sizeof(double), produce_field, dataset});
}

static void write_data(struct dataset *dataset, const struct fields *fields, bool at_points)
{
    const struct field *all[] = {&fields->flow, &fields->pressure, &fields->stream};
    const char *tag = at_points ? "PointData" : "CellData";
    vtk_text(dataset->writer, "<%s>\n", tag);
    for (int f = 0; f < COUNT_OF(all); f++)
        if (all[f]->name && field_is_continuous(all[f]) == at_points)
            write_field(dataset, all[f], at_points ? dataset->point_count : dataset->cell_count);
    vtk_text(dataset->writer, "</%s>\n", tag);
}

static void write_mesh(struct dataset *dataset)
{
    const size_t cells = dataset->cell_count, nodes = cells * dataset->layout->local_count;
    const struct vtk_array arrays[] = {
        {"connectivity", "Int64", 1, nodes * sizeof(int64_t), produce_connectivity, dataset},
        {"offsets", "Int64", 1, cells * sizeof(int64_t), produce_offsets, dataset},
        {"types", "UInt8", 1, cells, produce_types, dataset},
    };
    vtk_text(dataset->writer, "<Points>\n");
    write_field(dataset, NULL, dataset->point_count);
    vtk_text(dataset->writer, "</Points>\n<Cells>\n");
    for (int a = 0; a < COUNT_OF(arrays); a++)
        vtk_array(dataset->writer, &arrays[a]);
    vtk_text(dataset->writer, "</Cells>\n");
}

enum saddle_status vtu_write(struct arena *arena, const struct fields *fields,
                             const struct saddle_monitor *monitor)
{
    const struct grid *grid = fields->grid;
    const int dimension = grid->mesh->dimension;
    struct layout vertices;
    struct dataset dataset = {
        .layout = fields->flow.x.layout,
        .type = dimension == 3 ? &tetrahedron : &triangle,
        .cell_count = (int64_t)pow(grid->n, dimension) * grid->mesh->cell_count,
    };
    if (fields->flow.element == ELEMENT_P2)
        dataset.type = &quadratic_triangle;
    if (!field_is_continuous(&fields->flow)) {
        TRY(layout_create(arena, grid, ON_VERTICES, &vertices));
        dataset.layout = &vertices;
    }
    rule_create(dimension, 1, &dataset.centroid);
    TRY(number_points(arena, &dataset));
    TRY(vtk_begin(arena, monitor, "UnstructuredGrid", &dataset.writer));
    vtk_text(dataset.writer,
             "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
             (long long)dataset.point_count, (long long)dataset.cell_count);
    write_mesh(&dataset);
    write_data(&dataset, fields, true);
    write_data(&dataset, fields, false);
    vtk_text(dataset.writer, "</Piece>\n</UnstructuredGrid>\n");
    return vtk_finish(dataset.writer);
}
