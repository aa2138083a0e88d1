/* The fields of `algorithm`. Which of them a method has follows from its traits in algorithms.c. */
#include "solver/job/combinations.h"
#include "solver/job/fields/field.h"

#include <limits.h>
#include <math.h>

static double default_type(const struct job *job, const struct mesh *mesh)
{
    return combination_usual(job, mesh).algorithm;
}

static bool has_traction(const struct saddle_problem *problem)
{
    for (int c = 0; c < problem->boundary_count; c++)
        if (problem->boundary[c].type == SADDLE_TRACTION)
            return true;
    return false;
}

/* Bacuta and Monk's values serve for div-curl in 2D. Elsewhere their r0 ends levels too soon. In a
 * viscous flow a larger R0 halves the error, and an open boundary needs alpha < 1. */
static bool is_lbb_free_flow(const struct job *job)
{
    return algorithm_has(job, METHOD_LBB_FREE) && problem_has(&job->problem, SYSTEM_VISCOUS);
}

static double default_alpha(const struct job *job, const struct mesh *mesh)
{
    if (is_lbb_free_flow(job))
        return 0.9;
    /* With an open boundary, or velocities that jump, the Schur complement may reach `dimension`
     * times M. */
    if (material_is_general(job)) /* and each term of its preconditioner may add about as much */
        return 1.0 / (1 + job_dimension(job, mesh));
    if (has_traction(&job->problem) || job->element == SADDLE_CR_P0)
        return 1.5 / job_dimension(job, mesh);
    return job->element == SADDLE_P2_P0 ? 0.8 : 1;
}

static double default_R0(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    return is_lbb_free_flow(job) ? algorithm_find(job->algorithm.type)->viscous_R0 : 2;
}

static double default_r0(const struct job *job, const struct mesh *mesh)
{
    return is_lbb_free_flow(job) || job_dimension(job, mesh) == 3 ? INFINITY : 3;
}

static double default_velocity(const struct job *job, const struct mesh *mesh)
{
    /* Krylov steps, inside or around the iteration, make up for a poor multigrid cycle. */
    const bool stationary = algorithm_has(job, METHOD_STATIONARY);
    if (stationary && mesh && system_size(job, mesh->dimension).sweeps_are_slow)
        return SADDLE_VELOCITY_EXACT;
    return SADDLE_VELOCITY_MULTIGRID;
}

/* Any other R0 than the default was chosen for the paper's norm. */
static double default_schur(const struct job *job, const struct mesh *mesh)
{
    const bool own_R0 = is_lbb_free_flow(job) && job->algorithm.R0 != default_R0(job, mesh);
    return own_R0 ? SCHUR_MASS : SCHUR_AUTO;
}

static double default_pressure(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    return job->element == SADDLE_P1_P1_PSPG ? SADDLE_STEP_SOR : SADDLE_STEP_MASS;
}

static double default_cycle(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    return algorithm_has(job, METHOD_NESTED) ? SADDLE_CYCLE_VARIABLE_V : SADDLE_CYCLE_W;
}

/* They overshoot in a duct whose coarse grid is mostly wall, and are slow for P2 on tetrahedra. */
static bool suits_plain_cycles(const struct job *job, const struct mesh *mesh)
{
    return mesh_is_well_shaped(mesh) &&
           (mesh->dimension == 2 ||
            (job->element == SADDLE_P1_P1_PSPG && mesh->facet_count < 0.65 * mesh->cell_count));
}

/* The paper's cycle stays where it is fast, and where a given constant puts it on trial. */
static double default_acceleration(const struct job *job, const struct mesh *mesh)
{
    const struct saddle_algorithm *algorithm = &job->algorithm;
    const bool fast =
        job->domain.type != SADDLE_MESH && job->domain.grading == 1 && !has_traction(&job->problem);
    const bool on_trial = algorithm->cycles != SADDLE_AUTO || algorithm->omega != SADDLE_AUTO ||
                          algorithm->tolerance == 0;
    if (fast || on_trial)
        return ACCELERATION_NONE;
    const bool may_do_without = algorithm_has(job, METHOD_NESTED) && job->target_error == 0 &&
                                job->domain.grading == 1 && mesh && suits_plain_cycles(job, mesh);
    return may_do_without ? ACCELERATION_AUTO : ACCELERATION_KRYLOV;
}

static double default_steps(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    if (algorithm_has(job, METHOD_INNER_KRYLOV))
        return 2;
    /* With the steps of the other classes, `diagonal` often diverges whatever omega is. */
    const int steps = job->element == SADDLE_P2_P1 ? 6 : 4;
    return job->algorithm.smoother == SADDLE_SMOOTHER_DIAGONAL ? 2 * steps : steps;
}

static double default_tolerance(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    if (!algorithm_has(job, METHOD_HYBRID))
        return 1e-8;
    return job->target_error > 0 ? fmax(fmin(1e-6, job->target_error / 1000), 1e-12) : 1e-6;
}

static const struct range range_steps = {1, 10000, .whole = true};

/* clang-format off */
const struct choices pressure_choices = CHOICES(
    [SADDLE_STEP_MASS] = {"mass", .title = "Mass", "The diagonal of the mass matrix"},
    [SADDLE_STEP_SOR] = {"sor", .title = "SOR", "One sweep on the stabilization"},
    [SADDLE_STEP_SSOR] = {"ssor", .title = "SSOR", "A symmetric sweep on the stabilization"},
    [SADDLE_STEP_JACOBI] = {"jacobi", .title = "Jacobi", "The diagonal of the stabilization"});

const struct field algorithm_fields[] = {
    {"type", KIND_CHOICE, AT(job.algorithm.type), "Algorithm", "The method.",
     .choices = &algorithm_choices, .default_rule = default_type},
    {"alpha", KIND_NUMBER, AT(job.algorithm.alpha), "alpha", "The length of a pressure step.",
     .applies_to = METHOD_FIXED_STEP, .default_rule = default_alpha, .range = &range_positive},
    {"R0", KIND_NUMBER, AT(job.algorithm.R0), "R0",
     "A level ends when the last pressure update is R0 times the velocity update; null is off.",
     .applies_to = METHOD_LBB_FREE, .default_rule = default_R0, .range = &range_positive,
     .null_is_off = true},
    {"r0", KIND_NUMBER, AT(job.algorithm.r0), "r0",
     "A level ends when the velocity update falls r0-fold in one step; null is off.",
     .applies_to = METHOD_LBB_FREE, .default_rule = default_r0, .range = &range_positive,
     .null_is_off = true},
    {"report", KIND_CHOICE, AT(job.algorithm.report), "Report", "The iterate that a row describes.",
     .applies_to = METHOD_LBB_FREE, .default_value = SADDLE_REPORT_ACCEPTED,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_REPORT_ACCEPTED] = {"accepted", .title = "Accepted",
             "The iterate that goes to the next level"},
         [SADDLE_REPORT_TRIAL] = {"trial", .title = "Trial",
             "The rejected step, as in the paper's tables"})},
    {"inner", KIND_CHOICE, AT(job.algorithm.inner), "Inner solver",
     "How the velocity is solved for.",
     .applies_to = METHOD_CASCADIC | METHOD_LBB_FREE, .default_value = SADDLE_INNER_AUTO,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_INNER_AUTO] = {"auto", .title = "Automatic", "The faster one that applies"},
         [SADDLE_INNER_MULTIGRID] = {"multigrid", .title = "Multigrid"},
         [SADDLE_INNER_CHOLESKY] = {"cholesky", .title = "Cholesky",
             "Exact solves, as in the papers"})},
    {"velocity", KIND_CHOICE, AT(job.algorithm.velocity), "Velocity preconditioner",
     "It is scaled as the method's theorem needs.",
     .applies_to = METHOD_INEXACT, .default_rule = default_velocity,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_VELOCITY_MULTIGRID] = {"multigrid", .title = "Multigrid", "One V-cycle"},
         [SADDLE_VELOCITY_IDENTITY] = {"identity", .title = "Identity", "Scaling alone"},
         [SADDLE_VELOCITY_EXACT] = {"exact", .title = "Exact", "The classical method"})},
    {"schur", KIND_CHOICE, AT(job.schur), "Pressure preconditioner",
     "What stands in for the Schur complement of a Stokes problem.",
     .applies_to = METHOD_CASCADIC | METHOD_INEXACT, .default_rule = default_schur,
     .choices = &(const struct choices)CHOICES(
         [SCHUR_AUTO] = {"auto", .title = "Automatic",
             "Two levels where the domain is long or narrow"},
         [SCHUR_MASS] = {"mass", .title = "Mass matrix", "As in the papers"},
         [SCHUR_TWO_LEVEL] = {"two-level", .title = "Two levels",
             "With a coarse solve for the smooth pressures"})},
    {"krylov", KIND_CHOICE, AT(job.algorithm.krylov), "Inner iteration",
     "The steps on the velocity.",
     .applies_to = METHOD_INNER_KRYLOV, .default_value = SADDLE_KRYLOV_CG,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_KRYLOV_CG] = {"cg", .title = "Conjugate gradients"},
         [SADDLE_KRYLOV_STEEPEST_DESCENT] = {"steepest-descent", .title = "Steepest descent"})},
    {"smoother", KIND_CHOICE, AT(job.algorithm.smoother), "Smoother",
     "The class of block smoother.",
     .applies_to = METHOD_MULTIGRID, .default_value = SADDLE_SMOOTHER_LOWER,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_SMOOTHER_LOWER] = {"lower", .title = "Lower triangular",
             "Velocity, then pressure"},
         [SADDLE_SMOOTHER_UPPER] = {"upper", .title = "Upper triangular",
             "Pressure, then velocity"},
         [SADDLE_SMOOTHER_DIAGONAL] = {"diagonal", .title = "Diagonal",
             "Both from the old values"},
         [SADDLE_SMOOTHER_FACTORIZATION] = {"factorization", .title = "Factorization",
             "Approximate block LU"},
         [SADDLE_SMOOTHER_SYMMETRIC] = {"symmetric", .title = "Symmetric",
             "Velocity, pressure, velocity"})},
    {"pressure", KIND_CHOICE, AT(job.algorithm.pressure), "Pressure step",
     "What stands in for the Schur complement.",
     .applies_to = METHOD_MULTIGRID, .default_rule = default_pressure,
     .choices = &pressure_choices},
    {"omega", KIND_NUMBER, AT(job.algorithm.omega), "omega",
     "The damping of the pressure step; \"auto\" estimates it.",
     .applies_to = METHOD_MULTIGRID, .may_be_auto = true, .range = &range_positive},
    {"cycle", KIND_CHOICE, AT(job.algorithm.cycle), "Cycle", "The shape of a cycle.",
     .applies_to = METHOD_MULTIGRID, .default_rule = default_cycle,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_CYCLE_V] = {"V", .title = "V-cycle"},
         [SADDLE_CYCLE_W] = {"W", .title = "W-cycle"},
         [SADDLE_CYCLE_VARIABLE_V] = {"variable-V", .title = "Variable V-cycle",
             "More steps on coarser levels"})},
    {"acceleration", KIND_CHOICE, AT(job.acceleration), "Acceleration",
     "Krylov steps around the cycles make them converge in ducts and on stretched cells.",
     .applies_to = METHOD_MULTIGRID, .default_rule = default_acceleration,
     .choices = &(const struct choices)CHOICES(
         [ACCELERATION_AUTO] = {"auto", .title = "Automatic",
             "None in the paper's setting, and else Krylov on the levels that need it"},
         [ACCELERATION_NONE] = {"none", .title = "None", "Plain cycles, as in the paper"},
         [ACCELERATION_KRYLOV] = {"krylov", .title = "Krylov",
             "The cycle preconditions a Krylov method"})},
    {"steps", KIND_NUMBER, AT(job.algorithm.steps), "Steps",
     "Smoothing steps, pre plus post; for nonlinear-uzawa, inner steps.",
     .applies_to = METHOD_MULTIGRID | METHOD_INNER_KRYLOV, .default_rule = default_steps,
     .range = &range_steps},
    {"cycles", KIND_NUMBER, AT(job.algorithm.cycles), "Cycles",
     "Cycles on each level; \"auto\" goes on until the iteration error is small.",
     .applies_to = METHOD_NESTED, .may_be_auto = true, .range = &range_steps},
    {"tolerance", KIND_NUMBER, AT(job.algorithm.tolerance), "Tolerance",
     "The reduction of the residual; 0 takes limits.iterations steps. For hybrid-cg, the error and "
     "the loss of mass beside the flow.",
     .applies_to = METHOD_TO_TOLERANCE | METHOD_HYBRID, .default_rule = default_tolerance,
     .range = RANGE(0, 1, .below = true)},
    {"start", KIND_CHOICE, AT(job.algorithm.start), "Start", "The first iterate on each level.",
     .applies_to = METHOD_TO_TOLERANCE, .default_value = SADDLE_START_ZERO,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_START_ZERO] = {"zero", .title = "Zero"},
         [SADDLE_START_ONES] = {"ones", .title = "Ones", "Velocity 1, pressure 0"},
         [SADDLE_START_RANDOM] = {"random", .title = "Random"})},
    {"seed", KIND_NUMBER, AT(job.algorithm.seed), "Seed", "Of the random start.",
     .applies_to = METHOD_TO_TOLERANCE, .default_value = 1,
     .range = RANGE(0, INT_MAX, .whole = true)},
    {0},
};
/* clang-format on */
