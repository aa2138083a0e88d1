#include "solver/solvers/direct.h"

#include <math.h>

#include "solver/lattice/interface.h"

/* A node with a frame has no `numbers`, but these. */
struct framed_unknowns {
    struct frame frame;
    int32_t numbers[3]; /* by axis */
};

struct direct {
    int field_count;
    size_t sizes[MAX_FIELDS];     /* of storage; 0 for a field in a subspace */
    int32_t *numbers[MAX_FIELDS]; /* by index of storage: from 1, or 0 for no unknown */
    int32_t count, firsts[MAX_FIELDS];
    bool pinned; /* the last unknown is held at zero, and is not in the matrix */
    /* In a subspace the unknowns are the modes of each group, from `first_mode` on, and a node's
     * number is its place among those of all groups. */
    const struct subspace *subspace;
    int32_t first_mode;
    const struct frames *frames;
    int framed_fields;              /* 0 without those */
    struct framed_unknowns *framed; /* by their nodes */
    int32_t *framed_places;         /* in that list, by index of storage: from 1, or 0 */
    double scales[MAX_FIELDS];      /* see balance_fields() */
    double *weights;                /* by unknown; see equilibrate(). May be NULL. */
    double *buffer;                 /* by number */
    struct factor factor;
};

struct numbering {
    struct space space;
    const double *within;
    int32_t *numbers, *count;
};

static void number_node(void *context, struct node node, size_t index)
{
    const struct numbering *numbering = context;
    const unsigned support = layout_support(numbering->space.layout, node);
    if ((!numbering->within || numbering->within[index] != 0) &&
        layout_owns(numbering->space.layout, node) &&
        !space_is_fixed(numbering->space, node.cell, support))
        numbering->numbers[index] = ++*numbering->count;
}

static enum saddle_status number_field(struct arena *arena, struct space space,
                                       const double *within, int field, struct direct *direct)
{
    const struct interface *interface = space.layout->interface;
    if (direct->count + space.layout->node_count > INT32_MAX)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "The system is too large to factorize. Lower levels.last.");
    direct->sizes[field] = space.layout->size;
    TRY(ALLOCATE(arena, direct->numbers[field], space.layout->size));
    int32_t *numbers = direct->numbers[field];
    if (space.layout->packing) {
        for (int64_t index = LAYOUT_GUARD; index < LAYOUT_GUARD + space.layout->node_count; index++)
            numbers[index] =
                space_is_fixed_at(space, (size_t)index) || (within && within[index] == 0)
                    ? 0
                    : ++direct->count;
        return SADDLE_OK;
    }
    layout_for_nodes(space.layout, number_node,
                     &(struct numbering){space, within, numbers, &direct->count});
    for (int node = 0; node < interface->node_count; node++)
        for (int copy = interface->first_copy[node]; copy < interface->first_copy[node + 1]; copy++)
            numbers[interface->indices[copy]] =
                numbers[interface->indices[interface->first_copy[node]]];
    return SADDLE_OK;
}

/* A component that is fixed at such a node is held beside what the frame holds. */
static enum saddle_status list_framed(struct arena *arena, const struct block_system *system,
                                      struct direct *direct)
{
    const struct frames *frames = direct->frames = system->frames;
    direct->framed_fields = frames->layout->grid->mesh->dimension;
    TRY(ALLOCATE(arena, direct->framed, frames->count));
    TRY(ALLOCATE(arena, direct->framed_places, frames->layout->size));
    for (int n = 0; n < frames->count; n++) {
        const struct framed_node *node = &frames->nodes[n];
        struct frame *frame = &direct->framed[n].frame;
        *frame = node->frame;
        for (int c = 0; c < direct->framed_fields; c++)
            if (system->fields[c].fixed[node->part])
                frame_hold(frame, unit_along(c), 0);
        frame_complete(frame, direct->framed_fields);
        for (int copy = 0; copy < node->copies; copy++)
            direct->framed_places[node->indices[copy]] = n + 1;
    }
    return SADDLE_OK;
}

static enum saddle_status number_framed_field(struct arena *arena, struct space space,
                                              const double *within, int field,
                                              struct direct *direct)
{
    TRY(frames_exclude(arena, direct->frames, &space));
    TRY(number_field(arena, space, within, field, direct));
    for (int n = 0; n < direct->frames->count; n++)
        if (field >= direct->framed[n].frame.held)
            direct->framed[n].numbers[field] = ++direct->count;
    return SADDLE_OK;
}

static enum saddle_status number_modes(struct arena *arena, const struct layout *layout,
                                       struct direct *direct)
{
    const struct subspace *subspace = direct->subspace;
    int32_t **places = &direct->numbers[direct->field_count - 1];
    TRY(ALLOCATE(arena, *places, layout->size));
    for (int group = 0; group < subspace->group_count; group++)
        for (int n = 0; n < GROUP_NODES; n++)
            (*places)[subspace->groups[group][n]] = group * GROUP_NODES + n;
    direct->first_mode = direct->count + 1;
    direct->count += GROUP_MODES * subspace->group_count;
    return SADDLE_OK;
}

/* A node's value as a combination of unknowns. */
struct expansion {
    int count;
    int32_t numbers[GROUP_MODES];
    double weights[GROUP_MODES];
};

_Static_assert(GROUP_MODES >= 3, "An expansion has room for the axes of a frame.");

static struct expansion expand_framed(const struct direct *direct, int field, int node)
{
    const struct framed_unknowns *framed = &direct->framed[node];
    struct expansion axes = {0};
    for (int a = framed->frame.held; a < direct->framed_fields; a++) {
        axes.numbers[axes.count] = framed->numbers[a];
        axes.weights[axes.count++] = direct->scales[a] * framed->frame.axes[a].x[field];
    }
    return axes;
}

static struct expansion expand(const struct direct *direct, int field, size_t index)
{
    const int32_t number = direct->numbers[field][index];
    if (field < direct->framed_fields && direct->framed_places[index] > 0)
        return expand_framed(direct, field, direct->framed_places[index] - 1);
    if (!direct->subspace || field < direct->field_count - 1)
        return (struct expansion){number > 0, {number}, {direct->scales[field]}};
    struct expansion modes = {.count = GROUP_MODES};
    for (int m = 0; m < GROUP_MODES; m++) {
        modes.numbers[m] = direct->first_mode + number / GROUP_NODES * GROUP_MODES + m;
        modes.weights[m] = direct->scales[field] * direct->subspace->modes[m][number % GROUP_NODES];
    }
    return modes;
}

struct assembly {
    const struct direct *direct;
    const struct block *block;
    struct sparse *matrix;
    double largest[MAX_FIELDS][MAX_FIELDS];
};

/* First called to count each column's entries, then to place them from the column's end. */
static void place_entry(struct assembly *assembly, int32_t row, int32_t column, double value)
{
    struct sparse *matrix = assembly->matrix;
    if (row >= matrix->size || column >= matrix->size) /* pinned */
        return;
    if (!matrix->values) {
        double *largest = &assembly->largest[assembly->block->row][assembly->block->column];
        *largest = fabs(value) > *largest ? fabs(value) : *largest;
        matrix->starts[column]++;
        return;
    }
    const int64_t place = --matrix->starts[column];
    matrix->rows[place] = row;
    matrix->values[place] = value;
}

static void take_entry(void *context, size_t row_index, size_t column_index, double value)
{
    struct assembly *assembly = context;
    const struct block *block = assembly->block;
    const struct expansion rows = expand(assembly->direct, block->row, row_index),
                           columns = expand(assembly->direct, block->column, column_index);
    for (int r = 0; r < rows.count; r++)
        for (int c = 0; c < columns.count; c++)
            place_entry(assembly, rows.numbers[r] - 1, columns.numbers[c] - 1,
                        block->scale * rows.weights[r] * columns.weights[c] * value);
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

/* Scales each unknown so that A and the Schur complement have diagonals of about one. Else the
 * pivoting takes a soft region's diagonal for too small, and leaves the order that keeps the fill
 * low. The velocities come first, and are the unknowns with a positive diagonal. */
static void equilibrate(struct sparse *matrix, double *weights)
{
    for (int64_t column = 0; column < matrix->size; column++) {
        double diagonal = 0, schur = 0;
        for (int64_t e = matrix->starts[column]; e < matrix->starts[column + 1]; e++) {
            const int64_t row = matrix->rows[e];
            diagonal += row == column ? matrix->values[e] : 0;
            schur += row < column ? pow(weights[row] * matrix->values[e], 2) : 0;
        }
        const double size = diagonal > 0 ? diagonal : schur - diagonal;
        weights[column] = size > 0 ? 1 / sqrt(size) : 1;
    }
    for (int64_t column = 0; column < matrix->size; column++)
        for (int64_t e = matrix->starts[column]; e < matrix->starts[column + 1]; e++)
            matrix->values[e] *= weights[column] * weights[matrix->rows[e]];
}

static void weigh_buffer(const struct direct *direct)
{
    for (int32_t i = 0; direct->weights && i < direct->count; i++)
        direct->buffer[1 + i] *= direct->weights[i];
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

static enum saddle_status count_entries(struct arena *arena, const struct block_system *system,
                                        struct assembly *assembly)
{
    struct sparse *matrix = assembly->matrix;
    *matrix = (struct sparse){.size = assembly->direct->count - system->pin_last};
    TRY(ALLOCATE(arena, matrix->starts, matrix->size + 1));
    take_entries(system, assembly);
    for (int64_t column = 1; column <= matrix->size; column++)
        matrix->starts[column] += matrix->starts[column - 1];
    return SADDLE_OK;
}

static enum saddle_status place_entries(struct arena *arena, const struct block_system *system,
                                        struct assembly *assembly)
{
    struct sparse *matrix = assembly->matrix;
    TRY(ALLOCATE(arena, matrix->rows, matrix->starts[matrix->size]));
    TRY(ALLOCATE(arena, matrix->values, matrix->starts[matrix->size]));
    take_entries(system, assembly);
    merge_columns(matrix);
    return SADDLE_OK;
}

enum saddle_status direct_assemble(struct arena *arena, const struct block_system *system,
                                   const struct direct *direct, struct sparse *matrix)
{
    struct assembly assembly = {.direct = direct, .matrix = matrix};
    TRY(count_entries(arena, system, &assembly));
    return place_entries(arena, system, &assembly);
}

static enum saddle_status factorize(struct arena *arena, struct arena *scratch,
                                    const struct block_system *system, struct direct *direct)
{
    struct sparse matrix;
    struct assembly assembly = {.direct = direct, .matrix = &matrix};
    TRY(count_entries(scratch, system, &assembly));
    balance_fields(direct, &assembly);
    TRY(place_entries(scratch, system, &assembly));
    if (system->uneven) {
        TRY(ALLOCATE(arena, direct->weights, direct->count));
        equilibrate(&matrix, direct->weights);
    }
    if (matrix.size <= DENSE_LIMIT)
        return factor_dense(arena, &matrix, &direct->factor);
    return (system->definite ? factor_cholesky : factor_lu)(arena, &matrix, &direct->factor);
}

enum saddle_status direct_number(struct arena *arena, const struct block_system *system,
                                 struct direct **result)
{
    struct direct *direct;
    TRY(ALLOCATE(arena, direct, 1));
    direct->field_count = system->field_count;
    direct->subspace = system->subspace;
    direct->pinned = system->pin_last;
    if (system->frames)
        TRY(list_framed(arena, system, direct));
    for (int f = 0; f < system->field_count; f++) {
        direct->scales[f] = 1;
        direct->firsts[f] = direct->count;
        if (system->subspace && f == system->field_count - 1)
            TRY(number_modes(arena, system->fields[f].layout, direct));
        else if (f < direct->framed_fields)
            TRY(number_framed_field(arena, system->fields[f], system->within[f], f, direct));
        else
            TRY(number_field(arena, system->fields[f], system->within[f], f, direct));
    }
    *result = direct;
    return ALLOCATE(arena, direct->buffer, direct->count + 1);
}

int32_t direct_first_unknown(const struct direct *direct, int field)
{
    return field < direct->field_count ? direct->firsts[field] : direct->count;
}

enum saddle_status direct_create(struct arena *arena, const struct block_system *system,
                                 struct direct **result)
{
    TRY(direct_number(arena, system, result));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = factorize(arena, &scratch, system, *result);
    arena_release(&scratch);
    return status;
}

static void gather_framed(const struct direct *direct, const double *const b[])
{
    for (int n = 0; direct->frames && n < direct->frames->count; n++) {
        const struct framed_unknowns *framed = &direct->framed[n];
        struct vec3 load = {{0}};
        for (int f = 0; f < direct->framed_fields; f++)
            load.x[f] = b[f][direct->frames->nodes[n].indices[0]];
        for (int a = framed->frame.held; a < direct->framed_fields; a++)
            direct->buffer[framed->numbers[a]] =
                direct->scales[a] * vec3_dot(framed->frame.axes[a], load);
    }
}

static void add_framed(const struct direct *direct, double *const x[])
{
    for (int f = 0; f < direct->framed_fields; f++)
        for (int n = 0; n < direct->frames->count; n++) {
            const struct framed_node *node = &direct->frames->nodes[n];
            const struct expansion axes = expand_framed(direct, f, n);
            double value = 0;
            for (int a = 0; a < axes.count; a++)
                value += axes.weights[a] * direct->buffer[axes.numbers[a]];
            for (int copy = 0; copy < node->copies; copy++)
                x[f][node->indices[copy]] += value;
        }
}

int32_t direct_framed_unknown(const struct direct *direct, int node, int axis,
                              struct vec3 *direction)
{
    *direction = direct->framed[node].frame.axes[axis];
    return direct->framed[node].numbers[axis] - 1;
}

const double *direct_gather(const struct direct *direct, const double *const b[])
{
    for (int f = 0; f < direct->field_count; f++)
        for (size_t i = 0; i < direct->sizes[f]; i++)
            direct->buffer[direct->numbers[f][i]] = direct->scales[f] * b[f][i];
    const int last = direct->field_count - 1;
    const int groups = direct->subspace ? direct->subspace->group_count : 0;
    double(*modes)[GROUP_MODES] = (double(*)[GROUP_MODES])(direct->buffer + direct->first_mode);
    for (int group = 0; group < groups; group++)
        subspace_analyse(direct->subspace, group, direct->scales[last], b[last], modes[group]);
    gather_framed(direct, b);
    direct->buffer[0] = 0;
    return direct->buffer + 1;
}

void direct_correct(const struct direct *direct, const double *const b[], double *const x[])
{
    const int last = direct->field_count - 1;
    const int groups = direct->subspace ? direct->subspace->group_count : 0;
    double(*modes)[GROUP_MODES] = (double(*)[GROUP_MODES])(direct->buffer + direct->first_mode);
    direct_gather(direct, b);
    if (direct->pinned)
        direct->buffer[direct->count] = 0;
    weigh_buffer(direct);
    direct->factor.solve(direct->factor.state, direct->buffer + 1);
    weigh_buffer(direct);
    for (int group = 0; group < groups; group++)
        subspace_add(direct->subspace, group, direct->scales[last], modes[group], x[last]);
    for (int f = 0; f < direct->field_count; f++)
        for (size_t i = 0; i < direct->sizes[f]; i++)
            x[f][i] += direct->scales[f] * direct->buffer[direct->numbers[f][i]];
    add_framed(direct, x);
}
