/* A piece of the domain or of its boundary, with what samples and bounds say of a datum there.
 *
 * A piece is a cluster of fine cells, one fine cell, or part of one. (On the boundary, read facet
 * for cell.) Its risk bounds what a rule could miss in it, and is zero if the datum is smooth on
 * the scale of the rule: then the error is the ordinary one, which shows in the changes between
 * levels.
 */
#ifndef SOLVER_FEM_PIECE_H
#define SOLVER_FEM_PIECE_H

#include "solver/fem/quadrature.h"
#include "solver/formula/bounds.h"
#include "solver/mesh/cluster.h"

/* A source, a coefficient or a boundary value: a scalar, a vector or a tensor. */
struct datum {
    const struct formula_graph *graph;
    formula values[BOUNDS_MAX_FORMULAS];
    int count;
    struct rule rule;     /* with which the level sees it on a fine cell */
    const bool *singular; /* per vertex; NULL if the level's rule takes no notice of them */

    int facet_count;   /* 0 for a datum in the domain */
    const int *facets; /* NULL for the first facet_count */
    formula pressure;  /* a linear one; times the normal, it is added to a traction. 0 for none */

    /* Count only what exceeds the datum's own values nearby, as in a thin layer of a coefficient.
     * That can decide a flow however little it adds to the integral. */
    bool against_surroundings;
};

/* Evaluates a datum on the pieces of one grid. */
struct sampler {
    const struct datum *datum;
    const struct grid *grid;
    struct bounder *bounder;
    int dimension;          /* of the pieces */
    double measure, length; /* of all of them together, and its root */
    struct rule centre_rule, cluster_rule, part_rule;
};

struct integral {
    double of[BOUNDS_MAX_FORMULAS];
    double magnitude; /* of the datum's norm */
};

struct piece {
    struct cluster cluster; /* of size 0 for part of a fine cell */
    int facet;              /* the coarse one, on the boundary */
    unsigned singular;      /* vertices of the coarse cell, as bits */
    int owner;              /* free for the caller; the parts of a fine cell inherit it */
    struct corners corners;
    double measure, diameter;
    struct integral integral;

    double range, swing; /* of the datum, from its bounds */
    double plane[4];     /* see struct bounds */
    /* Against the surroundings: the datum's size there, and the most that a fine cell may count. */
    double surroundings, ceiling;
};

enum saddle_status sampler_create(struct arena *arena, const struct datum *datum,
                                  const struct grid *grid, struct sampler *sampler);

/* The coarse cells or facets that the datum lives on. */
int sampler_root_count(const struct sampler *sampler);
void piece_of_root(const struct sampler *sampler, int root, struct piece *piece);

/* Whether one bound over all of the mesh shows that no piece is at risk. */
bool sampler_is_smooth_throughout(const struct sampler *sampler);

double sampler_norm(const struct sampler *sampler, const double *values);

/* The datum at these barycentric coordinates. Where it is not finite, it counts as zero. */
void piece_sample(const struct sampler *sampler, const struct piece *piece,
                  const double *barycentric, double point[3], double values[BOUNDS_MAX_FORMULAS]);

void piece_centre(const struct piece *piece, double centre[3]);

/* The integral as the level has it, for a piece that is one fine cell. */
struct integral piece_as_seen(const struct sampler *sampler, const struct piece *piece);

/* `total` is the integral of the datum's norm over all pieces, as far as it is known. */
double piece_risk(const struct sampler *sampler, const struct piece *piece, double total);

/* What an error of this size in the integral over the piece counts for. */
double piece_weigh(const struct sampler *sampler, const struct piece *piece, double error);

/* Returns the number of children: 0 if the piece is as small as round-off allows. */
int piece_split(const struct sampler *sampler, const struct piece *piece,
                struct piece children[MAX_CLUSTER_CHILDREN]);

#endif
