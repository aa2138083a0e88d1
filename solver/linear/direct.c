#include "solver/linear/direct.h"

#include <math.h>

#include "solver/linear/factor.h"
#include "solver/linear/skin.h"

struct direct {
    int field_count;
    size_t sizes[MAX_FIELDS];
    int32_t *numbers[MAX_FIELDS]; /* by index of storage: from 1, or 0 for no unknown */
    int32_t count;
    double scales[MAX_FIELDS]; /* see balance_fields() */
    double *buffer;            /* by number */
    struct factor factor;
};

struct numbering {
    struct space space;
    int32_t *numbers, *count;
};

static void number_node(void *context, struct node node, size_t index)
{
    const struct numbering *numbering = context;
    const struct mesh *mesh = numbering->space.layout->grid->mesh;
    const unsigned support = layout_support(numbering->space.layout, node);
    const bool owned = mesh->parts[mesh->cell_parts[node.cell][support]].owner == node.cell;
    if (owned && !space_is_fixed(numbering->space, node.cell, support))
        numbering->numbers[index] = ++*numbering->count;
}

static enum saddle_status number_field(struct arena *arena, struct space space, int field,
                                       struct direct *direct)
{
    const struct skin *skin = space.layout->skin;
    if (direct->count + space.layout->node_count > INT32_MAX)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "The system is too large to factorize. Lower levels.last.");
    direct->sizes[field] = space.layout->size;
    TRY(ALLOCATE(arena, direct->numbers[field], space.layout->size));
    int32_t *numbers = direct->numbers[field];
    layout_for_nodes(space.layout, number_node,
                     &(struct numbering){space, numbers, &direct->count});
    for (int node = 0; node < skin->node_count; node++)
        for (int copy = skin->first_copy[node]; copy < skin->first_copy[node + 1]; copy++)
            numbers[skin->indices[copy]] = numbers[skin->indices[skin->first_copy[node]]];
    return SADDLE_OK;
}

static void pin_last_node(struct direct *direct)
{
    const int field = direct->field_count - 1;
    for (size_t i = 0; i < direct->sizes[field]; i++)
        if (direct->numbers[field][i] == direct->count)
            direct->numbers[field][i] = 0;
    direct->count--;
}

struct assembly {
    const struct direct *direct;
    const struct block *block;
    struct sparse *matrix;
    double largest[MAX_FIELDS][MAX_FIELDS];
};

/* First called to count each column's entries, then to place them from the column's end. */
static void take_entry(void *context, size_t row_index, size_t column_index, double value)
{
    struct assembly *assembly = context;
    const struct direct *direct = assembly->direct;
    const struct block *block = assembly->block;
    const int32_t row = direct->numbers[block->row][row_index] - 1;
    const int32_t column = direct->numbers[block->column][column_index] - 1;
    if (row < 0 || column < 0)
        return;
    struct sparse *matrix = assembly->matrix;
    if (!matrix->values) {
        double *largest = &assembly->largest[block->row][block->column];
        *largest = fabs(value) > *largest ? fabs(value) : *largest;
        matrix->starts[column]++;
        return;
    }
    const int64_t place = --matrix->starts[column];
    matrix->rows[place] = row;
    matrix->values[place] =
        block->scale * direct->scales[block->row] * direct->scales[block->column] * value;
}

static void take_entries(const struct block_system *system, struct assembly *assembly)
{
    for (int b = 0; b < system->block_count; b++) {
        assembly->block = &system->blocks[b];
        stencil_for_entries(assembly->block->matrix, take_entry, assembly);
    }
}

/* Scales each field so that its blocks are of size one, and pivoting is blind to the units. */
static void balance_fields(struct direct *direct, const struct assembly *assembly)
{
    for (int f = 0; f < direct->field_count; f++) {
        double size = sqrt(assembly->largest[f][f]);
        for (int earlier = 0; earlier < f; earlier++)
            size = fmax(size, assembly->largest[f][earlier] * direct->scales[earlier]);
        direct->scales[f] = size > 0 ? 1 / size : 1;
    }
}

/* Sorts each column by insertion, and adds up the shares of an entry. */
static void merge_columns(struct sparse *matrix)
{
    int64_t end = 0;
    for (int64_t column = 0; column < matrix->size; column++) {
        const int64_t begin = end;
        for (int64_t e = matrix->starts[column]; e < matrix->starts[column + 1]; e++) {
            const int64_t row = matrix->rows[e];
            const double value = matrix->values[e];
            int64_t place = end;
            while (place > begin && matrix->rows[place - 1] > row)
                place--;
            if (place > begin && matrix->rows[place - 1] == row) {
                matrix->values[place - 1] += value;
                continue;
            }
            for (int64_t moved = end++; moved > place; moved--) {
                matrix->rows[moved] = matrix->rows[moved - 1];
                matrix->values[moved] = matrix->values[moved - 1];
            }
            matrix->rows[place] = row;
            matrix->values[place] = value;
        }
        matrix->starts[column] = begin;
    }
    matrix->starts[matrix->size] = end;
}

static enum saddle_status factorize(struct arena *arena, struct arena *scratch,
                                    const struct block_system *system, struct direct *direct)
{
    struct sparse matrix = {.size = direct->count};
    struct assembly assembly = {.direct = direct, .matrix = &matrix};
    TRY(ALLOCATE(scratch, matrix.starts, matrix.size + 1));
    take_entries(system, &assembly);
    balance_fields(direct, &assembly);
    for (int64_t column = 1; column <= matrix.size; column++)
        matrix.starts[column] += matrix.starts[column - 1];
    TRY(ALLOCATE(scratch, matrix.rows, matrix.starts[matrix.size]));
    TRY(ALLOCATE(scratch, matrix.values, matrix.starts[matrix.size]));
    take_entries(system, &assembly);
    merge_columns(&matrix);
    if (matrix.size <= DENSE_LIMIT)
        return factor_dense(arena, &matrix, &direct->factor);
    return (system->definite ? factor_cholesky : factor_lu)(arena, &matrix, &direct->factor);
}

enum saddle_status direct_create(struct arena *arena, const struct block_system *system,
                                 struct direct **result)
{
    struct direct *direct;
    TRY(ALLOCATE(arena, direct, 1));
    direct->field_count = system->field_count;
    for (int f = 0; f < system->field_count; f++)
        TRY(number_field(arena, system->fields[f], f, direct));
    if (system->pin_last)
        pin_last_node(direct);
    TRY(ALLOCATE(arena, direct->buffer, direct->count + 1));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = factorize(arena, &scratch, system, direct);
    arena_release(&scratch);
    *result = direct;
    return status;
}

void direct_correct(const struct direct *direct, const double *const b[], double *const x[])
{
    for (int f = 0; f < direct->field_count; f++)
        for (size_t i = 0; i < direct->sizes[f]; i++)
            direct->buffer[direct->numbers[f][i]] = direct->scales[f] * b[f][i];
    direct->buffer[0] = 0;
    direct->factor.solve(direct->factor.state, direct->buffer + 1);
    for (int f = 0; f < direct->field_count; f++)
        for (size_t i = 0; i < direct->sizes[f]; i++)
            x[f][i] += direct->scales[f] * direct->buffer[direct->numbers[f][i]];
}
