#include "solver/solvers/lanczos.h"

#include <math.h>

#include "solver/lattice/interface.h"
#include "solver/solvers/tridiagonal.h"

enum { LEAST_STEPS = 8, MOST_STEPS = 4000 };

/* A number this much smaller than the greatest eigenvalue is round-off. */
static const double negligible = 1e-13;

/* The vectors v are orthonormal in the inner product of Q^-1, and z = Q^-1 v. */
struct lanczos {
    const struct pencil *pencil;
    struct vector v, z, v_before, z_before, next;
    double *diagonal, *beside;
    int steps;
};

static void constrain(const struct pencil *pencil, struct vector v)
{
    for (int c = 0; c < v.components; c++)
        interface_zero_fixed(pencil->components ? pencil->spaces[c] : pencil->space,
                             vector_values(v, c));
    frames_project(pencil->frames, v);
    subspace_project(pencil->subspace, v.values);
    if (pencil->without_constants)
        vector_centre(v);
}

static struct spectrum ritz_values(const struct lanczos *lanczos, int steps)
{
    return (struct spectrum){
        tridiagonal_eigenvalue(lanczos->diagonal, lanczos->beside, steps, 0),
        tridiagonal_eigenvalue(lanczos->diagonal, lanczos->beside, steps, steps - 1)};
}

/* Even at the edge of a continuous spectrum the error falls like steps^-2, and is then less than
 * the change over the last third of the steps. */
static bool has_settled(const struct lanczos *lanczos, struct spectrum tolerance)
{
    const int steps = lanczos->steps;
    if (steps < LEAST_STEPS || steps % (1 + steps / 32) != 0)
        return false;
    const struct spectrum now = ritz_values(lanczos, steps),
                          before = ritz_values(lanczos, steps - (steps + 2) / 3);
    const double noise = negligible * now.greatest;
    return before.least - now.least <= fmax(tolerance.least * now.least, noise) &&
           now.greatest - before.greatest <= tolerance.greatest * now.greatest;
}

/* Makes `next`, of norm beta, the new v; z_before holds Q^-1 of it. */
static void advance(struct lanczos *lanczos, double beta)
{
    const struct vector z = lanczos->z_before, spent = lanczos->v_before;
    lanczos->v_before = lanczos->v;
    lanczos->z_before = lanczos->z;
    lanczos->v = lanczos->next;
    lanczos->z = z;
    lanczos->next = spent;
    vector_scale(lanczos->v, 1 / beta);
    vector_scale(lanczos->z, 1 / beta);
    if (lanczos->steps > 0)
        lanczos->beside[lanczos->steps - 1] = beta;
}

static enum saddle_status iterate(struct lanczos *lanczos, struct spectrum tolerance)
{
    const struct pencil *pencil = lanczos->pencil;
    double greatest = 0;
    while (lanczos->steps < MOST_STEPS && !has_settled(lanczos, tolerance)) {
        constrain(pencil, lanczos->next);
        TRY(pencil->Q_inverse.apply(pencil->Q_inverse.context, lanczos->next, lanczos->z_before));
        const double beta = sqrt(fmax(vector_dot(lanczos->next, lanczos->z_before), 0));
        if (!(beta > 1e3 * negligible * greatest))
            break;
        advance(lanczos, beta);
        TRY(pencil->K.apply(pencil->K.context, lanczos->z, lanczos->next));
        /* The first product would be beta for an exact K. Taking beta instead would let the errors
         * of inner solves pile up, which ruins a narrow spectrum. */
        vector_axpy(lanczos->next, -vector_dot(lanczos->next, lanczos->z_before),
                    lanczos->v_before);
        const double alpha = vector_dot(lanczos->next, lanczos->z);
        vector_axpy(lanczos->next, -alpha, lanczos->v);
        lanczos->diagonal[lanczos->steps++] = alpha;
        greatest = fmax(greatest, alpha);
    }
    return SADDLE_OK;
}

static enum saddle_status begin(struct arena *scratch, struct lanczos *lanczos)
{
    struct vector *vectors[] = {&lanczos->v, &lanczos->v_before, &lanczos->z, &lanczos->z_before,
                                &lanczos->next};
    _Static_assert(COUNT_OF(vectors) == LANCZOS_VECTORS, "the memory estimate counts these");
    for (int v = 0; v < COUNT_OF(vectors); v++)
        TRY(vector_create(scratch, lanczos->pencil->space.layout,
                          lanczos->pencil->components ? lanczos->pencil->components : 1,
                          vectors[v]));
    vector_randomize(lanczos->next, 1);
    vector_shift(lanczos->next, -0.5, 1);
    TRY(ALLOCATE(scratch, lanczos->diagonal, MOST_STEPS));
    return ALLOCATE(scratch, lanczos->beside, MOST_STEPS);
}

enum saddle_status lanczos_spectrum(const struct arena *arena, const struct pencil *pencil,
                                    struct spectrum tolerance, struct spectrum *spectrum)
{
    struct lanczos lanczos = {.pencil = pencil};
    struct arena scratch = arena_sibling(arena);
    enum saddle_status status = begin(&scratch, &lanczos);
    if (status == SADDLE_OK)
        status = iterate(&lanczos, tolerance);
    *spectrum = lanczos.steps > 0 ? ritz_values(&lanczos, lanczos.steps) : (struct spectrum){1, 1};
    arena_release(&scratch);
    return status;
}
