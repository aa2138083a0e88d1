/* What a job gets for each field that it leaves to the library. */
#include "solver/job/combinations.h"
#include "solver/job/default_data.h"
#include "solver/job/estimate.h"
#include "solver/problems/darcy/hybrid.h"

#include <math.h>
#include <omp.h>

/* For a choice or a text, and for a number. */
#define DEFAULT_CHOICE(field, value) ((field) = (field) ? (field) : (value))
#define DEFAULT_NUMBER(field, value) ((field) = (field) == SADDLE_AUTO ? (value) : (field))

enum { DEFAULT_LEVEL_COUNT = 4 };

struct job job_default(void)
{
    return (struct job){
        .domain = {.missing_quadrant = SADDLE_AUTO, .grading = SADDLE_AUTO},
        .algorithm = {.alpha = SADDLE_AUTO,
                      .R0 = SADDLE_AUTO,
                      .r0 = SADDLE_AUTO,
                      .omega = SADDLE_AUTO,
                      .steps = SADDLE_AUTO,
                      .cycles = SADDLE_AUTO,
                      .tolerance = SADDLE_AUTO,
                      .seed = SADDLE_AUTO},
        .level_change = {.constant = SADDLE_AUTO, .order = SADDLE_AUTO},
        .first_level = SADDLE_AUTO,
        .last_level = SADDLE_AUTO,
        .threads = SADDLE_AUTO,
        .iteration_limit = SADDLE_AUTO,
        .memory_limit_mb = SADDLE_AUTO,
    };
}

void job_complete_domain(struct saddle_domain *domain)
{
    DEFAULT_CHOICE(domain->type, domain->mesh ? SADDLE_MESH : SADDLE_UNIT_SQUARE);
    DEFAULT_CHOICE(domain->pattern, SADDLE_UNION_JACK);
    DEFAULT_NUMBER(domain->missing_quadrant, 4);
    DEFAULT_NUMBER(domain->grading, 1);
}

/* If nothing fits all that the job names, fit less, so that the check blames the right field. */
static void complete_combination(struct job *job, const struct mesh *mesh)
{
    DEFAULT_CHOICE(job->problem.type, SADDLE_STOKES);
    const struct combination named = combination_of(job, mesh);
    const struct combination problem_alone = {named.problem, named.dimension, 0, 0};
    struct combination usual = {0, 0, SADDLE_CMUCG, SADDLE_P2_P1};
    if (!combination_at(named, 0, &usual))
        combination_at(problem_alone, 0, &usual);
    /* On flat cells the point smoothers of fmg leave errors that no coarser grid sees. */
    if (usual.algorithm == SADDLE_FMG && mesh && mesh_mean_stretch(mesh) > 10)
        usual.algorithm = SADDLE_CMUCG;
    DEFAULT_CHOICE(job->algorithm.type, usual.algorithm);
    DEFAULT_CHOICE(job->element, usual.element);
}

static bool has_traction(const struct saddle_problem *problem)
{
    for (int c = 0; c < problem->boundary_count; c++)
        if (problem->boundary[c].type == SADDLE_TRACTION)
            return true;
    return false;
}

static void complete_uzawa(struct job *job, const struct mesh *mesh, int dimension)
{
    struct saddle_algorithm *algorithm = &job->algorithm;
    const bool stokes = job->problem.type == SADDLE_STOKES;
    /* Bacuta and Monk's values serve for div-curl. For Stokes their r0 ends the first level after
     * one step, and a larger R0 halves the error. An open boundary needs alpha < 1. */
    if (stokes && (CHOICE(algorithm->type) & LBB_FREE_ALGORITHMS)) {
        DEFAULT_NUMBER(algorithm->alpha, 0.9);
        const double usual = algorithm->type == SADDLE_MIUS ? 2.5 : 3.5;
        DEFAULT_NUMBER(algorithm->R0, usual);
        /* Any other R0 was chosen for the paper's norm. */
        job->schur = algorithm->R0 == usual ? SCHUR_AUTO : SCHUR_MASS;
        DEFAULT_NUMBER(algorithm->r0, INFINITY);
    }
    /* With an open boundary the Schur complement may reach `dimension` times M. */
    if (has_traction(&job->problem))
        DEFAULT_NUMBER(algorithm->alpha, 1.5 / dimension);
    DEFAULT_NUMBER(algorithm->alpha, job->element == SADDLE_P2_P0 ? 0.8 : 1);
    DEFAULT_NUMBER(algorithm->R0, 2);
    DEFAULT_NUMBER(algorithm->r0, 3);
    DEFAULT_CHOICE(algorithm->report, SADDLE_REPORT_ACCEPTED);
    if (job->problem.type == SADDLE_DARCY && algorithm->type == SADDLE_INEXACT_UZAWA && mesh &&
        hybrid_needs_factors(job))
        DEFAULT_CHOICE(algorithm->velocity, SADDLE_VELOCITY_EXACT);
    DEFAULT_CHOICE(algorithm->velocity, SADDLE_VELOCITY_MULTIGRID);
    DEFAULT_CHOICE(algorithm->krylov, SADDLE_KRYLOV_CG);
    if (algorithm->type == SADDLE_NONLINEAR_UZAWA)
        DEFAULT_NUMBER(algorithm->steps, 2);
}

static void complete_multigrid(struct job *job)
{
    struct saddle_algorithm *algorithm = &job->algorithm;
    /* The paper's cycle stays where it is fast, and where a given constant puts it on trial. */
    const bool papers = (job->domain.type != SADDLE_MESH && job->domain.grading == 1 &&
                         !has_traction(&job->problem)) ||
                        algorithm->cycles != SADDLE_AUTO || algorithm->omega != SADDLE_AUTO ||
                        algorithm->tolerance == 0;
    DEFAULT_CHOICE(job->acceleration, papers ? ACCELERATION_NONE : ACCELERATION_KRYLOV);
    DEFAULT_CHOICE(algorithm->smoother, SADDLE_SMOOTHER_LOWER);
    DEFAULT_CHOICE(algorithm->pressure,
                   job->element == SADDLE_P1_P1_PSPG ? SADDLE_STEP_SOR : SADDLE_STEP_MASS);
    DEFAULT_CHOICE(algorithm->cycle,
                   algorithm->type == SADDLE_FMG ? SADDLE_CYCLE_VARIABLE_V : SADDLE_CYCLE_W);
    /* With the steps of the other classes, `diagonal` often diverges whatever omega is. */
    const int steps = job->element == SADDLE_P2_P1 ? 6 : 4;
    DEFAULT_NUMBER(algorithm->steps,
                   algorithm->smoother == SADDLE_SMOOTHER_DIAGONAL ? 2 * steps : steps);
}

static void complete_stopping(struct job *job)
{
    struct saddle_algorithm *algorithm = &job->algorithm;
    DEFAULT_NUMBER(algorithm->tolerance, 1e-8);
    DEFAULT_CHOICE(algorithm->start, SADDLE_START_ZERO);
    DEFAULT_NUMBER(algorithm->seed, 1);
    /* With no tolerance every step allowed is taken. Without multigrid, counts grow like h^-2, and
     * without conjugate directions like the square of a channel's length. */
    const unsigned slow = INEXACT_ALGORITHMS | CHOICE(SADDLE_CMU) | CHOICE(SADDLE_CMUG);
    if (algorithm->tolerance == 0)
        DEFAULT_NUMBER(job->iteration_limit, 100);
    DEFAULT_NUMBER(job->iteration_limit, CHOICE(algorithm->type) & slow ? 200000 : 10000);
}

static bool has_reentrant_corner(const struct mesh *mesh)
{
    for (int v = 0; mesh && mesh->reentrant && v < mesh->vertex_count; v++)
        if (mesh->reentrant[v])
            return true;
    return false;
}

/* The threshold follows the discretization error. An ungraded corner holds that to h^(2/3). */
static void complete_level_change(struct job *job, const struct mesh *mesh, int dimension)
{
    struct saddle_level_change *change = &job->level_change;
    const bool corner = has_reentrant_corner(mesh);
    double rate = job->element == SADDLE_P2_P1 ? 2 : 1;
    if (corner && job->domain.grading == 1)
        rate = 2.0 / 3;
    DEFAULT_CHOICE(change->measure, corner ? SADDLE_MEASURE_UNKNOWNS : SADDLE_MEASURE_H);
    DEFAULT_NUMBER(change->order, change->measure == SADDLE_MEASURE_H ? rate : rate / dimension);
    DEFAULT_CHOICE(change->residual, SADDLE_RESIDUAL_PREVIOUS);
}

int job_last_level_within(const struct job *job, const struct mesh *mesh, double unknowns)
{
    int level = mesh->base_level;
    for (; level <= JOB_MAX_LEVEL; level++) {
        const struct job_size size = job_estimate(job, mesh, level);
        if (size.memory_mb > job->memory_limit_mb || (double)size.unknowns > unknowns)
            break;
    }
    return level - 1;
}

/* How many unknowns the job's method solves in well under a second. */
static double quick_unknowns(const struct job *job, int dimension)
{
    const struct saddle_algorithm *algorithm = &job->algorithm;
    if ((CHOICE(algorithm->type) & INEXACT_ALGORITHMS) && job->problem.type == SADDLE_STOKES &&
        algorithm->velocity == SADDLE_VELOCITY_IDENTITY)
        return 4e3;
    if ((CHOICE(algorithm->type) & INEXACT_ALGORITHMS) &&
        algorithm->velocity == SADDLE_VELOCITY_EXACT &&
        !(job->problem.type == SADDLE_DARCY && hybrid_needs_factors(job)))
        return 4e4;
    if ((CHOICE(algorithm->type) & CASCADIC_ALGORITHMS) && job->element == SADDLE_P1_P1)
        return algorithm->type == SADDLE_CMUCG ? 1e5 : 2e4;
    if (algorithm->type == SADDLE_DIRECT)
        return dimension == 3 ? 5e3 : 4e4;
    if (dimension == 3 && algorithm->inner == SADDLE_INNER_CHOLESKY)
        return 4e4;
    /* On irregular cells each cycle costs more and gains less, and these methods take many. */
    const unsigned many_cycles =
        SINGLE_LEVEL_ALGORITHMS | (dimension == 3 ? CASCADIC_ALGORITHMS : 0);
    if ((CHOICE(algorithm->type) & many_cycles) && job->problem.type == SADDLE_STOKES &&
        (job->domain.type == SADDLE_MESH || job->domain.grading != 1))
        return 3e4;
    return 2e5;
}

static int at_least(int value, int least)
{
    return value > least ? value : least;
}

static void complete_levels(struct job *job, const struct mesh *mesh)
{
    if (job->first_level != SADDLE_AUTO && job->last_level != SADDLE_AUTO)
        return;
    const int lowest = problem_lowest_level(job, mesh);
    const int quick = job_last_level_within(job, mesh, quick_unknowns(job, mesh->dimension));
    int first = job->domain.type == SADDLE_MESH ? lowest : quick - (DEFAULT_LEVEL_COUNT - 1);
    if (job->last_level != SADDLE_AUTO && job->last_level <= first)
        first = job->last_level - 2;
    DEFAULT_NUMBER(job->first_level, at_least(first, lowest));
    if (job->last_level == SADDLE_AUTO) {
        const int last = job->target_error > 0 ? job_last_level_within(job, mesh, INFINITY) : quick;
        job->last_level = at_least(last, job->first_level);
    }
}

void job_complete(struct job *job, const struct mesh *mesh)
{
    job_complete_domain(&job->domain);
    complete_combination(job, mesh);
    const int dimension = at_least(combination_of(job, mesh).dimension, 2);
    default_data_fill(&job->problem, &job->domain, dimension);
    complete_uzawa(job, mesh, dimension);
    complete_multigrid(job);
    complete_stopping(job);
    complete_level_change(job, mesh, dimension);
    DEFAULT_NUMBER(job->threads, omp_get_max_threads());
    DEFAULT_NUMBER(job->memory_limit_mb, job_machine_memory_mb());
    if (mesh && combination_is_valid(job, mesh))
        complete_levels(job, mesh);
}
