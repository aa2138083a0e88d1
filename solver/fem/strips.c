#include "solver/fem/strips.h"

#include <math.h>
#include <omp.h>

enum {
    /* Up to this many fine cells the best rule costs next to nothing, and the data may well vary
     * too much within a cell for the least. */
    FEW_CELLS = 4096,
    CORNER_DEPTH = 16, /* halvings towards it */
    BAND_POINTS = 384, /* few enough for the first-level cache to hold several formulas */
    BATCH_PIECES = 20, /* times MAX_RULE_POINTS, and one more vector, fits a formula block */
};

struct walker {
    const struct walk *walk;
    const struct grid *grid;
    struct rule rule, best_rule;
    struct formula_workspace **workspaces;
};

/* Pieces of fine cells that wait to have their formulas evaluated together. */
struct batch {
    const struct walker *walker;
    const struct slab *slab;
    struct piece {
        struct simplex simplex;
        const struct rule *rule;
        struct rule own_rule;
    } pieces[BATCH_PIECES];
    int count;
};

/* Part of a triangle: the barycentric coordinates of its corners. */
struct shard {
    double corners[3][4];
};

static void tabulate(const struct walk *walk, const struct simplex *simplex,
                     const struct rule *rule, struct tabulation *tabulation)
{
    tabulation->simplex = *simplex;
    tabulation->point_count = rule->count;
    tabulation->stabilization = stabilization_factor(simplex);
    for (int s = 0; s < walk->space_count; s++)
        element_tabulate(walk->elements[s], walk->layouts[s], simplex, rule, &tabulation->bases[s]);
    for (int q = 0; q < rule->count; q++)
        tabulation->weights[q] =
            rule->weights[q] * simplex->measure * tabulation->bases[0].stretch[q];
}

static void visit_batch(struct batch *batch)
{
    if (batch->count == 0)
        return;
    const struct walk *walk = batch->walker->walk;
    double points[BATCH_PIECES * MAX_RULE_POINTS][3];
    int point_count = 0;
    for (const struct piece *piece = batch->pieces; piece < batch->pieces + batch->count; piece++)
        for (int q = 0; q < piece->rule->count; q++)
            simplex_position(&piece->simplex, piece->rule->points[q], points[point_count++]);

    struct tabulation tabulation;
    struct band band = {batch->slab,      &tabulation, {1},
                        .strip_count = 1, .length = 1, .point_stride = 1};
    band.values = formula_run_points(batch->walker->workspaces[omp_get_thread_num()],
                                     (const double(*)[3])points, point_count);
    for (const struct piece *piece = batch->pieces; piece < batch->pieces + batch->count; piece++) {
        tabulate(walk, &piece->simplex, piece->rule, &tabulation);
        band.anchor = piece->simplex.anchor;
        walk->visit(walk->context, &band);
        band.offset += piece->rule->count;
    }
    batch->count = 0;
}

static struct piece *add_piece(struct batch *batch, const struct simplex *simplex,
                               const struct rule *rule)
{
    if (batch->count == BATCH_PIECES)
        visit_batch(batch);
    struct piece *piece = &batch->pieces[batch->count++];
    piece->simplex = *simplex;
    piece->rule = rule ? rule : &piece->own_rule;
    return piece;
}

static double squared_distance(const double a[3], const double b[3])
{
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
}

/* Whether the centre is within so many diameters of a singular corner of the coarse cell. */
static bool is_near_corner(const struct walker *walker, const struct simplex *simplex,
                           const struct shard *shard, double diameters)
{
    const struct mesh *mesh = walker->grid->mesh;
    double corners[3][3], centre[3] = {0}, diameter = 0;
    for (int c = 0; c < 3; c++) {
        simplex_position(simplex, shard->corners[c], corners[c]);
        centre[0] += corners[c][0] / 3;
        centre[1] += corners[c][1] / 3;
    }
    for (int c = 0; c < 3; c++) {
        const double side = squared_distance(corners[c], corners[(c + 1) % 3]);
        diameter = side > diameter ? side : diameter;
    }
    /* Below this size, round-off could put a point on the corner itself. */
    if (diameter < 1e-22 * squared_distance(centre, (double[3]){0}))
        return false;
    for (int v = 0; v < 3; v++) {
        const int vertex = mesh->cells[simplex->cell][v];
        if (walker->walk->singular[vertex] &&
            squared_distance(centre, mesh->vertices[vertex]) < diameters * diameters * diameter)
            return true;
    }
    return false;
}

static void add_shard(struct batch *batch, const struct simplex *simplex, const struct shard *shard,
                      int depth)
{
    static const int children[4][3][2] = {{{0, 0}, {0, 1}, {0, 2}},
                                          {{1, 1}, {0, 1}, {1, 2}},
                                          {{2, 2}, {0, 2}, {1, 2}},
                                          {{0, 1}, {1, 2}, {0, 2}}};
    if (depth < CORNER_DEPTH && is_near_corner(batch->walker, simplex, shard, 1)) {
        for (int c = 0; c < 4; c++) {
            struct shard child = {0};
            for (int corner = 0; corner < 3; corner++)
                for (int v = 0; v < 3; v++)
                    child.corners[corner][v] = (shard->corners[children[c][corner][0]][v] +
                                                shard->corners[children[c][corner][1]][v]) /
                                               2;
            add_shard(batch, simplex, &child, depth + 1);
        }
        return;
    }
    const struct rule *best = &batch->walker->best_rule;
    struct rule *rule = &add_piece(batch, simplex, NULL)->own_rule;
    *rule = (struct rule){.count = best->count};
    for (int q = 0; q < best->count; q++) {
        rule->weights[q] = ldexp(best->weights[q], -2 * depth);
        for (int corner = 0; corner < 3; corner++)
            for (int v = 0; v < 3; v++)
                rule->points[q][v] += best->points[q][corner] * shard->corners[corner][v];
    }
}

/* The fine cells of a line, of all shapes, with begin <= i < end; one by one. */
static void add_fine_cells(struct batch *batch, int j, int k, int begin, int end)
{
    static const struct shard whole = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const struct grid *grid = batch->walker->grid;
    for (int s = 0; s < grid->shape_count; s++)
        for (int i = begin; i < end && i < figure_row_length(&grid->shapes[s], grid->n, j, k);
             i++) {
            struct simplex simplex;
            simplex_at(grid, batch->slab->cell, s, (struct point){i, j, k}, &simplex);
            if (simplex.dimension == 2 &&
                is_near_corner(batch->walker, &simplex, &whole, CORNER_REACH))
                add_shard(batch, &simplex, &whole, 0);
            else
                add_piece(batch, &simplex, &batch->walker->rule);
        }
}

/* What all bands of a straight cell have in common. */
struct straight_cell {
    struct tabulation tabulations[MAX_SHAPES];
    struct formula_lines lines; /* through the points of the fine cells at anchor 0 */
    double steps[3][3];         /* for i, j and k */
    int band_length;            /* of a full one */
};

static void prepare_straight_cell(const struct walker *walker, int cell,
                                  struct straight_cell *straight)
{
    static const struct rule corners = {4, .points = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
    const struct grid *grid = walker->grid;
    const int points = walker->rule.count, line_count = grid->shape_count * points;
    const int groups = BAND_POINTS / SIMD_PAD / line_count;
    straight->band_length = SIMD_PAD * (groups > 0 ? groups : 1);
    straight->lines = (struct formula_lines){.line_count = line_count};
    int s = 0;
    do {
        struct simplex simplex;
        simplex_at(grid, cell, s, (struct point){0}, &simplex);
        tabulate(walker->walk, &simplex, &walker->rule, &straight->tabulations[s]);
        straight->tabulations[s].rule = &walker->rule;
        if (layout_is_rich(walker->walk->layouts[0]))
            element_tabulate(walker->walk->elements[0], walker->walk->layouts[0], &simplex,
                             &corners, &straight->tabulations[s].corner_basis);
        for (int q = 0; q < points; q++) {
            double position[3];
            simplex_position(&simplex, walker->rule.points[q], position);
            for (int axis = 0; axis < 3; axis++)
                straight->lines.origins[axis][s * points + q] = position[axis];
        }
    } while (++s < grid->shape_count);
    /* Shape 0 is the coarse cell in small. */
    for (int axis = 0; axis < 3; axis++) {
        for (int v = 0; v < 3; v++)
            straight->steps[v][axis] = straight->tabulations[0].simplex.edges[v + 1][axis];
        straight->lines.step[axis] = straight->steps[0][axis];
    }
}

/* The fine cells at `count` anchors along a line; no more than a formula block has points. */
static void visit_bands(const struct walker *walker, const struct slab *slab,
                        struct straight_cell *straight, struct point anchor, int count)
{
    const struct grid *grid = walker->grid;
    struct formula_workspace *workspace = walker->workspaces[omp_get_thread_num()];
    straight->lines.count = count;
    for (int axis = 0; axis < 3; axis++)
        straight->lines.shift[axis] = anchor.i * straight->steps[0][axis] +
                                      anchor.j * straight->steps[1][axis] +
                                      anchor.k * straight->steps[2][axis];
    formula_begin_lines(workspace, &straight->lines);

    const int full = straight->band_length;
    struct band band = {slab, straight->tabulations, .strip_count = grid->shape_count,
                        .anchor = anchor, .point_stride = SIMD_PAD};
    for (int done = 0; done < count; done += full, band.anchor.i += full) {
        band.length = count - done < full ? count - done : full;
        for (int s = 0; s < band.strip_count; s++) {
            const int left =
                figure_row_length(&grid->shapes[s], grid->n, anchor.j, anchor.k) - band.anchor.i;
            band.lengths[s] = left < band.length ? left : band.length;
        }
        band.values =
            formula_run_groups(workspace, done / SIMD_PAD, simd_padded(band.length) / SIMD_PAD);
        walker->walk->visit(walker->walk->context, &band);
    }
}

static void walk_slab(const void *context, const struct slab *slab)
{
    const struct walker *walker = context;
    const struct grid *grid = walker->grid;
    if (walker->walk->done && walker->walk->done[slab->cell])
        return;
    formula_enter_cell(walker->workspaces[omp_get_thread_num()], slab->cell);
    bool singular[3];
    for (int v = 0; v < 3; v++)
        singular[v] =
            grid->mesh->dimension == 2 && walker->walk->singular[grid->mesh->cells[slab->cell][v]];
    struct straight_cell straight;
    struct batch batch;
    batch.walker = walker;
    batch.slab = slab;
    batch.count = 0;
    const bool bent = grid->bent[slab->cell];
    if (!bent)
        prepare_straight_cell(walker, slab->cell, &straight);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, grid->n, k); j++) {
            const int length = grid->n - j - k;
            const int begin = singular[0] && j < CORNER_REACH ? CORNER_REACH : 0;
            const int end = length - (singular[1] && j < CORNER_REACH ? CORNER_REACH : 0);
            if (bent || begin > end || (singular[2] && length <= CORNER_REACH)) {
                add_fine_cells(&batch, j, k, 0, length);
                continue;
            }
            if (begin > 0)
                add_fine_cells(&batch, j, k, 0, begin);
            for (int i = begin; i < end; i += FORMULA_BLOCK)
                visit_bands(walker, slab, &straight, (struct point){i, j, k},
                            end - i < FORMULA_BLOCK ? end - i : FORMULA_BLOCK);
            if (end < length)
                add_fine_cells(&batch, j, k, end, length);
        }
    visit_batch(&batch);
}

enum saddle_status workspaces_create(struct arena *arena, const struct formula_program *program,
                                     struct formula_workspace ***workspaces)
{
    TRY(ALLOCATE(arena, *workspaces, omp_get_max_threads()));
    for (int thread = 0; thread < omp_get_max_threads(); thread++)
        TRY(formula_workspace_create(arena, program, &(*workspaces)[thread]));
    return SADDLE_OK;
}

void strips_rule(const struct grid *grid, int degree, struct rule *rule)
{
    const int dimension = grid->mesh->dimension;
    const bool few = pow(grid->n, dimension) * grid->mesh->cell_count <= FEW_CELLS;
    rule_create(dimension, few ? BEST_DEGREE : degree, rule);
}

enum saddle_status strips_walk(const struct arena *arena, const struct walk *walk)
{
    const struct grid *grid = walk->layouts[0]->grid;
    const int dimension = grid->mesh->dimension;
    struct walker walker = {.walk = walk, .grid = grid, .rule = *walk->rule};
    rule_create(dimension, BEST_DEGREE, &walker.best_rule);
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status =
        workspaces_create(&scratch, walk->program, &walker.workspaces);
    if (status == SADDLE_OK)
        grid_for_slabs_apart(grid, walk_slab, &walker);
    arena_release(&scratch);
    return status;
}
