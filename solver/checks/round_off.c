/* The doubt not-converging, for a stiff or slender part that moves far while it strains little.
 *
 * Rounded entries of A no longer cancel on a rigid motion. That changes the energy by about the
 * machine's epsilon times u . diag(A) u, which grows fourfold with each level. */
#include <float.h>
#include <math.h>

#include "solver/checks/checks.h"
#include "solver/fem/simplex.h"
#include "solver/lattice/interface.h"
#include "solver/problems/catalogue.h"

enum { MOST_SAMPLES = 4096 };

/* As measured on a stiff layer that rests on a soft one, and on cantilevers. */
static const double rounding = 2 * DBL_EPSILON;

struct sums {
    double diagonal; /* about u . diag(A) u */
    double squares;  /* the integral of |u|^2 */
};

/* The simplex is of a coarser level, and stands for all the cells in it. */
static void add_sample(const struct simplex *simplex, struct formula_workspace *workspace,
                       struct vector u, struct sums *sums)
{
    const struct layout *layout = u.layout;
    const int cuts = layout->grid->n / simplex->grid->n, corners = simplex->dimension + 1;
    struct node node = layout_local(layout, simplex->cell, simplex->shape, simplex->anchor, 0);
    node.anchor = (struct point){cuts * node.anchor.i, cuts * node.anchor.j, cuts * node.anchor.k};
    const struct vec3 value = vector_at(u, layout_index(layout, node));
    double beside_node[4], point[1][3], slopes = 0;
    for (int v = 0; v < corners; v++) {
        beside_node[v] = 1e-6 + (v == 0) * (1 - 1e-6 * corners);
        slopes += pow(cuts * vec3_norm(vec3_of(simplex->gradients[v])), 2);
    }
    simplex_position(simplex, beside_node, point[0]);
    const double viscosity =
        formula_run_in_cell(workspace, simplex->cell, (const double(*)[3])point, 1)[0][0];
    const double square = simplex->measure * vec3_dot(value, value);
    sums->diagonal += isfinite(viscosity) ? viscosity * slopes * square : 0;
    sums->squares += square;
}

static enum saddle_status sample(struct arena *arena, const struct level *level, struct vector u,
                                 struct sums *sums)
{
    const struct mesh *mesh = level->grid.mesh;
    struct formula_workspace *workspace;
    TRY(formula_workspace_create(arena, level->problem->material->program, &workspace));
    while (level->coarser && mesh->cell_count * pow(level->grid.n, mesh->dimension) > MOST_SAMPLES)
        level = level->coarser;
    const int stride = 1 + mesh->cell_count / (4 * MOST_SAMPLES);
    for (int cell = 0; cell < mesh->cell_count; cell += stride) {
        struct fine_cell fine = {0};
        do {
            struct simplex simplex;
            simplex_at(&level->grid, cell, fine.shape, fine.anchor, &simplex);
            add_sample(&simplex, workspace, u, sums);
        } while (grid_next_fine_cell(&level->grid, &fine));
    }
    *sums = (struct sums){stride * sums->diagonal, stride * sums->squares};
    return SADDLE_OK;
}

static bool boundary_moves(const struct level *level, struct vector u)
{
    const struct interface *interface = u.layout->interface;
    for (int s = 0; s < interface->seam_count; s++) {
        const struct seam *seam = &interface->seams[s];
        for (int c = 0; c < u.components; c++) {
            const bool *fixed = level->velocity[c].fixed;
            for (int node = seam->begin; fixed && fixed[seam->part] && node < seam->end; node++)
                if (vector_values(u, c)[interface->indices[interface->first_copy[node]]] != 0)
                    return true;
        }
    }
    for (int n = 0; level->frames && n < level->frames->count; n++)
        if (vec3_norm(level->frames->nodes[n].frame.given) > 0)
            return true;
    return false;
}

enum saddle_status round_off_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct level *level = state->level;
    const struct material *material = level->problem->material;
    /* A stiffness has no entries to round, and holds a contrast of 1e11 without loss. */
    if (!material || (level->blocks.stiffness && !level->blocks.at[0][0]) ||
        evidence->size.energy.u <= evidence->round_off)
        return SADDLE_OK;
    struct sums sums = {0};
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = sample(&scratch, level, state->x.u, &sums);
    arena_release(&scratch);
    TRY(status);
    double energy = pow(evidence->size.energy.u, 2), centre[3];
    /* A motion that the boundary imposes may have no energy, and yet be held firmly. */
    if (boundary_moves(level, state->x.u))
        energy += (material->survey.viscosity_varies ? material->survey.softest
                                                     : material->survey.viscosity) *
                  sums.squares / pow(motions_extent(level->grid.mesh, centre), 2);
    const double share = rounding * sums.diagonal / energy;
    if (share > data_tolerance(state->job))
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "On level %d round-off may change the %s by %.3g%%, and each further level "
                    "makes that four times worse. A part that is very stiff or slender moves far "
                    "beside its strain. Lower levels.last, or the materials' contrast: 1e6 makes a "
                    "part rigid.",
                    state->row->level, problem_u_name(&state->job->problem), 100 * fmin(share, 1));
    return SADDLE_OK;
}
