/* The fields of `problem`. Which of them a problem has follows from its traits in the catalogue.
 * The defaults of its data depend on each other, and are in default_data.c. */
#include "solver/job/fields/field.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/regional.h"

#define CONDITION_AT(member) .offset = offsetof(struct condition_draft, member)

static double default_stress(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    /* Regions count even where their values agree, so that a study of one keeps its equations. */
    return job->material.viscosity_varies || regional_find(job, job->problem.viscosity)
               ? STRESS_SYMMETRIC
               : STRESS_GRADIENT;
}

/* clang-format off */
static const struct field exact_fields[] = {
    {"u", KIND_VECTOR, AT(job.problem.exact_u), "Velocity",
     "One formula for each axis. In elasticity it is the displacement.",
     .applies_to = TAKES_VELOCITY},
    {"p", KIND_FORMULA, AT(job.problem.exact_p), "Pressure", "A formula.",
     .applies_to = TAKES_PRESSURE},
    {"h", KIND_VECTOR, AT(job.problem.exact_u), "Field h", "One formula for each axis.",
     .applies_to = TAKES_FIELD},
    {0},
};

const struct field condition_fields[] = {
    {"on", KIND_NAMES, CONDITION_AT(on), "On", "A boundary's name or tag, or a list of them.",
     .count_offset = offsetof(struct condition_draft, on_count), .required = true},
    [SADDLE_VELOCITY] = {"velocity", KIND_COMPONENTS, CONDITION_AT(values[SADDLE_VELOCITY]),
     "Velocity", "The velocity there. A component that is null (off) is free.",
     .applies_to = TAKES_VISCOSITY},
    [SADDLE_TRACTION] = {"traction", KIND_VECTOR, CONDITION_AT(values[SADDLE_TRACTION]), "Traction",
     "(stress - p I) n. Zero makes an open outlet or a free surface.", .applies_to = TAKES_VELOCITY},
    [SADDLE_PRESSURE] = {"pressure", KIND_FORMULA, CONDITION_AT(values[SADDLE_PRESSURE]),
     "Pressure", "The pressure there. For Stokes, the flow then crosses at a right angle.",
     .applies_to = TAKES_FLUXES | TAKES_VISCOSITY},
    [SADDLE_FLUX] = {"flux", KIND_FORMULA, CONDITION_AT(values[SADDLE_FLUX]), "Flux",
     "The outward flux u.n.", .applies_to = TAKES_FLUXES},
    [SADDLE_SLIP] = {"slip", KIND_FLAG, CONDITION_AT(values[SADDLE_SLIP]), "Slip",
     "u.n = 0, with no tangential traction.", .applies_to = TAKES_VELOCITY},
    [SADDLE_DISPLACEMENT] = {"displacement", KIND_COMPONENTS,
     CONDITION_AT(values[SADDLE_DISPLACEMENT]), "Displacement",
     "The displacement there. A component that is null (off) is free.", .applies_to = TAKES_MODULI},
    {0},
};

const struct field problem_fields[] = {
    {"type", KIND_CHOICE, AT(job.problem.type), "Problem", "The equations.",
     .choices = &problem_choices, .default_value = SADDLE_STOKES},
    {"parameters", KIND_PARAMETERS, AT(job.problem.parameters), "Parameters",
     "Named numbers that the formulas may use.", COUNT_AT(job.problem.parameter_count)},
    {"exact", KIND_GROUP, .title = "Exact solution",
     "All data and boundary values follow from it, and true errors are reported.",
     .members = exact_fields},
    {"f", KIND_VECTOR, AT(job.problem.f), "f",
     "One formula; or one for each axis, for a force and for div-curl in 3D.", .by_region = true},
    {"g", KIND_FORMULA, AT(job.problem.g), "g", "The divergence.", .applies_to = TAKES_DIVERGENCE,
     .by_region = true},
    {"sigma", KIND_FORMULA, AT(job.problem.sigma), "sigma", "The boundary flux (mu h).n.",
     .applies_to = TAKES_FIELD},
    {"viscosity", KIND_FORMULA, AT(job.problem.viscosity), "Viscosity",
     "A positive formula.",
     .applies_to = TAKES_VISCOSITY, .is_coefficient = true, .default_formula = "1",
     .by_region = true},
    {"stress", KIND_CHOICE, AT(job.stress), "Stress",
     "By default the gradient form for a constant viscosity, and else the symmetric one.",
     .applies_to = TAKES_VISCOSITY, .default_rule = default_stress,
     .choices = &(const struct choices)CHOICES(
         [STRESS_GRADIENT] = {"gradient", .title = "Gradient", "viscosity grad u"},
         [STRESS_SYMMETRIC] = {"symmetric", .title = "Symmetric", "2 viscosity eps(u)"})},
    {"reaction", KIND_FORMULA, AT(job.reaction), "Reaction",
     "At least 0: viscosity over permeability for Brinkman flow, or density over a time step.",
     .applies_to = TAKES_VISCOSITY, .default_formula = "0", .by_region = true},
    {"young", KIND_FORMULA, AT(job.young), "Young's modulus", "A positive formula.",
     .applies_to = TAKES_MODULI, .is_coefficient = true, .default_formula = "1",
     .by_region = true},
    {"poisson", KIND_FORMULA, AT(job.poisson), "Poisson's ratio",
     "Above 0 and up to 0.5: a number, or a formula of the parameters.",
     .applies_to = TAKES_MODULI, .default_formula = "0.3", .by_region = true},
    {"mu", KIND_FORMULA, AT(job.problem.mu), "mu", "A positive formula.",
     .applies_to = TAKES_MU, .is_coefficient = true, .default_formula = "1",
     .by_region = true},
    {"permeability", KIND_TENSOR, AT(job.permeability), "Permeability",
     "A positive formula, or a symmetric positive definite tensor with a row for each axis.",
     .applies_to = TAKES_PERMEABILITY, .is_coefficient = true, .default_formula = "1",
     .by_region = true},
    {"gravity", KIND_VECTOR, AT(job.gravity), "Gravity",
     "The fluid's weight per volume, with one formula for each axis: u = -K (grad p - gravity).",
     .applies_to = TAKES_PERMEABILITY, .by_region = true},
    {"boundary", KIND_CONDITIONS, AT(job.problem.boundary), "Boundary conditions",
     "Unlisted parts are walls, or in elasticity free. Where parts meet, a wall wins, then a "
     "velocity, then the earlier entry.", COUNT_AT(job.problem.boundary_count), .members = condition_fields,
     .applies_to = TAKES_CONDITIONS},
    {0},
};
/* clang-format on */
