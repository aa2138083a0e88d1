/* What the sample's detail holds of the solution at one place. */
#ifndef SOLVER_OUTPUTS_DETAIL_READER_H
#define SOLVER_OUTPUTS_DETAIL_READER_H

#include "solver/outputs/detail.h"
#include "solver/outputs/place.h"

struct detail_reader {
    const struct fields *fields;
    int sizes[DETAIL_FIELDS];
    struct reference reference;
    double viscosity;                               /* unless there is a `material` */
    struct formula_workspace *material;             /* may be NULL */
    struct formula_workspace *exact[DETAIL_FIELDS]; /* NULL where the solution is not known */
    double pressure_shift; /* the mean error, if the pressure is known only up to a constant */
    struct rule rule;      /* for the errors */
};

struct detail_values {
    double of[DETAIL_FIELDS][DETAIL_MAX_COMPONENTS];
};

enum saddle_status detail_reader_create(struct arena *arena, const struct job *job,
                                        const struct level *level, const struct fields *fields,
                                        struct detail_reader *reader);

struct detail_values detail_read(const struct detail_reader *reader, const struct place *place);

/* The root mean square over a fine cell, for a field that is known exactly. */
double detail_read_error(const struct detail_reader *reader, enum detail_field_kind kind,
                         const struct simplex *simplex);

#endif
