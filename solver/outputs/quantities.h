/* Each single number that a job's `output` asks for, with a flat name such as "lid.force_x". */
#ifndef SOLVER_OUTPUTS_QUANTITIES_H
#define SOLVER_OUTPUTS_QUANTITIES_H

#include "solver/mesh/mesh.h"
#include "solver/outputs/error_bar.h"

enum quantity_kind {
    QUANTITY_FORCE, /* these three are of a boundary */
    QUANTITY_TORQUE,
    QUANTITY_FLUX,
    QUANTITY_FLOW, /* these three of a probe */
    QUANTITY_PRESSURE,
    QUANTITY_PSI,
    QUANTITY_PSI_MIN,
    QUANTITY_PSI_MAX,
    QUANTITY_INTEGRAL,
    QUANTITY_KINDS
};

struct quantity {
    const char *name;
    enum quantity_kind kind;
    int index; /* in the job's boundaries, probes or integrals */
    int axis;  /* of a vector's component */
};

struct quantities {
    struct quantity *list; /* in the order of their columns; the integrals come last */
    int count;
};

/* What the released structure of a row has no room for. */
struct more_columns {
    bool has_l2_error;
    double error_u_l2, rate_u_l2;
    const struct quantities *quantities;
    const struct error_bar *bars; /* by quantity */
};

bool quantities_are_wanted(const struct job *job);

/* The job need not have been checked: a name that the mesh lacks counts as a boundary's. */
enum saddle_status quantities_list(struct arena *arena, const struct job *job,
                                   const struct mesh *mesh, struct quantities *quantities);

/* The index of the first with that name; failing that, in another letter case; else -1. */
int quantities_find(const struct quantities *quantities, const char *name);

#endif
