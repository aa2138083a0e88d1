#include "solver/lattice/vector.h"

#include <string.h>

#include "solver/base/parallel.h"
#include "solver/base/random.h"
#include "solver/lattice/interface.h"
#include "solver/lattice/kernels.h"

enum { BLOCKS = 256, LEAST_BLOCK = 2048 };

/* An operation on one component, cut into blocks of whole vectors. */
struct blocks {
    const struct layout *layout;
    double *y;
    const double *x, *z;
    double a, b;
    double *sums; /* by block */
    size_t size;
    const struct vector *xs; /* with their weights, and the component that is meant */
    const double *weights;
    int count, component;
};

static size_t block_size(const struct blocks *blocks, int block)
{
    const size_t left = blocks->layout->size - block * blocks->size;
    return left < blocks->size ? left : blocks->size;
}

/* Returns their number. */
static int for_blocks(struct blocks blocks, void (*work)(const void *blocks, int block))
{
    const size_t total = blocks.layout->size,
                 even_share = (total / SIMD_PAD / BLOCKS + 1) * SIMD_PAD;
    blocks.size = even_share > LEAST_BLOCK ? even_share : LEAST_BLOCK;
    const int count = (int)((total + blocks.size - 1) / blocks.size);
    parallel_for(count, count > 4 ? blocks.layout->grid->sharing : ALONE, work, &blocks);
    return count;
}

enum saddle_status vector_create(struct arena *arena, const struct layout *layout, int components,
                                 struct vector *vector)
{
    *vector = (struct vector){NULL, layout, components};
    return ALLOCATE(arena, vector->values, layout->size * (size_t)components);
}

enum saddle_status vector_create_like(struct arena *arena, struct vector model,
                                      struct vector *vector)
{
    return vector_create(arena, model.layout, model.components, vector);
}

static void combine_block(const void *context, int block)
{
    const struct blocks *job = context;
    const size_t start = block * job->size, size = block_size(job, block);
    if (job->a == 0 && job->b == 0)
        memset(job->y + start, 0, size * sizeof *job->y);
    else
        job->layout->kernels->combine(size, job->y + start, job->a, job->x + start, job->b,
                                      job->z + start);
}

void vector_combine(struct vector y, double a, struct vector x, double b, struct vector z)
{
    INVARIANT(x.layout == y.layout && z.layout == y.layout);
    INVARIANT(x.components >= y.components && z.components >= y.components);
    for (int c = 0; c < y.components; c++)
        for_blocks((struct blocks){y.layout, vector_values(y, c), vector_values(x, c),
                                   vector_values(z, c), .a = a, .b = b},
                   combine_block);
}

void vector_axpby(struct vector y, double a, struct vector x, double b)
{
    vector_combine(y, a, x, b, y);
}

void vector_zero(struct vector y)
{
    vector_axpby(y, 0, y, 0);
}

void vector_copy(struct vector y, struct vector x)
{
    vector_axpby(y, 1, x, 0);
}

void vector_scale(struct vector y, double a)
{
    vector_axpby(y, a, y, 0);
}

void vector_axpy(struct vector y, double a, struct vector x)
{
    vector_axpby(y, a, x, 1);
}

static void move_block(const void *context, int block)
{
    const struct blocks *job = context;
    const size_t start = block * job->size, end = start + block_size(job, block);
    for (size_t i = start; i < end; i += LANES) {
        const pack old = pack_load(job->y + i);
        pack move = {0};
        for (int v = 0; v < job->count; v++)
            move +=
                job->weights[v] * (pack_load(vector_values(job->xs[v], job->component) + i) - old);
        pack_store(job->y + i, old + move);
    }
}

void vector_move_towards(struct vector y, const struct vector *xs, const double *weights, int count)
{
    for (int c = 0; count > 0 && c < y.components; c++)
        for_blocks((struct blocks){y.layout, vector_values(y, c), .xs = xs, weights, count, c},
                   move_block);
}

struct shift {
    struct vector y;
    double a, b;
};

static void shift_slab(const void *context, const struct slab *slab)
{
    const struct shift *shift = context;
    for (int c = 0; c < shift->y.components; c++)
        shift->y.layout->kernels->shift(shift->y.layout, slab, vector_values(shift->y, c), shift->a,
                                        shift->b);
}

void vector_shift(struct vector y, double a, double b)
{
    if (!y.layout->packing)
        grid_for_slabs(y.layout->grid, ALL_SLABS, shift_slab, &(struct shift){y, a, b});
    for (int c = 0; y.layout->packing && c < y.components; c++) {
        double *values = vector_values(y, c) + LAYOUT_GUARD;
        for (int64_t node = 0; node < y.layout->node_count; node++)
            values[node] = b == 0 ? a : a + b * values[node];
    }
}

void vector_centre(struct vector y)
{
    vector_shift(y, -vector_sum(y) / (double)y.layout->node_count, 1);
}

struct randomizing {
    double *values;
    uint64_t seed;
};

static void randomize_node(void *context, struct node node, size_t index)
{
    (void)node;
    const struct randomizing *randomizing = context;
    randomizing->values[index] = random_at(randomizing->seed, index);
}

void vector_randomize(struct vector y, uint64_t seed)
{
    for (int c = 0; c < y.components; c++) {
        struct randomizing randomizing = {vector_values(y, c), seed * 4 + (uint64_t)c};
        layout_for_nodes(y.layout, randomize_node, &randomizing);
        interface_share(y.layout, randomizing.values);
    }
}

static void dot_block(const void *context, int block)
{
    const struct blocks *job = context;
    const size_t start = block * job->size;
    job->sums[block] = job->layout->kernels->dot(block_size(job, block), job->x + start,
                                                 job->y ? job->y + start : NULL);
}

/* The sum of x y, or of x if y has no values. */
static double reduce(struct vector x, struct vector y)
{
    double total = 0, sums[BLOCKS];
    for (int c = 0; c < x.components; c++) {
        const struct blocks job = {x.layout, y.values ? vector_values(y, c) : NULL,
                                   vector_values(x, c), .sums = sums};
        const int count = for_blocks(job, dot_block);
        for (int block = 0; block < count; block++)
            total += sums[block];
        total -= interface_excess(x.layout, job.x, job.y);
    }
    return total;
}

double vector_dot(struct vector x, struct vector y)
{
    INVARIANT(x.layout == y.layout && y.components >= x.components);
    return reduce(x, y);
}

double vector_sum(struct vector x)
{
    return reduce(x, (struct vector){0});
}
