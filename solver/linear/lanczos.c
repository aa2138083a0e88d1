#include "solver/linear/lanczos.h"

#include <math.h>

#include "solver/linear/skin.h"
#include "solver/linear/tridiagonal.h"

enum { LEAST_STEPS = 8, MOST_STEPS = 4000 };

/* A number this much smaller than the greatest eigenvalue is round-off. */
static const double negligible = 1e-13;

/* The vectors v are orthonormal in the inner product of Q^-1, and z = Q^-1 v. */
struct lanczos {
    const struct pencil *pencil;
    struct vector v, v_before, z, next;
    double *diagonal, *beside;
};

static void constrain(const struct pencil *pencil, struct vector v)
{
    skin_zero_fixed(pencil->space, v.values);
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
static bool has_settled(const struct lanczos *lanczos, int steps, struct spectrum now,
                        struct spectrum tolerance)
{
    if (steps < LEAST_STEPS)
        return false;
    const struct spectrum before = ritz_values(lanczos, steps - (steps + 2) / 3);
    const double noise = negligible * now.greatest;
    return before.least - now.least <= fmax(tolerance.least * now.least, noise) &&
           now.greatest - before.greatest <= tolerance.greatest * now.greatest;
}

static enum saddle_status iterate(struct lanczos *lanczos, struct spectrum tolerance,
                                  struct spectrum *spectrum)
{
    const struct pencil *pencil = lanczos->pencil;
    for (int step = 0; step < MOST_STEPS; step++) {
        constrain(pencil, lanczos->next);
        TRY(pencil->Q_inverse.apply(pencil->Q_inverse.context, lanczos->next, lanczos->z));
        const double beta = sqrt(fmax(vector_dot(lanczos->next, lanczos->z), 0));
        if (!(beta > (step > 0 ? 1e3 * negligible * spectrum->greatest : 0)))
            break;
        const struct vector spent = lanczos->v_before;
        lanczos->v_before = lanczos->v;
        lanczos->v = lanczos->next;
        lanczos->next = spent;
        vector_scale(lanczos->v, 1 / beta);
        vector_scale(lanczos->z, 1 / beta);

        TRY(pencil->K.apply(pencil->K.context, lanczos->z, lanczos->next));
        vector_axpy(lanczos->next, -beta, lanczos->v_before);
        lanczos->diagonal[step] = vector_dot(lanczos->next, lanczos->z);
        vector_axpy(lanczos->next, -lanczos->diagonal[step], lanczos->v);
        if (step > 0)
            lanczos->beside[step - 1] = beta;
        *spectrum = ritz_values(lanczos, step + 1);
        if (has_settled(lanczos, step + 1, *spectrum, tolerance))
            break;
    }
    return SADDLE_OK;
}

static enum saddle_status begin(struct arena *scratch, struct lanczos *lanczos)
{
    struct vector *vectors[] = {&lanczos->v, &lanczos->v_before, &lanczos->z, &lanczos->next};
    for (int v = 0; v < COUNT_OF(vectors); v++)
        TRY(vector_create(scratch, lanczos->pencil->space.layout, 1, vectors[v]));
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
    *spectrum = (struct spectrum){1, 1};
    enum saddle_status status = begin(&scratch, &lanczos);
    if (status == SADDLE_OK)
        status = iterate(&lanczos, tolerance, spectrum);
    arena_release(&scratch);
    return status;
}
