/* The block system: all that a method may ask of a problem.
 *
 *     The blocks A, B, B^T, C and M     level.h
 *     The inverse of A                  inner.h
 *     The norms in which to stop        those of A and M, and the functions below
 *     The null space                    the constant pressures, if the problem is `enclosed`
 *     The Schur preconditioner, a further stopping test, and the size: struct system
 *
 * So a method never needs to know which problem it solves. */
#ifndef SOLVER_PROBLEMS_SYSTEM_H
#define SOLVER_PROBLEMS_SYSTEM_H

#include <math.h>

#include "solver/problems/level.h"

/* A number for the velocity and one for the pressure. */
struct norms {
    double u, p;
};

/* What is known of a job's system before anything is built. */
struct system_size {
    int velocities, pressures; /* components */
    int matrices;              /* the diagonal blocks of A that differ */
    bool A_is_mass;            /* see struct problem */
    bool needs_factors;        /* the Schur preconditioner has one, and so do exact solves with A */
    bool sweeps_are_slow;      /* on A, as far as that can be known in advance */
    bool is_skewed;       /* the coefficient has a strong direction that cuts across the cells */
    double schur_scalars; /* that preconditioner's vectors, in components of a velocity */
    /* The matrix entries that a varying coefficient assembles, for each node of either field. */
    struct norms coefficient_entries, entries_beside_stiffness;
    double schur_pressures; /* the vectors of a general material's Schur preconditioner */
    bool coupled;           /* see struct problem */
    int blocks;             /* the matrices of a coupled A */
    bool ends_early;        /* multigrid ends where material_ends_cycles() says */
    double coarse_unknowns; /* the Schur preconditioner factorizes a level with up to so many */
    bool has_motions;       /* it may be free to move */
    bool surplus_pressures; /* they outnumber the velocities, so the inf-sup constant is zero */
};

struct inner;

/* Each kind of problem has one of these. */
struct system {
    struct system_size (*size)(const struct job *job, int dimension);

    /* Sets inner->schur. NULL where M serves by itself. */
    enum saddle_status (*precondition_schur)(struct arena *arena, const struct job *job,
                                             enum schur_choice choice, struct inner *inner);

    /* Whether a residual that has fallen by `tolerance` is small beside the solution too. NULL
     * where the first residual is a fair measure of the solution. */
    enum saddle_status (*confirm)(const struct level *level, struct pair load, struct pair x,
                                  double residual, double tolerance, bool *small);

    /* Completes a solved pressure at nodes where the equations leave it open. May be NULL. */
    enum saddle_status (*fill_in)(const struct level *level, struct vector p);
};

extern const struct system stokes_system, div_curl_system, darcy_system;

/* That of the problem's row in catalogue.c. */
const struct system *system_of(const struct job *job);

static inline struct system_size system_size(const struct job *job, int dimension)
{
    return system_of(job)->size(job, dimension);
}

/* Methods reckon in energy: in the norms of A and M, and in their duals. Rows report a residual
 * without the problem's scale, so that it is an error in div u whatever the units are. */
static inline double system_residual_of(const struct level *level, double energy)
{
    return energy / sqrt(level->problem->scale);
}

static inline double system_energy_of(const struct level *level, double residual)
{
    return residual * sqrt(level->problem->scale);
}

/* Errors are reported in plain norms. This is how much smaller than the discretization error in
 * energy an iteration error must be, so as to be no larger than it in those. The
 * arguments are the discretization error in both. */
struct norms system_plain_share(const struct level *level, struct norms energy, struct norms plain);

/* The energy below which a change to x, whose size this is, may be round-off. */
double system_round_off(const struct level *level, struct pair x, struct norms size);

/* The energy that round-off in the data and in a solve may leave in x. */
double system_noise(const struct level *level, struct pair x, struct norms size);

/* Along a period gravity alone can drive Darcy flow, with a pressure that is zero. This is the L2
 * norm below which its pressure counts as small: a share of the drop that would drive the flow.
 * `energy` and `plain` are the velocity's two norms. For any other problem it is 0. */
double system_least_pressure(const struct level *level, double energy, double plain);

#endif
