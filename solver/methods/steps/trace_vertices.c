#include "solver/methods/steps/trace_vertices.h"

#include <math.h>

#include "solver/lattice/packing.h"
#include "solver/lattice/sparse_product.h"

/* Two groups of cells stay apart if both conduct this many times better than what joins them. */
static const double prominence = 8;

/* A vertex with more facets is left whole. */
enum { MOST_FACETS = 96 };

/* The corners at each vertex, as indices into `of_facets`. */
struct corners {
    uint32_t *starts, *list;
};

struct listing {
    const struct traces *traces;
    const struct layout *points;
    const uint32_t *facet_numbers, *point_numbers;
    uint32_t *of_facets;
};

static void list_row(const struct listing *listing, struct node node)
{
    const struct layout *facets = listing->traces->level->velocity[0].layout;
    const struct figure *figure = &facets->classes[node.class].figure;
    const int length = figure_row_length(figure, facets->grid->n, node.anchor.j, node.anchor.k);
    for (; node.anchor.i < length; node.anchor.i++) {
        const size_t facet = listing->facet_numbers[layout_index(facets, node)];
        for (int c = 0; c < figure->size && layout_owns(facets, node); c++) {
            const struct node corner = {node.cell, 0, point_add(node.anchor, figure->corners[c])};
            listing->of_facets[facet * figure->size + c] =
                listing->point_numbers[layout_index(listing->points, corner)];
        }
    }
}

static void list_slab(const void *context, const struct slab *slab)
{
    const struct listing *listing = context;
    const struct layout *facets = listing->traces->level->velocity[0].layout;
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, facets->grid->n, k); j++)
            for (int c = 0; c < facets->class_count; c++)
                list_row(listing, (struct node){slab->cell, c, {0, j, k}});
}

static enum saddle_status list_vertices(struct arena *scratch, const struct traces *traces,
                                        struct trace_vertices *vertices)
{
    const struct grid *grid = &traces->level->grid;
    struct layout points;
    uint32_t *facet_numbers, *point_numbers;
    TRY(layout_create(scratch, grid, ON_VERTICES, &points));
    TRY(traces_number(scratch, traces->level->velocity[0].layout, &facet_numbers));
    TRY(traces_number(scratch, &points, &point_numbers));
    grid_for_slabs(
        grid, ALL_SLABS, list_slab,
        &(struct listing){traces, &points, facet_numbers, point_numbers, vertices->of_facets});
    vertices->end = LAYOUT_GUARD + (uint32_t)points.node_count;
    return SADDLE_OK;
}

static enum saddle_status find_corners(struct arena *arena, const struct traces *traces,
                                       const struct trace_vertices *vertices,
                                       struct corners *corners)
{
    const size_t begin = (size_t)LAYOUT_GUARD * traces->dimension,
                 end = traces_end(traces) * traces->dimension;
    TRY(ALLOCATE(arena, corners->starts, (size_t)vertices->end + 1));
    TRY(ALLOCATE(arena, corners->list, end - begin));
    for (size_t corner = begin; corner < end; corner++)
        corners->starts[vertices->of_facets[corner]]++;
    for (uint32_t vertex = 0; vertex < vertices->end; vertex++)
        corners->starts[vertex + 1] += corners->starts[vertex];
    for (size_t corner = end; corner-- > begin;)
        corners->list[--corners->starts[vertices->of_facets[corner]]] = (uint32_t)corner;
    return SADDLE_OK;
}

/* The cells around one vertex, as the sets of a union-find. The first is the ground, which lies
 * behind every held facet. */
struct star {
    struct star_cell {
        uint32_t index, vertex;
        int parent; /* a set's root is its best conductor */
        double strength;
    } cells[2 * MOST_FACETS + 1];
    int cell_count;
    struct star_facet {
        uint32_t corner;
        int better, poorer; /* of its cells */
    } facets[2 * MOST_FACETS];
    int facet_count;
};

static int star_cell(struct star *star, uint32_t index, const double *strengths)
{
    int c = 1;
    while (c < star->cell_count && star->cells[c].index != index)
        c++;
    if (c == star->cell_count)
        star->cells[star->cell_count++] = (struct star_cell){index, 0, c, strengths[index]};
    return c;
}

/* The facets are kept in the order of their poorer cells, best first. */
static void star_join(struct star *star, uint32_t corner, int a, int b)
{
    const bool ordered = star->cells[a].strength >= star->cells[b].strength;
    const struct star_facet facet = {corner, ordered ? a : b, ordered ? b : a};
    int place = star->facet_count++;
    for (; place > 0 && star->cells[star->facets[place - 1].poorer].strength <
                            star->cells[facet.poorer].strength;
         place--)
        star->facets[place] = star->facets[place - 1];
    star->facets[place] = facet;
}

static int star_root(const struct star *star, int c)
{
    while (star->cells[c].parent != c)
        c = star->cells[c].parent;
    return c;
}

/* As a flood recedes, the peaks grow together; those that stand high enough stay apart. Each facet
 * goes with its better cell. Every new vertex so has a cell whose facets determine its value. */
static void split_vertex(const struct traces *traces, const double *strengths, const uint32_t *list,
                         uint32_t count, struct trace_vertices *vertices)
{
    struct star star;
    star.cells[0] = (struct star_cell){.strength = INFINITY};
    star.cell_count = 1;
    star.facet_count = 0;
    for (uint32_t c = 0; c < count; c++) {
        const size_t facet = list[c] / traces->dimension;
        const uint32_t *cells = &traces->cells[2 * facet];
        const int a = star_cell(&star, cells[cells[0] == 0], strengths),
                  b = star_cell(&star, cells[cells[1] != 0], strengths);
        const bool held = traces->facets[facet].held;
        star_join(&star, list[c], a, held ? 0 : b);
        if (held && a != b)
            star_join(&star, list[c], b, 0);
    }
    for (const struct star_facet *facet = star.facets; facet < star.facets + star.facet_count;
         facet++) {
        const int a = star_root(&star, facet->better), b = star_root(&star, facet->poorer);
        const int lower = star.cells[a].strength < star.cells[b].strength ? a : b;
        if (star.cells[lower].strength <= prominence * star.cells[facet->poorer].strength)
            star.cells[lower].parent = a + b - lower;
    }
    for (const struct star_facet *facet = star.facets; facet < star.facets + star.facet_count;
         facet++) {
        const int root = star_root(&star, facet->better);
        if (root != 0 && star.cells[root].vertex == 0)
            star.cells[root].vertex = vertices->end++;
        vertices->of_facets[facet->corner] = star.cells[root].vertex;
    }
}

static void renumber_vertex(const struct traces *traces, const double *strengths,
                            const uint32_t *list, uint32_t count, struct trace_vertices *vertices)
{
    double least = INFINITY, most = 0;
    bool held = false;
    for (uint32_t c = 0; c < count; c++) {
        const size_t facet = list[c] / traces->dimension;
        held |= traces->facets[facet].held;
        for (size_t side = 2 * facet; side < 2 * facet + 2; side++) {
            const double strength = strengths[traces->cells[side]];
            least = strength < least && strength > 0 ? strength : least;
            most = strength > most ? strength : most;
        }
    }
    if (most > prominence * least && count <= MOST_FACETS) {
        split_vertex(traces, strengths, list, count, vertices);
        return;
    }
    const uint32_t vertex = held ? 0 : vertices->end++;
    for (uint32_t c = 0; c < count; c++)
        vertices->of_facets[list[c]] = vertex;
}

static enum saddle_status find_vertices(struct arena *scratch, const struct traces *traces,
                                        struct trace_vertices *vertices)
{
    struct corners corners;
    double *strengths; /* by cell: the trace of its E */
    TRY(list_vertices(scratch, traces, vertices));
    arena_release(scratch);
    TRY(find_corners(scratch, traces, vertices, &corners));
    TRY(ALLOCATE(scratch, strengths, traces->rises.layout->size));
    for (size_t side = 2 * (size_t)LAYOUT_GUARD; side < 2 * traces_end(traces); side++)
        strengths[traces->cells[side]] += traces_conductance(traces, side);
    const uint32_t end = vertices->end;
    vertices->end = LAYOUT_GUARD;
    for (uint32_t point = LAYOUT_GUARD; point < end; point++)
        renumber_vertex(traces, strengths, corners.list + corners.starts[point],
                        corners.starts[point + 1] - corners.starts[point], vertices);
    return SADDLE_OK;
}

struct projection {
    const struct traces *traces;
    const struct trace_vertices *vertices;
    struct corners corners;
};

static inline bool is_among(uint32_t vertex, const uint32_t *vertices, int count)
{
    return (vertices[0] == vertex) | (vertices[1] == vertex) | (vertices[count - 1] == vertex);
}

/* The vertex's function drives a flow from each facet that has the vertex to each that has not. */
SIMD_INLINE void project_row(const struct projection *projection, int dimension, uint32_t vertex,
                             struct row_builder *builder)
{
    const struct sparse_rows *E = projection->traces->E->rows;
    const struct corners corners = projection->corners;
    const uint32_t *of_facets = projection->vertices->of_facets;
    row_builder_add(builder, vertex, 0);
    for (uint32_t c = corners.starts[vertex]; c < corners.starts[vertex + 1]; c++) {
        const size_t facet = corners.list[c] / dimension;
        const uint32_t *from = &of_facets[facet * dimension];
        for (size_t entry = E->starts[facet] + 1; entry < E->starts[facet + 1]; entry++) {
            const uint32_t *to = &of_facets[(size_t)E->columns[entry] * dimension];
            if (E->values[entry] == 0 || is_among(vertex, to, dimension))
                continue;
            FOR_UNROLLED (int v = 0; v < dimension; v++) {
                if (from[v] && !is_among(from[v], to, dimension))
                    row_builder_add(builder, from[v], -E->values[entry]);
                if (to[v] && !is_among(to[v], from, dimension))
                    row_builder_add(builder, to[v], E->values[entry]);
            }
        }
    }
}

static void write_row(const void *context, size_t row, struct row_builder *builder)
{
    const struct projection *projection = context;
    if (row < LAYOUT_GUARD || row >= projection->vertices->end)
        return;
    if (projection->traces->dimension == 2)
        project_row(projection, 2, (uint32_t)row, builder);
    else
        project_row(projection, 3, (uint32_t)row, builder);
}

static enum saddle_status create(struct arena *arena, struct arena *scratch,
                                 const struct traces *traces, struct trace_vertices *vertices)
{
    struct projection projection = {traces, .vertices = vertices};
    struct stencil *matrix;
    TRY(ALLOCATE(arena, vertices->of_facets, traces_end(traces) * traces->dimension));
    TRY(find_vertices(scratch, traces, vertices));
    arena_release(scratch);
    TRY(find_corners(scratch, traces, vertices, &projection.corners));
    TRY(ALLOCATE(arena, matrix, 1));
    TRY(layout_create_algebraic(arena, traces->layout, vertices->end - LAYOUT_GUARD, &matrix->to));
    matrix->from = matrix->to;
    vertices->matrix = matrix;
    const size_t size = matrix->to->size;
    TRY(sparse_rows_build(arena, size, size, write_row, &projection, &matrix->rows));
    return sparse_rows_order_sweep(arena, matrix->to->node_count, matrix->rows);
}

enum saddle_status trace_vertices_create(struct arena *arena, const struct traces *traces,
                                         struct trace_vertices *vertices)
{
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = create(arena, &scratch, traces, vertices);
    arena_release(&scratch);
    return status;
}

struct restriction {
    const struct traces *traces;
    const uint32_t *of_facets;
    const double *r, *t;
    struct vector halves[2];
};

/* A held facet has only vertex 0. */
SIMD_INLINE void restrict_rows(struct restriction job, int dimension, size_t begin, size_t end,
                               double *coarse)
{
    const struct sparse_rows *E = job.traces->E->rows;
    const int width = 2 * dimension + 1;
    const uint32_t *columns = E->columns + E->starts[begin];
    const double *values = E->values + E->starts[begin];
    for (size_t facet = begin; facet < end; facet++, columns += width, values += width) {
        double rest = job.r[facet] - values[0] * job.t[facet];
        FOR_UNROLLED (int m = 1; m < width; m++)
            rest -= values[m] * job.t[columns[m]];
        FOR_UNROLLED (int v = 0; v < dimension; v++)
            coarse[job.of_facets[facet * dimension + v]] += rest;
    }
    coarse[0] = 0;
}

static void restrict_half(const void *context, int half)
{
    const struct restriction *job = context;
    const size_t count = (size_t)job->traces->layout->node_count;
    const size_t begin = LAYOUT_GUARD + count * half / 2,
                 end = LAYOUT_GUARD + count * (half + 1) / 2;
    vector_zero(job->halves[half]);
    if (job->traces->dimension == 2)
        restrict_rows(*job, 2, begin, end, job->halves[half].values);
    else
        restrict_rows(*job, 3, begin, end, job->halves[half].values);
}

/* Each half of the facets adds to a vector of its own, so that two threads can share the work. */
void trace_vertices_restrict(const struct traces *traces, const struct trace_vertices *vertices,
                             struct vector r, struct vector t, struct vector coarse,
                             struct vector spare)
{
    parallel_for(
        2, traces->level->grid.sharing, restrict_half,
        &(struct restriction){traces, vertices->of_facets, r.values, t.values, {coarse, spare}});
    vector_axpy(coarse, 1, spare);
}

struct prolongation {
    int dimension;
    const uint32_t *of_facets;
    const double *coarse;
    double *fine;
};

static double prolong_block(const void *context, size_t begin, size_t end)
{
    const struct prolongation job = *(const struct prolongation *)context;
    for (size_t facet = begin; facet < end; facet++) {
        const uint32_t *own = &job.of_facets[facet * job.dimension];
        job.fine[facet] +=
            job.coarse[own[0]] + job.coarse[own[1]] + (job.dimension == 3 ? job.coarse[own[2]] : 0);
    }
    return 0;
}

void trace_vertices_prolong(const struct traces *traces, const struct trace_vertices *vertices,
                            struct vector coarse, struct vector fine)
{
    rows_sum_blocks(
        fine.layout, prolong_block,
        &(struct prolongation){traces->dimension, vertices->of_facets, coarse.values, fine.values});
}
