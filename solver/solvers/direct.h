/* Exact solves with a matrix made of stencil blocks: number the free nodes, assemble, factorize. */
#ifndef SOLVER_SOLVERS_DIRECT_H
#define SOLVER_SOLVERS_DIRECT_H

#include "solver/lattice/frames.h"
#include "solver/lattice/stencil.h"
#include "solver/lattice/subspace.h"
#include "solver/solvers/factor.h"

enum { MAX_FIELDS = 7 };

struct block {
    int row, column; /* fields */
    double scale;
    const struct stencil *matrix;
};

/* A symmetric matrix, with both halves listed. */
struct block_system {
    struct space fields[MAX_FIELDS];
    int field_count;
    struct block blocks[MAX_FIELDS * MAX_FIELDS];
    int block_count;
    /* By field, if not NULL: only the nodes at which this is not zero are unknowns. */
    const double *within[MAX_FIELDS];
    bool definite;
    bool uneven;   /* a coefficient varies so much that each unknown needs a scale of its own */
    bool pin_last; /* the last field is known only up to a constant: hold one node of it */
    const struct subspace *subspace; /* of the last field; NULL for all of it */
    /* Of the first fields, or NULL. There, the unknown of field a is along axis a of the frame. */
    const struct frames *frames;
};

struct direct;

enum saddle_status direct_create(struct arena *arena, const struct block_system *system,
                                 struct direct **result);

/* x += K^-1 b, with one array for each field. */
void direct_correct(const struct direct *direct, const double *const b[], double *const x[]);

/* The steps before the factorization, for whoever wants the matrix itself. The unknowns are
 * numbered from 0, field after field; "the first" of the field after the last is their count. A
 * system that is assembled has the fields that were numbered, and any of their blocks. */
enum saddle_status direct_number(struct arena *arena, const struct block_system *system,
                                 struct direct **result);
int32_t direct_first_unknown(const struct direct *direct, int field);
enum saddle_status direct_assemble(struct arena *arena, const struct block_system *system,
                                   const struct direct *direct, struct sparse *matrix);

/* The unknown along an axis of the frame of one of the frames' nodes, or -1 if that is held. */
int32_t direct_framed_unknown(const struct direct *direct, int node, int axis,
                              struct vec3 *direction);

/* The entries of b by unknown. They last until the next call. */
const double *direct_gather(const struct direct *direct, const double *const b[]);

#endif
