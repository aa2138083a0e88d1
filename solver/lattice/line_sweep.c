#include "solver/lattice/line_sweep.h"

enum { BAND = 2 };

/* The nodes at one height of the lattice, from left to right. P2 has two such lines for each j, and
 * in each, two classes take turns. */
struct line {
    int width; /* the number of classes */
    struct {
        int class;
        const double *entries[1 + BAND]; /* with itself and the nodes before it; NULL for none */
    } turns[2];
};

/* One row of the factors L D L^T, and of the solution. */
struct eliminated {
    double multipliers[BAND], value;
};

bool line_sweep_suits(const struct layout *layout, int cell)
{
    const struct grid *grid = layout->grid;
    const bool bubbles = layout->classes[layout->class_count - 1].figure.size == 3;
    return grid->bent[cell] && layout->classes[0].figure.size == 1 && !bubbles &&
           grid_is_graded_at(grid, cell, (struct point){0, grid->n, 0});
}

static struct line line_of(const struct stencil *matrix, int cell, bool raised)
{
    const struct layout *layout = matrix->to;
    struct line line = {0};
    for (int c = 0; c < layout->class_count; c++) {
        const unsigned spans = layout->classes[c].figure.spans;
        if ((spans >> 2 & 1) == raised) {
            line.turns[spans >> 1 & 1].class = c;
            line.width++;
        }
    }
    for (int turn = 0; turn < line.width; turn++)
        for (int back = 0; back <= BAND; back++) {
            const int place = turn - back + BAND * line.width;
            const struct point offset = {place / line.width - BAND, 0, 0};
            const int neighbour = pattern_find(&matrix->patterns[line.turns[turn].class],
                                               line.turns[place % line.width].class, offset);
            line.turns[turn].entries[back] =
                neighbour < 0 ? NULL
                              : stencil_entries(matrix, cell, line.turns[turn].class, neighbour);
        }
    return line;
}

/* The line's first and last nodes are on the interface, and stay. */
static void relax_line(const struct layout *layout, const struct line *line, int j,
                       const struct relaxation *relaxations, double *x)
{
    const int shift = line->width - 1, room = layout->grid->n + SIMD_PAD;
    double residuals[2][room];
    size_t starts[2] = {0}, ranks[2] = {0};
    int count = 0;
    for (int turn = 0; turn < line->width; turn++) {
        const int c = line->turns[turn].class;
        layout->kernels->sum_row(layout, &relaxations[c].plan, c, j, residuals[turn]);
        starts[turn] = layout->classes[c].row_starts[grid_line(layout->grid, j, 0)];
        ranks[turn] = layout->classes[c].row_ranks[grid_line(layout->grid, j, 0)];
        count += figure_row_length(&layout->classes[c].figure, layout->grid->n, j, 0);
    }
    struct eliminated rows[2 * room];
    double inverses[BAND] = {0}, values[BAND] = {0}, multiplier = 0; /* of the rows before */
    int node = 1;
    for (; node < count - 1; node++) {
        const double *const *entries = line->turns[node & shift].entries;
        const size_t index = ranks[node & shift] + (node >> shift);
        const double far = entries[2] ? entries[2][index] : 0;
        const double near = entries[1][index] - far * multiplier;
        const double l1 = near * inverses[0], l2 = far * inverses[1];
        const double inverse = 1 / (entries[0][index] - far * l2 - near * l1);
        const double value =
            residuals[node & shift][node >> shift] - l2 * values[1] - l1 * values[0];
        rows[node] = (struct eliminated){{l1, l2}, value * inverse};
        inverses[1] = inverses[0];
        inverses[0] = inverse;
        values[1] = values[0];
        values[0] = value;
        multiplier = l1;
    }
    double owed[BAND] = {0}; /* by the next two nodes down */
    while (--node >= 1) {
        const double step = rows[node].value - owed[0];
        x[starts[node & shift] + (node >> shift)] += step;
        owed[0] = owed[1] + rows[node].multipliers[0] * step;
        owed[1] = rows[node].multipliers[1] * step;
    }
}

void line_sweep(const struct stencil *matrix, const struct slab *slab,
                const struct relaxation *relaxations, bool backward, double *x)
{
    const struct layout *layout = matrix->to;
    const struct line lines[2] = {line_of(matrix, slab->cell, false),
                                  line_of(matrix, slab->cell, true)};
    const int begin = 2 * slab->j_begin, end = 2 * slab->j_end;
    for (int done = begin; done < end; done++) {
        const int height = backward ? begin + end - 1 - done : done;
        if (height > 0 && height < 2 * layout->grid->n && lines[height % 2].width > 0)
            relax_line(layout, &lines[height % 2], height / 2, relaxations,
                       x + layout_cell_start(layout, slab->cell));
    }
}
