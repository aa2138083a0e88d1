/* The methods that a job can name. All that is known of one from outside is its row of the table
 * in algorithms.c, and the place of that row is its value of algorithm.type. */
#ifndef SOLVER_JOB_ALGORITHMS_H
#define SOLVER_JOB_ALGORITHMS_H

#include "solver/methods/method.h"
#include "solver/problems/catalogue.h"

/* The options of a method, and their defaults, follow from its traits. */
enum method_trait {
    /* Its family. */
    METHOD_CASCADIC = 1 << 0,  /* Uzawa steps with exact velocity solves, then a level change */
    METHOD_LBB_FREE = 1 << 1,  /* leaves a level by comparing its two updates */
    METHOD_INEXACT = 1 << 2,   /* a preconditioner stands in for the velocity solve */
    METHOD_MULTIGRID = 1 << 3, /* cycles on the whole system */
    METHOD_DIRECT = 1 << 4,    /* factors the whole system */
    METHOD_HYBRID = 1 << 11,   /* eliminates each cell, and solves for pressures on the facets */

    METHOD_FIXED_STEP = 1 << 5,   /* its pressure steps have the length alpha */
    METHOD_INNER_KRYLOV = 1 << 6, /* takes a few Krylov steps on the velocity */
    METHOD_NESTED = 1 << 7,       /* takes a few cycles on each level, from the level before */
    METHOD_TO_TOLERANCE = 1 << 8, /* solves each level on its own, to a tolerance */
    METHOD_STATIONARY = 1 << 9,   /* inexact, and with no Krylov steps inside or around it */
    /* May take very many steps: without multigrid their number grows like h^-2, and without
     * conjugate directions like the square of a channel's length. */
    METHOD_MANY_STEPS = 1 << 10,
};

enum { MAX_SCOPE_ELEMENTS = 8 };

/* A class of block system, and the elements with which a method is sound for it. */
struct scope {
    enum problem_trait system; /* 0 ends a list */
    int dimension;
    enum saddle_element elements[MAX_SCOPE_ELEMENTS]; /* the usual one first */
    bool preferred; /* here the method goes before those of a better rank */
};

struct algorithm {
    struct choice choice;
    struct method method;
    const struct scope *sound_for;
    const char *need; /* why it is refused elsewhere */
    /* A job that names no method gets the sound one of the lowest rank. Those without go last. */
    int rank;
    double viscous_R0; /* of an LBB-free method: the default R0 for a viscous flow */
};

extern const struct choices algorithm_choices;

const struct algorithm *algorithm_find(enum saddle_algorithm_type type);
const struct method *method_find(enum saddle_algorithm_type type);

/* Whether the job's method has any of these traits. */
bool algorithm_has(const struct job *job, unsigned traits);

#endif
