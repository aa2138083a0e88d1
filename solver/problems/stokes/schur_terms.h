/* What Q^-1 adds to M^-1 for a general material. Each term inverts the Schur complement S on
 * pressures where that is much smaller than M.
 *
 * - With a reaction, S acts on smooth pressures as L = -div(grad / reaction) does: J. Cahouet and
 *   J.-P. Chabard, "Some fast 3D finite element solvers for the generalized Stokes problem", Int.
 *   J. Numer. Meth. Fluids 8 (1988). The term is a multigrid cycle for L.
 * - A stiff inclusion in a soft fluid has pressures that M does not foresee, and so has a long
 *   stiff or porous layer. The term is S^-1 on a coarse level, by a factor of its whole system.
 * - In a closed, nearly incompressible solid, S is only C on a constant. The term is its inverse.
 * - In a long channel, the term is that of lubrication.h. */
#ifndef SOLVER_PROBLEMS_STOKES_SCHUR_TERMS_H
#define SOLVER_PROBLEMS_STOKES_SCHUR_TERMS_H

#include "solver/problems/inner.h"
#include "solver/problems/stokes/lubrication.h"

/* The most unknowns of that coarse level. */
enum { COARSE_SCHUR_UNKNOWNS = 10000 };

/* Whether the materials call for the coarse level's term; and whether the contrast alone does. */
bool schur_terms_need_coarse_level(const struct material_survey *survey);
bool schur_terms_see_high_contrast(const struct material_survey *survey);

/* Sets inner->schur, if any term applies. `lubrication` may be NULL. */
enum saddle_status schur_terms_create(struct arena *arena, const struct lubrication *lubrication,
                                      struct inner *inner);

#endif
