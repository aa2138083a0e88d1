#include "solver/job/combinations.h"

/* Every algorithm of a row works with every element of it. The order gives the defaults: a job
 * gets the first combination that fits what it names. */
static const struct row {
    enum saddle_problem_type problem;
    int dimension;
    enum saddle_algorithm_type algorithms[4];
    enum saddle_element elements[5];
} rows[] = {
    /* clang-format off */
    {SADDLE_STOKES, 2, {SADDLE_CMUCG, SADDLE_CMUG, SADDLE_CMU},
                       {SADDLE_P2_P1, SADDLE_P2_P0, SADDLE_P1_Q0, SADDLE_P1_P1_PSPG}},
    {SADDLE_STOKES, 2, {SADDLE_MI2US}, {SADDLE_P1_P1}},
    {SADDLE_STOKES, 2, {SADDLE_MIUS}, {SADDLE_P1_P0}},
    {SADDLE_STOKES, 2, {SADDLE_INEXACT_UZAWA, SADDLE_NONLINEAR_UZAWA, SADDLE_BPCG},
                       {SADDLE_P2_P1, SADDLE_P2_P0, SADDLE_P1_Q0}},
    {SADDLE_STOKES, 2, {SADDLE_FMG, SADDLE_MULTIGRID}, {SADDLE_P1_P1_PSPG, SADDLE_P2_P1}},
    {SADDLE_STOKES, 2, {SADDLE_DIRECT},
                       {SADDLE_P2_P1, SADDLE_P2_P0, SADDLE_P1_Q0, SADDLE_P1_P1_PSPG}},

    {SADDLE_STOKES, 3, {SADDLE_FMG, SADDLE_MULTIGRID}, {SADDLE_P1_P1_PSPG}},
    {SADDLE_STOKES, 3, {SADDLE_CMUCG, SADDLE_CMUG, SADDLE_CMU}, {SADDLE_P1_P1_PSPG}},
    {SADDLE_STOKES, 3, {SADDLE_DIRECT}, {SADDLE_P1_P1_PSPG}},

    {SADDLE_DIV_CURL, 2, {SADDLE_MI2US}, {SADDLE_P1_P1}},
    {SADDLE_DIV_CURL, 2, {SADDLE_MIUS}, {SADDLE_P1_P0}},
    {SADDLE_DIV_CURL, 2, {SADDLE_CMUCG, SADDLE_CMUG, SADDLE_CMU}, {SADDLE_P1_P1, SADDLE_P1_P0}},

    {SADDLE_DARCY, 2, {SADDLE_INEXACT_UZAWA, SADDLE_NONLINEAR_UZAWA, SADDLE_BPCG}, {SADDLE_RT0_P0}},
    {SADDLE_DARCY, 2, {SADDLE_DIRECT}, {SADDLE_RT0_P0}},
    /* clang-format on */
};

/* Why an algorithm is refused for what its rows leave out. */
static const struct need {
    unsigned algorithms;
    const char *reason;
} needs[] = {
    {CASCADIC_ALGORITHMS, "it needs the pressure's mass matrix to be spectrally equivalent to the "
                          "Schur complement"},
    {CHOICE(SADDLE_MIUS), "it is the method for linear velocities and constant pressures"},
    {CHOICE(SADDLE_MI2US), "it is the method for linear velocities and linear pressures"},
    {INEXACT_ALGORITHMS, "its theory needs a pair that is stable without a stabilization term"},
    {MULTIGRID_ALGORITHMS, "its smoothers need a stable Stokes pair with a continuous pressure"},
    {CHOICE(SADDLE_DIRECT), "the matrix of an unstable pair is singular"},
};

static bool fits(int wanted, int value)
{
    return wanted == 0 || wanted == value;
}

bool combination_at(struct combination wanted, int index, struct combination *found)
{
    for (const struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (!fits(wanted.problem, row->problem) || !fits(wanted.dimension, row->dimension))
            continue;
        for (const enum saddle_algorithm_type *type = row->algorithms; *type; type++)
            for (const enum saddle_element *element = row->elements; *element; element++)
                if (fits(wanted.algorithm, *type) && fits(wanted.element, *element) &&
                    index-- == 0) {
                    *found = (struct combination){row->problem, row->dimension, *type, *element};
                    return true;
                }
    }
    return false;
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

struct options {
    unsigned problems, algorithms, elements;
};

static struct options options_for(enum saddle_problem_type problem, int dimension,
                                  enum saddle_algorithm_type algorithm, enum saddle_element element)
{
    const struct combination wanted = {problem, dimension, algorithm, element};
    struct options options = {0};
    struct combination found;
    for (int i = 0; combination_at(wanted, i, &found); i++) {
        options.problems |= CHOICE(found.problem);
        options.algorithms |= CHOICE(found.algorithm);
        options.elements |= CHOICE(found.element);
    }
    return options;
}

static const char *need_of(enum saddle_algorithm_type algorithm)
{
    for (int i = 0; i < COUNT_OF(needs); i++)
        if (needs[i].algorithms & CHOICE(algorithm))
            return needs[i].reason;
    return "it is not made for it";
}

static void check_cell(struct combination cell, struct job_faults *faults)
{
    const char *problem = choice_name(problem_choices, cell.problem);
    const char *algorithm = choice_name(algorithm_choices, cell.algorithm);
    const char *element = choice_name(element_choices, cell.element);
    const char *where = cell.dimension == 3 ? " in 3D" : "";
    const struct options all = options_for(cell.problem, cell.dimension, 0, 0);
    if (!all.problems) {
        job_fault(faults, "/problem",
                  "%s is solved in 2D only. Take a 2D domain, or the problem %s.", problem,
                  choice_list(problem_choices, options_for(0, cell.dimension, 0, 0).problems).text);
        return;
    }
    const unsigned elements = options_for(cell.problem, cell.dimension, cell.algorithm, 0).elements;
    const unsigned algorithms =
        options_for(cell.problem, cell.dimension, 0, cell.element).algorithms;
    if (!algorithms)
        job_fault(faults, "/element", "%s is no element for %s%s; it is for %s in 2D. Take %s.",
                  element, problem, where,
                  choice_list(problem_choices, options_for(0, 2, 0, cell.element).problems).text,
                  choice_list(element_choices, elements ? elements : all.elements).text);
    if (!elements)
        job_fault(faults, "/algorithm", "%s does not solve %s%s: %s. Take %s.", algorithm, problem,
                  where, need_of(cell.algorithm),
                  choice_list(algorithm_choices, algorithms ? algorithms : all.algorithms).text);
    if (algorithms && elements && !(elements & CHOICE(cell.element)))
        job_fault(
            faults, "/algorithm",
            "%s does not work with the element %s: %s. With %s take the algorithm %s; with %s "
            "take the element %s.",
            algorithm, element, need_of(cell.algorithm), element,
            choice_list(algorithm_choices, algorithms).text, algorithm,
            choice_list(element_choices, elements).text);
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
    if ((CHOICE(algorithm->type) & MULTIGRID_ALGORITHMS) && job->element != SADDLE_P1_P1_PSPG &&
        algorithm->pressure != SADDLE_STEP_MASS)
        job_fault(faults, "/algorithm/pressure",
                  "The pressure step %s works on the stabilization term, which %s does not have. "
                  "Take the pressure step mass, or the element p1-p1-pspg.",
                  choice_name(pressure_choices, algorithm->pressure),
                  choice_name(element_choices, job->element));
}

void combination_check(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const int before = faults->count;
    check_cell(combination_of(job, mesh), faults);
    if (faults->count == before)
        check_options(job, faults);
}

bool combination_is_valid(const struct job *job, const struct mesh *mesh)
{
    struct job_faults faults = {0};
    combination_check(job, mesh, &faults);
    return faults.count == 0;
}
