#include "solver/fem/functional.h"

#include <omp.h>
#include <string.h>

#include "solver/fem/group_integrals.h"
#include "solver/lattice/packing.h"

struct integration {
    const struct functional *functional;
    const struct band_kernels *kernels;
    const struct vector *vectors;
    double shift;
    struct moments *moments; /* per slab; NULL for a load */
    struct omissions omissions;
    /* On a packed grid the kernels work on one cell's lattice: these vectors, for each thread. */
    struct vector (*cell_vectors)[MAX_WALK_SPACES];
};

enum saddle_status functional_compile(struct arena *arena, const struct formula_graph *graph,
                                      struct functional *functional)
{
    formula values[MAX_FUNCTIONAL_TERMS];
    for (int t = 0; t < functional->term_count; t++) {
        const struct functional_term *term = &functional->terms[t];
        functional->flat[t] = element_degree(functional->elements[term->space], term->slot) == 0;
        values[t] = term->value;
    }
    if (functional->term_count == 0)
        return SADDLE_OK;
    return formula_compile(arena, graph, values, functional->term_count, &functional->program);
}

int omission_compare(const void *a, const void *b)
{
    const struct omission *left = a, *right = b;
    const struct point step = point_subtract(left->anchor, right->anchor);
    if (left->cell != right->cell)
        return left->cell - right->cell;
    return step.k ? step.k : step.j ? step.j : step.i;
}

/* The first omission that is not before the fine cells so far along the band. */
static int find_omission(struct omissions omissions, const struct band *band, int along)
{
    const struct omission key = {band->slab->cell,
                                 .anchor = point_add(band->anchor, (struct point){along, 0, 0})};
    int low = 0;
    for (int high = omissions.count; low < high;) {
        const int middle = (low + high) / 2;
        if (omission_compare(&omissions.list[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The load of a band, from a copy of its values with zeros in the omitted cells. */
static void add_load_without(const struct integration *job, struct band band, int begin, int end)
{
    const int points = band.tabulations->point_count, strip_size = points * band.point_stride;
    const int size = simd_padded(band.length) / SIMD_PAD * band.strip_count * strip_size;
    double copies[MAX_FUNCTIONAL_TERMS][FORMULA_BLOCK + SIMD_PAD];
    const double *values[MAX_FUNCTIONAL_TERMS];
    for (int t = 0; t < job->functional->term_count; t++) {
        values[t] = memcpy(copies[t], band.values[t] + band.offset, size * sizeof(double));
        memset(copies[t] + size, 0, SIMD_PAD * sizeof(double));
        for (int o = begin; o < end; o++) {
            const struct omission *omitted = &job->omissions.list[o];
            const int strip = omitted->shape - band.tabulations->simplex.shape;
            if (strip < 0 || strip >= band.strip_count || !(omitted->terms >> t & 1))
                continue;
            const int i = omitted->anchor.i - band.anchor.i;
            const int first = (i / SIMD_PAD * band.strip_count + strip) * strip_size + i % SIMD_PAD;
            for (int q = 0; q < points; q++)
                copies[t][first + q * band.point_stride] = 0;
        }
    }
    band.values = values;
    band.offset = 0;
    job->kernels->add_load(&band, job->functional, job->vectors);
}

static void integrate_band(const void *context, const struct band *band)
{
    const struct integration *job = context;
    if (!job->moments) {
        const int begin = find_omission(job->omissions, band, 0);
        const int end = find_omission(job->omissions, band, band->length);
        if (begin < end)
            add_load_without(job, *band, begin, end);
        else
            job->kernels->add_load(band, job->functional, job->vectors);
        return;
    }
    const struct moments moments =
        job->kernels->compare(band, job->functional, job->vectors, job->shift);
    job->moments[band->slab->number].first += moments.first;
    job->moments[band->slab->number].second += moments.second;
}

/* Reads the cell's values; or adds what the kernels have left to them, and clears that. */
static void exchange(struct vector packed, struct vector lattice, int cell, bool reads)
{
    const struct packing *packing = packed.layout->packing;
    for (int c = 0; c < packed.components; c++)
        for (int node = 0; node < packing->offset_count; node++) {
            double *stored = vector_values(packed, c) + packed_index(packed.layout, cell, node);
            double *local = vector_values(lattice, c) + LAYOUT_GUARD + packing->offsets[node];
            if (!reads)
                *stored += *local;
            *local = reads ? *stored : 0;
        }
}

static void integrate_packed_band(const void *context, const struct band *band)
{
    const struct integration *job = context;
    struct integration local = *job;
    local.vectors = job->cell_vectors[omp_get_thread_num()];
    if (job->moments)
        exchange(job->vectors[0], local.vectors[0], band->slab->cell, true);
    integrate_band(&local, band);
    for (int s = 0; !job->moments && s < job->functional->space_count; s++)
        exchange(job->vectors[s], local.vectors[s], band->slab->cell, false);
}

/* Groups take the cells that need nothing but the level's rule on a straight simplex. */
static enum saddle_status integrate_groups(struct arena *arena, const struct integration *job,
                                           struct walk *walk)
{
    const struct grid *grid = job->vectors[0].layout->grid;
    const struct mesh *mesh = grid->mesh;
    bool *chosen;
    TRY(ALLOCATE(arena, chosen, mesh->cell_count));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        chosen[cell] = !grid->bent[cell];
        for (int v = 0; mesh->dimension == 2 && v < 3; v++)
            chosen[cell] &= !walk->singular[mesh->cells[cell][v]];
    }
    for (int o = 0; o < job->omissions.count; o++)
        chosen[job->omissions.list[o].cell] = false;
    walk->done = chosen;
    struct group_integration groups = {job->functional, .chosen = chosen, job->vectors, job->shift,
                                       job->moments};
    groups.rule = *walk->rule;
    return groups_integrate(arena, &groups);
}

static enum saddle_status walk_packed(struct arena *arena, struct integration job, struct walk walk)
{
    if (!element_is_vector(walk.elements[0]))
        TRY(integrate_groups(arena, &job, &walk));
    struct layout lattices[MAX_WALK_SPACES];
    TRY(ALLOCATE(arena, job.cell_vectors, omp_get_max_threads()));
    for (int s = 0; s < walk.space_count; s++) {
        lattices[s] = layout_of_one_cell(job.vectors[s].layout);
        for (int thread = 0; thread < omp_get_max_threads(); thread++)
            TRY(vector_create(arena, &lattices[s], job.vectors[s].components,
                              &job.cell_vectors[thread][s]));
    }
    walk.visit = integrate_packed_band;
    walk.context = &job;
    return strips_walk(arena, &walk);
}

static enum saddle_status integrate(const struct arena *arena, const struct integration *job,
                                    const bool *singular, const struct rule *rule)
{
    const struct functional *functional = job->functional;
    struct walk walk = {
        functional->program,     rule,          singular, .space_count = functional->space_count,
        .visit = integrate_band, .context = job};
    for (int s = 0; s < functional->space_count; s++) {
        walk.elements[s] = functional->elements[s];
        walk.layouts[s] = job->vectors[s].layout;
    }
    if (!functional->program)
        return SADDLE_OK;
    if (!job->vectors[0].layout->packing)
        return strips_walk(arena, &walk);
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = walk_packed(&scratch, *job, walk);
    arena_release(&scratch);
    return status;
}

static int highest_degree(const struct functional *functional)
{
    int highest = 0;
    for (const struct functional_term *term = functional->terms;
         term < functional->terms + functional->term_count; term++) {
        const int degree = element_degree(functional->elements[term->space], term->slot);
        highest = degree > highest ? degree : highest;
    }
    return highest;
}

/* For elements of degree k, 2k - 1 keeps every order. In 2D one more costs no further point. */
static int load_degree(const struct functional *functional)
{
    const int degree = highest_degree(functional);
    if (functional->delicate)
        return 2 * degree + 1;
    return degree > 1 ? 2 * degree - 1 : 2;
}

void functional_load_rule(const struct functional *functional, const struct grid *grid,
                          struct rule *rule)
{
    strips_rule(grid, load_degree(functional), rule);
}

enum saddle_status functional_add_load(const struct arena *arena,
                                       const struct functional *functional, const bool *singular,
                                       struct omissions omissions, const struct vector *loads)
{
    const struct integration job = {functional, SIMD_CHOOSE(band_kernels), loads,
                                    .omissions = omissions};
    struct rule rule;
    functional_load_rule(functional, loads[0].layout->grid, &rule);
    return integrate(arena, &job, singular, &rule);
}

enum saddle_status functional_compare(const struct arena *arena,
                                      const struct functional *functional, const bool *singular,
                                      struct vector x, double shift, struct moments *moments)
{
    const int slabs = x.layout->grid->slab_count * x.layout->grid->mesh->cell_count;
    struct integration job = {functional, SIMD_CHOOSE(band_kernels), &x, .shift = shift};
    struct arena scratch = arena_sibling(arena);
    enum saddle_status status = ALLOCATE(&scratch, job.moments, slabs);
    /* To leading order the error is a polynomial of one degree more than the approximation. */
    const int degree = 2 * (highest_degree(functional) + 1);
    const bool in_halves = x.layout->grid->mesh->dimension == 3 && degree > 5;
    struct rule rules[2];
    if (in_halves)
        rule_create_sextic(rules);
    else
        strips_rule(x.layout->grid, degree, &rules[0]);
    for (int r = 0; status == SADDLE_OK && r <= in_halves; r++)
        status = integrate(arena, &job, singular, &rules[r]);
    *moments = (struct moments){0};
    for (int slab = 0; status == SADDLE_OK && slab < slabs; slab++) {
        moments->first += job.moments[slab].first;
        moments->second += job.moments[slab].second;
    }
    arena_release(&scratch);
    return status;
}
