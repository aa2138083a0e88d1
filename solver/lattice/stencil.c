#include "solver/lattice/stencil.h"

#include <math.h>
#include <string.h>

#include "solver/lattice/interface.h"
#include "solver/lattice/packing.h"

/* A weight this much smaller than the largest of its row is the round-off of a zero. */
static const double negligible = 2e-15;

int pattern_find(const struct pattern *pattern, int class, struct point offset)
{
    for (int t = 0; t < pattern->count; t++)
        if (pattern->neighbours[t].class == class &&
            point_equal(pattern->neighbours[t].offset, offset))
            return t;
    return -1;
}

static int find_or_add_neighbour(struct stencil *stencil, const struct local_node *node,
                                 const struct local_node *other)
{
    struct pattern *pattern = &stencil->patterns[node->class];
    const struct point offset = point_subtract(other->offset, node->offset);
    const int found = pattern_find(pattern, other->class, offset);
    if (found >= 0)
        return found;
    const struct grid *grid = stencil->from->grid;
    const int lines_away = grid_line(grid, offset.j, offset.k) - grid_line(grid, 0, 0);
    pattern->neighbours[pattern->count] = (struct neighbour){
        other->class, offset, stencil->from->classes[other->class].row_starts + lines_away};
    return pattern->count++;
}

static enum saddle_status find_pattern(struct arena *arena, struct stencil *stencil, int class)
{
    const struct layout *to = stencil->to, *from = stencil->from;
    struct pattern *pattern = &stencil->patterns[class];
    struct neighbour found[MAX_NEIGHBOURS];
    *pattern = (struct pattern){.neighbours = found};
    for (int s = 0; s < to->grid->shape_count; s++)
        for (int l = 0; l < to->local_count; l++)
            for (int m = 0; to->locals[s][l].class == class && m < from->local_count; m++)
                stencil->neighbour_of[s][l][m] =
                    (uint8_t)find_or_add_neighbour(stencil, &to->locals[s][l], &from->locals[s][m]);
    pattern->left = pattern_find(pattern, class, (struct point){-1, 0, 0});
    pattern->centre = pattern_find(pattern, class, (struct point){0, 0, 0});
    pattern->right = pattern_find(pattern, class, (struct point){1, 0, 0});
    pattern->neighbours = NULL;
    TRY(ALLOCATE(arena, pattern->neighbours, pattern->count));
    memcpy(pattern->neighbours, found, pattern->count * sizeof *found);
    return SADDLE_OK;
}

enum saddle_status stencil_create(struct arena *arena, const struct layout *to,
                                  const struct layout *from, struct stencil **result)
{
    struct stencil *stencil;
    TRY(ALLOCATE(arena, stencil, 1));
    stencil->to = to;
    stencil->from = from;
    *result = stencil;
    if (to->packing)
        return sparse_rows_create(arena, to, from, &stencil->rows);
    int weight_count = 0;
    for (int c = 0; c < to->class_count; c++) {
        TRY(find_pattern(arena, stencil, c));
        stencil->patterns[c].first_weight = weight_count;
        weight_count += to->classes[c].variant_count * stencil->patterns[c].count;
    }

    const size_t cell_count = (size_t)to->grid->mesh->cell_count;
    double *weights;
    TRY(ALLOCATE(arena, weights, cell_count * weight_count));
    TRY(ALLOCATE(arena, stencil->cells, cell_count));
    for (size_t cell = 0; cell < cell_count; cell++)
        stencil->cells[cell].weights = weights + cell * weight_count;
    return SADDLE_OK;
}

/* Sums the rows of the element matrices around a node, as far as they lie in the cell. */
static void set_variant(struct stencil *stencil, int cell, int class, int variant,
                        const struct element_matrix by_shape[])
{
    const struct layout *to = stencil->to;
    const struct pattern *pattern = &stencil->patterns[class];
    const unsigned support = to->classes[class].support_of[variant];
    double *weights =
        stencil->cells[cell].weights + pattern->first_weight + (size_t)variant * pattern->count;
    double largest = 0;
    for (int s = 0; s < to->grid->shape_count; s++)
        for (int l = 0; l < to->local_count; l++) {
            if (to->locals[s][l].class != class || (to->locals[s][l].needs & ~support))
                continue;
            for (int m = 0; m < stencil->from->local_count; m++) {
                const double value = by_shape[s].at[l][m];
                weights[stencil->neighbour_of[s][l][m]] += value;
                largest = fabs(value) > largest ? fabs(value) : largest;
            }
        }
    for (int t = 0; t < pattern->count; t++)
        if (fabs(weights[t]) <= negligible * largest)
            weights[t] = 0;
}

void stencil_set_cell(struct stencil *stencil, int cell, const struct element_matrix by_shape[])
{
    if (stencil->rows) {
        struct fine_cell fine = {0};
        do
            stencil_add_element(stencil, cell, fine.shape, fine.anchor, &by_shape[fine.shape]);
        while (grid_next_fine_cell(stencil->to->grid, &fine));
        return;
    }
    for (int c = 0; c < stencil->to->class_count; c++)
        for (int variant = 0; variant < stencil->to->classes[c].variant_count; variant++)
            set_variant(stencil, cell, c, variant, by_shape);
}

enum saddle_status stencil_begin_assembly(struct arena *arena, struct stencil *stencil, int cell)
{
    if (stencil->rows)
        return SADDLE_OK;
    struct cell_stencil *share = &stencil->cells[cell];
    size_t count = 0;
    for (int c = 0; c < stencil->to->class_count; c++) {
        struct pattern *pattern = &stencil->patterns[c];
        pattern->first_entry = count;
        count += (size_t)pattern->count * stencil->to->classes[c].count;
        for (int variant = 0; variant < stencil->to->classes[c].variant_count; variant++)
            for (int t = 0; t < pattern->count; t++)
                share->weights[pattern->first_weight + variant * pattern->count + t] = 1;
    }
    return ALLOCATE(arena, share->entries, count + SIMD_PAD);
}

static void add_to_rows(const struct stencil *stencil, int cell, int shape, struct point anchor,
                        const struct element_matrix *matrix)
{
    const struct layout *to = stencil->to, *from = stencil->from;
    const struct sparse_rows *rows = stencil->rows;
    const size_t number = packed_cell_number(to, cell, shape, anchor);
    const uint32_t *nodes = packed_cell_nodes(to, number),
                   *columns = packed_cell_nodes(from, number);
    const int row_count = to->local_count, column_count = from->local_count;
    const uint8_t *hint = rows->hints + number * row_count * column_count;
    for (int l = 0; l < row_count; l++) {
        const size_t start = rows->starts[nodes[l]];
        for (int m = 0; m < column_count; m++, hint++) {
            size_t entry = start + *hint;
            while (*hint == UINT8_MAX && rows->columns[entry] != columns[m])
                entry++;
            INVARIANT(entry < rows->starts[nodes[l] + 1] && rows->columns[entry] == columns[m]);
            rows->values[entry] += matrix->at[l][m];
        }
    }
}

void stencil_add_element(const struct stencil *stencil, int cell, int shape, struct point anchor,
                         const struct element_matrix *matrix)
{
    const struct layout *to = stencil->to;
    if (stencil->rows) {
        add_to_rows(stencil, cell, shape, anchor, matrix);
        return;
    }
    for (int l = 0; l < to->local_count; l++) {
        const struct node node = layout_local(to, cell, shape, anchor, l);
        double *entries = stencil_entries(stencil, cell, node.class, 0) + layout_rank(to, node);
        const size_t stride = to->classes[node.class].count;
        for (int m = 0; m < stencil->from->local_count; m++)
            entries[stencil->neighbour_of[shape][l][m] * stride] += matrix->at[l][m];
    }
}

struct listing {
    const struct stencil *stencil;
    void (*visit)(void *context, size_t row, size_t column, double value);
    void *context;
};

static void list_row(void *context, struct node node, size_t index)
{
    const struct listing *listing = context;
    const struct stencil *stencil = listing->stencil;
    const struct pattern *pattern = &stencil->patterns[node.class];
    const int variant =
        stencil->to->classes[node.class].variant_of[layout_support(stencil->to, node)];
    const double *weights = stencil_weights(stencil, node.cell, node.class, variant);
    for (int t = 0; t < pattern->count; t++) {
        const double *entries = stencil_entries(stencil, node.cell, node.class, t);
        const double value = entries ? entries[layout_rank(stencil->to, node)] : weights[t];
        const struct node other = {node.cell, pattern->neighbours[t].class,
                                   point_add(node.anchor, pattern->neighbours[t].offset)};
        if (value != 0)
            listing->visit(listing->context, index, layout_index(stencil->from, other), value);
    }
}

void stencil_for_entries(const struct stencil *stencil,
                         void (*visit)(void *context, size_t row, size_t column, double value),
                         void *context)
{
    const struct sparse_rows *rows = stencil->rows;
    if (!rows)
        layout_for_nodes(stencil->to, list_row, &(struct listing){stencil, visit, context});
    for (size_t row = 0; rows && row < rows->count; row++)
        for (uint32_t entry = rows->starts[row]; entry < rows->starts[row + 1]; entry++)
            if (rows->values[entry] != 0)
                visit(context, row, rows->columns[entry], rows->values[entry]);
}

void stencil_for_row(const struct stencil *stencil, int node,
                     void (*visit)(void *context, size_t row, size_t column, double value),
                     void *context)
{
    const struct interface *interface = stencil->to->interface;
    const struct sparse_rows *rows = stencil->rows;
    const int *copies = &interface->first_copy[node];
    const size_t row = interface->indices[copies[0]];
    for (int copy = copies[0]; !rows && copy < copies[1]; copy++)
        list_row(&(struct listing){stencil, visit, context}, interface_node(stencil->to, copy),
                 interface->indices[copy]);
    for (uint32_t entry = rows ? rows->starts[row] : 0; rows && entry < rows->starts[row + 1];
         entry++)
        visit(context, row, rows->columns[entry], rows->values[entry]);
}
