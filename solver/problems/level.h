/* A problem's operators on one grid. Methods are written against these alone. */
#ifndef SOLVER_PROBLEMS_LEVEL_H
#define SOLVER_PROBLEMS_LEVEL_H

#include "solver/lattice/transfer.h"
#include "solver/problems/problem.h"
#include "solver/solvers/coupled_solver.h"

/* A velocity and a pressure, or loads and residuals for their equations. */
struct pair {
    struct vector u, p;
};

/* Leaves a term out of a residual. */
#define NONE ((struct vector){0})

struct level {
    const struct problem *problem;
    struct level *coarser; /* NULL on the coarse mesh */
    struct grid grid;
    struct space velocity[MAX_VELOCITIES], pressure;
    const struct transfer *velocity_transfer, *pressure_transfer; /* from the coarser level */
    const struct stencil *A[MAX_VELOCITIES];                      /* the diagonal blocks */
    struct blocks blocks; /* all of them, if the problem is coupled; with a stiffness, A is NULL */
    const struct frames *frames; /* the velocity's nodes on oblique walls; NULL without any */

    /* Multigrid for a richer element goes on with P1 on the same grid, which converges faster at
     * less cost. */
    struct {
        const struct layout *layout;
        const struct transfer *transfer, *into_velocity;
        const struct stencil *A;
        struct blocks blocks;
        const struct frames *frames;
    } linear;

    /* By component: how a cycle ends on this level's P1 matrix, once one has. */
    struct cycle_end {
        struct grid_list *grids; /* that one, and any algebraic ones below it */
        struct direct *factor;   /* of the last */
    } * ends;

    /* Set by level_couple(); NULL on levels that are used only to precondition A. */
    const struct stencil *B[MAX_PRESSURES][MAX_VELOCITIES], *Bt[MAX_VELOCITIES][MAX_PRESSURES];
    const struct stencil *C, *M;
    const struct stencil *even_M;  /* the mass matrix over the problem's scale; mostly M itself */
    double M_total, C_total;       /* the sums of their entries; the latter only for a solid */
    const struct rigid *rigid;     /* NULL unless the body is free to move */
    const struct subspace *filter; /* the pressures that are allowed; NULL if all are */

    struct direct *kept_factor; /* of the whole matrix, once a preconditioner has needed it */
    void **shared; /* one place for all levels, where the Schur preconditioner may keep something */

    struct arena *arena; /* owns all of the above */
};

enum saddle_status level_create(struct arena *arena, const struct problem *problem,
                                const struct saddle_domain *domain, struct level **level);
enum saddle_status level_refine(struct level *coarser, struct level **level);
enum saddle_status level_couple(struct level *level);

/* Invariants: the blocks fit the spaces, and the transfers the coarser level's; and a pair lies in
 * the level's spaces, with one value at each node. */
bool level_is_valid(const struct level *level);
bool level_holds(const struct level *level, struct pair x);

/* All fields, boundary nodes included. */
int64_t level_unknowns(const struct level *level);

enum saddle_status level_velocity_create(struct arena *arena, const struct level *level,
                                         struct vector *u);
enum saddle_status level_pressure_create(struct arena *arena, const struct level *level,
                                         struct vector *p);
enum saddle_status level_pair_create(struct arena *arena, const struct level *level,
                                     struct pair *pair);

/* r = f - A u - B^T p, and zero as far as the velocity is given. r may be f. */
void level_momentum(const struct level *level, struct vector f, struct vector u, struct vector p,
                    struct vector r);

/* The same for a viscous problem at the fixed nodes too, where it is the force that holds them. r
 * takes the components from `first` on, and with a stiffness all. */
void level_momentum_everywhere(const struct level *level, int first, struct vector f, struct pair x,
                               struct vector r);

/* level_momentum(), which returns r . u */
double level_momentum_work(const struct level *level, struct vector f, struct vector u,
                           struct vector p, struct vector r);

/* r = B u - C p - g, filtered. r may be g. */
void level_continuity(const struct level *level, struct vector g, struct vector u, struct vector p,
                      struct vector r);

/* One component of each, as products for apply_products(). These return their number. They
 * leave out a stiffness. */
struct product;
int level_momentum_products(const struct level *level, int component, struct vector f,
                            struct vector u, struct vector p, struct product *products);
int level_continuity_products(const struct level *level, int component, struct vector g,
                              struct vector u, struct vector p, struct product *products);

/* u . A u with the boundary nodes, for a coupled problem. `spare` is one component. */
double level_energy(const struct level *level, struct vector u, struct vector spare);

/* y = A u, which returns u . y; and y = M p */
double level_apply_A(const struct level *level, struct vector u, struct vector y);
void level_apply_M(const struct level *level, struct vector p, struct vector y);

/* fine += the coarser level's pair, embedded. */
void level_prolong(const struct level *level, struct pair coarse, struct pair fine);

/* The whole matrix. Its first block is that of A's first component. */
struct block_system level_system(const struct level *level);

/* The same, factorized, with a free body held at a few vertices; and x += its inverse times (f, g).
 */
enum saddle_status level_factorize(struct arena *arena, const struct level *level,
                                   struct direct **direct);
void level_correct_directly(const struct direct *direct, struct pair load, struct pair x);

#endif
