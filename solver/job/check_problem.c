/* The checks of a problem's data: each formula parses, and has its place in the equations. */
#include "solver/formula/formula.h"
#include "solver/job/combinations.h"
#include "solver/job/fields/field.h"
#include "solver/mesh/names.h"
#include "solver/problems/regional.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

struct checker {
    const struct job *job;
    struct job_faults *faults;
    const struct mesh *mesh;
    int dimension; /* 0 if unknown */
    struct formula_graph *graph;
    struct saddle_parameter sound_parameters[FORMULA_MAX_PARAMETERS]; /* the graph borrows them */
    struct arena arena;
    struct saddle_error error;
};

static bool create_graph(struct checker *checker, const struct saddle_parameter *parameters,
                         int count)
{
    arena_release(&checker->arena);
    return formula_graph_create(&checker->arena, checker->dimension ? checker->dimension : 3,
                                parameters, count, &checker->graph) == SADDLE_OK;
}

/* A faulty parameter is left out, so that the formulas can still be checked. */
static bool check_parameters(struct checker *checker, const struct saddle_problem *problem)
{
    if (problem->parameter_count > FORMULA_MAX_PARAMETERS) {
        job_fault(checker->faults, "/problem/parameters", "There may be at most %d parameters.",
                  FORMULA_MAX_PARAMETERS);
        return false;
    }
    if (create_graph(checker, problem->parameters, problem->parameter_count))
        return true;
    struct saddle_parameter *sound = checker->sound_parameters;
    int count = 0;
    for (int i = 0; i < problem->parameter_count; i++) {
        const char *name = problem->parameters[i].name;
        sound[count] = problem->parameters[i];
        if (create_graph(checker, sound, count + 1)) {
            count++;
            continue;
        }
        char pointer[128] = "/problem/parameters";
        if (name && !strpbrk(name, "/~") && strlen(name) < 64)
            snprintf(pointer, sizeof pointer, "/problem/parameters/%s", name);
        job_fault(checker->faults, pointer, "%s", checker->error.message);
    }
    if (create_graph(checker, sound, count))
        return true;
    job_fault(checker->faults, "/problem", "%s", checker->error.message);
    return false;
}

enum outcome { FAULTY, VARYING, CONSTANT };

static enum outcome check_formula(struct checker *checker, const char *text, const char *pointer,
                                  double *value)
{
    formula parsed;
    if (formula_parse(checker->graph, text, &parsed) != SADDLE_OK) {
        job_fault(checker->faults, pointer, "%s", checker->error.message);
        return FAULTY;
    }
    return formula_is_constant(checker->graph, parsed, value) ? CONSTANT : VARYING;
}

static int component_count(const char *const *texts, int room)
{
    int count = 0;
    while (count < room && texts[count])
        count++;
    return count;
}

/* `wanted` is 1 for a scalar, and 0 for a vector of unknown length. */
static void check_components(struct checker *checker, const char *const *texts, int room,
                             int wanted, const char *pointer)
{
    const int count = component_count(texts, room);
    if (wanted == 1 && count != 1)
        job_fault(checker->faults, pointer, "Give one number or formula here.");
    else if (wanted > 1 && count != wanted)
        job_fault(checker->faults, pointer,
                  "Give a list of %d numbers or formulas here, one for each axis; there %s %d.",
                  wanted, count == 1 ? "is" : "are", count);
    for (int i = 0; i < count; i++) {
        char item[JOB_POINTER_SIZE + 32];
        snprintf(item, sizeof item, "%s/%d", pointer, i);
        check_formula(checker, texts[i], count == 1 ? pointer : item, NULL);
    }
}

static void check_scalar(struct checker *checker, const char *text, const char *pointer)
{
    check_components(checker, &text, 1, 1, pointer);
}

static void check_g(struct checker *checker, const char *const *texts, const char *pointer)
{
    check_scalar(checker, texts[0], pointer);
}

static void check_f(struct checker *checker, const char *const *texts, const char *pointer)
{
    check_components(checker, texts, 3, problem_f_count(&checker->job->problem, checker->dimension),
                     pointer);
}

static void check_gravity(struct checker *checker, const char *const *texts, const char *pointer)
{
    check_components(checker, texts, 3, checker->dimension, pointer);
}

static void check_positive(struct checker *checker, const char *const *texts, const char *pointer)
{
    double value;
    if (check_formula(checker, texts[0], pointer, &value) == CONSTANT &&
        !(value > 0 && isfinite(value)))
        job_fault(checker->faults, pointer, "This must be positive and finite, but it is %g.",
                  value);
}

static void check_tensor(struct checker *checker, const char *const *texts, const char *pointer)
{
    struct tensor K = {.size = tensor_rows_listed(texts)};
    if (K.size == 1) {
        check_positive(checker, texts, pointer);
        return;
    }
    if (K.size == 0 || (checker->dimension && K.size != checker->dimension)) {
        job_fault(checker->faults, pointer, "Give one formula, or %s.",
                  checker->dimension == 3 ? "in 3D three rows of three" : "in 2D two rows of two");
        return;
    }
    bool constant = true;
    int a = 0, b = 1; /* the entry that differs most from its mirror image */
    for (int row = 0; row < K.size; row++)
        for (int column = 0; column < K.size; column++) {
            char item[JOB_POINTER_SIZE + 32];
            snprintf(item, sizeof item, "%s/%d/%d", pointer, row, column);
            constant &= check_formula(checker, *texts++, item, &K.at[row][column]) == CONSTANT;
            if (column < row &&
                fabs(K.at[row][column] - K.at[column][row]) > fabs(K.at[a][b] - K.at[b][a]))
                a = column, b = row;
        }
    if (constant && !tensor_is_symmetric(&K, 1e-12))
        job_fault(checker->faults, pointer, "The tensor must be symmetric, but %g differs from %g.",
                  K.at[a][b], K.at[b][a]);
    else if (constant && !tensor_is_definite(K))
        job_fault(checker->faults, pointer,
                  "The tensor must be positive definite: all its eigenvalues must be positive.");
}

/* Checks the formulas of one field, or of one of its regions. */
typedef void value_check(struct checker *checker, const char *const *texts, const char *pointer);

static void check_regions(struct checker *checker, const struct regional_value *value,
                          const char *pointer, value_check *check)
{
    struct saddle_error error;
    bool known = checker->mesh;
    for (int e = 0; e < value->entry_count; e++) {
        const char *name = value->entries[e].region;
        const struct job_pointer item =
            job_pointer_to(pointer, name ? "/regions" : "", name ? name : "else", "");
        const struct mesh_region *region;
        if (name && checker->mesh &&
            mesh_find_region(checker->mesh, name, &region, &error) != SADDLE_OK) {
            job_fault(checker->faults, item.text, "%s", error.message);
            known = false;
        }
        check(checker, value->entries[e].texts, item.text);
    }
    struct arena scratch = {.error = &error};
    int *entry_of_cell;
    if (known && regional_assign(&scratch, value, checker->mesh, &entry_of_cell) != SADDLE_OK)
        job_fault(checker->faults, pointer, "%s", error.message);
    arena_release(&scratch);
}

static void check_value(struct checker *checker, const char *const *texts, const char *pointer,
                        value_check *check)
{
    const struct regional_value *value = regional_find(checker->job, texts[0]);
    if (value)
        check_regions(checker, value, pointer, check);
    else
        check(checker, texts, pointer);
}

static void check_coefficients(struct checker *checker, const struct job *job)
{
    const unsigned traits = problem_kind_of(&job->problem)->choice.traits;
    for (const struct field *field = problem_fields; field->key; field++) {
        if (!field->is_coefficient || !field_applies(field, traits))
            continue;
        const char *const *texts = &FIELD_VALUE(const char *const, field, job);
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/problem/%s", field->key);
        check_value(checker, texts, pointer,
                    field->kind == KIND_TENSOR ? check_tensor : check_positive);
    }
}

static void check_poisson(struct checker *checker, const char *const *texts, const char *pointer)
{
    double value;
    const enum outcome outcome = check_formula(checker, texts[0], pointer, &value);
    if (outcome == VARYING)
        job_fault(checker->faults, pointer,
                  "Poisson's ratio must be the same everywhere, or in each region: a number, or a "
                  "formula of the parameters alone.");
    else if (outcome == CONSTANT && !(value > 0 && value <= 0.5))
        job_fault(checker->faults, pointer,
                  "Poisson's ratio must be above 0 and at most 0.5, but it is %g.", value);
}

static void check_reaction(struct checker *checker, const char *const *texts, const char *pointer)
{
    double value;
    if (check_formula(checker, texts[0], pointer, &value) == CONSTANT &&
        !(value >= 0 && isfinite(value)))
        job_fault(checker->faults, pointer, "This must be finite and at least 0, but it is %g.",
                  value);
}

/* `before` is the count of faults before the coefficients were checked. */
static void check_material(struct checker *checker, const struct job *job, int before)
{
    const struct material_survey *survey = &job->material;
    const bool solid = problem_has(&job->problem, TAKES_MODULI);
    if (solid)
        check_value(checker, &job->poisson, "/problem/poisson", check_poisson);
    else
        check_value(checker, &job->reaction, "/problem/reaction", check_reaction);
    const bool in_reaction = survey->fault == FAULT_IN_REACTION;
    if (survey->fault == NO_MATERIAL_FAULT || !checker->mesh || checker->faults->count > before ||
        !(in_reaction ? survey->reaction_varies : survey->viscosity_varies))
        return;
    job_fault(checker->faults,
              in_reaction ? "/problem/reaction"
              : solid     ? "/problem/young"
                          : "/problem/viscosity",
              "This must be %s and finite everywhere, but at %s it is not. Correct its formula.",
              in_reaction ? "at least 0" : "positive",
              mesh_point_text(checker->mesh, survey->fault_at).chars);
}

static void check_exact(struct checker *checker, const struct saddle_problem *problem)
{
    if (problem_has(problem, TAKES_VELOCITY))
        check_components(checker, problem->exact_u, 3, checker->dimension, "/problem/exact/u");
    if (problem_has(problem, TAKES_PRESSURE))
        check_scalar(checker, problem->exact_p, "/problem/exact/p");
    if (problem_has(problem, TAKES_FIELD))
        check_components(checker, problem->exact_u, 3, checker->dimension, "/problem/exact/h");

    const struct {
        const char *pointer;
        bool given;
    } data[] = {{"/problem/f", problem->f[0]},
                {"/problem/g", problem->g},
                {"/problem/sigma", problem->sigma},
                {"/problem/boundary",
                 problem->boundary_count > 0 && !problem_has(problem, TAKES_CONDITIONS)}};
    for (int i = 0; i < COUNT_OF(data); i++)
        if (data[i].given)
            job_fault(checker->faults, data[i].pointer,
                      "With exact, all data and boundary values follow from the exact solution. "
                      "Leave out either exact or %s.",
                      strrchr(data[i].pointer, '/') + 1);
}

/* With an exact solution, a condition only chooses its kind. */
static void check_choice(struct checker *checker, const struct saddle_condition *condition,
                         const char *pointer)
{
    const int count = component_count(condition->value, 3);
    bool sound = count == 1 || count == checker->dimension || checker->dimension == 0;
    for (int c = 0; c < count; c++)
        sound &= (count > 1 && condition->value[c] == free_component) ||
                 strcasecmp(condition->value[c], "exact") == 0;
    if (!sound)
        job_fault(checker->faults, pointer,
                  "With exact, all boundary values follow from the exact solution. Write \"exact\" "
                  "here to choose this kind of condition, or leave out either exact or boundary.");
}

static void check_condition(struct checker *checker, const struct saddle_problem *problem,
                            int index)
{
    const struct saddle_condition *condition = &problem->boundary[index];
    char pointer[64];
    snprintf(pointer, sizeof pointer, "/problem/boundary/%d/on", index);
    if (condition->on_count < 1)
        job_fault(checker->faults, pointer, "Name at least one boundary.");
    job_check_names(condition->on, condition->on_count, checker->mesh, pointer, checker->faults);

    const struct field *given = NULL;
    char allowed[96] = "";
    for (const struct field *type = &condition_fields[1]; type->key; type++) {
        if (type - condition_fields == condition->type)
            given = type;
        const size_t used = strlen(allowed);
        if (problem_has(problem, type->applies_to))
            snprintf(allowed + used, sizeof allowed - used, "%s%s", used ? " or " : "", type->key);
    }
    snprintf(pointer, sizeof pointer, "/problem/boundary/%d/%s", index,
             given ? given->key : "type");
    if (!given || !problem_has(problem, given->applies_to))
        job_fault(checker->faults, pointer, "A boundary condition for %s gives %s.",
                  choice_name(&problem_choices, problem->type), allowed);
    else if (given->kind != KIND_FLAG && job_has_exact_solution(problem))
        check_choice(checker, condition, pointer);
    else if (given->kind != KIND_FLAG)
        check_components(checker, condition->value, 3,
                         given->kind == KIND_FORMULA ? 1 : checker->dimension, pointer);
}

static void check_data(struct checker *checker, const struct saddle_problem *problem)
{
    check_value(checker, problem->f, "/problem/f", check_f);
    if (problem_has(problem, TAKES_DIVERGENCE))
        check_value(checker, &problem->g, "/problem/g", check_g);
    if (problem_has(problem, TAKES_FIELD))
        check_scalar(checker, problem->sigma, "/problem/sigma");
    if (!problem_has(problem, TAKES_CONDITIONS) && problem->boundary_count > 0)
        job_fault(checker->faults, "/problem/boundary", "%s has sigma for its boundary.",
                  choice_name(&problem_choices, problem->type));
}

void job_check_problem(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    struct checker checker = {job, faults, mesh, .dimension = combination_of(job, mesh).dimension};
    checker.arena.error = &checker.error;
    if (check_parameters(&checker, &job->problem)) {
        const int before = faults->count;
        check_coefficients(&checker, job);
        if (problem_has(&job->problem, TAKES_VELOCITY))
            check_material(&checker, job, before);
        if (job->gravity[0] && problem_has(&job->problem, TAKES_PERMEABILITY))
            check_value(&checker, job->gravity, "/problem/gravity", check_gravity);
        if (job_has_exact_solution(&job->problem))
            check_exact(&checker, &job->problem);
        else
            check_data(&checker, &job->problem);
        for (int i = 0;
             problem_has(&job->problem, TAKES_CONDITIONS) && i < job->problem.boundary_count; i++)
            check_condition(&checker, &job->problem, i);
    }
    arena_release(&checker.arena);
}
