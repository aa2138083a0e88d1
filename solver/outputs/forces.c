/* At a fixed node the residual F - A u - B^T p is the force on the boundary, weighted with the
 * node's basis function. It converges about twice as fast as an integral of the stress. But a node
 * where facets meet holds the force on all of them. So each facet takes its own integral of the
 * stress, and they share only what the residual has beyond these. */
#include "solver/outputs/forces.h"

#include <math.h>

#include "solver/fem/sides.h"
#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"

struct coarse_part {
    double surplus[3]; /* of the residuals over the integrals, summed over its nodes */
    double measure;    /* of the fixed facets that hold it */
};

struct coarse_facet {
    struct saddle_force total;
    double known[3]; /* the force of the reference pressure or of a given traction, beside that */
    double measure;
};

struct survey {
    const struct level *level;
    struct fields fields;
    struct reference reference;
    struct rule rule;
    struct coarse_part *parts;
    struct coarse_facet *facets;

    struct coarse_facet *facet; /* the one being walked */
    const struct boundary_load *traction;
    struct formula_workspace *workspace;
};

static void add_flux(void *context, const struct side *side)
{
    const struct survey *survey = context;
    struct rule rule;
    struct reader flow;
    side_rule(side, &survey->rule, &rule);
    reader_prepare(&flow, &survey->fields.flow, &side->simplex, &rule);
    survey->facet->measure += side->measure;
    for (int q = 0; q < rule.count; q++) {
        double u[3] = {0};
        reader_values(&flow, side->simplex.anchor, q, u);
        for (int axis = 0; axis < 3; axis++)
            survey->facet->total.flux +=
                side->measure * rule.weights[q] * u[axis] * side->normal[axis];
    }
}

static void add_given_traction(void *context, const struct side *side)
{
    const struct survey *survey = context;
    struct rule rule;
    double points[MAX_RULE_POINTS][3];
    side_rule(side, &survey->rule, &rule);
    for (int q = 0; q < rule.count; q++)
        simplex_position(&side->simplex, rule.points[q], points[q]);
    const double *traction =
        formula_run_points(survey->workspace, (const double(*)[3])points, rule.count)[0];
    for (int q = 0; q < rule.count; q++)
        survey->facet->known[survey->traction->component] -=
            side->measure * rule.weights[q] * traction[q];
}

/* Component c of p n - viscosity du/dn. */
static double stress(const struct survey *survey, const struct side *side,
                     const struct reader *flow, const struct reader *pressure, int q, int c)
{
    const struct point anchor = side->simplex.anchor;
    double value = reader_slot(pressure, anchor, q, 0, SLOT_VALUE) * side->normal[c];
    for (int axis = 0; axis < side->simplex.dimension; axis++)
        value -= survey->level->problem->scale * side->normal[axis] *
                 reader_slot(flow, anchor, q, c, SLOT_DX + axis);
    return value;
}

static void add_reference_pressure(const struct survey *survey, const struct side *side,
                                   const struct rule *rule)
{
    for (int q = 0; survey->reference.size > 0 && q < rule->count; q++) {
        double point[3];
        simplex_position(&side->simplex, rule->points[q], point);
        for (int c = 0; c < side->simplex.dimension; c++)
            survey->facet->known[c] += side->measure * rule->weights[q] * side->normal[c] *
                                       reference_at(&survey->reference, point);
    }
}

static void add_stress(void *context, const struct side *side)
{
    const struct survey *survey = context;
    const struct simplex *simplex = &side->simplex;
    const struct layout *layout = survey->fields.flow.x.layout;
    const int *parts = layout->grid->mesh->cell_parts[simplex->cell];
    struct rule rule;
    struct reader flow, pressure;
    side_rule(side, &survey->rule, &rule);
    reader_prepare(&flow, &survey->fields.flow, simplex, &rule);
    reader_prepare(&pressure, &survey->fields.pressure, simplex, &rule);
    add_reference_pressure(survey, side, &rule);
    for (int q = 0; q < rule.count; q++)
        for (int c = 0; c < simplex->dimension; c++) {
            const double force =
                side->measure * rule.weights[q] * stress(survey, side, &flow, &pressure, q, c);
            survey->facet->total.force[c] += force;
            for (int l = 0; l < layout->local_count; l++) {
                const struct node node =
                    layout_local(layout, simplex->cell, simplex->shape, simplex->anchor, l);
                survey->parts[parts[layout_support(layout, node)]].surplus[c] -=
                    force * flow.basis.at[SLOT_VALUE][q][l];
            }
        }
}

static void add_residuals(const struct survey *survey, struct pair x, struct vector F)
{
    const struct interface *interface = F.layout->interface;
    for (int c = 0; c < F.components; c++) {
        struct product products[MAX_PRODUCTS];
        const int count = level_momentum_products(survey->level, c, F, x.u, x.p, products);
        double *residual = vector_values(F, c);
        apply_products((struct space){F.layout, NULL}, products, count, residual);
        for (const struct seam *seam = interface->seams;
             seam < interface->seams + interface->seam_count; seam++)
            for (int node = seam->begin; node < seam->end; node++)
                survey->parts[seam->part].surplus[c] +=
                    residual[interface->indices[interface->first_copy[node]]];
    }
}

/* The parts of a fixed facet. Returns their number, which is 0 for any other facet. */
static int fixed_parts(const struct survey *survey, int facet, struct coarse_part **parts)
{
    const struct mesh *mesh = survey->level->grid.mesh;
    const int cell = mesh->facets[facet].cell;
    const unsigned whole = mesh_facet_support(mesh, mesh->facets[facet].opposite);
    int count = 0;
    if (space_is_fixed(survey->level->velocity[0], cell, whole))
        for (unsigned support = whole; support; support = (support - 1) & whole)
            parts[count++] = &survey->parts[mesh->cell_parts[cell][support]];
    return count;
}

static void add_reactions(struct survey *survey)
{
    const struct grid *grid = &survey->level->grid;
    struct coarse_part *parts[MESH_SUPPORTS];
    for (int f = 0; f < grid->mesh->facet_count; f++) {
        const int count = fixed_parts(survey, f, parts);
        survey->facet = &survey->facets[f];
        if (count > 0)
            sides_walk(grid, grid->mesh->facets[f], add_stress, survey);
        for (int p = 0; p < count; p++)
            parts[p]->measure += survey->facet->measure;
    }
    for (int f = 0; f < grid->mesh->facet_count; f++)
        for (int p = fixed_parts(survey, f, parts) - 1; p >= 0; p--)
            for (int c = 0; c < 3; c++)
                survey->facets[f].total.force[c] +=
                    parts[p]->surplus[c] * survey->facets[f].measure / parts[p]->measure;
}

static enum saddle_status add_forces(struct arena *arena, struct survey *survey, struct pair x,
                                     struct vector F)
{
    const struct grid *grid = &survey->level->grid;
    TRY(ALLOCATE(arena, survey->parts, grid->mesh->part_count));
    add_residuals(survey, x, F);
    add_reactions(survey);
    for (const struct boundary_load *load = survey->level->problem->boundary_loads; load;
         load = load->next) {
        survey->traction = load;
        TRY(formula_workspace_create(arena, load->program, &survey->workspace));
        for (int f = 0; f < load->facet_count; f++) {
            survey->facet = &survey->facets[load->facets[f]];
            sides_walk(grid, grid->mesh->facets[load->facets[f]], add_given_traction, survey);
        }
    }
    return SADDLE_OK;
}

static void add_facet(const struct coarse_facet *facet, struct saddle_force *total,
                      struct force_detail *detail)
{
    const double *force = facet->total.force;
    total->flux += facet->total.flux;
    detail->moving.flux += facet->total.flux;
    for (int c = 0; c < 3; c++) {
        total->force[c] += force[c] + facet->known[c];
        detail->moving.force[c] += force[c];
    }
    detail->gross_force += hypot(hypot(force[0], force[1]), force[2]);
    detail->gross_flux += fabs(facet->total.flux);
    detail->measure += facet->measure;
}

static enum saddle_status measure(struct arena *arena, const struct job *job, struct survey *survey,
                                  struct pair x, struct vector F, struct saddle_force *totals,
                                  struct force_detail *details)
{
    const struct mesh *mesh = survey->level->grid.mesh;
    const bool viscous = problem_has(&job->problem, SYSTEM_VISCOUS);
    TRY(ALLOCATE(arena, survey->facets, mesh->facet_count));
    rule_create(mesh->dimension - 1, mesh->dimension == 2 ? BEST_DEGREE : 2, &survey->rule);
    for (int f = 0; f < mesh->facet_count; f++) {
        survey->facet = &survey->facets[f];
        sides_walk(&survey->level->grid, mesh->facets[f], add_flux, survey);
    }
    if (viscous)
        TRY(add_forces(arena, survey, x, F));
    for (int b = 0; b < job->output.boundary_count; b++) {
        const struct mesh_boundary *boundary = NULL;
        TRY(mesh_find_boundary(mesh, job->output.boundaries[b], &boundary, arena->error));
        totals[b] = viscous ? (struct saddle_force){0} : (struct saddle_force){{NAN, NAN, NAN}, 0};
        for (int f = 0; f < boundary->facet_count; f++)
            add_facet(&survey->facets[boundary->facets[f]], &totals[b], &details[b]);
    }
    return SADDLE_OK;
}

enum saddle_status forces_measure(const struct job *job, const struct level *level, struct pair x,
                                  struct vector F, struct saddle_force *totals,
                                  struct force_detail *details)
{
    struct survey survey = {
        .level = level, .fields = fields_of(level, x), .reference = data_reference(level)};
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = measure(&scratch, job, &survey, x, F, totals, details);
    arena_release(&scratch);
    return status;
}
