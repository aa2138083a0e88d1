#include "solver/outputs/detail.h"

#include <math.h>
#include <string.h>

#include "solver/mesh/names.h"
#include "solver/outputs/detail_builder.h"

enum {
    MOST_OWN_NODES = 80000,
    MOST_QUADRATIC_CELLS = 49152,
};

const int detail_node_ends[2][MAX_LOCAL_NODES][2] = {
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}},
    {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}},
};

struct detail_size detail_size(const struct mesh *mesh, int level)
{
    const int dimension = mesh->dimension, quadratic = dimension == 2 ? 6 : 10;
    const double children = 1 << dimension;
    double cells = mesh->cell_count * pow(children, level - mesh->base_level);
    if (cells * quadratic <= MOST_OWN_NODES)
        return (struct detail_size){cells * quadratic, cells, quadratic, level, false};
    for (; cells > MOST_QUADRATIC_CELLS && level > mesh->base_level; level--)
        cells /= children;
    if (cells <= MOST_QUADRATIC_CELLS)
        return (struct detail_size){cells * (dimension == 2 ? 2 : 1.5), cells, quadratic, level,
                                    true};
    const double nodes = fmin(MOST_LINEAR_CELLS / cells, 1) * mesh->vertex_count;
    return (struct detail_size){nodes, fmin(cells, MOST_LINEAR_CELLS), dimension + 1,
                                cells > MOST_LINEAR_CELLS ? DETAIL_RASTER : level, true};
}

enum saddle_status detail_make_room(struct arena *arena, struct detail_builder *builder, int nodes,
                                    int cells)
{
    struct detail *detail = builder->detail;
    for (int kind = 0; kind < DETAIL_FIELDS; kind++) {
        struct detail_field *field = &detail->fields[kind];
        field->size = builder->reader.sizes[kind];
        TRY(ALLOCATE(arena, field->values, (size_t)nodes * field->size));
        if (field->size > 0 && kind != DETAIL_POSITION)
            TRY(ALLOCATE(arena, field->misfits, cells));
        if (builder->reader.exact[kind])
            TRY(ALLOCATE(arena, field->errors, cells));
    }
    return detail->mesh->region_count > 0 ? ALLOCATE(arena, detail->regions, cells) : SADDLE_OK;
}

void detail_fill_node(struct detail_builder *builder, const struct place *place)
{
    const struct detail_values values = detail_read(&builder->reader, place);
    for (int kind = 0; kind < DETAIL_FIELDS; kind++) {
        struct detail_field *field = &builder->detail->fields[kind];
        memcpy(field->values + (size_t)builder->filled * field->size, values.of[kind],
               field->size * sizeof(double));
    }
    builder->filled++;
}

void detail_interpolate(const struct detail *detail, enum detail_field_kind kind, int cell,
                        const double lambda[4], double *values)
{
    const struct detail_field *field = &detail->fields[kind];
    const int dimension = detail->mesh->dimension;
    memset(values, 0, field->size * sizeof *values);
    for (int l = 0; l < detail->nodes_per_cell; l++) {
        const int *ends = detail_node_ends[dimension - 2][l];
        const size_t node = detail->cells[cell * detail->nodes_per_cell + l];
        const double weight =
            element_value(detail->nodes_per_cell > dimension + 1 ? ELEMENT_P2 : ELEMENT_P1,
                          1U << ends[0] | 1U << ends[1], lambda);
        for (int c = 0; c < field->size; c++)
            values[c] += weight * field->values[node * field->size + c];
    }
}

void detail_note_misfits(struct detail *detail, int cell, const double lambda[4],
                         const struct detail_values *solution)
{
    for (int kind = DETAIL_FLOW; kind < DETAIL_FIELDS; kind++) {
        struct detail_field *field = &detail->fields[kind];
        double values[DETAIL_MAX_COMPONENTS];
        detail_interpolate(detail, kind, cell, lambda, values);
        for (int c = 0; c < field->size; c++)
            field->misfits[cell] =
                fmax(field->misfits[cell], fabs(values[c] - solution->of[kind][c]));
    }
}

void detail_note_centroid(struct detail_builder *builder, int cell, const struct place *place)
{
    struct detail *detail = builder->detail;
    for (int kind = 0; kind < DETAIL_FIELDS; kind++)
        if (detail->fields[kind].errors)
            detail->fields[kind].errors[cell] =
                detail_read_error(&builder->reader, kind, &place->simplex);
    const int region = builder->regions[place->simplex.cell];
    if (detail->regions)
        detail->regions[cell] = region < 0 ? NAN : (double)region;
}

enum saddle_status detail_create(struct arena *arena, const struct job *job,
                                 const struct level *level, const struct fields *fields,
                                 const struct detail **result)
{
    const struct mesh *mesh = level->grid.mesh;
    const struct detail_size size = detail_size(mesh, level->grid.level);
    const struct level *shown = level;
    while (shown->coarser && shown->grid.level > size.level)
        shown = shown->coarser;
    struct detail_builder builder = {
        .dimension = mesh->dimension, .fine = &level->grid, .grid = &shown->grid};
    TRY(ALLOCATE(arena, builder.detail, 1));
    *builder.detail = (struct detail){mesh, size.level, .nodes_per_cell = size.nodes_per_cell};
    *result = builder.detail;
    TRY(ALLOCATE(arena, builder.detail->cells, (size_t)size.cells * size.nodes_per_cell));
    TRY(detail_reader_create(arena, job, level, fields, &builder.reader));
    TRY(mesh_smallest_regions(arena, mesh, &builder.regions));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = size.level == DETAIL_RASTER
                                          ? detail_take_raster(arena, &scratch, &builder, level)
                                          : detail_take_level(arena, &scratch, &builder, size);
    arena_release(&scratch);
    return status;
}
