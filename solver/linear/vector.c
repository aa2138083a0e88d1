#include "solver/linear/vector.h"

#include <string.h>

#include "solver/base/random.h"
#include "solver/linear/kernels.h"
#include "solver/linear/skin.h"

enum { BLOCKS = 256, LEAST_BLOCK = 4096, LEAST_THREADED_BLOCKS = 6 };

/* One component, cut into runs of whole vectors. */
struct blocks {
    int count;
    size_t size, total;
};

static struct blocks blocks_of(struct vector x)
{
    const size_t total = x.layout->size, even_share = (total / SIMD_PAD / BLOCKS + 1) * SIMD_PAD;
    const size_t size = even_share > LEAST_BLOCK ? even_share : LEAST_BLOCK;
    return (struct blocks){(int)((total + size - 1) / size), size, total};
}

static size_t block_size(struct blocks blocks, int b)
{
    return b + 1 < blocks.count ? blocks.size : blocks.total - b * blocks.size;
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

void vector_axpby(struct vector y, double a, struct vector x, double b)
{
    const struct blocks blocks = blocks_of(y);
    for (int c = 0; c < y.components; c++) {
#pragma omp parallel for schedule(static) if (blocks.count >= LEAST_THREADED_BLOCKS)
        for (int block = 0; block < blocks.count; block++) {
            double *to = vector_values(y, c) + block * blocks.size;
            const double *from = vector_values(x, c) + block * blocks.size;
            const size_t size = block_size(blocks, block);
            if (a == 0 && b == 0)
                memset(to, 0, size * sizeof *to);
            else
                y.layout->kernels->axpby(size, to, a, from, b);
        }
    }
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
    grid_for_slabs(y.layout->grid, ALL_SLABS, shift_slab, &(struct shift){y, a, b});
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
        skin_share(y.layout, randomizing.values);
    }
}

/* The sum of x y, or of x if y has no values. */
static double reduce(struct vector x, struct vector y)
{
    const struct blocks blocks = blocks_of(x);
    double total = 0, partial[BLOCKS];
    for (int c = 0; c < x.components; c++) {
        const double *a = vector_values(x, c), *b = y.values ? vector_values(y, c) : NULL;
#pragma omp parallel for schedule(static) if (blocks.count >= LEAST_THREADED_BLOCKS)
        for (int block = 0; block < blocks.count; block++) {
            const size_t start = block * blocks.size;
            partial[block] =
                x.layout->kernels->dot(block_size(blocks, block), a + start, b ? b + start : NULL);
        }
        for (int block = 0; block < blocks.count; block++)
            total += partial[block];
        total -= skin_excess(x.layout, a, b);
    }
    return total;
}

double vector_dot(struct vector x, struct vector y)
{
    return reduce(x, y);
}

double vector_sum(struct vector x)
{
    return reduce(x, (struct vector){0});
}
