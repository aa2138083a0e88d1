/* A job's quantities on each level that it reports, and their error bars. */
#ifndef SOLVER_OUTPUTS_SERIES_H
#define SOLVER_OUTPUTS_SERIES_H

#include "solver/outputs/error_bar.h"
#include "solver/outputs/gauges.h"

struct series {
    struct gauges gauges;
    struct observation *observations; /* by quantity, and then by level */
    int level_count, room;
    int target; /* the quantity that target_error names, or -1 */

    /* On the last level that was sharpened: how far that moved each quantity, and the residual at
     * which the method had stopped. They foretell the iteration errors of later levels. */
    double *moves, residual;
    void *memory; /* see sharpen() */

    bool data_jump; /* inside the latest level's cells */
};

/* What one level gives. */
struct level_outputs {
    struct pair x; /* the solution that was read: the method's, or a sharpened copy */
    struct readings readings;
    struct error_bar *bars; /* by quantity */
};

/* Whether the job has levels enough for error bars, a method that leaves an iteration error, and a
 * reason to afford it on this level. */
bool series_may_sharpen(const struct job *job, int level, double unknowns);

enum saddle_status series_create(struct arena *arena, const struct job *job,
                                 const struct method *method, const struct level *level,
                                 struct series *series);

/* For a level that has been solved, and still has its loads. The outputs go on `arena`. */
enum saddle_status series_add_level(struct arena *arena, struct series *series,
                                    struct level_state *state, struct level_outputs *outputs);

/* Fills in that level's error bars, once the change in its fields has been measured. */
void series_judge(const struct series *series, const struct level_state *state,
                  struct error_bar *bars);

/* The latest observation of a quantity. Those of earlier levels lie before it. */
static inline struct observation *series_latest(const struct series *series, int quantity)
{
    return &series->observations[(size_t)quantity * series->room + series->level_count - 1];
}

#endif
