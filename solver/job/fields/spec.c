/* The fields at the top of a spec, and those of `limits`, `output` and `reference`. */
#include "solver/job/combinations.h"
#include "solver/job/fields/field.h"

#include <omp.h>

static double default_element(const struct job *job, const struct mesh *mesh)
{
    return combination_usual(job, mesh).element;
}

static double default_threads(const struct job *job, const struct mesh *mesh)
{
    (void)job, (void)mesh;
    return omp_get_max_threads();
}

static double default_iterations(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    /* With no tolerance every step allowed is taken. */
    if (job->algorithm.tolerance == 0)
        return 100;
    return algorithm_has(job, METHOD_MANY_STEPS) ? 200000 : 10000;
}

static double default_memory(const struct job *job, const struct mesh *mesh)
{
    (void)job, (void)mesh;
    return job_machine_memory_mb();
}

/* clang-format off */
const struct choices element_choices = CHOICES(
    [SADDLE_P2_P1] = {"p2-p1", .title = "P2-P1 (Taylor-Hood)", "Stable, of second order",
        .alias = "taylor-hood"},
    [SADDLE_P2_P0] = {"p2-p0", .title = "P2-P0", "Stable, of first order"},
    [SADDLE_P1_P0] = {"p1-p0", .title = "P1-P0", "Fails the LBB condition"},
    [SADDLE_P1_P1] = {"p1-p1", .title = "P1-P1", "Fails the LBB condition"},
    [SADDLE_P1_P1_PSPG] = {"p1-p1-pspg", .title = "P1-P1 with PSPG", "Stabilized, of first order"},
    [SADDLE_P1_Q0] = {"p1-q0", .title = "P1-Q0",
        "One pressure per square, with the checkerboard filtered out"},
    [SADDLE_RT0_P0] = {"rt0-p0", .title = "RT0-P0 (Raviart-Thomas)", "One flux per edge or face",
        .alias = "raviart-thomas"},
    [SADDLE_MINI] = {"mini", .title = "MINI", "P1 with a bubble, and P1: stable, of first order"},
    [SADDLE_CR_P0] = {"cr-p0", .title = "CR-P0 (Crouzeix-Raviart)",
        "Nonconforming, of first order; conserves mass in each cell",
        .alias = "crouzeix-raviart"});

static const struct field limits_fields[] = {
    /* Whoever runs the job keeps the time, and has the default. */
    {"seconds", KIND_NUMBER, AT(seconds), "Seconds", "Of wall-clock time, for the whole job.",
     .range = RANGE(0, 1e8, .above = true)},
    {"iterations", KIND_NUMBER, AT(job.iteration_limit), "Iterations", "On each level.",
     .default_rule = default_iterations, .range = RANGE(1, 1000000, .whole = true)},
    {"memory_mb", KIND_NUMBER, AT(job.memory_limit_mb), "Memory (MB)", "In units of 2^20 bytes.",
     .default_rule = default_memory, .range = RANGE(.least = 1, .most = 1e9)},
    {0},
};

static const struct field target_fields[] = {
    {"relative", KIND_NUMBER, AT(job.target_error), "Target error",
     "Stop at the first level whose estimated relative error is below this.",
     .zero_is_off = true, .range = RANGE(0, 1, .above = true, .below = true)},
    {"quantity", KIND_TEXT, AT(job.target_quantity), "Target quantity",
     "The output whose error counts, such as top.force_x; by default the fields' does."},
    {0},
};

static const struct field integral_fields[] = {
    {"of", KIND_FORMULA, offsetof(struct named_integral, of), "Of",
     "A formula, which may also use u_x, u_y, u_z and p.", .required = true},
    {"on", KIND_NAMES, offsetof(struct named_integral, on), "On",
     "Boundaries and sections, or regions; by default the domain.",
     .count_offset = offsetof(struct named_integral, on_count)},
    {0},
};

static const struct field output_fields[] = {
    {"solution", KIND_BOOLEAN, AT(job.output.solution), "Solution",
     "Keep the finest fields, for pictures and ParaView."},
    {"iteration_errors", KIND_BOOLEAN, AT(job.output.iteration_errors), "Errors at every step",
     "True errors after every step; needs an exact solution."},
    {"probes", KIND_POINTS, AT(job.output.probes), "Probes",
     "Points at which to report the fields.", COUNT_AT(job.output.probe_count)},
    {"boundaries", KIND_NAMES, AT(job.output.boundaries), "Boundaries",
     "Report the force and torque on each of these, and the flux through it.",
     COUNT_AT(job.output.boundary_count)},
    {"integrals", KIND_INTEGRALS, AT(job.integrals), "Integrals",
     "Named formulas of the solution, over the domain or on boundaries.",
     COUNT_AT(job.integral_count), .members = integral_fields},
    {"stream_function", KIND_BOOLEAN, AT(job.output.stream_function), "Stream function",
     "In 2D: psi, with u = (psi_y, -psi_x)."},
    {"inf_sup", KIND_BOOLEAN, AT(job.output.inf_sup), "Inf-sup constant",
     "The discrete inf-sup constant of each level."},
    {"l2_error", KIND_BOOLEAN, AT(job.l2_error), "Error in L2",
     "The velocity's error in L2, and its rate; needs an exact solution."},
    {"matrices", KIND_BOOLEAN, AT(job.matrices), "Matrices",
     "Keep the last level's blocks and loads, as Matrix Market files."},
    {0},
};

static const struct field reference_fields[] = {
    {"source", KIND_TEXT, AT(reference.source), "Source", "Where the values come from."},
    {"note", KIND_TEXT, AT(reference.note), "Note", "Why the computed ones differ, if they do."},
    {"levels", KIND_ROWS, AT(reference.levels), "Rows",
     "Rows like those of the table, each with its level and the values of some columns."},
    {0},
};

const struct field spec_fields[] = {
    {"name", KIND_TEXT, AT(name), "Name", "Free text."},
    {"description", KIND_TEXT, AT(description), "Description", "Free text."},
    {"problem", KIND_GROUP, .title = "Problem", "The equations and their data.",
     .members = problem_fields, .has_shorthand = true},
    {"domain", KIND_GROUP, .title = "Domain", "The geometry and its coarse mesh.",
     .members = domain_fields, .has_shorthand = true, .gives_mesh = true},
    {"element", KIND_CHOICE, AT(job.element), "Element", "The finite element pair.",
     .choices = &element_choices, .default_rule = default_element},
    {"algorithm", KIND_GROUP, .title = "Algorithm", "The method and its options.",
     .members = algorithm_fields, .has_shorthand = true},
    {"level_change", KIND_GROUP, .title = "Level change", "When a cascadic method leaves a level.",
     .members = level_change_fields, .has_shorthand = true},
    {"levels", KIND_GROUP, .title = "Levels", "Each level halves the mesh width.",
     .members = levels_fields},
    {"target_error", KIND_GROUP, .title = "Target error", "When to stop refining.",
     .members = target_fields, .has_shorthand = true},
    {"threads", KIND_NUMBER, AT(job.threads), "Threads", "They change the time, never the table.",
     .default_rule = default_threads, .range = &range_threads},
    {"limits", KIND_GROUP, .title = "Limits",
     "A job that passes one fails, and keeps its finished levels.", .members = limits_fields},
    {"output", KIND_GROUP, .title = "Output", "What to report beside the table.",
     .members = output_fields},
    {"reference", KIND_GROUP, .title = "Reference",
     "Values to show beside the computed ones. They change no result.",
     .members = reference_fields},
    {0},
};
/* clang-format on */
