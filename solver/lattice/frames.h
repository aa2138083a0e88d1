/* Boundary nodes at which a vector field is given along directions of their own, and not along the
 * axes. The field keeps its Cartesian components there, and corrections are projected. */
#ifndef SOLVER_LATTICE_FRAMES_H
#define SOLVER_LATTICE_FRAMES_H

#include "solver/lattice/vector.h"

/* Orthonormal axes, along the first few of which the field is held. It starts as zero. */
struct frame {
    int held;
    struct vec3 axes[3];
    struct vec3 given; /* the field's part along those */
};

/* Holds the field's product with a unit vector at a value, unless that direction is held already.
 */
void frame_hold(struct frame *frame, struct vec3 direction, double value);

/* Sets the axes that are not held. */
void frame_complete(struct frame *frame, int dimension);

static inline struct vec3 frame_free_part(const struct frame *frame, struct vec3 v)
{
    for (int a = 0; a < frame->held; a++)
        v = vec3_add(v, -vec3_dot(v, frame->axes[a]), frame->axes[a]);
    return v;
}

struct frames {
    const struct layout *layout;
    const bool *parts; /* per part: its nodes have frames */
    struct framed_node {
        struct frame frame;
        int part, node;          /* the latter among the interface's */
        const uint32_t *indices; /* of its copies */
        int copies;
    } * nodes;
    int count;
    int *seam_starts; /* among those, for each seam of the interface and one more */
};

/* Lists the nodes of these parts, with empty frames. */
enum saddle_status frames_create(struct arena *arena, const struct layout *layout,
                                 const bool *parts, struct frames **result);

/* The space in which the nodes with frames are fixed too. */
enum saddle_status frames_exclude(struct arena *arena, const struct frames *frames,
                                  struct space *space);

/* These two do nothing if `frames` is NULL. The first takes the held part off each copy of a node,
 * and the second puts the given one in its place. */
void frames_project(const struct frames *frames, struct vector x);
void frames_impose(const struct frames *frames, struct vector x);

static inline struct vec3 unit_along(int axis)
{
    return (struct vec3){{axis == 0, axis == 1, axis == 2}};
}

static inline struct vec3 vector_at(struct vector x, size_t index)
{
    struct vec3 v = {{0}};
    for (int c = 0; c < x.components; c++)
        v.x[c] = vector_values(x, c)[index];
    return v;
}

static inline void vector_set_at(struct vector x, size_t index, struct vec3 v)
{
    for (int c = 0; c < x.components; c++)
        vector_values(x, c)[index] = v.x[c];
}

#endif
