#include "solver/mesh/snap.h"

#include "solver/mesh/geometry.h"

static const double coordinate_tolerance = 1e-5, height_tolerance = 0.02;

/* A point on a face of a cell, or on the plane or line through that face. */
struct foot {
    double barycentric[4];
    struct vec3 gradients[4]; /* of those, within the face */
    double square;            /* of its distance from the point that was projected */
};

/* Of the barycentric coordinate of vertex v. It vanishes at `zero`, which is the next vertex. */
static struct vec3 gradient(const struct mesh *mesh, int cell, int v, const double **zero)
{
    int facet[3] = {0};
    for (int i = 0; i < mesh->dimension; i++)
        facet[i] = mesh->cells[cell][(v + 1 + i) % (mesh->dimension + 1)];
    struct vec3 normal = facet_normal(mesh->vertices, facet, mesh->dimension);
    *zero = mesh->vertices[facet[0]];
    const double scale =
        1 / vec3_dot(normal, vec3_between(*zero, mesh->vertices[mesh->cells[cell][v]]));
    for (int axis = 0; axis < 3; axis++)
        normal.x[axis] *= scale;
    return normal;
}

double snap_tolerance(const struct mesh *mesh, int cell)
{
    double size = 0, steepest = 0;
    for (int v = 0; v <= mesh->dimension; v++) {
        const double *vertex;
        steepest = fmax(steepest, vec3_norm(gradient(mesh, cell, v, &vertex)));
        size = fmax(size, vec3_norm(vec3_between((double[3]){0}, vertex)));
    }
    return fmin(coordinate_tolerance * size, height_tolerance / steepest);
}

/* Onto the side of the foot's face that is opposite vertex v. */
static struct foot project(struct foot foot, int v)
{
    const struct vec3 normal = foot.gradients[v];
    const double height = foot.barycentric[v], steepness = vec3_dot(normal, normal);
    for (int w = 0; w < 4; w++) {
        const double share = vec3_dot(foot.gradients[w], normal) / steepness;
        foot.barycentric[w] -= share * height;
        for (int axis = 0; axis < 3; axis++)
            foot.gradients[w].x[axis] -= share * normal.x[axis];
    }
    foot.square += height * height / steepness;
    return foot;
}

/* The nearest point of a face is the foot, or lies on a side that the foot is beyond. */
static struct foot nearest_on(struct foot foot, unsigned support)
{
    struct foot best = foot;
    bool inside = true;
    for (int v = 0; v < 4; v++) {
        if (!(support >> v & 1) || foot.barycentric[v] >= 0)
            continue;
        const struct foot trial = nearest_on(project(foot, v), support ^ 1U << v);
        if (inside || trial.square < best.square)
            best = trial;
        inside = false;
    }
    return best;
}

bool snap_to_cell(const struct mesh *mesh, int cell, const double point[3], double nearest[3])
{
    struct foot foot = {0};
    for (int v = 0; v <= mesh->dimension; v++) {
        const double *zero;
        foot.gradients[v] = gradient(mesh, cell, v, &zero);
        foot.barycentric[v] = vec3_dot(foot.gradients[v], vec3_between(zero, point));
        if (!(foot.barycentric[v] >= -height_tolerance))
            return false;
    }
    foot = nearest_on(foot, (2U << mesh->dimension) - 1);
    const double *origin = mesh->vertices[mesh->cells[cell][0]];
    for (int axis = 0; axis < 3; axis++) {
        double way = 0;
        for (int v = 1; v <= mesh->dimension; v++)
            way +=
                foot.barycentric[v] * (mesh->vertices[mesh->cells[cell][v]][axis] - origin[axis]);
        nearest[axis] = origin[axis] + way;
    }
    return sqrt(foot.square) <= snap_tolerance(mesh, cell);
}
