/* Bounds of a few formulas over a segment, a triangle or a tetrahedron. Unlike samples, they cannot
 * overlook a feature, however small it is.
 *
 * What is linear in the position is followed exactly, by its values at the corners. So a jump
 * along a side of the simplex, in whichever direction, is known not to lie inside. */
#ifndef SOLVER_FORMULA_BOUNDS_H
#define SOLVER_FORMULA_BOUNDS_H

#include "solver/formula/formula.h"
#include "solver/formula/interval.h"

enum { BOUNDS_MAX_FORMULAS = 6 };

struct corners {
    int count;
    double at[4][3];
};

struct bounds {
    struct interval of[BOUNDS_MAX_FORMULAS];
    bool linear; /* all of them, on this simplex */
    /* They are sums and products of functions that each swing little beside their own size. Then
     * they are smooth, even if terms cancel and the bounds of the whole are far too wide. */
    bool tame;
    /* If a formula jumps or kinks on a plane through the simplex: the values at the corners of a
     * linear function that vanishes there. Else zeros. */
    double plane[4];
};

/* The formulas with room to work in, for one thread. */
struct bounder;

enum saddle_status bounder_create(struct arena *arena, const struct formula_graph *graph,
                                  const formula *formulas, int count, struct bounder **bounder);

/* Formulas that differ by zone have a bounder for each, and only those can be used below. Any other
 * bounder is its own single zone. */
int bounder_zone_count(const struct bounder *bounder);
struct bounder *bounder_of_zone(struct bounder *bounder, int zone);
struct bounder *bounder_of_cell(struct bounder *bounder, int cell);

/* The operations that one evaluation takes, at most. */
int bounder_length(const struct bounder *bounder);

/* `reach`, for the swings, is a fraction of the simplex's own extent. */
void bounder_enclose(struct bounder *bounder, const struct corners *simplex, double reach,
                     struct bounds *bounds);

/* The values at a point. Each operation's result is changed by up to the relative `jitter`, which
 * shows whether a value is only the round-off of terms that cancel. */
void bounder_evaluate(struct bounder *bounder, const double point[3], double jitter,
                      double *values);

#endif
