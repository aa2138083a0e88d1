/* A study: one job for each combination of the values in `vary`. Thread-safe. */
#ifndef SCHEMA_STUDY_H
#define SCHEMA_STUDY_H

#include "schema/spec.h"

enum {
    STUDY_MAX_JOBS = 5000,
    STUDY_MAX_BYTES = 32 << 20, /* of all its specs together */
    STUDY_THOROUGH_SECONDS = 2, /* of processor time, after which jobs are checked quickly */
};

struct study_job {
    char *spec; /* filled in, as one line of JSON */
    cJSON *warnings;
    char *name, *mesh_id; /* may be NULL */
    int threads;
    int64_t unknowns;
    double seconds, memory_mb, start_memory_mb, most_memory_mb, matrices_mb; /* as in struct spec */
};

struct study {
    cJSON *faults;          /* [{"pointer", "detail"}]; if there are any, there are no jobs */
    char *name;             /* may be NULL */
    cJSON *paths;           /* of the varied fields, such as "algorithm.alpha", for tidy_rows() */
    struct study_job *jobs; /* the last field of `vary` changes fastest */
    int job_count;
};

/* Whether a document means to be a study and not a job. */
bool study_recognize(const cJSON *json);

/* Checks every job. Never NULL. It keeps no pointer into `json`. */
struct study *study_read(const cJSON *json, const struct spec_context *context);
void study_free(struct study *study);

/* The `paths` of a study whose `vary` is sound, without checking its jobs. */
cJSON *study_paths(const cJSON *json);

/* Of a valid study: for each path to a number, formula or choice, the distinct values that its
 * jobs have there, defaults included, up to 32. */
cJSON *study_values(const struct study *study);

static inline bool study_is_valid(const struct study *study)
{
    return !study->faults->child;
}

#endif
