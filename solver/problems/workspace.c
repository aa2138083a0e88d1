#include "solver/problems/workspace.h"

enum saddle_status work_vectors_create(struct arena *arena, const struct level *level,
                                       const struct work_vector *list, void *structure)
{
    for (; list->space; list++) {
        struct vector *vector = (struct vector *)((char *)structure + list->offset);
        TRY(list->space == WORK_VELOCITY ? level_velocity_create(arena, level, vector)
                                         : level_pressure_create(arena, level, vector));
    }
    return SADDLE_OK;
}

void work_vectors_count(const struct work_vector *list, double copies,
                        struct workspace_size *workspace)
{
    for (; list->space; list++)
        *(list->space == WORK_VELOCITY ? &workspace->velocities : &workspace->pressures) += copies;
}
