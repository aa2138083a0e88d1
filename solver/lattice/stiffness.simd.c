/* Past the end of a strip the moments are zero. So its last vector adds zeros to whatever follows
 * the row, which is its padding or the next row's first node. */
#include "solver/lattice/apply.h"
#include "solver/lattice/stiffness_cell.h"

/* In doubles, beyond what is about to be needed. */
enum { FETCH_DISTANCE = 256 };

/* The fine cells of one shape along a row. */
struct strip {
    const double *moments;
    ptrdiff_t length;
    ptrdiff_t nodes[4][4]; /* of the first, by the corners between which they lie */
    ptrdiff_t ahead;       /* its share of the storage of a line to come */
};

SIMD_INLINE void pack_add(double *to, pack value)
{
    pack_store(to, pack_load(to) + value);
}

SIMD_INLINE void load_nodes(struct kind kind, const struct strip *strip, const double *x,
                            pack values[4][4])
{
    FOR_UNROLLED (int a = 0; a <= kind.dimension; a++)
        FOR_UNROLLED (int b = 0; b <= a; b++)
            if (kind.quadratic || a == b)
                values[a][b] = pack_load(a == 1 && b == 1 ? x + strip->nodes[0][0] + 1
                                                          : x + strip->nodes[a][b]);
}

static inline pack pack_greater(pack a, pack b)
{
    return pack_select(a > b, a, b);
}

/* The integral of a constant viscosity that is no less stiff: by Gershgorin's bound, for the
 * moments divided by the matrix of those of a constant. */
SIMD_INLINE pack greatest_weight(struct kind kind, const double *moments)
{
    if (!kind.quadratic)
        return pack_load(moments);
    pack sums[4] = {0}, greatest = {0};
    FOR_UNROLLED (int a = 0; a <= kind.dimension; a++)
        FOR_UNROLLED (int b = 0; b <= kind.dimension; b++)
            sums[b] += moment(moments, a, b);
    FOR_UNROLLED (int a = 0; a <= kind.dimension; a++) {
        pack row = {0};
        FOR_UNROLLED (int b = 0; b <= kind.dimension; b++) {
            const pack entry = (kind.dimension + 2.0) * moment(moments, a, b) - sums[b];
            row += pack_greater(entry, -entry);
        }
        greatest = pack_greater(greatest, row);
    }
    return (kind.dimension + 1.0) * greatest;
}

SIMD_INLINE void find_bounds(struct kind kind, const struct stiffness_shape *shape, pack weight,
                             int c, pack bounds[4][4])
{
    FOR_UNROLLED (int a = 0; a <= kind.dimension; a++)
        FOR_UNROLLED (int b = 0; b <= a; b++)
            bounds[a][b] = weight * shape->bounds[c][moment_index(a, b)];
}

/* Corner 1 is the next fine cell's corner 0. It joins that in the registers, since a vector that is
 * loaded across two recent stores has to wait for the cache. */
SIMD_INLINE void add_to_nodes(struct kind kind, const struct strip *strip, pack values[4][4],
                              pack *before, double *y)
{
    pack_add(y + strip->nodes[0][0], values[0][0] + pack_one_back(*before, values[1][1]));
    *before = values[1][1];
    FOR_UNROLLED (int a = 1; a <= kind.dimension; a++)
        FOR_UNROLLED (int b = 0; b <= a; b++)
            if (a == b ? a > 1 : kind.quadratic)
                pack_add(y + strip->nodes[a][b], values[a][b]);
}

/* The rows are too many at once for the processor to foresee. */
SIMD_INLINE void fetch_ahead(const struct stiffness_product *product, struct kind kind,
                             const struct strip *strip, ptrdiff_t i)
{
    FOR_UNROLLED (int along = 0; along < moment_count(kind) * LANES; along += SIMD_PAD)
        __builtin_prefetch(strip->moments + i * moment_count(kind) + along + FETCH_DISTANCE);
    FOR_UNROLLED (int c = 0; c < kind.dimension; c++)
        FOR_UNROLLED (int along = 0; along < 2 * LANES; along += SIMD_PAD) {
            const ptrdiff_t at = strip->ahead + (kind.quadratic ? 2 * i : i) + along;
            __builtin_prefetch(vector_values(product->x, c) + at);
            if (kind.task == STIFFNESS_FORCES)
                __builtin_prefetch(vector_values(product->y, c) + at);
        }
}

SIMD_INLINE pack run_strip(const struct stiffness_product *product, struct kind kind,
                           const struct strip *strip, const struct stiffness_shape *shape,
                           const struct geometry *geometry)
{
    pack energy = {0}, before[3] = {0};
    for (ptrdiff_t i = 0; i < strip->length; i += LANES) {
        const double *moments = strip->moments + i * moment_count(kind);
        struct corner_tensors tensors;
        if (kind.task != STIFFNESS_BOUND) {
            fetch_ahead(product, kind, strip, i);
            FOR_UNROLLED (int c = 0; c < kind.dimension; c++) {
                pack values[4][4];
                load_nodes(kind, strip, vector_values(product->x, c) + i, values);
                find_gradient(kind, geometry, values, c, &tensors);
            }
            energy += find_stress(kind, moments, &tensors);
        }
        if (kind.task == STIFFNESS_ENERGY)
            continue;
        FOR_UNROLLED (int c = 0; c < kind.dimension; c++) {
            pack values[4][4];
            if (kind.task == STIFFNESS_BOUND)
                find_bounds(kind, shape, greatest_weight(kind, moments), c, values);
            else
                find_forces(kind, geometry, &tensors, c, values);
            add_to_nodes(kind, strip, values, &before[c], vector_values(product->y, c) + i);
        }
    }
    if (kind.task != STIFFNESS_ENERGY && strip->length % LANES == 0)
        FOR_UNROLLED (int c = 0; c < kind.dimension; c++)
            vector_values(product->y, c)[strip->nodes[0][0] + strip->length] +=
                before[c][LANES - 1];
    return energy;
}

SIMD_INLINE void place_strip(const struct stiffness *stiffness, struct kind kind, int cell,
                             int shape, int line, struct strip *strip)
{
    const struct layout *layout = stiffness->layout;
    const struct stiffness_node *nodes = stiffness->nodes[shape];
    const ptrdiff_t start = (ptrdiff_t)layout_cell_start(layout, cell);
    strip->moments = stiffness->cells[cell].moments +
                     stiffness->strip_starts[line * layout->grid->shape_count + shape];
    FOR_UNROLLED (int a = 0; a <= kind.dimension; a++)
        FOR_UNROLLED (int b = 0; b <= a; b++)
            if (kind.quadratic || a == b) {
                const struct stiffness_node *node = &nodes[moment_index(a, b)];
                strip->nodes[a][b] = start + node->row_starts[line] + node->i;
            }
}

/* The fine cells along one line. */
SIMD_INLINE pack run_band(const struct stiffness_product *product, struct kind kind, int cell,
                          int j, int k, const struct geometry *geometries)
{
    const struct stiffness *stiffness = product->stiffness;
    const struct layout *layout = stiffness->layout;
    const struct grid *grid = layout->grid;
    const int line = grid_line(grid, j, k),
              next = line + (kind.dimension == 2 ? 1 : grid->line_stride);
    const ptrdiff_t longest = simd_padded(grid->n - j - k);
    struct strip strip;
    strip.ahead = (ptrdiff_t)layout_cell_start(layout, cell) + layout->classes->row_starts[next] +
                  layout->class_count * longest;
    pack energy = {0};
    for (int s = 0; s < grid->shape_count; s++) {
        strip.length = figure_row_length(&grid->shapes[s], grid->n, j, k);
        if (strip.length <= 0)
            continue;
        place_strip(stiffness, kind, cell, s, line, &strip);
        energy +=
            run_strip(product, kind, &strip, &stiffness->cells[cell].shapes[s], &geometries[s]);
        strip.ahead += kind.quadratic ? 2 * longest : 0;
    }
    return energy;
}

static void clear_layer(struct vector y, int cell, int layer)
{
    const size_t begin = layout_layer_start(y.layout, cell, layer),
                 end = layout_layer_start(y.layout, cell, layer + 1);
    for (int c = 0; c < y.components; c++)
        __builtin_memset(vector_values(y, c) + begin, 0, (end - begin) * sizeof *y.values);
}

static void step_layer(const struct stiffness_product *product, int cell, int layer)
{
    const struct jacobi_step *step = product->step;
    const struct layout *layout = step->x.layout;
    const size_t begin = layout_layer_start(layout, cell, layer),
                 end = layout_layer_start(layout, cell, layer + 1);
    const double length = step->length;
    for (int c = 0; c < step->x.components; c++) {
        const double *damping = vector_values(step->damping, c), *b = vector_values(step->b, c),
                     *y = vector_values(product->y, c);
        double *x = vector_values(step->x, c);
        for (size_t i = begin; i < end; i += LANES)
            pack_add(x + i,
                     length * pack_load(damping + i) * (pack_load(b + i) - pack_load(y + i)));
    }
}

/* Each layer of y is cleared just before its first use, and x steps just after its last, while they
 * are in the cache. Between two slabs, the even one does the former and the odd one the latter. */
SIMD_INLINE void run_slab(const struct stiffness_product *product, struct kind kind,
                          const struct slab *slab)
{
    const struct stiffness *stiffness = product->stiffness;
    const struct grid *grid = stiffness->layout->grid;
    const struct stiffness_shape *shapes = stiffness->cells[slab->cell].shapes;
    struct geometry geometries[MAX_SHAPES];
    for (int s = 0; shapes && s < grid->shape_count; s++)
        for (int a = 0; a <= kind.dimension; a++)
            for (int axis = 0; axis < kind.dimension; axis++) {
                geometries[s].gradients[a][axis] = pack_of(shapes[s].gradients[a][axis]);
                geometries[s].scaled[a][axis] = product->scale * geometries[s].gradients[a][axis];
            }
    const bool flat = kind.dimension == 2, odd = slab->number % grid->slab_count % 2;
    const int begin = flat ? slab->j_begin : slab->k_begin, end = flat ? slab->j_end : slab->k_end;
    pack energy = {0};
    if (product->clears && !odd)
        clear_layer(product->y, slab->cell, begin);
    for (int layer = begin; layer < end; layer++) {
        if (product->clears && (layer + 1 < end || !odd))
            clear_layer(product->y, slab->cell, layer + 1);
        for (int j = 0; shapes && j < (flat ? 1 : grid->n - layer); j++)
            energy +=
                run_band(product, kind, slab->cell, flat ? layer : j, flat ? 0 : layer, geometries);
        if (product->step && (layer > begin || layer == 0 || odd))
            step_layer(product, slab->cell, layer);
    }
    if (product->step && odd)
        step_layer(product, slab->cell, end);
    if (kind.task == STIFFNESS_ENERGY)
        stiffness->energies[slab->number] = pack_total(energy);
}

SIMD_INLINE void run_for_stress(const struct stiffness_product *product, struct kind kind,
                                const struct slab *slab)
{
    if (product->stiffness->symmetric)
        run_slab(product, (struct kind){kind.dimension, kind.quadratic, true, kind.task}, slab);
    else
        run_slab(product, (struct kind){kind.dimension, kind.quadratic, false, kind.task}, slab);
}

SIMD_INLINE void run_for_task(const struct stiffness_product *product, int dimension,
                              bool quadratic, const struct slab *slab)
{
    if (product->task == STIFFNESS_BOUND)
        run_slab(product, (struct kind){dimension, quadratic, .task = STIFFNESS_BOUND}, slab);
    else if (product->task == STIFFNESS_ENERGY && quadratic)
        run_for_stress(product, (struct kind){dimension, true, .task = STIFFNESS_ENERGY}, slab);
    else
        run_for_stress(product, (struct kind){dimension, quadratic, .task = STIFFNESS_FORCES},
                       slab);
}

static void run_stiffness(const void *context, const struct slab *slab)
{
    const struct stiffness_product *product = context;
    const struct layout *layout = product->stiffness->layout;
    const bool flat = layout->grid->mesh->dimension == 2, quadratic = layout->sites & ON_EDGES;
    if (flat && quadratic)
        run_for_task(product, 2, true, slab);
    else if (flat)
        run_for_task(product, 2, false, slab);
    else if (quadratic)
        run_for_task(product, 3, true, slab);
    else
        run_for_task(product, 3, false, slab);
}

const struct stiffness_kernels SIMD_NAME(stiffness_kernels) = {LANES, run_stiffness};
