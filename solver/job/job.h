/* A job's defaults and checks. job_prepare() does all of it; the steps are offered to callers that
 * want every fault and not only the first. */
#ifndef SOLVER_JOB_JOB_H
#define SOLVER_JOB_JOB_H

#include "solver/mesh/mesh.h"

enum {
    JOB_MAX_LEVEL = 24,
    JOB_MAX_ITEMS = 1000, /* in a list of conditions, curves, probes or boundary names */
    JOB_MAX_INTEGRALS = 100,
    JOB_MAX_NAME = 100, /* of an integral, in bytes */
    /* On more cells the flux balance would stall a check, and is left to the solve. */
    JOB_QUICK_CELLS = 50000,
};

/* A job that leaves every choice to the library. */
struct job job_default(void);

/* Fills in the defaults, builds the coarse mesh and checks the job. From then on:
 *
 * - Every choice is set, and every number but these, which may stay SADDLE_AUTO: algorithm.omega,
 *   algorithm.cycles, and level_change.constant (with `order` and `measure` set all the same).
 *   `inner` may stay auto.
 * - Either the exact solution is set, and then f, g, sigma and `boundary` are not, or else all data
 *   of the problem are set, to "0" where they were missing. So is its coefficient.
 * - Every formula parses, the viscosity is positive where it was sampled, and every boundary name
 * is known.
 * - Problem, dimension, element and algorithm are a valid combination.
 * - base_level <= first_level <= last_level, and the last level is estimated to fit the memory. */
enum saddle_status job_prepare(struct arena *arena, struct job *job, const struct mesh **mesh);

/* Where faults go. `pointer` names the field as in a JSON spec: "/algorithm/alpha". */
struct job_faults {
    void (*report)(void *user, const char *pointer, const char *message); /* may be NULL */
    void *user;
    int count;
    bool stand_ins; /* some values could not be read, so what the data add up to means nothing */
    bool quick;     /* what must visit every cell is left to the check before the solve */
};

void job_fault(struct job_faults *faults, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

enum { JOB_POINTER_SIZE = 96 + 2 * MESH_MAX_NAME };

struct job_pointer {
    char text[JOB_POINTER_SIZE];
};

/* Joins the parts, with a user's `key` as one step, escaped as in RFC 6901. */
struct job_pointer job_pointer_to(const char *group, const char *member, const char *key,
                                  const char *rest);

/* Fills in what mesh_of_domain() needs. */
void job_complete_domain(struct saddle_domain *domain);

/* Replaces the mesh by one that is cut where a condition names facets inside the domain, split
 * where a cell does not suit a curve or the element, bent by its curves, and joined along its
 * periodic sides. Faulty curves and pairs are left to job_check(). */
enum saddle_status job_shape_mesh(struct arena *arena, const struct job *job,
                                  const struct mesh **mesh);

/* These two take any job whose choices are within their enums. `mesh` is NULL if the domain has
 * none to give. */
void job_complete(struct job *job, const struct mesh *mesh);
void job_check(const struct job *job, const struct mesh *mesh, struct job_faults *faults);

/* The part of job_check() that looks at the problem's data. */
void job_check_problem(const struct job *job, const struct mesh *mesh, struct job_faults *faults);

/* The part that looks at `curves`. */
void job_check_curves(const struct job *job, const struct mesh *mesh, struct job_faults *faults);

/* The part that looks at `periodic`. With `sound_data`, the formulas are known to parse. */
void job_check_periodic(const struct job *job, const struct mesh *mesh, bool sound_data,
                        struct job_faults *faults);

/* The part that needs everything else to be sound: that the data admit exactly one solution. */
void job_check_boundary(const struct job *job, const struct mesh *mesh, struct job_faults *faults);

/* The part that looks at the outputs' names, the integrals, and the target's quantity. */
void job_check_quantities(const struct job *job, const struct mesh *mesh,
                          struct job_faults *faults);

/* Reports, at `pointer`, each of the names that the mesh does not know. */
void job_check_names(const char *const *names, int count, const struct mesh *mesh,
                     const char *pointer, struct job_faults *faults);

bool job_has_exact_solution(const struct saddle_problem *problem);

/* The dimension that the defaults assume: 2 for a user's mesh that could not be read. */
int job_dimension(const struct job *job, const struct mesh *mesh);

/* The last level estimated to fit the job's memory limit and `unknowns`; base_level - 1 if none
 * does. The job's combination must be valid. */
int job_last_level_within(const struct job *job, const struct mesh *mesh, double unknowns);

/* What a job may use by default: most of this machine's memory. */
double job_machine_memory_mb(void);

#endif
