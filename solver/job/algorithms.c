#include "solver/job/algorithms.h"

#define SCOPES(...) ((const struct scope[]){__VA_ARGS__, {0}})
#define STABLE_PAIRS SADDLE_P2_P1, SADDLE_P2_P0, SADDLE_P1_Q0, SADDLE_MINI, SADDLE_CR_P0

/* clang-format off */
#define GENERAL_SCOPES {SYSTEM_GENERAL, 2, .elements = {SADDLE_P2_P1, SADDLE_P2_P0}}, \
                       {SYSTEM_GENERAL, 3, .elements = {SADDLE_P2_P1}}

/* What the methods of a family share. */
static const struct scope cascadic_scopes[] = {
    GENERAL_SCOPES,
    {SYSTEM_VISCOUS, 2, .elements = {STABLE_PAIRS, SADDLE_P1_P1_PSPG}},
    {SYSTEM_VISCOUS, 3, .elements = {SADDLE_P1_P1_PSPG, SADDLE_P2_P1}},
    {SYSTEM_LEAST_SQUARES, 2, .elements = {SADDLE_P1_P1, SADDLE_P1_P0}},
    {SYSTEM_LEAST_SQUARES, 3, .elements = {SADDLE_P1_P1, SADDLE_P1_P0}},
    {0},
};
static const char cascadic_need[] =
    "it needs the pressure's mass matrix to be spectrally equivalent to the Schur complement";

static const struct scope inexact_scopes[] = {
    GENERAL_SCOPES,
    {SYSTEM_VISCOUS, 2, .elements = {STABLE_PAIRS}},
    {SYSTEM_VISCOUS, 3, .elements = {SADDLE_P2_P1}},
    {SYSTEM_MIXED, 2, .elements = {SADDLE_RT0_P0}},
    {SYSTEM_MIXED, 3, .elements = {SADDLE_RT0_P0}},
    {0},
};
static const char inexact_need[] =
    "its theory needs a pair that is stable without a stabilization term";

static const struct scope multigrid_scopes[] = {
    {SYSTEM_VISCOUS, 2, .elements = {SADDLE_P1_P1_PSPG, SADDLE_P2_P1}},
    {SYSTEM_VISCOUS, 3, .elements = {SADDLE_P1_P1_PSPG, SADDLE_P2_P1}, .preferred = true},
    {0},
};
static const char multigrid_need[] =
    "its cycles need a stable Stokes pair with nested spaces and a continuous pressure";

/* A new row goes at the end, and needs no index. */
static const struct algorithm algorithms[] = {
    [SADDLE_CMU] = {
        {"cmu", "Cascadic Uzawa", "Steps of a fixed length, a few on each level",
         .traits = METHOD_CASCADIC | METHOD_FIXED_STEP | METHOD_MANY_STEPS},
        {cascadic_solve, cascadic_workspace, FROM_FIRST},
        cascadic_scopes, cascadic_need, .rank = 3},
    [SADDLE_CMUG] = {
        {"cmug", "Cascadic Uzawa gradient", "Chooses its own step length",
         .traits = METHOD_CASCADIC | METHOD_MANY_STEPS},
        {cascadic_solve, cascadic_workspace, FROM_FIRST},
        cascadic_scopes, cascadic_need, .rank = 2},
    [SADDLE_CMUCG] = {
        {"cmucg", "Cascadic Uzawa CG", "Conjugate gradients on the pressure",
         .traits = METHOD_CASCADIC},
        {cascadic_solve, cascadic_workspace, FROM_FIRST},
        cascadic_scopes, cascadic_need, .rank = 1},
    [SADDLE_MIUS] = {
        {"mius", "MIUS", "Multilevel Uzawa for P1-P0, without the LBB condition",
         .traits = METHOD_LBB_FREE | METHOD_FIXED_STEP},
        {lbb_free_solve, lbb_free_workspace, FROM_FIRST},
        SCOPES({SYSTEM_VISCOUS, 2, .elements = {SADDLE_P1_P0}},
               {SYSTEM_LEAST_SQUARES, 2, .elements = {SADDLE_P1_P0}, .preferred = true},
               {SYSTEM_LEAST_SQUARES, 3, .elements = {SADDLE_P1_P0}, .preferred = true}),
        "it is the method for linear velocities and constant pressures",
        .rank = 5, .viscous_R0 = 2.5},
    [SADDLE_MI2US] = {
        {"mi2us", "MI2US", "Multilevel Uzawa for P1-P1, without the LBB condition",
         .traits = METHOD_LBB_FREE | METHOD_FIXED_STEP},
        {lbb_free_solve, lbb_free_workspace, FROM_FIRST},
        SCOPES({SYSTEM_VISCOUS, 2, .elements = {SADDLE_P1_P1}},
               {SYSTEM_LEAST_SQUARES, 2, .elements = {SADDLE_P1_P1}, .preferred = true},
               {SYSTEM_LEAST_SQUARES, 3, .elements = {SADDLE_P1_P1}, .preferred = true}),
        "it is the method for linear velocities and linear pressures",
        .rank = 4, .viscous_R0 = 3.5},
    [SADDLE_INEXACT_UZAWA] = {
        {"inexact-uzawa", "Inexact Uzawa", "A preconditioner stands in for the velocity solve",
         .traits = METHOD_INEXACT | METHOD_STATIONARY | METHOD_TO_TOLERANCE | METHOD_MANY_STEPS},
        {inexact_uzawa_solve, inexact_uzawa_workspace, FROM_SCRATCH},
        inexact_scopes, inexact_need, .rank = 6},
    [SADDLE_NONLINEAR_UZAWA] = {
        {"nonlinear-uzawa", "Nonlinear inexact Uzawa",
         "A few Krylov steps stand in for the velocity solve",
         .traits = METHOD_INEXACT | METHOD_INNER_KRYLOV | METHOD_TO_TOLERANCE | METHOD_MANY_STEPS},
        {inexact_uzawa_solve, inexact_uzawa_workspace, FROM_SCRATCH},
        inexact_scopes, inexact_need, .rank = 7},
    [SADDLE_BPCG] = {
        {"bpcg", "Bramble-Pasciak CG", "Conjugate gradients on the whole system",
         .traits = METHOD_INEXACT | METHOD_TO_TOLERANCE | METHOD_MANY_STEPS},
        {bpcg_solve, bpcg_workspace, FROM_SCRATCH},
        inexact_scopes, inexact_need, .rank = 8},
    [SADDLE_MULTIGRID] = {
        {"multigrid", "All-at-once multigrid", "Cycles with Uzawa block smoothers",
         .traits = METHOD_MULTIGRID | METHOD_TO_TOLERANCE},
        {multigrid_solve, multigrid_workspace, FROM_SCRATCH},
        multigrid_scopes, multigrid_need, .rank = 10},
    [SADDLE_FMG] = {
        {"fmg", "Full multigrid", "A cycle or two on each level",
         .traits = METHOD_MULTIGRID | METHOD_NESTED},
        {fmg_solve, fmg_workspace, FROM_COARSE_MESH},
        multigrid_scopes, multigrid_need, .rank = 9},
    [SADDLE_DIRECT] = {
        {"direct", "Direct", "Sparse LU of the whole system, as a cross-check",
         .traits = METHOD_DIRECT},
        {sparse_lu_solve, sparse_lu_workspace, FROM_SCRATCH},
        SCOPES(GENERAL_SCOPES,
               {SYSTEM_VISCOUS, 2, .elements = {STABLE_PAIRS, SADDLE_P1_P1_PSPG}},
               {SYSTEM_VISCOUS, 3, .elements = {SADDLE_P1_P1_PSPG, SADDLE_P2_P1}},
               {SYSTEM_MIXED, 2, .elements = {SADDLE_RT0_P0}},
               {SYSTEM_MIXED, 3, .elements = {SADDLE_RT0_P0}}),
        .need = "the matrix of an unstable pair is singular"},
    [SADDLE_HYBRID_CG] = {
        {"hybrid-cg", "Hybrid CG", "Conjugate gradients on the pressures of the facets",
         .traits = METHOD_HYBRID},
        {hybrid_cg_solve, hybrid_cg_workspace, FROM_FIRST},
        SCOPES({SYSTEM_MIXED, 2, .elements = {SADDLE_RT0_P0}, .preferred = true},
               {SYSTEM_MIXED, 3, .elements = {SADDLE_RT0_P0}, .preferred = true}),
        "it needs velocities that are fluxes through facets, and constant pressures", .rank = 11},
};
/* clang-format on */

_Static_assert(COUNT_OF(algorithms) <= MAX_CHOICES, "A set of algorithms has a bit for each.");

const struct choices algorithm_choices = CHOICES_OF(algorithms);

const struct algorithm *algorithm_find(enum saddle_algorithm_type type)
{
    return &algorithms[type];
}

const struct method *method_find(enum saddle_algorithm_type type)
{
    return &algorithms[type].method;
}

bool algorithm_has(const struct job *job, unsigned traits)
{
    return (algorithms[job->algorithm.type].choice.traits & traits) != 0;
}
