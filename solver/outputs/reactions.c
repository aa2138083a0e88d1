/* At a fixed node the residual F - A u - B^T p is the force on the boundary, weighted with the
 * node's basis function. It converges about twice as fast as an integral of the stress. But a node
 * where facets meet holds the force on all of them. So each facet takes its own integral of the
 * stress, and they share only what the residual has beyond these. */
#include "solver/outputs/reactions.h"

#include "solver/fem/sides.h"
#include "solver/lattice/interface.h"
#include "solver/mesh/bending.h"

struct coarse_part {
    /* The residuals less the integrals, summed over its nodes: as they are, and times x, y and z.
     */
    struct vec3 surplus[4];
    struct tensor measure; /* the sum of bearing() over the facets that hold the part */
    bool named;            /* one of those facets is */
};

static void add_surplus(struct coarse_part *part, const double point[3], int c, double force)
{
    part->surplus[0].x[c] += force;
    for (int axis = 0; axis < 3; axis++)
        part->surplus[1 + axis].x[c] += point[axis] * force;
}

/* A periodic side bears all of a force. */
static unsigned freedoms_of(const struct force_survey *survey)
{
    const struct problem *problem = survey->level->problem;
    return survey->number < problem->mesh->facet_count ? problem->freedoms[survey->number] : 0;
}

/* The part of a force that the facet's condition takes up, where it has that normal. */
static struct vec3 held_part(const struct force_survey *survey, const double normal[3],
                             struct vec3 force)
{
    const unsigned freedoms = freedoms_of(survey);
    const struct vec3 across = vec3_scaled(vec3_dot(force, vec3_of(normal)), vec3_of(normal));
    if (freedoms & FACET_OBLIQUE)
        return freedoms & FACET_OPEN ? vec3_add(force, -1, across) : across;
    for (int c = 0; c < 3; c++)
        force.x[c] = freedoms >> c & 1 ? 0 : force.x[c];
    return force;
}

/* Component c of (p I - stress) n. */
static double stress(const struct force_survey *survey, const struct gradient *gradient,
                     double viscosity, double pressure, const double normal[3], int c)
{
    double value = pressure * normal[c];
    for (int axis = 0; axis < 3; axis++)
        value -= viscosity * normal[axis] *
                 (gradient->of[c][axis] + (survey->symmetric ? gradient->of[axis][c] : 0));
    return value;
}

static void add_reference_pressure(const struct force_survey *survey, const struct side *side,
                                   const struct rule *rule)
{
    for (int q = 0; survey->reference.size > 0 && q < rule->count; q++) {
        const struct side_frame frame = side_frame(side, rule->points[q]);
        double point[3];
        simplex_position(&side->simplex, rule->points[q], point);
        const struct vec3 normal = held_part(survey, frame.normal, vec3_of(frame.normal));
        for (int c = 0; c < side->simplex.dimension; c++)
            wrench_add(&survey->facet->known, point, c,
                       frame.measure * rule->weights[q] * normal.x[c] *
                           reference_at(&survey->reference, point));
    }
}

static void add_stress(void *context, const struct side *side)
{
    const struct force_survey *survey = context;
    const struct simplex *simplex = &side->simplex;
    const struct layout *layout = survey->fields.flow.x.layout;
    const int *parts = layout->grid->mesh->cell_parts[simplex->cell];
    struct rule rule;
    struct reader flow, pressure;
    side_rule(side, &survey->rule, &rule);
    reader_prepare(&flow, &survey->fields.flow, simplex, &rule);
    reader_prepare(&pressure, &survey->fields.pressure, simplex, &rule);
    if (!survey->facet->named) /* else add_flux() has measured it */
        survey->facet->measure += side->measure;
    if (freedoms_of(survey) & FACET_OBLIQUE && survey->level->problem->exact_u.term_count > 0)
        return; /* the whole traction is given */
    add_reference_pressure(survey, side, &rule);
    struct gradient gradients[MAX_RULE_POINTS];
    reader_gradients(&flow, simplex, rule.count, gradients);
    double shares[MAX_LOCAL_NODES][3] = {{0}};
    for (int q = 0; q < rule.count; q++) {
        const struct side_frame frame = side_frame(side, rule.points[q]);
        double point[3];
        simplex_position(simplex, rule.points[q], point);
        const double p = reader_slot(&pressure, simplex->anchor, q, 0, SLOT_VALUE);
        const double viscosity = survey_viscosity(survey, side->simplex.cell, point);
        struct vec3 traction = {{0}};
        for (int c = 0; c < simplex->dimension; c++)
            traction.x[c] = stress(survey, &gradients[q], viscosity, p, frame.normal, c);
        traction = held_part(survey, frame.normal, traction);
        for (int c = 0; c < simplex->dimension; c++) {
            const double force = frame.measure * rule.weights[q] * traction.x[c];
            wrench_add(&survey->facet->found, point, c, force);
            for (int l = 0; l < layout->local_count; l++)
                shares[l][c] += force * flow.basis.at[SLOT_VALUE][q][l];
        }
    }
    for (int l = 0; l < layout->local_count; l++) {
        const struct node node =
            layout_local(layout, simplex->cell, simplex->shape, simplex->anchor, l);
        const unsigned support = layout_support(layout, node);
        struct vec3 position; /* of its first copy, where the residual acts */
        layout_position(layout, node, position.x);
        position = vec3_add(position, -1, mesh_copy_offset(layout->grid->mesh, node.cell, support));
        for (int c = 0; c < simplex->dimension; c++)
            add_surplus(&survey->parts[parts[support]], position.x, c, -shares[l][c]);
    }
}

static void add_residuals(const struct force_survey *survey, struct pair x, struct vector F,
                          struct vector residual)
{
    const struct interface *interface = F.layout->interface;
    for (int c = 0; c < F.components; c++) {
        const double *values = vector_values(residual, c % residual.components);
        if (c % residual.components == 0)
            level_momentum_everywhere(survey->level, c, F, x, residual);
        for (const struct seam *seam = interface->seams;
             seam < interface->seams + interface->seam_count; seam++)
            for (int node = seam->begin; survey->parts[seam->part].named && node < seam->end;
                 node++) {
                const int copy = interface->first_copy[node];
                double position[3];
                layout_position(F.layout, interface_node(F.layout, copy), position);
                add_surplus(&survey->parts[seam->part], position, c,
                            values[interface->indices[copy]]);
            }
    }
}

/* The parts of a facet that fixes some component. Returns their number, which is 0 for any other
 * facet. */
static int fixed_parts(const struct force_survey *survey, int facet, struct coarse_part **parts)
{
    const struct mesh *mesh = survey->level->grid.mesh;
    const int cell = mesh->facets[facet].cell;
    const unsigned whole = mesh_facet_support(mesh, mesh->facets[facet].opposite);
    int count = 0;
    const unsigned freedoms = survey->level->problem->freedoms[facet];
    if (freedoms & FACET_OBLIQUE || ~freedoms & ((1U << mesh->dimension) - 1))
        for (unsigned support = whole; support; support = (support - 1) & whole)
            parts[count++] = &survey->parts[mesh->cell_parts[cell][support]];
    return count;
}

/* The facet's measure, times the part of a force that it can bear. An oblique one takes a little in
 * every direction, so that their sums have inverses; a curved one has no single direction. */
static struct vec3 bearing(const struct force_survey *survey, struct vec3 force)
{
    const struct mesh *mesh = survey->level->grid.mesh;
    const struct vec3 normal = vec3_unit(mesh_outward_normal(mesh, survey->number));
    struct vec3 held = held_part(survey, normal.x, force);
    if (freedoms_of(survey) & FACET_OBLIQUE)
        held = mesh_facet_curve(mesh, survey->number) ? force : vec3_add(held, 1e-6, force);
    return vec3_scaled(survey->facet->measure, held);
}

/* Where no facet bears a component, nobody asks for it. */
static void take_share(const struct force_survey *survey, const struct coarse_part *part)
{
    struct tensor measure = part->measure;
    measure.size = 3;
    for (int c = 0; c < 3; c++)
        measure.at[c][c] += measure.at[c][c] == 0;
    struct vec3 shares[4];
    for (int m = 0; m < 4; m++) {
        struct vec3 density = part->surplus[m];
        tensor_solve(measure, density.x);
        shares[m] = bearing(survey, density);
    }
    const struct vec3 offset =
        mesh_facet_offset(survey->level->grid.mesh, survey->number, (int)(part - survey->parts));
    for (int c = 0; c < 3; c++) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        wrench_add(&survey->facet->found, offset.x, c, shares[0].x[c]);
        survey->facet->found.torque[c] += shares[1 + a].x[b] - shares[1 + b].x[a];
    }
}

static void share_out(struct force_survey *survey)
{
    const struct grid *grid = &survey->level->grid;
    struct coarse_part *parts[MESH_SUPPORTS];
    for (int f = 0; f < grid->mesh->facet_count; f++) {
        const int count = fixed_parts(survey, f, parts);
        survey->facet = &survey->facets[survey->number = f];
        bool touches = false;
        for (int p = 0; p < count; p++)
            touches |= parts[p]->named;
        if (touches)
            sides_walk(grid, grid->mesh->facets[f], add_stress, survey);
        for (int c = 0; touches && c < 3; c++) {
            const struct vec3 column = bearing(survey, unit_along(c));
            for (int p = 0; p < count; p++)
                for (int row = 0; row < 3; row++)
                    parts[p]->measure.at[row][c] += column.x[row];
        }
    }
    for (int f = 0; f < grid->mesh->facet_count; f++) {
        survey->facet = &survey->facets[survey->number = f];
        for (int p = fixed_parts(survey, f, parts) - 1; survey->facet->named && p >= 0; p--)
            take_share(survey, parts[p]);
    }
}

enum saddle_status reactions_add(struct arena *arena, struct force_survey *survey, struct pair x,
                                 struct vector F)
{
    const struct grid *grid = &survey->level->grid;
    TRY(ALLOCATE(arena, survey->parts, grid->mesh->part_count));
    struct coarse_part *parts[MESH_SUPPORTS];
    for (int f = 0; f < grid->mesh->facet_count; f++)
        for (int p = fixed_parts(survey, f, parts) - 1; p >= 0; p--)
            parts[p]->named |= survey->facets[f].named;
    struct vector residual;
    TRY(vector_create(arena, F.layout, survey->level->blocks.stiffness ? F.components : 1,
                      &residual));
    add_residuals(survey, x, F, residual);
    share_out(survey);
    /* A periodic side leaves no residual, so its force is the integral of the stress alone. */
    for (int f = 0; f < grid->mesh->paired_count; f++) {
        survey->facet = &survey->facets[survey->number = grid->mesh->facet_count + f];
        if (survey->facet->named)
            sides_walk(grid, grid->mesh->facets[survey->number], add_stress, survey);
    }
    return SADDLE_OK;
}
