/* The loads of f and g. Where a level's rule would miss part of one, as it does a well that is
 * smaller than a cell, the fine cells concerned are integrated piece by piece. So a source has its
 * true rate on every level. */
#ifndef SOLVER_PROBLEMS_SOURCES_H
#define SOLVER_PROBLEMS_SOURCES_H

#include "solver/fem/subdivision.h"
#include "solver/problems/level.h"

enum source_kind { SOURCE_F, SOURCE_G, SOURCE_KINDS };

struct source {
    struct datum datum;
    unsigned terms;                    /* those of the problem's loads that it makes, as bits */
    int outputs[MAX_FUNCTIONAL_TERMS]; /* for each of them, which of the datum's values it has */
    struct subdivision subdivision;    /* with no pieces if the source is constant */
    struct shortfall missed;           /* by the level's rule */
    bool mended;                       /* the load takes the pieces instead */
};

enum saddle_status source_examine(struct arena *arena, const struct level *level,
                                  enum source_kind kind, struct source *source);

/* As functional_add_load() with the problem's loads. */
enum saddle_status sources_add_load(const struct level *level, const struct vector *loads);

#endif
