#include "solver/job/choices.h"

#include <stdio.h>

const struct choice problem_choices[] = {
    {"stokes", SADDLE_STOKES, "Stokes", "-viscosity Laplace u + grad p = f, div u = g", NULL},
    {"div-curl", SADDLE_DIV_CURL, "Div-curl", "curl h = f, div(mu h) = g, (mu h).n = sigma", NULL},
    {"darcy", SADDLE_DARCY, "Darcy", "u = -K grad p, div u = f", NULL},
    {0},
};

const struct choice condition_choices[] = {
    {"velocity", SADDLE_VELOCITY, "Velocity", NULL, NULL},
    {"traction", SADDLE_TRACTION, "Traction", NULL, NULL},
    {"pressure", SADDLE_PRESSURE, "Pressure", NULL, NULL},
    {"flux", SADDLE_FLUX, "Flux", NULL, NULL},
    {0},
};

const struct choice domain_choices[] = {
    {"unit-square", SADDLE_UNIT_SQUARE, "Unit square", "(0, 1)^2", NULL},
    {"l-shape", SADDLE_L_SHAPE, "L-shape", "(-1, 1)^2 less one quadrant", NULL},
    {"unit-cube", SADDLE_UNIT_CUBE, "Unit cube", "(0, 1)^3, as six Kuhn tetrahedra", NULL},
    {"mesh", SADDLE_MESH, "Your own mesh", "Triangles or tetrahedra, from Gmsh or inline", NULL},
    {0},
};

const struct choice pattern_choices[] = {
    {"union-jack", SADDLE_UNION_JACK, "Union Jack", "Eight triangles around the centre", NULL},
    {"diagonal", SADDLE_DIAGONAL, "Diagonal", "Cut with slope +1", NULL},
    {"anti-diagonal", SADDLE_ANTI_DIAGONAL, "Anti-diagonal", "Cut with slope -1", NULL},
    {0},
};

const struct choice element_choices[] = {
    {"p2-p1", SADDLE_P2_P1, "P2-P1 (Taylor-Hood)", "Stable, of second order", "taylor-hood"},
    {"p2-p0", SADDLE_P2_P0, "P2-P0", "Stable, of first order", NULL},
    {"p1-p0", SADDLE_P1_P0, "P1-P0", "Fails the LBB condition", NULL},
    {"p1-p1", SADDLE_P1_P1, "P1-P1", "Fails the LBB condition", NULL},
    {"p1-p1-pspg", SADDLE_P1_P1_PSPG, "P1-P1 with PSPG", "Stabilized, of first order", NULL},
    {"p1-q0", SADDLE_P1_Q0, "P1-Q0", "One pressure per square, with the checkerboard filtered out",
     NULL},
    {"rt0-p0", SADDLE_RT0_P0, "RT0-P0 (Raviart-Thomas)", "One flux per edge", "raviart-thomas"},
    {0},
};

const struct choice algorithm_choices[] = {
    {"cmu", SADDLE_CMU, "Cascadic Uzawa", "Steps of a fixed length, a few on each level", NULL},
    {"cmug", SADDLE_CMUG, "Cascadic Uzawa gradient", "Chooses its own step length", NULL},
    {"cmucg", SADDLE_CMUCG, "Cascadic Uzawa CG", "Conjugate gradients on the pressure", NULL},
    {"mius", SADDLE_MIUS, "MIUS", "Multilevel Uzawa for P1-P0, without the LBB condition", NULL},
    {"mi2us", SADDLE_MI2US, "MI2US", "Multilevel Uzawa for P1-P1, without the LBB condition", NULL},
    {"inexact-uzawa", SADDLE_INEXACT_UZAWA, "Inexact Uzawa",
     "A preconditioner stands in for the velocity solve", NULL},
    {"nonlinear-uzawa", SADDLE_NONLINEAR_UZAWA, "Nonlinear inexact Uzawa",
     "A few Krylov steps stand in for the velocity solve", NULL},
    {"bpcg", SADDLE_BPCG, "Bramble-Pasciak CG", "Conjugate gradients on the whole system", NULL},
    {"multigrid", SADDLE_MULTIGRID, "All-at-once multigrid", "Cycles with Uzawa block smoothers",
     NULL},
    {"fmg", SADDLE_FMG, "Full multigrid", "A cycle or two on each level", NULL},
    {"direct", SADDLE_DIRECT, "Direct", "Sparse LU of the whole system, as a cross-check", NULL},
    {0},
};

const struct choice inner_choices[] = {
    {"auto", SADDLE_INNER_AUTO, "Automatic", "The faster one that applies", NULL},
    {"multigrid", SADDLE_INNER_MULTIGRID, "Multigrid", NULL, NULL},
    {"cholesky", SADDLE_INNER_CHOLESKY, "Cholesky", "Exact solves, as in the papers", NULL},
    {0},
};

const struct choice report_choices[] = {
    {"accepted", SADDLE_REPORT_ACCEPTED, "Accepted", "The iterate that goes to the next level",
     NULL},
    {"trial", SADDLE_REPORT_TRIAL, "Trial", "The rejected step, as in the paper's tables", NULL},
    {0},
};

const struct choice velocity_choices[] = {
    {"multigrid", SADDLE_VELOCITY_MULTIGRID, "Multigrid", "One V-cycle", NULL},
    {"identity", SADDLE_VELOCITY_IDENTITY, "Identity", "Scaling alone", NULL},
    {"exact", SADDLE_VELOCITY_EXACT, "Exact", "The classical method", NULL},
    {0},
};

const struct choice krylov_choices[] = {
    {"cg", SADDLE_KRYLOV_CG, "Conjugate gradients", NULL, NULL},
    {"steepest-descent", SADDLE_KRYLOV_STEEPEST_DESCENT, "Steepest descent", NULL, NULL},
    {0},
};

const struct choice smoother_choices[] = {
    {"lower", SADDLE_SMOOTHER_LOWER, "Lower triangular", "Velocity, then pressure", NULL},
    {"upper", SADDLE_SMOOTHER_UPPER, "Upper triangular", "Pressure, then velocity", NULL},
    {"diagonal", SADDLE_SMOOTHER_DIAGONAL, "Diagonal", "Both from the old values", NULL},
    {"factorization", SADDLE_SMOOTHER_FACTORIZATION, "Factorization", "Approximate block LU", NULL},
    {"symmetric", SADDLE_SMOOTHER_SYMMETRIC, "Symmetric", "Velocity, pressure, velocity", NULL},
    {0},
};

const struct choice pressure_choices[] = {
    {"mass", SADDLE_STEP_MASS, "Mass", "The diagonal of the mass matrix", NULL},
    {"sor", SADDLE_STEP_SOR, "SOR", "One sweep on the stabilization", NULL},
    {"ssor", SADDLE_STEP_SSOR, "SSOR", "A symmetric sweep on the stabilization", NULL},
    {"jacobi", SADDLE_STEP_JACOBI, "Jacobi", "The diagonal of the stabilization", NULL},
    {0},
};

const struct choice cycle_choices[] = {
    {"V", SADDLE_CYCLE_V, "V-cycle", NULL, NULL},
    {"W", SADDLE_CYCLE_W, "W-cycle", NULL, NULL},
    {"variable-V", SADDLE_CYCLE_VARIABLE_V, "Variable V-cycle", "More steps on coarser levels",
     NULL},
    {0},
};

const struct choice schur_choices[] = {
    {"auto", SCHUR_AUTO, "Automatic", "Two levels where the domain is long or narrow", NULL},
    {"mass", SCHUR_MASS, "Mass matrix", "As in the papers", NULL},
    {"two-level", SCHUR_TWO_LEVEL, "Two levels", "With a coarse solve for the smooth pressures",
     NULL},
    {0},
};

const struct choice acceleration_choices[] = {
    {"auto", ACCELERATION_AUTO, "Automatic", "None in the paper's setting, and else Krylov", NULL},
    {"none", ACCELERATION_NONE, "None", "Plain cycles, as in the paper", NULL},
    {"krylov", ACCELERATION_KRYLOV, "Krylov", "The cycle preconditions a Krylov method", NULL},
    {0},
};

const struct choice start_choices[] = {
    {"zero", SADDLE_START_ZERO, "Zero", NULL, NULL},
    {"ones", SADDLE_START_ONES, "Ones", "Velocity 1, pressure 0", NULL},
    {"random", SADDLE_START_RANDOM, "Random", NULL, NULL},
    {0},
};

const struct choice measure_choices[] = {
    {"h", SADDLE_MEASURE_H, "Mesh width", "The threshold is C h^s", NULL},
    {"unknowns", SADDLE_MEASURE_UNKNOWNS, "Unknowns", "The threshold is C N^-s", NULL},
    {0},
};

const struct choice residual_choices[] = {
    {"previous", SADDLE_RESIDUAL_PREVIOUS, "Previous", "The one that drove the step", NULL},
    {"current", SADDLE_RESIDUAL_CURRENT, "Current", "The one after the step", NULL},
    {0},
};

const char *choice_name(const struct choice *choices, int value)
{
    while (choices->name && choices->value != value)
        choices++;
    return choices->name;
}

struct choice_list choice_list(const struct choice *choices, unsigned set)
{
    struct choice_list list = {""};
    int left = 0;
    for (const struct choice *choice = choices; choice->name; choice++)
        left += (set & CHOICE(choice->value)) != 0;
    for (size_t used = 0; choices->name && used < sizeof list.text; choices++)
        if (set & CHOICE(choices->value)) {
            left--;
            const char *last_separator = left == 1 ? " or " : "";
            used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s",
                                     choices->name, left > 1 ? ", " : last_separator);
        }
    return list;
}
