/* A study's `vary`: for each varied field, an axis of values. */
#ifndef SCHEMA_VARY_H
#define SCHEMA_VARY_H

#include "schema/reader.h"

enum { VARY_MAX_AXES = 16 };

struct axis {
    const char *path;    /* as path_spell() gives it */
    const char *pointer; /* into the study */
    cJSON *values;
    const cJSON *value; /* the current one */
    int index, count;
    bool is_list; /* and not a range */
};

struct vary {
    struct axis axes[VARY_MAX_AXES];
    int axis_count;
    double job_count;
};

/* With the reader's pointer at `vary`. Each axis starts at its first value. */
void vary_read(struct reader *reader, const cJSON *json, struct vary *vary);

/* Steps to the next combination, the last axis fastest. False after the last. */
bool vary_next(struct vary *vary);

/* Numbers the combinations from 0, and so those of only some axes: the ones whose path is within
 * one of the `groups`, a list that ends with NULL. NULL itself stands for all. */
int vary_number(const struct vary *vary, const char *const *groups);

/* How many such numbers there are. */
int vary_count(const struct vary *vary, const char *const *groups);

/* Sets the current values in a spec. Returns the axis whose path is not there, or NULL. */
const struct axis *vary_apply(const struct vary *vary, cJSON *spec);

/* Appends "algorithm = cmu, element = p2-p0". */
void vary_describe(struct buffer *out, const struct vary *vary);

/* The paths of the columns that tell the jobs apart. */
cJSON *vary_paths(const struct vary *vary);

void vary_release(struct vary *vary);

#endif
