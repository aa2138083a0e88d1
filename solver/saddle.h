/* libsaddle: multilevel solvers for Stokes, div-curl and Darcy problems.
 *
 * Start from saddle_job_default(), set what differs, and call saddle_solve(). The fields mirror
 * the JSON job spec of release 0.1.0, and their layout is frozen. The library borrows every pointer
 * in a job, prints nothing and keeps no state between calls. */
#ifndef SADDLE_H
#define SADDLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum saddle_status {
    SADDLE_OK,
    SADDLE_INVALID_INPUT,
    SADDLE_OUT_OF_MEMORY,
    SADDLE_DIVERGED,
    SADDLE_STAGNATED,
    SADDLE_ITERATION_LIMIT,
    SADDLE_NON_FINITE,
    SADDLE_SINGULAR,
    SADDLE_INCOMPATIBLE_DATA,
    SADDLE_TARGET_NOT_MET,
    SADDLE_OUTPUT_FAILED,
    SADDLE_MISSING_LIBRARY,
    SADDLE_CANCELLED, /* saddle_solve() returns neither this nor the next */
    SADDLE_TIME_LIMIT,
};

struct saddle_error {
    enum saddle_status status;
    char message[512]; /* the cause and the cure */
};

/* In a job, the library chooses a number that is SADDLE_AUTO, and a choice or text that is 0. */
#define SADDLE_AUTO (-1)

struct saddle_parameter {
    const char *name;
    double value;
};

struct saddle_condition {
    enum saddle_condition_type {
        SADDLE_VELOCITY = 1,
        SADDLE_TRACTION,
        SADDLE_PRESSURE,
        SADDLE_FLUX,
        SADDLE_SLIP,
        SADDLE_DISPLACEMENT
    } type;
    const char *const *on; /* boundary names, or tags in decimal */
    int on_count;
    const char *value[3];
};

/* All data are formulas. */
struct saddle_problem {
    enum saddle_problem_type {
        SADDLE_STOKES = 1,
        SADDLE_DIV_CURL,
        SADDLE_DARCY,
        SADDLE_ELASTICITY
    } type;
    const char *exact_u[3], *exact_p, *exact_h[2];
    const char *f[3], *g, *sigma;
    const char *viscosity, *mu;
    const char *permeability[4]; /* one scalar, or a tensor by rows */
    const struct saddle_parameter *parameters;
    int parameter_count;
    const struct saddle_condition *boundary;
    int boundary_count;
};

struct saddle_boundary {
    const char *name;  /* may be NULL */
    int tag;           /* 0 for none */
    const int *facets; /* `dimension` vertices each */
    int facet_count;
};

struct saddle_mesh {
    int dimension;
    const double *vertices; /* `dimension` coordinates each */
    int vertex_count;
    const int *cells; /* `dimension` + 1 vertices each, from 0 */
    int cell_count;
    const struct saddle_boundary *boundaries;
    int boundary_count;
};

struct saddle_curve {
    const char *on;
    double center[2], radius;
};

struct saddle_domain {
    enum saddle_domain_type {
        SADDLE_UNIT_SQUARE = 1,
        SADDLE_L_SHAPE,
        SADDLE_UNIT_CUBE,
        SADDLE_MESH
    } type;
    enum saddle_pattern { SADDLE_UNION_JACK = 1, SADDLE_DIAGONAL, SADDLE_ANTI_DIAGONAL } pattern;
    int missing_quadrant;
    double grading;
    const struct saddle_mesh *mesh;
    const struct saddle_curve *curves;
    int curve_count;
};

enum saddle_element {
    SADDLE_P2_P1 = 1,
    SADDLE_P2_P0,
    SADDLE_P1_P0,
    SADDLE_P1_P1,
    SADDLE_P1_P1_PSPG,
    SADDLE_P1_Q0,
    SADDLE_RT0_P0,
    SADDLE_MINI,
    SADDLE_CR_P0
};

struct saddle_algorithm {
    enum saddle_algorithm_type {
        SADDLE_CMU = 1,
        SADDLE_CMUG,
        SADDLE_CMUCG,
        SADDLE_MIUS,
        SADDLE_MI2US,
        SADDLE_INEXACT_UZAWA,
        SADDLE_NONLINEAR_UZAWA,
        SADDLE_BPCG,
        SADDLE_MULTIGRID,
        SADDLE_FMG,
        SADDLE_DIRECT,
        SADDLE_HYBRID_CG
    } type;
    enum saddle_inner { SADDLE_INNER_AUTO, SADDLE_INNER_MULTIGRID, SADDLE_INNER_CHOLESKY } inner;
    double alpha;
    double R0, r0; /* INFINITY turns a test off */
    enum saddle_report { SADDLE_REPORT_ACCEPTED = 1, SADDLE_REPORT_TRIAL } report;
    enum saddle_velocity {
        SADDLE_VELOCITY_MULTIGRID = 1,
        SADDLE_VELOCITY_IDENTITY,
        SADDLE_VELOCITY_EXACT
    } velocity;
    enum saddle_krylov { SADDLE_KRYLOV_CG = 1, SADDLE_KRYLOV_STEEPEST_DESCENT } krylov;
    enum saddle_smoother {
        SADDLE_SMOOTHER_LOWER = 1,
        SADDLE_SMOOTHER_UPPER,
        SADDLE_SMOOTHER_DIAGONAL,
        SADDLE_SMOOTHER_FACTORIZATION,
        SADDLE_SMOOTHER_SYMMETRIC
    } smoother;
    enum saddle_pressure_step {
        SADDLE_STEP_MASS = 1,
        SADDLE_STEP_SOR,
        SADDLE_STEP_SSOR,
        SADDLE_STEP_JACOBI
    } pressure;
    enum saddle_cycle { SADDLE_CYCLE_V = 1, SADDLE_CYCLE_W, SADDLE_CYCLE_VARIABLE_V } cycle;
    double omega; /* SADDLE_AUTO estimates it */
    int steps, cycles;
    double tolerance;
    enum saddle_start { SADDLE_START_ZERO = 1, SADDLE_START_ONES, SADDLE_START_RANDOM } start;
    int seed;
};

struct saddle_level_change {
    double constant; /* SADDLE_AUTO leaves a level by the estimated errors instead */
    double order;
    enum saddle_measure { SADDLE_MEASURE_H = 1, SADDLE_MEASURE_UNKNOWNS } measure;
    enum saddle_residual { SADDLE_RESIDUAL_PREVIOUS = 1, SADDLE_RESIDUAL_CURRENT } residual;
};

struct saddle_output {
    bool solution, iteration_errors, stream_function, inf_sup;
    const double (*probes)[3];
    int probe_count;
    const char *const *boundaries;
    int boundary_count;
};

struct saddle_job {
    struct saddle_problem problem;
    struct saddle_domain domain;
    enum saddle_element element;
    struct saddle_algorithm algorithm;
    struct saddle_level_change level_change;
    int first_level, last_level;
    double target_error; /* 0 for none */
    int threads;
    int iteration_limit; /* per level */
    double memory_limit_mb;
    struct saddle_output output;
};

/* In results, what is unknown is NaN. */
struct saddle_step {
    int level, iteration;
    double residual, threshold, error_u, error_p;
};

struct saddle_row {
    int level, iterations;
    int64_t unknowns;
    double h, residual;
    double error_u, rate_u, error_p, rate_p, estimate_u, estimate_p;
    double convergence_factor, work_units, omega, inf_sup;
    double gamma, delta, rho, delta_threshold; /* of the inexact Uzawa theorems */
    double seconds, setup_seconds, load_seconds, solve_seconds, error_seconds;
    const char *stop; /* why the level ended; a static string */
};

/* A triangulated picture of bounded size: the domain in 2D, a plane of constant z in 3D. */
struct saddle_sample {
    const double (*points)[3], (*u)[3], *p;
    int point_count;
    const int (*triangles)[3];
    int triangle_count;
    int level; /* whose mesh the triangles follow */
};

struct saddle_outputs {
    const struct saddle_probe {
        double at[3], u[3], p, psi;
    } * probes; /* in the order of the job's */
    const struct saddle_force {
        double force[3], flux;
    } * boundaries;
    double psi_min, psi_max;
    const struct saddle_sample *sample; /* with output.solution */
    int dimension;
};

/* Any callback may be NULL. Its arguments live until it returns. */
struct saddle_monitor {
    void *user;
    void (*step)(void *user, const struct saddle_step *step);
    void (*row)(void *user, const struct saddle_row *row);
    void (*warning)(void *user, const char *message);
    void (*outputs)(void *user, const struct saddle_outputs *outputs);
    /* With output.solution: the next piece of the VTU file. Return false to give up. */
    bool (*vtu)(void *user, const void *bytes, size_t size);
};

struct saddle_job saddle_job_default(void);

/* Reports a row for each level. After a failure, the rows already reported stand. */
enum saddle_status saddle_solve(const struct saddle_job *job, const struct saddle_monitor *monitor,
                                struct saddle_error *error);

/* A stable name, such as "diverged". */
const char *saddle_status_code(enum saddle_status status);

const char *saddle_version(void);

#ifdef __cplusplus
}
#endif
#endif
