/* For the symmetric stress alone: the other has a single block, whose rows are as fast. */
#include "solver/lattice/packed_stiffness.h"

#include "solver/base/random.h"
#include "solver/lattice/stiffness_cell.h"

enum { POWER_STEPS = 12 };

/* The power method falls a little short. */
static const double allowance = 1.05;

/* By component. */
struct node_values {
    pack at[3][4][4];
};

/* NOLINTBEGIN(bugprone-macro-parentheses): a and b are declared. */
#define FOR_NODES(kind, a, b)                                                                      \
    FOR_UNROLLED (int a = 0; a <= (kind).dimension; a++)                                           \
        FOR_UNROLLED (int b = 0; b <= a; b++)
/* NOLINTEND(bugprone-macro-parentheses) */

SIMD_INLINE void load_geometry(struct kind kind, const double *gradients, double scale,
                               struct geometry *geometry)
{
    FOR_UNROLLED (int axis = 0; axis < kind.dimension; axis++) {
        pack sum = {0};
        FOR_UNROLLED (ptrdiff_t a = 1; a <= kind.dimension; a++) {
            geometry->gradients[a][axis] =
                pack_load(gradients + ((a - 1) * kind.dimension + axis) * LANES);
            sum += geometry->gradients[a][axis];
        }
        geometry->gradients[0][axis] = -sum;
        FOR_UNROLLED (int a = 0; a <= kind.dimension; a++)
            geometry->scaled[a][axis] = scale * geometry->gradients[a][axis];
    }
}

/* Puts the element matrices' products in the place of the values, unless only their energy is
 * wanted, which it returns. */
SIMD_INLINE pack multiply(struct kind kind, const struct geometry *geometry, const double *moments,
                          struct node_values *values)
{
    struct corner_tensors tensors;
    FOR_UNROLLED (int c = 0; c < kind.dimension; c++)
        find_gradient(kind, geometry, values->at[c], c, &tensors);
    const pack energy = find_stress(kind, moments, &tensors);
    FOR_UNROLLED (int c = 0; c < kind.dimension; c++)
        if (kind.task != STIFFNESS_ENERGY)
            find_forces(kind, geometry, &tensors, c, values->at[c]);
    return energy;
}

/* An entry of the diagonal for a constant viscosity, but for a factor that all have. */
SIMD_INLINE pack diagonal_at(struct kind kind, const struct geometry *geometry, int c, int a, int b)
{
    pack sum = {0};
    FOR_UNROLLED (int axis = 0; axis < kind.dimension; axis++) {
        const pack at_a = geometry->gradients[a][axis], at_b = geometry->gradients[b][axis];
        sum += (1.0 + (axis == c)) * (at_a * at_a + at_a * at_b + at_b * at_b);
    }
    return a == b ? sum : 8 * sum;
}

/* That diagonal, times the greatest eigenvalue of the element matrix over it. */
SIMD_INLINE void find_bounds(struct kind kind, const struct geometry *geometry,
                             const double *moments, struct node_values *bounds)
{
    struct node_values x, inverses;
    pack greatest = {0};
    for (int c = 0; c < kind.dimension; c++)
        FOR_NODES (kind, a, b) {
            bounds->at[c][a][b] = diagonal_at(kind, geometry, c, a, b);
            inverses.at[c][a][b] = 1 / bounds->at[c][a][b];
            x.at[c][a][b] = pack_of(random_at((uint64_t)c, (uint64_t)moment_index(a, b)) - 0.5);
        }
    pack integral = {0};
    FOR_NODES (kind, a, b)
        integral += moment(moments, a, b);
    for (int step = 0; step < POWER_STEPS; step++) {
        const pack energy = multiply(kind, geometry, moments, &x), shrink = 1 / integral;
        pack next = {0};
        for (int c = 0; c < kind.dimension; c++)
            FOR_NODES (kind, a, b) {
                const pack quotient = inverses.at[c][a][b] * x.at[c][a][b];
                next += quotient * x.at[c][a][b];
                x.at[c][a][b] = shrink * quotient;
            }
        greatest = allowance * next / energy;
    }
    for (int c = 0; c < kind.dimension; c++)
        FOR_NODES (kind, a, b)
            bounds->at[c][a][b] = pack_keep(greatest * bounds->at[c][a][b], integral > 0);
}

SIMD_INLINE pack run_bundle(const struct stiffness_product *product, struct kind kind,
                            size_t bundle)
{
    const struct packed_stiffness *packed = product->stiffness->packed;
    const ptrdiff_t count = moment_count(kind);
    const uint32_t *nodes = packed->nodes + bundle * count * LANES;
    const double *moments =
        packed->numbers + bundle * (count + (ptrdiff_t)kind.dimension * kind.dimension) * LANES;
    struct geometry geometry;
    struct node_values values;
    load_geometry(kind, moments + count * LANES, kind.task == STIFFNESS_BOUND ? 1 : product->scale,
                  &geometry);
    if (kind.task == STIFFNESS_BOUND) {
        find_bounds(kind, &geometry, moments, &values);
    } else {
        FOR_NODES (kind, a, b)
            FOR_UNROLLED (int c = 0; c < kind.dimension; c++) {
                const double *x = vector_values(product->x, c);
                pack value = {0};
                FOR_UNROLLED (int lane = 0; lane < LANES; lane++)
                    value[lane] = x[nodes[moment_index(a, b) * LANES + lane]];
                values.at[c][a][b] = value;
            }
        const pack energy = multiply(kind, &geometry, moments, &values);
        if (kind.task == STIFFNESS_ENERGY)
            return energy;
    }
    for (int lane = 0; lane < LANES; lane++)
        FOR_NODES (kind, a, b)
            FOR_UNROLLED (int c = 0; c < kind.dimension; c++)
                vector_values(product->y, c)[nodes[moment_index(a, b) * LANES + lane]] +=
                    values.at[c][a][b][lane];
    return (pack){0};
}

SIMD_INLINE void run_block(const struct stiffness_product *product, int dimension,
                           enum stiffness_task task, int block)
{
    const size_t *starts = product->stiffness->packed->bundle_starts;
    pack energy = {0};
    for (size_t bundle = starts[block]; bundle < starts[block + 1]; bundle++)
        energy += run_bundle(product, (struct kind){dimension, true, true, task}, bundle);
    if (task == STIFFNESS_ENERGY)
        product->stiffness->energies[block] = pack_total(energy);
}

SIMD_INLINE void run_for_task(const struct stiffness_product *product, int dimension, int block)
{
    if (product->task == STIFFNESS_BOUND)
        run_block(product, dimension, STIFFNESS_BOUND, block);
    else if (product->task == STIFFNESS_ENERGY)
        run_block(product, dimension, STIFFNESS_ENERGY, block);
    else
        run_block(product, dimension, STIFFNESS_FORCES, block);
}

static void run_bundles(const void *context, int block)
{
    const struct stiffness_product *product = context;
    if (product->stiffness->layout->grid->mesh->dimension == 2)
        run_for_task(product, 2, block);
    else
        run_for_task(product, 3, block);
}

const struct packed_stiffness_kernels SIMD_NAME(packed_stiffness_kernels) = {LANES, run_bundles};
