#include "solver/problems/material.h"

#include <math.h>
#include <string.h>

#include "solver/problems/boundary.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/motions.h"
#include "solver/problems/negative.h"
#include "solver/problems/regional.h"

enum { MOST_SAMPLED_CELLS = 30000 };

/* A viscosity that changes by this factor within a fine cell is not resolved. */
static const double rough_ratio = 30;

/* If it does so in a greater share of them, bands along the jumps would cover most of the domain.
 */
static const double banded_share = 0.1;

/* Coefficients that change by less within a cell hide no inclusion from multigrid. */
static const double gentle_ratio = 5;

static enum saddle_status read_solid(struct formula_graph *graph, const struct job *job,
                                     struct material *material)
{
    formula young, poisson;
    TRY(formula_parse(graph, job->young ? job->young : "1", &young));
    TRY(formula_parse(graph, job->poisson ? job->poisson : "0.3", &poisson));
    const formula one = formula_number(graph, 1), more = formula_add(graph, one, poisson),
                  less = formula_subtract(graph, one, formula_add(graph, poisson, poisson));
    material->viscosity =
        formula_multiply(graph, formula_divide(graph, formula_number(graph, 0.5), more), young);
    if (!formula_is_zero(graph, less))
        material->compliance = formula_divide(
            graph, formula_divide(graph, formula_multiply(graph, more, less), poisson), young);
    return SADDLE_OK;
}

static enum saddle_status read_formulas(struct formula_graph *graph, const struct job *job,
                                        struct material *material)
{
    const struct saddle_problem *given = &job->problem;
    const formula zero = formula_number(graph, 0);
    const bool solid = problem_has(given, TAKES_MODULI);
    *material = (struct material){.reaction = zero,
                                  .compliance = zero,
                                  .solid = solid,
                                  .symmetric = material_is_symmetric(job),
                                  .survey = job->material};
    if (solid)
        return read_solid(graph, job, material);
    TRY(formula_parse(graph, given->viscosity ? given->viscosity : "1", &material->viscosity));
    return job->reaction ? formula_parse(graph, job->reaction, &material->reaction) : SADDLE_OK;
}

static enum saddle_status compile(struct arena *arena, const struct formula_graph *graph,
                                  struct material *material)
{
    return formula_compile(arena, graph, (formula[]){material->viscosity, material->reaction}, 2,
                           &material->program);
}

enum saddle_status material_create(struct arena *arena, struct formula_graph *graph,
                                   const struct job *job, struct material *material)
{
    TRY(read_formulas(graph, job, material));
    return compile(arena, graph, material);
}

/* Of the viscosity and the reaction, in the fine cells at a box of anchors. */
struct spread {
    double least[2], greatest[2];
};

static const struct spread no_spread = {{INFINITY, INFINITY}, {0, 0}};

static void widen(struct spread *spread, struct spread part)
{
    for (int v = 0; v < 2; v++) {
        spread->least[v] = part.least[v] < spread->least[v] ? part.least[v] : spread->least[v];
        spread->greatest[v] =
            part.greatest[v] > spread->greatest[v] ? part.greatest[v] : spread->greatest[v];
    }
}

/* A reaction counts only beside the friction across a cell of that size. */
static bool is_gentle(struct spread spread, double size)
{
    const double friction = spread.least[0] / (size * size);
    return spread.greatest[0] <= gentle_ratio * spread.least[0] &&
           friction + spread.greatest[1] <= gentle_ratio * (friction + spread.least[1]);
}

static int box_at(struct point anchor, int n)
{
    return (anchor.k * n + anchor.j) * n + anchor.i;
}

/* Merges a coarse cell's n^dimension boxes while they stay gentle, and returns the last such n. If
 * these are not, it returns 2 n. */
static int merge_boxes(struct spread *boxes, int n, int dimension, double measure)
{
    for (; n > 0; n /= 2) {
        const double size = pow(measure, 1.0 / dimension) / n;
        for (int box = 0; box < n * n * (dimension == 3 ? n : 1); box++) {
            const struct spread spread = boxes[box];
            const struct point half = {box % n / 2, box / n % n / 2, box / n / n / 2};
            if (!is_gentle(spread, size))
                return 2 * n;
            boxes[box] = no_spread;
            widen(&boxes[box_at(half, n / 2)], spread);
        }
    }
    return 1;
}

struct sampler {
    struct spread *boxes; /* of one coarse cell; may be NULL */
    struct formula_workspace *workspace;
    bool zoned;
    struct rule rule;
    struct material_survey *survey;
    double least, greatest, logarithms, measure; /* of the viscosity */
    double local_ratio; /* the most by which it changes within a fine cell */
    double cells, rough_cells;
};

static void note_fault(struct material_survey *survey, enum material_fault fault,
                       const double point[3])
{
    if (survey->fault != NO_MATERIAL_FAULT)
        return;
    survey->fault = fault;
    memcpy(survey->fault_at, point, sizeof survey->fault_at);
}

static void sample_cell(struct sampler *sampler, const struct simplex *simplex)
{
    const struct rule *rule = &sampler->rule;
    double points[MAX_RULE_POINTS][3], least = INFINITY, greatest = 0;
    for (int q = 0; q < rule->count; q++)
        simplex_position(simplex, rule->points[q], points[q]);
    const double *const *values = formula_run_in_cell(sampler->workspace, simplex->cell,
                                                      (const double(*)[3])points, rule->count);
    for (int q = 0; q < rule->count; q++) {
        const double viscosity = values[0][q], reaction = values[1][q];
        if (!(viscosity > 0 && isfinite(viscosity)))
            note_fault(sampler->survey, FAULT_IN_VISCOSITY, points[q]);
        if (!(reaction >= 0 && isfinite(reaction)))
            note_fault(sampler->survey, FAULT_IN_REACTION, points[q]);
        least = fmin(least, viscosity);
        greatest = fmax(greatest, viscosity);
        sampler->survey->reaction = fmax(sampler->survey->reaction, reaction);
        if (sampler->boxes)
            widen(&sampler->boxes[box_at(simplex->anchor, simplex->grid->n)],
                  (struct spread){{viscosity, reaction}, {viscosity, reaction}});
    }
    sampler->local_ratio = fmax(sampler->local_ratio, greatest / least);
    sampler->cells++;
    sampler->rough_cells += greatest > rough_ratio * least;
    sampler->least = fmin(sampler->least, least);
    sampler->greatest = fmax(sampler->greatest, greatest);
    sampler->logarithms += simplex->measure * log(values[0][0]);
    sampler->measure += simplex->measure;
}

static void sample_grid(const struct grid *grid, struct sampler *sampler)
{
    const struct mesh *mesh = grid->mesh;
    const int box_count = sampler->boxes ? (int)pow(grid->n, mesh->dimension) : 0;
    rule_create(mesh->dimension, 2, &sampler->rule);
    /* A region may be as small as one cell. */
    const int stride = sampler->zoned ? 1 : 1 + mesh->cell_count / MOST_SAMPLED_CELLS;
    for (int cell = 0; cell < mesh->cell_count; cell += stride) {
        struct fine_cell fine = {0};
        const double before = sampler->measure;
        for (int box = 0; box < box_count; box++)
            sampler->boxes[box] = no_spread;
        do {
            struct simplex simplex;
            simplex_at(grid, cell, fine.shape, fine.anchor, &simplex);
            sample_cell(sampler, &simplex);
        } while (grid_next_fine_cell(grid, &fine));
        const int cuts = sampler->boxes ? merge_boxes(sampler->boxes, grid->n, mesh->dimension,
                                                      sampler->measure - before)
                                        : 0;
        if (cuts > sampler->survey->resolving_cuts)
            sampler->survey->resolving_cuts = cuts;
    }
}

enum saddle_status material_local_ratio(struct arena *arena, const struct material *material,
                                        const struct grid *grid, double *ratio)
{
    struct sampler sampler = {.survey = &(struct material_survey){0}};
    TRY(formula_workspace_create(arena, material->program, &sampler.workspace));
    sample_grid(grid, &sampler);
    *ratio = sampler.local_ratio;
    return SADDLE_OK;
}

/* On about the grid at which multigrid will end. */
static enum saddle_status sample(struct arena *arena, const struct mesh *mesh,
                                 struct sampler *sampler)
{
    const int dimension = mesh->dimension, cells_per_vertex = dimension == 2 ? 2 : 6;
    struct grid grid;
    TRY(grid_create(arena, mesh, &(struct saddle_domain){.grading = 1}, true, &grid));
    while (mesh->cell_count * pow(2 * grid.n, dimension) <=
           cells_per_vertex * MATERIAL_COARSE_NODES) {
        const struct grid coarser = grid;
        TRY(grid_refine(arena, &coarser, &grid));
    }
    TRY(ALLOCATE(arena, sampler->boxes, (size_t)pow(grid.n, dimension)));
    sample_grid(&grid, sampler);
    sampler->survey->cut_cells = sampler->rough_cells / sampler->cells * mesh->cell_count * grid.n;
    return SADDLE_OK;
}

/* The thickness is that of a layer with the same measure and the same boundary. */
static double measure_slenderness(const struct mesh *mesh)
{
    double boundary = 0, centre[3];
    for (int f = 0; f < mesh->facet_count; f++)
        boundary += vec3_norm(mesh_outward_normal(mesh, f));
    return motions_extent(mesh, centre) * boundary / (2 * mesh->measure);
}

static enum saddle_status take_survey(struct arena *arena, const struct job *job,
                                      const struct mesh *mesh, struct material_survey *survey)
{
    struct formula_graph *graph;
    struct material material;
    TRY(regional_graph_create(arena, job, mesh, &graph));
    TRY(read_formulas(graph, job, &material));
    survey->viscosity_varies = !formula_is_constant(graph, material.viscosity, &survey->viscosity);
    survey->reaction_varies = !formula_is_constant(graph, material.reaction, &survey->reaction);
    survey->viscosity_in_cells = formula_varies_in_cells(graph, material.viscosity);
    survey->reaction_in_cells = formula_varies_in_cells(graph, material.reaction);
    survey->compressible = !formula_is_zero(graph, material.compliance);
    if (!mesh || !(survey->viscosity_varies || survey->reaction_varies))
        return SADDLE_OK;
    survey->slenderness = measure_slenderness(mesh);
    struct sampler sampler = {.survey = survey, .least = INFINITY};
    TRY(compile(arena, graph, &material));
    TRY(formula_workspace_create(arena, material.program, &sampler.workspace));
    sampler.zoned = formula_is_zoned(material.program);
    TRY(sample(arena, mesh, &sampler));
    for (enum material_fault fault = FAULT_IN_VISCOSITY; fault <= FAULT_IN_REACTION; fault++) {
        struct negative_place place;
        const bool in_reaction = fault == FAULT_IN_REACTION;
        TRY(negative_search(arena, graph, in_reaction ? material.reaction : material.viscosity,
                            in_reaction ? SIGN_NOT_NEGATIVE : SIGN_POSITIVE, mesh, &place));
        if (place.found)
            note_fault(survey, fault, place.at.x);
    }
    if (survey->viscosity_varies && survey->fault == NO_MATERIAL_FAULT) {
        survey->rough = sampler.local_ratio > rough_ratio;
        survey->banded = survey->rough && sampler.rough_cells <= banded_share * sampler.cells;
        survey->viscosity = exp(sampler.logarithms / sampler.measure);
        survey->contrast = sampler.greatest / sampler.least;
        survey->softest = sampler.least;
    }
    return SADDLE_OK;
}

static double free_share(unsigned freedoms)
{
    if (freedoms & FACET_OBLIQUE)
        return freedoms & FACET_OPEN ? 1.0 / 3 : 2.0 / 3;
    return __builtin_popcount(freedoms & 7) / 3.0;
}

static void survey_walls(struct arena *arena, const struct saddle_problem *given,
                         const struct mesh *mesh, struct material_survey *survey)
{
    struct boundary boundary;
    if (boundary_create(arena, given, mesh, &boundary) != SADDLE_OK)
        return;
    for (int f = 0; f < mesh->facet_count; f++) {
        survey->oblique_facets += (boundary.freedoms[f] & FACET_OBLIQUE) != 0;
        survey->free_facets += mesh->dimension == 3 ? free_share(boundary.freedoms[f]) : 0;
    }
    survey->may_turn =
        boundary.oblique && !(survey->reaction > 0) && motions_only_turn(mesh, &boundary);
}

struct material_survey material_survey(const struct job *job, const struct mesh *mesh)
{
    struct material_survey survey = {.viscosity = 1, .contrast = 1};
    struct saddle_error ignored; /* the checks of the job report it */
    struct arena arena = {.error = &ignored};
    struct job typed = *job;
    typed.problem.type = job->problem.type ? job->problem.type : SADDLE_STOKES;
    if (problem_has(&typed.problem, TAKES_VELOCITY))
        take_survey(&arena, &typed, mesh, &survey);
    if (mesh && problem_has(&typed.problem, TAKES_VELOCITY) &&
        (mesh->dimension == 3 || boundary_splits_components(&typed.problem)))
        survey_walls(&arena, &typed.problem, mesh, &survey);
    arena_release(&arena);
    return survey;
}

bool material_ends_cycles(const struct material_survey *survey, double vertices, double n)
{
    return vertices <= MATERIAL_FEW_NODES ||
           (vertices <= MATERIAL_COARSE_NODES && n <= survey->resolving_cuts);
}

bool material_is_coupled(const struct job *job)
{
    if (!problem_has(&job->problem, TAKES_VISCOSITY))
        return problem_has(&job->problem, TAKES_MODULI);
    return job->stress == STRESS_SYMMETRIC || job->material.viscosity_varies ||
           job->material.reaction_varies || job->material.oblique_facets > 0;
}

bool material_is_symmetric(const struct job *job)
{
    return problem_has(&job->problem, TAKES_MODULI) || job->stress == STRESS_SYMMETRIC;
}

bool material_may_turn(const struct job *job)
{
    return job->material.may_turn && material_is_symmetric(job);
}

bool material_is_general(const struct job *job)
{
    return material_is_coupled(job) ||
           (problem_has(&job->problem, TAKES_VISCOSITY) &&
            (job->material.reaction > 0 || boundary_splits_components(&job->problem)));
}
