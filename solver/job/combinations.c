#include "solver/job/combinations.h"

#include "solver/job/fields/field.h"
#include "solver/methods/steps/coarse_solver.h"

#include <limits.h>
#include <math.h>

/* A walk through the valid combinations that fit a question, the usual one first. */
struct search {
    struct combination wanted;
    int left; /* how many more to find */
    struct combination last;
    struct options {
        unsigned problems, algorithms, elements;
    } found;
};

static bool fits(int wanted, int value)
{
    return wanted == 0 || wanted == value;
}

static int rank_of(enum saddle_algorithm_type type)
{
    return algorithm_find(type)->rank ? algorithm_find(type)->rank : INT_MAX;
}

/* Lists the algorithms that fit `wanted` by their rank, and returns how many there are. */
static int rank_algorithms(int wanted, enum saddle_algorithm_type ranked[MAX_CHOICES])
{
    int count = 0;
    for (int type = 1; type < algorithm_choices.count; type++) {
        if (!fits(wanted, type))
            continue;
        int place = count++;
        for (; place > 0 && rank_of(ranked[place - 1]) > rank_of(type); place--)
            ranked[place] = ranked[place - 1];
        ranked[place] = type;
    }
    return count;
}

/* One with no system, if the method has none for these traits. */
static const struct scope *find_scope(struct combination cell, unsigned traits)
{
    const unsigned system = traits & SYSTEM_GENERAL ? SYSTEM_GENERAL : traits;
    const struct scope *scope = algorithm_find(cell.algorithm)->sound_for;
    while (scope->system && !((scope->system & system) && scope->dimension == cell.dimension))
        scope++;
    return scope;
}

static bool suits_material(struct combination cell, const struct job *job)
{
    if (!material_is_general(job))
        return true;
    /* Cahouet and Chabard's term needs a continuous pressure. */
    if (cell.element != SADDLE_P2_P1 && job->material.reaction > 0)
        return false;
    const struct scope *scope = find_scope(cell, SYSTEM_GENERAL);
    for (int e = 0; e < MAX_SCOPE_ELEMENTS; e++)
        if (scope->elements[e] == cell.element)
            return true;
    return false;
}

/* `cell` has all but its element. */
static void search_elements(struct search *search, struct combination cell, bool preferred)
{
    const struct scope *scope = find_scope(cell, choice_at(&problem_choices, cell.problem)->traits);
    if (scope->preferred != preferred)
        return;
    for (int e = 0; e < MAX_SCOPE_ELEMENTS && scope->elements[e] && search->left > 0; e++) {
        cell.element = scope->elements[e];
        if (!fits(search->wanted.element, cell.element))
            continue;
        search->left--;
        search->last = cell;
        search->found.problems |= CHOICE(cell.problem);
        search->found.algorithms |= CHOICE(cell.algorithm);
        search->found.elements |= CHOICE(cell.element);
    }
}

static struct search search_for(struct combination wanted, int most)
{
    struct search search = {wanted, .left = most};
    enum saddle_algorithm_type ranked[MAX_CHOICES];
    const int count = rank_algorithms(wanted.algorithm, ranked);
    for (int problem = 1; problem < problem_choices.count; problem++)
        for (int dimension = 2; dimension <= 3; dimension++) {
            if (!fits(wanted.problem, problem) || !fits(wanted.dimension, dimension))
                continue;
            for (int preferred = 1; preferred >= 0; preferred--)
                for (int a = 0; a < count; a++)
                    search_elements(&search, (struct combination){problem, dimension, ranked[a], 0},
                                    preferred);
        }
    return search;
}

bool combination_at(struct combination wanted, int index, struct combination *found)
{
    const struct search search = search_for(wanted, index + 1);
    if (search.left == 0)
        *found = search.last;
    return search.left == 0;
}

/* Full multigrid gains on CMUCG once a user's mesh is refined twice, to a size that matters. */
static bool multigrid_is_faster(const struct job *job, const struct mesh *mesh)
{
    enum { LEAST_REFINEMENTS = 2, LEAST_FINE_CELLS = 50000 };
    const bool for_cascadic =
        job->names_options || job->level_change.constant != SADDLE_AUTO || job->algorithm.inner;
    return mesh && mesh->dimension == 2 && job->domain.type == SADDLE_MESH && !for_cascadic &&
           job->domain.grading == 1 && mesh_is_well_shaped(mesh) && job->target_error == 0 &&
           job->last_level >= LEAST_REFINEMENTS &&
           ldexp(mesh->cell_count, 2 * job->last_level) >= LEAST_FINE_CELLS;
}

/* On flat cells the point smoothers of multigrid leave errors that no coarser grid sees. And a fine
 * mesh that is not refined has no coarser grid. */
static bool suits_mesh(enum saddle_algorithm_type type, const struct job *job,
                       const struct mesh *mesh)
{
    if (!mesh || !(algorithm_find(type)->choice.traits & METHOD_MULTIGRID))
        return true;
    const bool has_cycles = job->last_level != 0 || job->names_options ||
                            !coarse_solver_iterates(4.0 * mesh->vertex_count, mesh->dimension);
    return has_cycles && mesh->mean_stretch <= 10;
}

/* A job that names no method, but an option that the hybrid one lacks, means an inexact one. */
static bool suits_options(enum saddle_algorithm_type type, const struct job *job)
{
    const struct saddle_algorithm *given = &job->algorithm;
    return !(algorithm_find(type)->choice.traits & METHOD_HYBRID) ||
           !(given->velocity || given->start || job->schur || given->seed != SADDLE_AUTO ||
             given->tolerance == 0);
}

/* From about so many fine cells on, bands along a jump are faster than a factor of everything. */
static bool bands_are_faster(const struct job *job, const struct mesh *mesh)
{
    if (!mesh || !job->material.banded || job->element == SADDLE_P2_P0)
        return false;
    const double cells =
        ldexp(mesh->cell_count, mesh->dimension * (job->last_level - mesh->base_level));
    return job->target_error > 0 || cells > (mesh->dimension == 2 ? 30000 : 5000);
}

/* Where the viscosity jumps inside cells, each node along the jump costs an iteration a step. So
 * the system is factorized, whole or along the jump. If nothing suits, the checks blame
 * `otherwise`. */
static struct combination usual_for_material(const struct job *job, const struct mesh *mesh,
                                             struct combination wanted,
                                             struct combination otherwise)
{
    struct combination usual;
    if (!wanted.algorithm && !job->names_options && job->material.rough &&
        !bands_are_faster(job, mesh))
        wanted.algorithm = SADDLE_DIRECT;
    for (int i = 0; combination_at(wanted, i, &usual); i++)
        if (suits_material(usual, job))
            return usual;
    return otherwise;
}

struct combination combination_usual(const struct job *job, const struct mesh *mesh)
{
    /* If nothing fits all that is named, fit less, so that the check blames the right field. */
    struct combination wanted = combination_of(job, mesh), usual = {0};
    if (!combination_at(wanted, 0, &usual))
        wanted = (struct combination){wanted.problem, wanted.dimension, 0, 0};
    if (!combination_at(wanted, 0, &usual))
        wanted = (struct combination){0};
    if (material_is_general(job))
        return usual_for_material(job, mesh, wanted, usual);
    for (int i = 0; combination_at(wanted, i, &usual) && !wanted.algorithm; i++)
        if (suits_mesh(usual.algorithm, job, mesh) && suits_options(usual.algorithm, job))
            break;
    if (!wanted.algorithm && usual.element == SADDLE_P2_P1 && multigrid_is_faster(job, mesh))
        combination_at((struct combination){usual.problem, 2, SADDLE_FMG, SADDLE_P2_P1}, 0, &usual);
    return usual;
}

struct combination combination_of(const struct job *job, const struct mesh *mesh)
{
    struct combination combination = {job->problem.type, 0, job->algorithm.type, job->element};
    if (mesh)
        combination.dimension = mesh->dimension;
    else if (job->domain.type != SADDLE_MESH)
        combination.dimension = job->domain.type == SADDLE_UNIT_CUBE ? 3 : 2;
    return combination;
}

static struct options options_for(enum saddle_problem_type problem, int dimension,
                                  enum saddle_algorithm_type algorithm, enum saddle_element element)
{
    return search_for((struct combination){problem, dimension, algorithm, element}, INT_MAX).found;
}

static void check_cell(struct combination cell, struct job_faults *faults)
{
    const char *problem = choice_name(&problem_choices, cell.problem);
    const char *algorithm = choice_name(&algorithm_choices, cell.algorithm);
    const char *element = choice_name(&element_choices, cell.element);
    const char *need = algorithm_find(cell.algorithm)->need;
    const char *where = cell.dimension == 3 ? " in 3D" : "";
    const struct options all = options_for(cell.problem, cell.dimension, 0, 0);
    if (!all.problems) {
        job_fault(
            faults, "/problem", "%s is solved in 2D only. Take a 2D domain, or the problem %s.",
            problem,
            choice_list(&problem_choices, options_for(0, cell.dimension, 0, 0).problems).text);
        return;
    }
    const unsigned elements = options_for(cell.problem, cell.dimension, cell.algorithm, 0).elements;
    const unsigned algorithms =
        options_for(cell.problem, cell.dimension, 0, cell.element).algorithms;
    const unsigned here = options_for(0, cell.dimension, 0, cell.element).problems;
    if (!algorithms)
        job_fault(
            faults, "/element", "%s is no element for %s%s; it is for %s%s. Take %s.", element,
            problem, where,
            choice_list(&problem_choices, here ? here : options_for(0, 2, 0, cell.element).problems)
                .text,
            here ? "" : " in 2D", choice_list(&element_choices, all.elements).text);
    if (!elements)
        job_fault(faults, "/algorithm", "%s does not solve %s%s: %s. Take %s.", algorithm, problem,
                  where, need,
                  choice_list(&algorithm_choices, algorithms ? algorithms : all.algorithms).text);
    if (algorithms && elements && !(elements & CHOICE(cell.element)))
        job_fault(
            faults, "/algorithm",
            "%s does not work with the element %s: %s. With %s take the algorithm %s; with %s "
            "take the element %s.",
            algorithm, element, need, element, choice_list(&algorithm_choices, algorithms).text,
            algorithm, choice_list(&element_choices, elements).text);
}

/* Stokes flow with a general material has the methods and elements of elasticity. */
static void check_material(const struct job *job, struct combination cell,
                           struct job_faults *faults)
{
    /* Without a mesh there is no dimension, and so no element could be found sound. */
    if (!material_is_general(job) || cell.dimension == 0)
        return;
    const struct options sound = options_for(SADDLE_ELASTICITY, cell.dimension, 0, 0);
    const char *feature = "a condition on single components, as slip and pressure are";
    if (job->material.viscosity_varies || job->material.reaction > 0 ||
        job->stress == STRESS_SYMMETRIC)
        feature = job->material.viscosity_varies ? "a viscosity that varies"
                  : job->material.reaction > 0   ? "a reaction"
                                                 : "the symmetric stress";
    const unsigned elements = job->material.reaction > 0 ? CHOICE(SADDLE_P2_P1) : sound.elements;
    /* A default algorithm follows from the element, which then takes the blame. */
    if (!(sound.algorithms & CHOICE(cell.algorithm)) &&
        (!job->algorithm_is_default || (elements & CHOICE(cell.element))))
        job_fault(faults, "/algorithm",
                  "%s does not work with %s: it takes A for the same Laplacian on each component. "
                  "Take %s.",
                  choice_name(&algorithm_choices, cell.algorithm), feature,
                  choice_list(&algorithm_choices, sound.algorithms).text);
    else if (!suits_material(cell, job))
        job_fault(faults, "/element", "%s is not offered with %s. Take %s.",
                  choice_name(&element_choices, cell.element), feature,
                  choice_list(&element_choices, elements).text);
    if (algorithm_has(job, METHOD_INEXACT) && job->algorithm.velocity == SADDLE_VELOCITY_IDENTITY)
        job_fault(faults, "/algorithm/velocity",
                  "identity is scaled for the papers' Laplacian alone. Take multigrid or exact.");
}

/* What the table cannot say, because it depends on the domain or on an option. */
static void check_options(const struct job *job, struct job_faults *faults)
{
    const struct saddle_algorithm *algorithm = &job->algorithm;
    if (job->element == SADDLE_P1_Q0 &&
        (job->domain.type == SADDLE_MESH || job->domain.grading != 1))
        job_fault(
            faults, "/element",
            "p1-q0 has one pressure on each square of a uniform grid, so it needs unit-square "
            "or an l-shape without grading. Here take p2-p1 or p2-p0.");
    if (algorithm_has(job, METHOD_HYBRID) && algorithm->tolerance == 0)
        job_fault(faults, "/algorithm/tolerance",
                  "hybrid-cg stops at its tolerance alone. Give one above 0, or take bpcg.");
    if (algorithm_has(job, METHOD_MULTIGRID) && job->element != SADDLE_P1_P1_PSPG &&
        algorithm->pressure != SADDLE_STEP_MASS)
        job_fault(faults, "/algorithm/pressure",
                  "The pressure step %s works on the stabilization term, which %s does not have. "
                  "Take the pressure step mass, or the element p1-p1-pspg.",
                  choice_name(&pressure_choices, algorithm->pressure),
                  choice_name(&element_choices, job->element));
}

void combination_check(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const int before = faults->count;
    check_cell(combination_of(job, mesh), faults);
    if (faults->count == before)
        check_material(job, combination_of(job, mesh), faults);
    if (faults->count == before)
        check_options(job, faults);
}

bool combination_is_valid(const struct job *job, const struct mesh *mesh)
{
    struct job_faults faults = {0};
    combination_check(job, mesh, &faults);
    return faults.count == 0;
}
