/* From a JSON job spec to a checked job, or to all its faults. Thread-safe. */
#ifndef SCHEMA_SPEC_H
#define SCHEMA_SPEC_H

#include "schema/json.h"
#include "solver/mesh/mesh.h"

enum {
    SPEC_MAX_FAULTS = 100,
    SPEC_MAX_TEXT = 1000, /* characters of a name or description */
    SPEC_MAX_MESH_BYTES = 256 << 20,
};

/* Where a job will run. A spec that asks for more than a cap gets the cap, and a warning. */
struct spec_context {
    int threads;          /* for a spec that names none; 0 for all cores */
    int max_threads;      /* 0 for no cap */
    double max_seconds;   /* 0 for no cap */
    double max_memory_mb; /* also the default; 0 for this machine's memory */

    /* Appends the uploaded Gmsh file `id` to `bytes`, or returns false if there is none. It is
     * called on the thread that reads the spec. NULL refuses domain.id. */
    bool (*load_mesh)(void *user, const char *id, struct buffer *bytes);
    /* Asked before each job of a study; true ends the check with a fault. May be NULL. */
    bool (*gives_up)(void *user);
    void *user;

    /* Whether to visit every cell, for the flux balance and the probes. A worker always does. */
    enum { CHECK_FULLY, CHECK_IF_CHEAP, CHECK_QUICKLY } effort;

    const char *directory;    /* where domain.file is looked for; NULL refuses it */
    struct spec_cache *cache; /* may be NULL; see schema/domain.h */
};

struct spec {
    cJSON *faults;   /* [{"pointer", "detail"}]; if there are any, only the meshes are of use */
    cJSON *warnings; /* texts about the spec itself, for result_create() */
    const struct mesh *mesh;       /* NULL if the domain is at fault */
    const struct mesh *drawn_mesh; /* before the job's cuts, and without any faulty names */
    bool mesh_has_curves;          /* its file gives the shape of its boundary */
    const int *listed_cells;       /* see struct spec_cache */

    cJSON *filled; /* with every default; reading it gives it again */
    struct job job;
    const char *name;       /* may be NULL */
    const char *mesh_id;    /* domain.id as text, or NULL */
    const char *mesh_file;  /* domain.file, or NULL */
    double seconds;         /* the time limit */
    int64_t unknowns;       /* on the last level */
    double memory_mb;       /* the estimated peak */
    double overhead_mb;     /* the share of it that is not the solver's */
    double start_memory_mb; /* less, for a job that stops at a target error: its first level's */
    double most_memory_mb;  /* more, for full multigrid if its last level needs acceleration after
                               all */
    double matrices_mb;     /* the estimated size of output.matrices, on that same level */

    struct arena arena;
    struct saddle_error error;
};

/* Never NULL. It keeps no pointer into `json`. */
struct spec *spec_read(const cJSON *json, const struct spec_context *context);
void spec_free(struct spec *spec);

static inline bool spec_is_valid(const struct spec *spec)
{
    return !spec->faults->child;
}

/* The estimated peak of a valid spec, up to a level. */
double spec_memory_mb(const struct spec *spec, int level);

/* Drops an editor's "$schema" from a spec, and moves top-level "parameters" into the problem.
 * Returns whether there were any to move. spec_read() does this to its own copy. */
bool spec_normalize(cJSON *json);

/* Of a valid spec: {"spec", "unknowns", "memory_mb", "warnings", "mesh"}; and "quantities" and
 * "matrices_mb" if it has any. */
cJSON *spec_summary(const struct spec *spec);

/* Of a valid spec: a row with the columns that its levels will have. */
cJSON *spec_blank_row(const struct spec *spec);

/* The coarse mesh with its names and its sides, thinned if it is large: MeshPicture in
 * openapi.json. NULL if the domain gives no mesh. */
cJSON *spec_mesh_picture(const struct spec *spec);

/* Appends an object with the `name` and `tag` of a boundary or a region, and returns it. */
cJSON *spec_add_group(cJSON *list, const char *name, int tag);

/* The JSON Schema of a spec, with the table of valid combinations as "x-combinations", and the
 * domains, grading and pressure steps that each element allows as "x-elements". */
cJSON *spec_schema(void);

/* [{"name", "title", "description", "spec"}], from schema/examples/. */
cJSON *spec_examples(void);

#endif
