/* The forces on the facets that hold the fluid or the solid, and what forces.c shares with that. */
#ifndef SOLVER_OUTPUTS_REACTIONS_H
#define SOLVER_OUTPUTS_REACTIONS_H

#include "solver/formula/program.h"
#include "solver/outputs/fields.h"

/* A force, and its torque about the origin. */
struct wrench {
    double force[3], torque[3];
};

struct coarse_facet {
    struct wrench found;
    struct wrench known; /* of the reference pressure or of a given traction, beside that */
    double flux, measure, reach;
    bool named; /* by the outputs */
};

struct force_survey {
    const struct level *level;
    struct fields fields;
    struct reference reference;
    struct rule rule;
    struct coarse_part *parts; /* see reactions.c */
    struct coarse_facet *facets;

    struct coarse_facet *facet; /* the one being walked */
    int number;                 /* and its number in the mesh */
    bool wants_torque, symmetric;
    struct formula_workspace *material; /* NULL if the viscosity is the problem's scale */
    const struct boundary_load *traction;
    struct formula_workspace *workspace;
};

/* A force along axis c that acts at a point. */
static inline void wrench_add_torque(struct wrench *wrench, const double point[3], int c,
                                     double force)
{
    wrench->torque[(c + 1) % 3] += point[(c + 2) % 3] * force;
    wrench->torque[(c + 2) % 3] -= point[(c + 1) % 3] * force;
}

static inline void wrench_add(struct wrench *wrench, const double point[3], int c, double force)
{
    wrench->force[c] += force;
    wrench_add_torque(wrench, point, c, force);
}

static inline double survey_viscosity(const struct force_survey *survey, int cell,
                                      const double point[3])
{
    return survey->material
               ? formula_run_in_cell(survey->material, cell, (const double(*)[3])point, 1)[0][0]
               : survey->level->problem->scale;
}

/* Adds to each named facet the force that its condition takes up. x is a solution for the load F.
 */
enum saddle_status reactions_add(struct arena *arena, struct force_survey *survey, struct pair x,
                                 struct vector F);

#endif
