/* The stream function of a 2D flow: u = (psi_y, -psi_x).
 *
 * On the boundary psi is the integral of the flux, from 0 at the lowest vertex (the leftmost of
 * those). Inside, it is the function whose curl is nearest to u in L2. */
#ifndef SOLVER_OUTPUTS_STREAM_H
#define SOLVER_OUTPUTS_STREAM_H

#include "solver/methods/method.h"
#include "solver/outputs/fields.h"

struct stream_summary {
    double min, max; /* between the nodes too */
    double misfit;   /* the L2 norm of u - curl psi, relative to that of u */
    double leak;     /* the largest net flux out of a hole; psi leaves it out */
};

/* Sets fields->stream. */
enum saddle_status stream_solve(struct arena *arena, const struct job *job,
                                const struct method *method, struct fields *fields,
                                struct stream_summary *summary);

struct workspace_size stream_workspace(const struct job *job, const struct method *method);

/* The first step of that: sets the stream function's boundary nodes, and the summary's leak. */
enum saddle_status stream_set_boundary(struct arena *arena, const struct fields *fields,
                                       double *leak);

#endif
