#include "schema/fields.h"

#include "schema/domain.h"
#include "solver/job/combinations.h"

#define AT(member) .offset = offsetof(struct draft, member)
#define COUNT_AT(member) .count_offset = offsetof(struct draft, member)
#define CONDITION_AT(member) .offset = offsetof(struct condition_draft, member)

enum {
    STOKES = CHOICE(SADDLE_STOKES),
    DIV_CURL = CHOICE(SADDLE_DIV_CURL),
    DARCY = CHOICE(SADDLE_DARCY),
    MESH = CHOICE(SADDLE_MESH),
};

/* clang-format off */
static const struct field exact_fields[] = {
    {"u", &kind_vector, AT(job.problem.exact_u), "Velocity", "One formula for each axis.",
     .applies_to = STOKES},
    {"p", &kind_formula, AT(job.problem.exact_p), "Pressure", "A formula.",
     .applies_to = STOKES | DARCY},
    {"h", &kind_vector, AT(job.problem.exact_h), "Field h", "One formula for each axis.",
     .applies_to = DIV_CURL, .planar = true},
    {0},
};

static const struct field condition_fields[] = {
    {"on", &kind_names, CONDITION_AT(on), "On", "A boundary's name or tag, or a list of them.",
     .count_offset = offsetof(struct condition_draft, on_count), .required = true},
    {"velocity", &kind_vector, CONDITION_AT(values[SADDLE_VELOCITY]), "Velocity",
     "The velocity there.", .applies_to = STOKES},
    {"traction", &kind_vector, CONDITION_AT(values[SADDLE_TRACTION]), "Traction",
     "viscosity du/dn - p n. Zero makes an open outlet.", .applies_to = STOKES},
    {"pressure", &kind_formula, CONDITION_AT(values[SADDLE_PRESSURE]), "Pressure",
     "The pressure there.", .applies_to = DARCY},
    {"flux", &kind_formula, CONDITION_AT(values[SADDLE_FLUX]), "Flux", "The outward flux u.n.",
     .applies_to = DARCY},
    {0},
};

static const struct field problem_fields[] = {
    {"type", &kind_choice, AT(job.problem.type), "Problem", "The equations.",
     .choices = problem_choices},
    {"parameters", &kind_parameters, AT(job.problem.parameters), "Parameters",
     "Named numbers that the formulas may use.", COUNT_AT(job.problem.parameter_count)},
    {"exact", &kind_group, .title = "Exact solution",
     "All data and boundary values follow from it, and true errors are reported.",
     .members = exact_fields},
    {"f", &kind_vector, AT(job.problem.f), "f",
     "For Stokes the force, with one formula for each axis; otherwise one formula."},
    {"g", &kind_formula, AT(job.problem.g), "g", "The divergence.", .applies_to = STOKES | DIV_CURL},
    {"sigma", &kind_formula, AT(job.problem.sigma), "sigma", "The boundary flux (mu h).n.",
     .applies_to = DIV_CURL},
    {"viscosity", &kind_formula, AT(job.problem.viscosity), "Viscosity",
     "A positive number, or a formula of the parameters.", .applies_to = STOKES},
    {"mu", &kind_formula, AT(job.problem.mu), "mu", "A positive formula.", .applies_to = DIV_CURL},
    {"permeability", &kind_tensor, AT(job.problem.permeability), "Permeability",
     "A positive formula, or a symmetric positive definite 2x2 tensor of formulas.",
     .applies_to = DARCY},
    {"boundary", &kind_conditions, AT(job.problem.boundary), "Boundary conditions",
     "Unlisted parts are walls. Where parts meet, a wall wins, then a velocity, then the earlier "
     "entry.", COUNT_AT(job.problem.boundary_count), .members = condition_fields,
     .applies_to = STOKES | DARCY},
    {0},
};

static const struct field curve_fields[] = {
    {"on", &kind_name, .offset = offsetof(struct saddle_curve, on), "On", "A boundary's name or tag.",
     .required = true},
    {"center", &kind_center, .offset = offsetof(struct saddle_curve, center), "Center", "[x, y].",
     .required = true},
    {"radius", &kind_number, .offset = offsetof(struct saddle_curve, radius), "Radius", "The circle's radius.",
     .range = &range_positive, .required = true},
    {0},
};

#define INDEX_ROWS SCHEMA_ARRAY(SCHEMA_LIST("{\"type\": \"integer\", \"minimum\": 0}", 2, 4))

static const struct field domain_fields[] = {
    {"type", &kind_choice, AT(job.domain.type), "Domain", "The geometry.", .choices = domain_choices},
    {"pattern", &kind_choice, AT(job.domain.pattern), "Pattern", "How each unit square is cut.",
     .choices = pattern_choices, .applies_to = CHOICE(SADDLE_UNIT_SQUARE) | CHOICE(SADDLE_L_SHAPE)},
    {"missing_quadrant", &kind_number, AT(job.domain.missing_quadrant), "Missing quadrant",
     "Counted anticlockwise from x, y > 0.", .range = &range_quadrant,
     .applies_to = CHOICE(SADDLE_L_SHAPE)},
    {"id", &kind_source, AT(source.id), "Uploaded mesh", "The id that POST /v1/meshes gave.",
     .applies_to = MESH, .schema = "{\"type\": [\"integer\", \"string\"]}"},
    {"file", &kind_source, AT(source.file), "Gmsh file",
     "For `saddle solve` only; relative to the spec.", .applies_to = MESH,
     .schema = "{\"type\": \"string\"}"},
    {"vertices", &kind_source, AT(source.vertices), "Vertices", "A list of [x, y] or [x, y, z].",
     .applies_to = MESH, .schema = SCHEMA_ARRAY(SCHEMA_POINT)},
    {"cells", &kind_source, AT(source.cells), "Cells",
     "Triangles or tetrahedra, as lists of vertices counted from 0.", .applies_to = MESH,
     .schema = INDEX_ROWS},
    {"boundaries", &kind_source, AT(source.boundaries), "Boundaries",
     "With vertices and cells: for each name, a list of facets.", .applies_to = MESH,
     .schema = "{\"type\": \"object\", \"additionalProperties\": " INDEX_ROWS "}"},
    {"grading", &kind_number, AT(job.domain.grading), "Grading",
     "Cuts each edge at a re-entrant corner so that the corner's part is this many times the other.",
     .range = &range_grading, .applies_to = CHOICE(SADDLE_L_SHAPE) | MESH},
    {"curves", &kind_curves, AT(job.domain.curves), "Curves",
     "Circles onto which new boundary nodes are put.", COUNT_AT(job.domain.curve_count),
     .members = curve_fields, .applies_to = MESH},
    {0},
};

static const struct field algorithm_fields[] = {
    {"type", &kind_choice, AT(job.algorithm.type), "Algorithm", "The method.",
     .choices = algorithm_choices},
    {"alpha", &kind_number, AT(job.algorithm.alpha), "alpha", "The length of a pressure step.",
     .range = &range_positive, .applies_to = CHOICE(SADDLE_CMU) | LBB_FREE_ALGORITHMS},
    {"R0", &kind_number, AT(job.algorithm.R0), "R0",
     "A level ends when the last pressure update is R0 times the velocity update; null is off.",
     .range = &range_positive, .null_is_off = true, .applies_to = LBB_FREE_ALGORITHMS},
    {"r0", &kind_number, AT(job.algorithm.r0), "r0",
     "A level ends when the velocity update falls r0-fold in one step; null is off.",
     .range = &range_positive, .null_is_off = true, .applies_to = LBB_FREE_ALGORITHMS},
    {"report", &kind_choice, AT(job.algorithm.report), "Report", "The iterate that a row describes.",
     .choices = report_choices, .applies_to = LBB_FREE_ALGORITHMS},
    {"inner", &kind_choice, AT(job.algorithm.inner), "Inner solver", "How the velocity is solved for.",
     .choices = inner_choices, .applies_to = CASCADIC_ALGORITHMS | LBB_FREE_ALGORITHMS},
    {"velocity", &kind_choice, AT(job.algorithm.velocity), "Velocity preconditioner",
     "It is scaled as the method's theorem needs.", .choices = velocity_choices,
     .applies_to = INEXACT_ALGORITHMS},
    {"schur", &kind_choice, AT(job.schur), "Pressure preconditioner",
     "What stands in for the Schur complement of a Stokes problem.", .choices = schur_choices,
     .applies_to = CASCADIC_ALGORITHMS | INEXACT_ALGORITHMS},
    {"krylov", &kind_choice, AT(job.algorithm.krylov), "Inner iteration", "The steps on the velocity.",
     .choices = krylov_choices, .applies_to = CHOICE(SADDLE_NONLINEAR_UZAWA)},
    {"smoother", &kind_choice, AT(job.algorithm.smoother), "Smoother", "The class of block smoother.",
     .choices = smoother_choices, .applies_to = MULTIGRID_ALGORITHMS},
    {"pressure", &kind_choice, AT(job.algorithm.pressure), "Pressure step",
     "What stands in for the Schur complement.", .choices = pressure_choices,
     .applies_to = MULTIGRID_ALGORITHMS},
    {"omega", &kind_number, AT(job.algorithm.omega), "omega",
     "The damping of the pressure step; \"auto\" estimates it.", .range = &range_positive,
     .may_be_auto = true, .applies_to = MULTIGRID_ALGORITHMS},
    {"cycle", &kind_choice, AT(job.algorithm.cycle), "Cycle", "The shape of a cycle.",
     .choices = cycle_choices, .applies_to = MULTIGRID_ALGORITHMS},
    {"acceleration", &kind_choice, AT(job.acceleration), "Acceleration",
     "Krylov steps around the cycles make them converge in ducts and on stretched cells.",
     .choices = acceleration_choices, .applies_to = MULTIGRID_ALGORITHMS},
    {"steps", &kind_number, AT(job.algorithm.steps), "Steps",
     "Smoothing steps, pre plus post; for nonlinear-uzawa, inner steps.", .range = &range_steps,
     .applies_to = MULTIGRID_ALGORITHMS | CHOICE(SADDLE_NONLINEAR_UZAWA)},
    {"cycles", &kind_number, AT(job.algorithm.cycles), "Cycles",
     "Cycles on each level; \"auto\" goes on until the iteration error is small.",
     .range = &range_steps, .may_be_auto = true, .applies_to = CHOICE(SADDLE_FMG)},
    {"tolerance", &kind_number, AT(job.algorithm.tolerance), "Tolerance",
     "The reduction of the residual; 0 takes limits.iterations steps.", .range = &range_tolerance,
     .applies_to = SINGLE_LEVEL_ALGORITHMS},
    {"start", &kind_choice, AT(job.algorithm.start), "Start", "The first iterate on each level.",
     .choices = start_choices, .applies_to = SINGLE_LEVEL_ALGORITHMS},
    {"seed", &kind_number, AT(job.algorithm.seed), "Seed", "Of the random start.",
     .range = &range_seed, .applies_to = SINGLE_LEVEL_ALGORITHMS},
    {0},
};

static const struct field level_change_fields[] = {
    {"constant", &kind_number, AT(job.level_change.constant), "Constant",
     "C in the threshold; \"auto\" goes by the estimated errors instead.", .range = &range_positive,
     .may_be_auto = true},
    {"order", &kind_number, AT(job.level_change.order), "Order",
     "s in the threshold; by default that of the discretization error.", .range = &range_order},
    {"measure", &kind_choice, AT(job.level_change.measure), "Measure",
     "What the threshold is a power of.", .choices = measure_choices},
    {"residual", &kind_choice, AT(job.level_change.residual), "Residual",
     "Which residual is held against the threshold.", .choices = residual_choices},
    {0},
};

static const struct field levels_fields[] = {
    {"first", &kind_number, AT(job.first_level), "First level", "The coarsest level solved.",
     .range = &range_level},
    {"last", &kind_number, AT(job.last_level), "Last level", "The finest level solved.",
     .range = &range_level},
    {0},
};

static const struct range range_seconds = {0, 1e8, .above = true};

static const struct field limits_fields[] = {
    {"seconds", &kind_number, AT(seconds), "Seconds", "Of wall-clock time, for the whole job.",
     .range = &range_seconds},
    {"iterations", &kind_number, AT(job.iteration_limit), "Iterations", "On each level.",
     .range = &range_iterations},
    {"memory_mb", &kind_number, AT(job.memory_limit_mb), "Memory (MB)", "In units of 2^20 bytes.",
     .range = &range_memory},
    {0},
};

static const struct field output_fields[] = {
    {"solution", &kind_boolean, AT(job.output.solution), "Solution",
     "Keep the finest fields, for pictures and ParaView."},
    {"iteration_errors", &kind_boolean, AT(job.output.iteration_errors), "Errors at every step",
     "True errors after every step; needs an exact solution."},
    {"probes", &kind_points, AT(job.output.probes), "Probes", "Points at which to report the fields.",
     COUNT_AT(job.output.probe_count)},
    {"boundaries", &kind_names, AT(job.output.boundaries), "Boundaries",
     "Report the force on each of these, and the flux through it.",
     COUNT_AT(job.output.boundary_count)},
    {"stream_function", &kind_boolean, AT(job.output.stream_function), "Stream function",
     "In 2D: psi, with u = (psi_y, -psi_x)."},
    {"inf_sup", &kind_boolean, AT(job.output.inf_sup), "Inf-sup constant",
     "The discrete inf-sup constant of each level."},
    {0},
};

const struct field spec_fields[] = {
    {"name", &kind_text, AT(name), "Name", "Free text."},
    {"description", &kind_text, AT(description), "Description", "Free text."},
    {"problem", &kind_group, .title = "Problem", "The equations and their data.",
     .members = problem_fields, .has_shorthand = true},
    {"domain", &kind_group, .title = "Domain", "The geometry and its coarse mesh.",
     .members = domain_fields, .has_shorthand = true, .finish = domain_finish},
    {"element", &kind_choice, AT(job.element), "Element", "The finite element pair.",
     .choices = element_choices},
    {"algorithm", &kind_group, .title = "Algorithm", "The method and its options.",
     .members = algorithm_fields, .has_shorthand = true},
    {"level_change", &kind_group, .title = "Level change", "When a cascadic method leaves a level.",
     .members = level_change_fields, .has_shorthand = true},
    {"levels", &kind_group, .title = "Levels", "Each level halves the mesh width.",
     .members = levels_fields},
    {"target_error", &kind_number, AT(job.target_error), "Target error",
     "Stop at the first level whose estimated relative error is below this.",
     .range = &range_target},
    {"threads", &kind_number, AT(job.threads), "Threads", "They change the time, never the table.",
     .range = &range_threads},
    {"limits", &kind_group, .title = "Limits", "A job that passes one fails, and keeps its finished levels.",
     .members = limits_fields},
    {"output", &kind_group, .title = "Output", "What to report beside the table.",
     .members = output_fields},
    {0},
};
/* clang-format on */
