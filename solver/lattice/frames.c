#include "solver/lattice/frames.h"

#include "solver/lattice/interface.h"

/* A direction this close to the held ones is among them, but for the rounding of coordinates. */
static const double negligible_angle = 1e-3;

void frame_hold(struct frame *frame, struct vec3 direction, double value)
{
    const struct vec3 rest = frame_free_part(frame, direction);
    const double length = vec3_norm(rest);
    if (!(length > negligible_angle))
        return;
    const struct vec3 axis = frame->axes[frame->held++] = vec3_scaled(1 / length, rest);
    frame->given =
        vec3_add(frame->given, (value - vec3_dot(direction, frame->given)) / length, axis);
}

void frame_complete(struct frame *frame, int dimension)
{
    const int held = frame->held;
    while (frame->held < dimension) {
        struct vec3 longest = {{0}};
        for (int c = 0; c < dimension; c++) {
            const struct vec3 rest = frame_free_part(frame, unit_along(c));
            longest = vec3_dot(rest, rest) > vec3_dot(longest, longest) ? rest : longest;
        }
        frame->axes[frame->held++] = vec3_unit(longest);
    }
    frame->held = held;
}

enum saddle_status frames_create(struct arena *arena, const struct layout *layout,
                                 const bool *parts, struct frames **result)
{
    const struct interface *interface = layout->interface;
    const struct seam *end = interface->seams + interface->seam_count;
    struct frames *frames;
    TRY(ALLOCATE(arena, frames, 1));
    *frames = (struct frames){layout, .parts = parts};
    *result = frames;
    TRY(ALLOCATE(arena, frames->seam_starts, interface->seam_count + 1));
    for (const struct seam *seam = interface->seams; seam < end; seam++) {
        frames->count += parts[seam->part] ? seam->end - seam->begin : 0;
        frames->seam_starts[seam - interface->seams + 1] = frames->count;
    }
    TRY(ALLOCATE(arena, frames->nodes, frames->count));
    struct framed_node *next = frames->nodes;
    for (const struct seam *seam = interface->seams; seam < end; seam++)
        for (int node = seam->begin; parts[seam->part] && node < seam->end; node++) {
            const int *copies = &interface->first_copy[node];
            *next++ = (struct framed_node){.part = seam->part,
                                           .node = node,
                                           .indices = &interface->indices[copies[0]],
                                           .copies = layout->packing ? 1 : copies[1] - copies[0]};
        }
    return SADDLE_OK;
}

enum saddle_status frames_exclude(struct arena *arena, const struct frames *frames,
                                  struct space *space)
{
    const int count = space->layout->grid->mesh->part_count;
    bool *fixed;
    TRY(ALLOCATE(arena, fixed, count));
    for (int part = 0; part < count; part++)
        fixed[part] = frames->parts[part] || (space->fixed && space->fixed[part]);
    space->fixed = fixed;
    return SADDLE_OK;
}

static void replace_held_parts(const struct frames *frames, double share, struct vector x)
{
    INVARIANT(!frames || frames->layout == x.layout);
    for (int n = 0; frames && n < frames->count; n++) {
        const struct framed_node *node = &frames->nodes[n];
        for (int copy = 0; copy < node->copies; copy++) {
            const struct vec3 v = vector_at(x, node->indices[copy]);
            const struct vec3 rest = node->frame.held < x.components
                                         ? frame_free_part(&node->frame, v)
                                         : (struct vec3){{0}};
            vector_set_at(x, node->indices[copy], vec3_add(rest, share, node->frame.given));
        }
    }
}

void frames_project(const struct frames *frames, struct vector x)
{
    replace_held_parts(frames, 0, x);
}

void frames_impose(const struct frames *frames, struct vector x)
{
    replace_held_parts(frames, 1, x);
}
