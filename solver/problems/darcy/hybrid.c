#include "solver/problems/darcy/hybrid.h"

#include <math.h>

#include "solver/fem/embedding.h"
#include "solver/fem/hybrid_cell.h"
#include "solver/lattice/apply.h"
#include "solver/solvers/scalar_solver.h"

struct hybrid {
    struct space cells;
    struct stencil *L, *P, *Pt;
    struct scalar_solver *E;
    struct vector load, traces; /* on the facets */
};

static struct vec3 edge_of(const struct saddle_mesh *mesh, int cell, int from, int to)
{
    const int dimension = mesh->dimension, *vertices = mesh->cells + (size_t)(dimension + 1) * cell;
    struct vec3 edge = {{0}};
    for (int axis = 0; axis < dimension; axis++)
        edge.x[axis] = mesh->vertices[(size_t)dimension * vertices[to] + axis] -
                       mesh->vertices[(size_t)dimension * vertices[from] + axis];
    return edge;
}

/* A job's size is asked for many times, so only a sample of a large mesh's cells is looked at. */
static int sample_stride(const struct saddle_mesh *mesh)
{
    enum { MOST_SAMPLES = 2048 };
    return 1 + 2 * (mesh->cell_count / MOST_SAMPLES / 2);
}

/* How much longer than high the cells are: the worst triangle, or tetrahedra on average. Those of a
 * square and of a cube have 2. */
static double cells_stretch(const struct saddle_mesh *mesh)
{
    const double of_cube = sqrt(27);
    double worst = 0, sum = 0;
    int count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell += sample_stride(mesh), count++) {
        const struct vec3 base = vec3_cross(edge_of(mesh, cell, 0, 1), edge_of(mesh, cell, 0, 2));
        double longest = 0;
        for (int from = 0; from < mesh->dimension; from++)
            for (int to = from + 1; to <= mesh->dimension; to++)
                longest = fmax(longest, vec3_norm(edge_of(mesh, cell, from, to)));
        if (mesh->dimension == 2)
            worst = fmax(worst, longest * longest / fabs(base.x[2]));
        else
            sum += longest * longest * longest / fabs(vec3_dot(base, edge_of(mesh, cell, 0, 3)));
    }
    return mesh->dimension == 2 ? worst : 2 * sum / count / of_cube;
}

bool hybrid_is_stretched(const struct job *job)
{
    const struct saddle_mesh *mesh = job->domain.mesh;
    const double stretch = sqrt(problem_anisotropy(job)) * fmax(mesh ? cells_stretch(mesh) : 0, 2);
    /* The facets also have no line smoother for the needles that grading makes. */
    return isnan(stretch) || stretch > 3.4 || job->domain.grading < 0.25;
}

/* Whether nearly all triangles have a side along that axis. */
static bool follows_axis(const struct saddle_mesh *mesh, int axis)
{
    int count = 0, samples = 0;
    for (int cell = 0; cell < mesh->cell_count; cell += sample_stride(mesh), samples++)
        for (int v = 0; v < 3; v++) {
            const struct vec3 edge = edge_of(mesh, cell, v, (v + 1) % 3);
            count += fabs(edge.x[1 - axis]) <= 1e-6 * fabs(edge.x[axis]);
        }
    return count >= 0.95 * samples;
}

bool hybrid_is_skewed(const struct job *job)
{
    const double strong = 25;
    const struct tensor K = problem_coefficient(job);
    if (K.size != 2 || !(problem_anisotropy(job) > strong))
        return false;
    return K.at[0][1] != 0 ||
           (job->domain.mesh && !follows_axis(job->domain.mesh, K.at[1][1] > K.at[0][0]));
}

bool hybrid_needs_factors(const struct job *job)
{
    return hybrid_is_stretched(job) || problem_coefficient_varies(job);
}

/* L, P, P^T and E. */
static void eliminate_cell(const struct cell_matrix *A,
                           struct element_matrix derived[MAX_CONDENSED])
{
    struct hybrid_cell cell;
    hybrid_cell_eliminate(A, &cell);
    derived[0].at[0][0] = cell.rise;
    for (int l = 0; l <= A->dimension; l++) {
        derived[1].at[0][l] = derived[2].at[l][0] = cell.shares[l];
        for (int m = 0; m <= A->dimension; m++)
            derived[3].at[l][m] = cell.E[l][m];
    }
}

/* E, and unless that is factorized, below it P1 on the same level and on each coarser one. */
static enum saddle_status invert_E(struct arena *arena, const struct level *level,
                                   const struct stencil *E, bool factorize,
                                   struct scalar_solver **solver)
{
    const struct problem *problem = level->problem;
    const struct form *on_vertices = problem->own;
    const struct layout *layout = level->velocity[0].layout;
    struct grid_list list = {.floating = problem->enclosed, .factorize = true};
    for (;;) {
        struct listed_grid grid = {{layout, problem->open}, E, .sweeps = 2};
        if (list.count > 0)
            TRY(form_assemble(arena, on_vertices, layout, layout, &grid.matrix));
        grid_list_add(&list, grid);
        if (factorize || !level->coarser)
            return scalar_solver_create(arena, &list, solver);
        level = list.count == 1 ? level : level->coarser;
        struct layout *vertices;
        TRY(ALLOCATE(arena, vertices, 1));
        TRY(layout_create(arena, &level->grid, ON_VERTICES, vertices));
        TRY(embedding_create(arena, ELEMENT_P1, vertices, layout,
                             &list.grids[list.count - 1].transfer));
        layout = vertices;
    }
}

enum saddle_status hybrid_create(struct arena *arena, const struct level *level, bool factorize,
                                 const struct hybrid **result)
{
    const struct layout *facets = level->velocity[0].layout, *cells = level->pressure.layout;
    struct hybrid *hybrid;
    TRY(ALLOCATE(arena, hybrid, 1));
    *result = hybrid;
    hybrid->cells = level->pressure;
    TRY(stencil_create(arena, cells, cells, &hybrid->L));
    TRY(stencil_create(arena, cells, facets, &hybrid->P));
    TRY(stencil_create(arena, facets, cells, &hybrid->Pt));
    struct stencil *E;
    TRY(stencil_create(arena, facets, facets, &E));
    const struct condensation local = {{hybrid->L, hybrid->P, hybrid->Pt, E}, 4, eliminate_cell};
    TRY(form_condense(arena, level->problem->A[0], facets, &local));
    const enum saddle_status status = invert_E(arena, level, E, factorize, &hybrid->E);
    if (status == SADDLE_SINGULAR)
        return FAIL(
            arena->error, status,
            "On level %d the permeability's contrast is beyond working precision. Cap it near "
            "1e10.",
            level->grid.level);
    TRY(status);
    TRY(vector_create(arena, facets, 1, &hybrid->load));
    return vector_create(arena, facets, 1, &hybrid->traces);
}

void hybrid_apply(const void *context, double scale, struct vector r, struct vector q)
{
    const struct hybrid *hybrid = context;
    apply_products(hybrid->E->space, &(struct product){1, hybrid->Pt, r.values}, 1,
                   hybrid->load.values);
    scalar_solver_cycle(hybrid->E, 1, hybrid->load, hybrid->traces);
    const struct product sum[] = {{scale, hybrid->L, r.values},
                                  {scale, hybrid->P, hybrid->traces.values}};
    apply_products(hybrid->cells, sum, COUNT_OF(sum), q.values);
}
