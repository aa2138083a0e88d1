#include "solver/problems/inner.h"

#include <math.h>

#include "solver/linear/quadratic_sweeps.h"
#include "solver/linear/sweep.h"

/* Multigrid stops coarsening where a dense solve is cheaper than another grid. */
enum { COARSEST_NODES = 160 };

/* Below this least eigenvalue of M^-1 L, as in a channel twice as long as wide, L saves steps. */
static const double slender = 0.05;

double inner_stretch(const struct saddle_domain *domain)
{
    const struct saddle_mesh *mesh = domain->mesh;
    double stretch = 0;
    for (int cell = 0; mesh && mesh->dimension == 2 && cell < mesh->cell_count; cell++) {
        double sides[3][2], longest = 0;
        for (int v = 0; v < 3; v++) {
            for (int axis = 0; axis < 2; axis++)
                sides[v][axis] = mesh->vertices[2 * mesh->cells[3 * cell + (v + 1) % 3] + axis] -
                                 mesh->vertices[2 * mesh->cells[3 * cell + v] + axis];
            longest = fmax(longest, sides[v][0] * sides[v][0] + sides[v][1] * sides[v][1]);
        }
        stretch =
            fmax(stretch, longest / fabs(sides[0][0] * sides[1][1] - sides[0][1] * sides[1][0]));
    }
    return stretch;
}

enum saddle_inner inner_choose(enum saddle_inner asked, const struct saddle_domain *domain)
{
    if (asked != SADDLE_INNER_AUTO)
        return asked;
    /* Multigrid needs about as many cycles as a triangle is longer than high. */
    return inner_stretch(domain) > 12 || domain->grading < 0.02 ? SADDLE_INNER_CHOLESKY
                                                                : SADDLE_INNER_MULTIGRID;
}

/* The cycles of all finer levels end here, so the level keeps the factor. */
static enum saddle_status factorize_linear_A(const struct level *level, int component,
                                             struct inverse *inverse)
{
    inverse->factor = level->linear.factors[component];
    if (!inverse->factor)
        TRY(inverse_factorize(level->arena, inverse));
    level->linear.factors[component] = inverse->factor;
    return SADDLE_OK;
}

static enum saddle_status invert_linear_A(struct arena *arena, const struct level *level,
                                          int component, int64_t coarsest, struct inverse **inverse)
{
    TRY(inverse_create(arena, (struct space){level->linear.layout, level->velocity[0].fixed},
                       level->linear.A, inverse));
    (*inverse)->sweeps = 2; /* they cost little beside those on P2 */
    /* On a mesh of many cells, tiny lattices cost more to visit than a sparse factor does. */
    const int64_t nodes = level->linear.layout->node_count;
    const bool tiny_lattices = coarsest > 0 && level->grid.n <= 4 && nodes <= 128 * coarsest;
    if (!level->coarser || nodes <= coarsest || tiny_lattices)
        return factorize_linear_A(level, component, *inverse);
    struct inverse *coarser;
    TRY(invert_linear_A(arena, level->coarser, component, coarsest, &coarser));
    return inverse_attach_coarser(arena, *inverse, level->linear.transfer, coarser);
}

/* The first grid with no more than `coarsest` nodes is factorized. */
static enum saddle_status invert_A(struct arena *arena, const struct level *level, int component,
                                   int64_t coarsest, const struct inverse *lender,
                                   struct inverse **inverse)
{
    TRY(inverse_create(arena, level->velocity[component], level->A[component], inverse));
    (*inverse)->lender = lender;
    (*inverse)->floating = level->problem->floating[component];
    if (level->velocity[component].layout->node_count <= coarsest)
        return inverse_factorize(arena, *inverse);
    if (level->problem->darcy) { /* A is a mass matrix, but less well conditioned than P1's */
        (*inverse)->sweeps = 2;
        return SADDLE_OK;
    }
    if (!level->coarser)
        return inverse_factorize(arena, *inverse);
    struct inverse *coarser;
    if (level->linear.A) {
        TRY(quadratic_sweeps_choose(arena, *inverse));
        TRY(invert_linear_A(arena, level, component, coarsest, &coarser));
        return inverse_attach_coarser(arena, *inverse, level->linear.into_velocity, coarser);
    }
    TRY(invert_A(arena, level->coarser, component, coarsest, lender ? lender->coarser : NULL,
                 &coarser));
    return inverse_attach_coarser(arena, *inverse, level->velocity_transfer, coarser);
}

static enum saddle_status create(struct arena *arena, const struct level *level, int64_t coarsest,
                                 struct inner *inner)
{
    *inner = (struct inner){.level = level, .least = 1, .exact = coarsest == INT64_MAX};
    inner->side_by_side =
        coarsest == COARSEST_NODES && level->velocity[0].layout->node_count <= SIDE_BY_SIDE_NODES;
    for (int c = 0; c < level->problem->velocity_count; c++) {
        inner->velocity[c] = inner->velocity[0];
        if (c > 0 && !inner->side_by_side && level->A[c] == level->A[0] &&
            level->velocity[c].fixed == level->velocity[0].fixed)
            continue;
        const struct inverse *lender = inner->side_by_side ? NULL : inner->velocity[0];
        TRY(invert_A(arena, level, c, coarsest, lender, &inner->velocity[c]));
        TRY(inverse_prepare_solves(arena, inner->velocity[c]));
    }
    if (level->problem->pressure_element == ELEMENT_P0)
        return SADDLE_OK;
    TRY(inverse_create(arena, level->pressure, level->M, &inner->mass));
    if (level->pressure.layout == level->velocity[0].layout)
        inner->mass->lender = inner->velocity[0];
    TRY(inverse_prepare_solves(arena, inner->mass));
    return vector_create(arena, level->pressure.layout, 1, &inner->spare);
}

enum saddle_status inner_create(struct arena *arena, const struct level *level,
                                enum saddle_inner kind, struct inner *inner)
{
    return create(arena, level, kind == SADDLE_INNER_CHOLESKY ? INT64_MAX : COARSEST_NODES, inner);
}

enum saddle_status inner_create_full_cycle(struct arena *arena, const struct level *level,
                                           struct inner *inner)
{
    return create(arena, level, 0, inner);
}

/* Across a stretched cell C is much larger than M, and so Q must have it too. */
static enum saddle_status add_stabilization(struct arena *arena, const struct inner *inner)
{
    const struct problem *problem = inner->level->problem;
    const struct layout *layout = inner->level->pressure.layout;
    struct form sum = *problem->C;
    sum.terms[sum.term_count] = problem->M->terms[0];
    sum.constants[sum.term_count++] = problem->M->constants[0];
    return form_assemble(arena, &sum, layout, layout, &inner->mass->matrix);
}

enum saddle_status inner_choose_schur(struct arena *arena, const struct job *job,
                                      enum schur_choice choice, struct inner *inner)
{
    if (job->problem.type == SADDLE_DARCY)
        return hybrid_create(arena, inner->level, hybrid_needs_factors(job), &inner->hybrid);
    if (choice == SCHUR_MASS || job->problem.type != SADDLE_STOKES)
        return SADDLE_OK;
    const enum saddle_inner kind = inner_choose(job->algorithm.inner, &job->domain);
    double least;
    TRY(lubrication_least(inner->level, kind, &least));
    const bool stabilization_dominates =
        inner->level->C && mesh_mean_stretch(inner->level->grid.mesh) > 5;
    if (choice == SCHUR_AUTO && least > slender && !stabilization_dominates)
        return SADDLE_OK;
    inner->least = fmin(least, 1);
    if (inner->level->C)
        TRY(add_stabilization(arena, inner));
    return lubrication_create(arena, inner->level, kind, &inner->lubrication);
}

void inner_sweep_twice(struct inner *inner)
{
    for (int c = 0; c < inner->level->problem->velocity_count; c++)
        for (struct inverse *grid = inner->velocity[c]; grid; grid = grid->coarser)
            grid->sweeps = 2;
    if (inner->mass)
        inner->mass->sweeps = 2;
}

struct velocity_job {
    const struct inner *inner;
    struct linear_solve solve;
    struct saddle_error *errors; /* by component */
};

static void solve_component(const void *context, int c)
{
    const struct velocity_job *job = context;
    struct linear_solve solve = job->solve;
    solve.b = solve.spent = vector_component(solve.b, c);
    solve.x = vector_component(solve.x, c);
    /* Quadrature and round-off leave b a small sum, for which there would be no solution. */
    if (job->inner->velocity[c]->floating)
        vector_centre(solve.b);
    job->errors[c].status = inverse_solve(job->inner->velocity[c], solve, &job->errors[c]);
}

static enum saddle_status solve_components(const struct inner *inner, struct linear_solve solve)
{
    struct saddle_error errors[MAX_VELOCITIES];
    solve.accuracy.absolute /= sqrt(solve.x.components);
    parallel_for(solve.x.components, inner->side_by_side ? SHARED : ALONE, solve_component,
                 &(struct velocity_job){inner, solve, errors});
    for (int c = 0; c < solve.x.components; c++)
        if (errors[c].status != SADDLE_OK)
            return FAIL(inner->level->arena->error, errors[c].status, "%s", errors[c].message);
    return SADDLE_OK;
}

enum saddle_status inner_solve_velocity(const struct inner *inner, struct vector r, struct vector u,
                                        struct accuracy accuracy)
{
    return solve_components(inner, (struct linear_solve){r, u, .accuracy = accuracy});
}

enum saddle_status inner_correct_velocity(const struct inner *inner, struct vector r,
                                          struct vector u, struct accuracy accuracy)
{
    return solve_components(inner, (struct linear_solve){r, u, .adds = true, .accuracy = accuracy});
}

void inner_sweep_schur(const struct inner *inner, double scale, struct vector r, struct vector q)
{
    if (inner->hybrid) {
        hybrid_apply(inner->hybrid, scale, r, q);
    } else if (!inner->mass) {
        vector_zero(q);
        sweep(inner->level->pressure, inner->level->M, SWEEP_DIAGONAL, scale, r, q);
    }
    for (int c = 0; inner->mass && c < q.components; c++)
        inverse_cycle(inner->mass, scale, vector_component(r, c), vector_component(q, c));
    if (inner->lubrication)
        lubrication_add(inner->lubrication, scale, r, q);
}

enum saddle_status inner_solve_schur(const struct inner *inner, struct vector r, struct vector q,
                                     double accuracy)
{
    if (!inner->mass) {
        inner_sweep_schur(inner, 1, r, q);
        return SADDLE_OK;
    }
    for (int c = 0; c < q.components; c++) {
        const struct linear_solve solve = {vector_component(r, c), vector_component(q, c),
                                           inner->spare,
                                           .accuracy = {INFINITY, inner->exact ? 0 : accuracy}};
        TRY(inverse_solve(inner->mass, solve, inner->level->arena->error));
    }
    if (inner->lubrication)
        lubrication_add(inner->lubrication, 1, r, q);
    return SADDLE_OK;
}
