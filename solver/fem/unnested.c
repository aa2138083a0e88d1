#include "solver/fem/unnested.h"

struct comparison {
    enum element element;
    struct vector coarse, fine;
    struct rule rule;
};

/* A fine triangle and the one that it was cut from, with both their bases at its points. */
struct family {
    struct simplex child, parent;
    struct basis of_child, of_parent;
};

static struct point parent_anchor(struct point anchor)
{
    return (struct point){anchor.i / 2, anchor.j / 2, 0};
}

static void tabulate(const struct comparison *comparison, int cell, int shape, struct point anchor,
                     struct family *family)
{
    const struct layout *fine = comparison->fine.layout, *coarse = comparison->coarse.layout;
    /* The middle child is turned the other way than its parent. */
    const int parent_shape = shape == 0 ? anchor.i & anchor.j & 1 : (anchor.i | anchor.j) & 1;
    simplex_at(fine->grid, cell, shape, anchor, &family->child);
    simplex_at(coarse->grid, cell, parent_shape, parent_anchor(anchor), &family->parent);
    struct rule in_parent = comparison->rule;
    for (int q = 0; q < in_parent.count; q++) {
        double point[3];
        simplex_position(&family->child, comparison->rule.points[q], point);
        simplex_coordinates(&family->parent, point, in_parent.points[q]);
    }
    element_tabulate(comparison->element, fine, &family->child, &comparison->rule,
                     &family->of_child);
    element_tabulate(comparison->element, coarse, &family->parent, &in_parent, &family->of_parent);
}

static double compare_cell(const struct comparison *comparison, const struct family *family,
                           struct point anchor)
{
    const struct layout *fine = comparison->fine.layout, *coarse = comparison->coarse.layout;
    const int cell = family->child.cell;
    size_t own[MAX_LOCAL_NODES], inherited[MAX_LOCAL_NODES];
    for (int l = 0; l < fine->local_count; l++) {
        own[l] = layout_index(fine, layout_local(fine, cell, family->child.shape, anchor, l));
        inherited[l] = layout_index(
            coarse, layout_local(coarse, cell, family->parent.shape, parent_anchor(anchor), l));
    }
    double sum = 0;
    for (int c = 0; c < comparison->fine.components; c++) {
        const double *now = vector_values(comparison->fine, c),
                     *before = vector_values(comparison->coarse, c);
        for (int q = 0; q < comparison->rule.count; q++)
            for (enum slot slot = SLOT_DX; slot <= SLOT_DY; slot++) {
                double change = 0;
                for (int l = 0; l < fine->local_count; l++)
                    change += family->of_child.at[slot][q][l] * now[own[l]] -
                              family->of_parent.at[slot][q][l] * before[inherited[l]];
                sum += comparison->rule.weights[q] * change * change;
            }
    }
    return family->child.measure * sum;
}

/* In a straight cell, the children of one shape whose anchors have the same parities are alike. */
static double compare_slab(const void *context, const struct slab *slab)
{
    const struct comparison *comparison = context;
    const struct grid *grid = comparison->fine.layout->grid;
    struct family family;
    double sum = 0;
    for (int kind = 0; kind < 8; kind++) {
        const int shape = kind / 4;
        bool tabulated = false;
        for (int j = slab->j_begin + kind / 2 % 2; j < slab_j_end(slab, grid->n, 0); j += 2)
            for (int i = kind % 2; i < figure_row_length(&grid->shapes[shape], grid->n, j, 0);
                 i += 2) {
                if (!tabulated)
                    tabulate(comparison, slab->cell, shape, (struct point){i, j, 0}, &family);
                tabulated = !grid->bent[slab->cell];
                sum += compare_cell(comparison, &family, (struct point){i, j, 0});
            }
    }
    return sum;
}

double unnested_squared_distance(enum element element, struct vector coarse, struct vector fine)
{
    struct comparison comparison = {element, coarse, .fine = fine};
    INVARIANT(fine.layout->grid->mesh->dimension == 2);
    rule_create(2, 2 * element_degree(element, SLOT_DX), &comparison.rule);
    return grid_sum_slabs(fine.layout->grid, compare_slab, &comparison);
}
