/* The job's outputs on the last three levels, to see whether they settle. */
#ifndef SOLVER_CHECKS_TREND_H
#define SOLVER_CHECKS_TREND_H

#include "solver/methods/control/level_state.h"
#include "solver/outputs/gauges.h"

enum { TREND_LEVELS = 3 };

/* Each boundary gives a reading of the first two kinds, and each probe of the last two. */
enum reading_kind { READING_FORCE, READING_FLUX, READING_FLOW, READING_PRESSURE };

struct reading {
    enum reading_kind kind;
    int index;       /* in the job's boundaries or probes */
    double value[3]; /* without the reference pressure; NaN if there is none */
    double gross;    /* its size, if its parts did not cancel */
    double measure;  /* of the boundary; 1 for a probe */
};

struct trend {
    struct reading *levels[TREND_LEVELS]; /* the latest first; NULL if there is none */
    int count;
};

/* The readings go on the level's arena. */
enum saddle_status trend_record(struct trend *trend, const struct level_state *state,
                                const struct readings *found);

#endif
