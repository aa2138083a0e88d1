#include "solver/mesh/curve.h"

#include <math.h>

enum saddle_status curves_by_facet(struct arena *arena, const struct mesh *mesh,
                                   const struct saddle_domain *domain,
                                   const struct saddle_curve ***curves)
{
    TRY(ALLOCATE(arena, *curves, mesh->facet_count));
    for (int c = 0; c < domain->curve_count; c++) {
        const struct mesh_boundary *boundary = NULL;
        TRY(mesh_find_boundary(mesh, domain->curves[c].on, &boundary, arena->error));
        for (int f = 0; f < boundary->facet_count; f++)
            (*curves)[boundary->facets[f]] = &domain->curves[c];
    }
    return SADDLE_OK;
}

void curve_project(const struct saddle_curve *curve, double point[2])
{
    const double dx = point[0] - curve->center[0], dy = point[1] - curve->center[1];
    const double scale = curve->radius / hypot(dx, dy);
    point[0] = curve->center[0] + scale * dx;
    point[1] = curve->center[1] + scale * dy;
}

void curve_normal(const struct saddle_curve *curve, const double point[3], const double flat[3],
                  double normal[3])
{
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = flat[axis];
    if (!curve)
        return;
    const double x = point[0] - curve->center[0], y = point[1] - curve->center[1];
    const double length = copysign(hypot(x, y), x * flat[0] + y * flat[1]);
    normal[0] = x / length;
    normal[1] = y / length;
}
