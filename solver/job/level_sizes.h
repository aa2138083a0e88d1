/* Counts the nodes of a level without building it, for the memory estimate. */
#ifndef SOLVER_JOB_LEVEL_SIZES_H
#define SOLVER_JOB_LEVEL_SIZES_H

#include "solver/base/settings.h"
#include "solver/mesh/mesh.h"

/* One scalar field on one level. */
struct field_size {
    double nodes;     /* each once */
    double stored;    /* with copies and padding */
    double assembled; /* with copies; a node with fewer neighbours than the most counts less */
    double interface_bytes; /* its tables */
    double corners;         /* the nodes of all fine cells together */
    double neighbours;      /* the most that one of its nodes has in a field like it */
};

struct sizes {
    struct field_size velocity, pressure;
    int velocities, pressures; /* components */
    bool packed;
    double fine_cells;
};

struct sizes sizes_of(const struct job *job, const struct mesh *mesh, int level);
double unknowns_of(struct sizes sizes);

/* In a simplex, and in the whole mesh, with n pieces on an edge. */
double lattice_points(double n, int dimension);
double vertex_count(const struct mesh *mesh, double n);

#endif
