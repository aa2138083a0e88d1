#include "solver/fem/functional.h"

struct integration {
    const struct functional *functional;
    const struct band_kernels *kernels;
    const struct vector *vectors;
    double shift;
    struct moments *moments; /* per slab; NULL for a load */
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

static void integrate_band(const void *context, const struct band *band)
{
    const struct integration *job = context;
    if (!job->moments) {
        job->kernels->add_load(band, job->functional, job->vectors);
        return;
    }
    const struct moments moments =
        job->kernels->compare(band, job->functional, job->vectors, job->shift);
    job->moments[band->slab->number].first += moments.first;
    job->moments[band->slab->number].second += moments.second;
}

static enum saddle_status integrate(const struct arena *arena, const struct integration *job,
                                    const bool *singular, int degree)
{
    const struct functional *functional = job->functional;
    struct walk walk = {
        functional->program,     degree,        singular, .space_count = functional->space_count,
        .visit = integrate_band, .context = job};
    for (int s = 0; s < functional->space_count; s++) {
        walk.elements[s] = functional->elements[s];
        walk.layouts[s] = job->vectors[s].layout;
    }
    return functional->program ? strips_walk(arena, &walk) : SADDLE_OK;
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

enum saddle_status functional_add_load(const struct arena *arena,
                                       const struct functional *functional, const bool *singular,
                                       const struct vector *loads)
{
    const struct integration job = {functional, SIMD_CHOOSE(band_kernels), loads, 0, NULL};
    const int degree = highest_degree(functional);
    return integrate(arena, &job, singular, degree > 1 ? 2 * degree : 2);
}

enum saddle_status functional_compare(const struct arena *arena,
                                      const struct functional *functional, const bool *singular,
                                      struct vector x, double shift, struct moments *moments)
{
    const int slabs = x.layout->grid->slab_count * x.layout->grid->mesh->cell_count;
    struct integration job = {functional, SIMD_CHOOSE(band_kernels), &x, shift, NULL};
    struct arena scratch = arena_sibling(arena);
    enum saddle_status status = ALLOCATE(&scratch, job.moments, slabs);
    /* To leading order the error is a polynomial of one degree more than the approximation. */
    if (status == SADDLE_OK)
        status = integrate(arena, &job, singular, 2 * (highest_degree(functional) + 1));
    *moments = (struct moments){0};
    for (int slab = 0; status == SADDLE_OK && slab < slabs; slab++) {
        moments->first += job.moments[slab].first;
        moments->second += job.moments[slab].second;
    }
    arena_release(&scratch);
    return status;
}
