/* A job as the solver sees it. The structures of saddle.h are released and cannot gain a field, so
 * this one has their members and the options that came later. Each has a row in
 * solver/job/fields/, with its default and the values that it may take. */
#ifndef SOLVER_BASE_SETTINGS_H
#define SOLVER_BASE_SETTINGS_H

#include "solver/base/tensor.h"
#include "solver/saddle.h"

struct arena;
struct fields;
struct mesh;
struct more_columns;
struct more_outputs;
struct patches;

/* An entry of domain.curves: a circle or sphere, a cylinder, or a level set. */
struct curve_entry {
    const char *on;
    struct coordinates {
        double at[3];
        int count; /* 0 if they are not given */
    } center, axis;
    double radius;
    const char *level_set;
};

/* An entry of domain.periodic: the names of two boundaries. */
struct periodic_pair {
    const char *sides[2];
};

/* What the program around a job may add to it. Any function may be NULL. */
struct job_host {
    void *user;
    /* Asked at each step and between the phases of a level. A failure ends the job. */
    enum saddle_status (*may_continue)(void *user, struct saddle_error *error);
    /* A step on a level before levels.first, which the monitor does not see. */
    void (*watch_lead_in)(void *user, const struct saddle_step *step);
    /* With output.solution: the last level's fields, which last until it returns. */
    enum saddle_status (*take_fields)(void *user, struct arena *scratch,
                                      const struct fields *fields);
    /* With output.matrices: each file's name and size, and then its bytes. False is a failure. */
    bool (*begin_file)(void *user, const char *name, int64_t size);
    bool (*add_to_file)(void *user, const void *bytes, size_t size);
    /* As the monitor's `row` and `outputs`, with what has been added to them since the release. */
    void (*take_row)(void *user, const struct saddle_row *row, const struct more_columns *more);
    void (*take_outputs)(void *user, const struct saddle_outputs *outputs,
                         const struct more_outputs *more);
    bool wants_detail; /* among those outputs, with output.solution; see outputs/detail.h */
};

struct named_integral {
    const char *name, *of;
    const char *const *on; /* names of the mesh; none for the whole domain */
    int on_count;
};

/* A coefficient or a source that is given region by region. The job has `stand_ins` in the place of
 * its formulas, and knows them by their addresses; see problems/regional.h. */
struct regional_value {
    const struct regional_value *next;
    struct regional_entry {
        const char *region; /* NULL for the rest of the cells, in the last entry */
        const char *texts[MAX_TENSOR_ENTRIES]; /* NULL after the last */
    } * entries;
    int entry_count;
    int size; /* the most formulas in an entry */
    char stand_ins[MAX_TENSOR_ENTRIES][sizeof "by region"];
};

/* What samples show of the coefficients of a fluid or a solid; see problems/material.h. */
struct material_survey {
    double viscosity, contrast; /* its geometric mean, and its greatest value over its least */
    double reaction;            /* the greatest */
    double softest;             /* the least viscosity */
    int resolving_cuts; /* on grids with so many pieces to an edge, they change little in a cell */
    bool viscosity_varies, reaction_varies, compressible;
    bool viscosity_in_cells, reaction_in_cells; /* it varies there, and not only between regions */
    bool rough;       /* the viscosity jumps inside the cells on which multigrid would end */
    bool banded;      /* but in few of them; see problems/jump_band.h */
    double cut_cells; /* such cells, over n^(dimension - 1) for n pieces to a coarse edge */
    enum material_fault { NO_MATERIAL_FAULT, FAULT_IN_VISCOSITY, FAULT_IN_REACTION } fault;
    double fault_at[3];
    double slenderness; /* the domain's extent over its thickness */
    int oblique_facets; /* see problems/oblique.h */
    double free_facets; /* in 3D: each counts by the share of its components that are free */
    bool may_turn;      /* they leave a rotation free */
};

struct job {
    struct saddle_problem problem;
    /* One formula, or a tensor by rows. It takes the place of the problem's, which holds 2 x 2. */
    const char *permeability[MAX_TENSOR_ENTRIES];
    const char *gravity[3];
    const char *reaction, *young, *poisson;
    enum stress { STRESS_GRADIENT = 1, STRESS_SYMMETRIC } stress;
    const struct regional_value *regional; /* a list */
    struct material_survey material;       /* set by job_complete() */
    struct saddle_domain domain;
    /* The domain's mesh with its regions and further boundaries; NULL to make it of `domain`. */
    const struct mesh *named_mesh;
    const struct curve_entry *curves; /* job_prepare() makes these of any that the domain has */
    int curve_count;
    const struct periodic_pair *periodic;
    int periodic_count;
    bool adrift; /* set by job_complete(): nothing keeps a periodic flow from moving as a whole */
    const struct patches *patches; /* the curved sides in the mesh's file; may be NULL */
    double stretch; /* the greatest of the triangles of a user's mesh, or else 0; see struct mesh */
    enum saddle_element element;
    struct saddle_algorithm algorithm;
    enum schur_choice { SCHUR_AUTO, SCHUR_MASS, SCHUR_TWO_LEVEL } schur;
    enum acceleration { ACCELERATION_AUTO, ACCELERATION_NONE, ACCELERATION_KRYLOV } acceleration;
    struct saddle_level_change level_change;
    /* Some option of the algorithm is given. The default is then the usual one for the dimension,
     * whose options those must be, even if another would be faster. */
    bool names_options;
    bool algorithm_is_default; /* set by job_complete() */
    int first_level, last_level;
    double target_error;         /* relative; 0 for none */
    const char *target_quantity; /* whose error that bounds; NULL for the fields' */
    int threads;
    int iteration_limit; /* per level */
    double memory_limit_mb;
    /* Called with the monitor's `user` before a finer level takes any memory. May be NULL. */
    void (*before_level)(void *user, int level);
    struct saddle_output output;
    bool matrices; /* output.matrices */
    bool l2_error;
    const struct named_integral *integrals;
    int integral_count;
    struct job_host host;
};

/* 0 unless the job has a target for the errors of its fields. */
static inline double job_field_target(const struct job *job)
{
    return job->target_quantity ? 0 : job->target_error;
}

static inline enum saddle_status job_may_continue(const struct job *job, struct saddle_error *error)
{
    return job->host.may_continue ? job->host.may_continue(job->host.user, error) : SADDLE_OK;
}

#endif
