#include "solver/mesh/patch.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 30 };

/* Files are written with seven digits or more. A bulge counts if it is beyond the rounding of the
 * coordinates, or is a visible share of the side. */
static const double rounding = 2e-7, visible = 1e-4;

const double *patch_corner(const struct patch *patch, int corner)
{
    const int order = patch->order;
    return patch->points[patch_index(order, corner == 1 ? order : 0, corner == 2 ? order : 0)];
}

/* Silvester's polynomials in one barycentric coordinate. Number i vanishes on the first i planes of
 * the lattice, and is 1 on the next. A basis function is a product of three. */
struct factors {
    double values[PATCH_MAX_ORDER + 1], slopes[PATCH_MAX_ORDER + 1];
};

static struct factors factors_at(int order, double lambda)
{
    struct factors f = {{1}, {0}};
    for (int i = 0; i < order; i++) {
        f.values[i + 1] = f.values[i] * (order * lambda - i) / (i + 1);
        f.slopes[i + 1] = (f.slopes[i] * (order * lambda - i) + f.values[i] * order) / (i + 1);
    }
    return f;
}

struct vec3 patch_point(const struct patch *patch, double s, double t, struct vec3 tangents[2])
{
    const int order = patch->order;
    const struct factors a = factors_at(order, 1 - s - t), b = factors_at(order, s),
                         c = factors_at(order, t);
    struct vec3 offset = {{0}}, along[2] = {{{0}}};
    for (int j = 0; j <= (patch->size == 3 ? order : 0); j++)
        for (int i = 0, k = order - j; k >= 0; i++, k--) {
            const struct vec3 node =
                vec3_between(patch->points[0], patch->points[patch_index(order, i, j)]);
            const double back = a.slopes[k] * b.values[i] * c.values[j];
            offset = vec3_add(offset, a.values[k] * b.values[i] * c.values[j], node);
            along[0] = vec3_add(along[0], a.values[k] * b.slopes[i] * c.values[j] - back, node);
            along[1] = vec3_add(along[1], a.values[k] * b.values[i] * c.slopes[j] - back, node);
        }
    if (tangents)
        memcpy(tangents, along, sizeof along);
    return vec3_add(offset, 1, vec3_of(patch->points[0]));
}

/* The multiples of the tangents whose sum is nearest to `way`. */
static void resolve(int size, const struct vec3 tangents[2], struct vec3 way, double step[2])
{
    const double first = vec3_dot(tangents[0], tangents[0]);
    step[1] = 0;
    if (size == 3) {
        const struct vec3 across =
            vec3_add(tangents[1], -vec3_dot(tangents[0], tangents[1]) / first, tangents[0]);
        step[1] = vec3_dot(way, across) / vec3_dot(across, across);
    }
    step[0] = vec3_dot(vec3_add(way, -step[1], tangents[1]), tangents[0]) / first;
}

static void find_chords(const struct patch *patch, struct vec3 chords[2])
{
    chords[0] = vec3_between(patch->points[0], patch_corner(patch, 1));
    chords[1] = vec3_between(patch->points[0], patch_corner(patch, patch->size - 1));
}

/* By Gauss-Newton steps, from the flat side. */
struct vec3 patch_nearest(const struct patch *patch, const double point[3], struct vec3 tangents[2])
{
    struct vec3 foot = vec3_of(patch->points[0]);
    double s = 0, t = 0, step[2];
    find_chords(patch, tangents);
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        resolve(patch->size, tangents, vec3_between(foot.x, point), step);
        s += step[0];
        t += step[1];
        foot = patch_point(patch, s, t, tangents);
        if (steps > 0 && fabs(step[0]) + fabs(step[1]) < 1e-10)
            break;
    }
    return foot;
}

bool patch_is_flat(const struct patch *patch)
{
    struct vec3 chords[2];
    find_chords(patch, chords);
    const double length = fmax(vec3_norm(chords[0]), vec3_norm(chords[1]));
    const double tolerance =
        fmin(rounding * (vec3_norm(vec3_of(patch->points[0])) + length), visible * length);
    for (int p = 1; p < patch_point_count(patch->size, patch->order); p++) {
        const struct vec3 way = vec3_between(patch->points[0], patch->points[p]);
        double step[2];
        resolve(patch->size, chords, way, step);
        if (vec3_norm(vec3_add(vec3_add(way, -step[0], chords[0]), -step[1], chords[1])) >
            tolerance)
            return false;
    }
    return true;
}

static int compare_places(const void *left, const void *right)
{
    const double *a = left, *b = right;
    const int axis = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

enum saddle_status patch_edge(struct arena *arena, const struct patch *patch, const double from[3],
                              const double to[3], struct patch *edge)
{
    const int order = patch->order;
    *edge = (struct patch){2, order, NULL};
    TRY(ALLOCATE(arena, edge->points, order + 1));
    for (int p = 0; p <= order; p++) {
        int weights[3];
        for (int c = 0; c < 3; c++)
            weights[c] = compare_places(patch_corner(patch, c), to) == 0     ? p
                         : compare_places(patch_corner(patch, c), from) == 0 ? order - p
                                                                             : 0;
        memcpy(edge->points[p], patch->points[patch_index(order, weights[1], weights[2])],
               sizeof edge->points[p]);
    }
    return SADDLE_OK;
}

static int compare_keys(const void *left, const void *right)
{
    const struct keyed_patch *a = left, *b = right;
    int difference = 0;
    for (int c = 0; c < 3 && difference == 0; c++)
        difference = compare_places(a->corners[c], b->corners[c]);
    return difference;
}

void patches_sort(struct patches *patches)
{
    if (patches->count == 0)
        return;
    for (struct keyed_patch *item = patches->list; item < patches->list + patches->count; item++) {
        for (int c = 0; c < item->patch.size; c++)
            memcpy(item->corners[c], patch_corner(&item->patch, c), sizeof item->corners[c]);
        qsort(item->corners, (size_t)item->patch.size, sizeof item->corners[0], compare_places);
    }
    qsort(patches->list, (size_t)patches->count, sizeof *patches->list, compare_keys);
}

const struct patch *patches_find(const struct patches *patches, double (*points)[3],
                                 const int *vertices, int size)
{
    if (!patches || patches->count == 0)
        return NULL;
    struct keyed_patch key = {0};
    for (int c = 0; c < size; c++)
        memcpy(key.corners[c], points[vertices[c]], sizeof key.corners[c]);
    qsort(key.corners, (size_t)size, sizeof key.corners[0], compare_places);
    const struct keyed_patch *found =
        bsearch(&key, patches->list, (size_t)patches->count, sizeof key, compare_keys);
    return found ? &found->patch : NULL;
}
