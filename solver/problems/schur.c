#include "solver/problems/schur.h"

#include <math.h>

struct schur {
    const struct inner *inner;
    struct accuracy accuracy;
    struct vector force, h; /* velocities */
};

static const struct work_vector vectors[] = {
    A_VELOCITY(struct schur, force), A_VELOCITY(struct schur, h), {0}};

void schur_spectrum_count(struct workspace_size *workspace)
{
    work_vectors_count(vectors, 1, workspace);
    workspace->pressures += LANCZOS_VECTORS;
}

struct pencil pressure_pencil(const struct level *level, struct linear_map K,
                              struct linear_map Q_inverse)
{
    return (struct pencil){K, Q_inverse, level->pressure, level->filter,
                           .without_constants = level->problem->enclosed};
}

static enum saddle_status apply_schur(const void *context, struct vector p, struct vector y)
{
    const struct schur *schur = context;
    const struct level *level = schur->inner->level;
    level_momentum(level, NONE, NONE, p, schur->force);
    TRY(inner_solve_velocity(schur->inner, schur->force, schur->h, schur->accuracy));
    level_continuity(level, NONE, schur->h, p, y);
    vector_scale(y, -1);
    return SADDLE_OK;
}

enum saddle_status schur_spectrum(const struct inner *inner, struct linear_map Q_inverse,
                                  struct spectrum tolerance, struct spectrum *spectrum)
{
    const struct level *level = inner->level;
    struct schur schur = {inner, .accuracy = {INFINITY, tolerance.least}};
    const struct pencil pencil =
        pressure_pencil(level, (struct linear_map){apply_schur, &schur}, Q_inverse);
    struct arena scratch = arena_sibling(level->arena);
    enum saddle_status status = work_vectors_create(&scratch, level, vectors, &schur);
    if (status == SADDLE_OK)
        status = lanczos_spectrum(&scratch, &pencil, tolerance, spectrum);
    arena_release(&scratch);
    return status;
}
