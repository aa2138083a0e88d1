/* A solution as users see it, a flow and a pressure, and how to read these inside a fine cell. */
#ifndef SOLVER_OUTPUTS_FIELDS_H
#define SOLVER_OUTPUTS_FIELDS_H

#include "solver/problems/level.h"

struct field {
    const char *name; /* NULL if the problem has no such field */
    enum element element;
    struct vector x;
    int size; /* 1, or the dimension */
};

struct fields {
    const struct grid *grid;
    struct field flow; /* the velocity, or the h of div-curl */
    struct field pressure, stream;
    const struct material *solid; /* NULL unless the flow is a displacement */
};

/* Without the stream function. */
struct fields fields_of(const struct level *level, struct pair x);

/* Has one value at each point, and so at each node. */
bool field_is_continuous(const struct field *field);

/* A field at the points of a rule. All fine cells of one shape in a straight cell share it. */
struct reader {
    const struct field *field;
    int cell, shape;
    struct basis basis;
};

void reader_prepare(struct reader *reader, const struct field *field, const struct simplex *simplex,
                    const struct rule *rule);

/* One slot of one stored component, at point q of the fine cell with this anchor. */
double reader_slot(const struct reader *reader, struct point anchor, int q, int component,
                   enum slot slot);

/* Sets the field's `size` values. */
void reader_values(const struct reader *reader, struct point anchor, int q, double *values);

/* The same at a single point; NaN if there is no such field. */
void field_at(const struct field *field, const struct simplex *simplex, const double barycentric[4],
              double *values);

struct gradient {
    double of[3][3]; /* by component and axis */
};

/* Of a flow with a component for each axis, at each of the reader's `count` points. */
void reader_gradients(const struct reader *flow, const struct simplex *simplex, int count,
                      struct gradient *gradients);

/* Visits every fine cell. Unless `reshaped`, it is the one before, moved. */
void cells_walk(const struct grid *grid,
                void (*visit)(void *context, const struct simplex *model, struct point anchor,
                              bool reshaped),
                void *context);

#endif
