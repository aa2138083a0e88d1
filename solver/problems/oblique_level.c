#include "solver/problems/oblique_level.h"

#include "solver/fem/sides.h"
#include "solver/mesh/periodic.h"
#include "solver/problems/oblique.h"

/* With an exact solution, all that is held is held at its value. */
static void place_frame(const struct problem *problem, const struct frames *frames,
                        struct formula_workspace *given, struct framed_node *node)
{
    const struct wall_point point = oblique_node(frames, node);
    const double *const *values = given ? formula_run_points(given, &point.position, 1) : NULL;
    struct vec3 velocity = {{0}};
    for (int c = 0; values && c < problem->velocity_count; c++)
        velocity.x[c] = values[c][0];
    node->frame = oblique_frame(problem->oblique, point, velocity);
    if (problem->exact_u.term_count > 0)
        node->frame.given = vec3_add(velocity, -1, frame_free_part(&node->frame, velocity));
}

/* Without `scratch`, the given velocities are taken for zero. */
static enum saddle_status place_frames(const struct level *level, struct arena *scratch,
                                       const struct layout *layout, const struct frames **result)
{
    const struct problem *problem = level->problem;
    const struct formula_program *current = NULL;
    struct formula_workspace *workspace = NULL;
    struct frames *frames;
    TRY(frames_create(level->arena, layout, problem->oblique->parts, &frames));
    *result = frames;
    for (struct framed_node *node = frames->nodes; node < frames->nodes + frames->count; node++) {
        if (scratch && problem->given_velocity[node->part] != current) {
            current = problem->given_velocity[node->part];
            arena_release(scratch);
            TRY(formula_workspace_create(scratch, current, &workspace));
        }
        place_frame(problem, frames, workspace, node);
    }
    return SADDLE_OK;
}

enum saddle_status oblique_place_frames(struct level *level)
{
    if (!level->problem->oblique)
        return SADDLE_OK;
    if (level->linear.layout)
        TRY(place_frames(level, NULL, level->linear.layout, &level->linear.frames));
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status =
        place_frames(level, &scratch, level->velocity->layout, &level->frames);
    arena_release(&scratch);
    return status;
}

struct sealing {
    const struct level *level;
    struct rule rule;
    int facet;
};

static struct vec3 normal_at(const struct sealing *sealing, const struct simplex *simplex, int l)
{
    const struct layout *layout = sealing->level->velocity->layout;
    const struct node node =
        layout_local(layout, simplex->cell, simplex->shape, simplex->anchor, l);
    struct wall_point point = {
        layout->grid->mesh->cell_parts[node.cell][layout_support(layout, node)],
        .grid = layout->grid,
        .offset = mesh_copy_offset(layout->grid->mesh, node.cell, layout_support(layout, node))};
    layout_position(layout, node, point.position);
    return oblique_normal(sealing->level->problem->oblique, point, sealing->facet);
}

static void seal_side(void *context, const struct side *side)
{
    const struct sealing *sealing = context;
    const struct level *level = sealing->level;
    const struct problem *problem = level->problem;
    const struct simplex *simplex = &side->simplex;
    const struct layout *velocity = level->velocity->layout, *pressure = level->pressure.layout;
    struct rule rule;
    struct vec3 areas[MAX_RULE_POINTS];
    side_rule(side, &sealing->rule, &rule);
    for (int q = 0; q < rule.count; q++) {
        const struct side_frame frame = side_frame(side, rule.points[q]);
        areas[q] = vec3_scaled(rule.weights[q] * frame.measure, vec3_of(frame.normal));
    }
    struct element_matrix B[3] = {0}, Bt[3] = {0};
    for (int l = 0; l < velocity->local_count; l++) {
        const unsigned corners = velocity->locals[simplex->shape][l].corners;
        if (corners >> side->opposite & 1)
            continue;
        const struct frame wall = {1, .axes = {normal_at(sealing, simplex, l)}};
        for (int q = 0; q < rule.count; q++) {
            const struct vec3 leak =
                vec3_scaled(element_value(problem->velocity_element, corners, rule.points[q]),
                            frame_free_part(&wall, areas[q]));
            for (int m = 0; m < pressure->local_count; m++) {
                const double weight =
                    element_value(problem->pressure_element,
                                  pressure->locals[simplex->shape][m].corners, rule.points[q]);
                for (int c = 0; c < simplex->dimension; c++)
                    Bt[c].at[l][m] = B[c].at[m][l] += weight * leak.x[c];
            }
        }
    }
    for (int c = 0; c < simplex->dimension; c++) {
        stencil_add_element(level->B[0][c], simplex->cell, simplex->shape, simplex->anchor, &B[c]);
        stencil_add_element(level->Bt[c][0], simplex->cell, simplex->shape, simplex->anchor,
                            &Bt[c]);
    }
}

void oblique_seal(const struct level *level)
{
    const struct oblique *oblique = level->problem->oblique;
    const struct mesh *mesh = level->grid.mesh;
    if (!oblique)
        return;
    struct sealing sealing = {.level = level};
    boundary_load_rule(mesh->dimension, &sealing.rule);
    for (; sealing.facet < mesh->facet_count; sealing.facet++)
        if (facet_slips(&oblique->boundary, sealing.facet) &&
            level->grid.bent[mesh->facets[sealing.facet].cell])
            sides_walk(&level->grid, mesh->facets[sealing.facet], seal_side, &sealing);
}
