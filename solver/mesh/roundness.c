#include "solver/mesh/roundness.h"

#include <stdlib.h>

#include "solver/base/sets.h"
#include "solver/mesh/bending.h"
#include "solver/mesh/geometry.h"

enum { LEAST_PLANES = 5, LEAST_BENDING_PLANES = 3 };

/* Turning angles. Rounded coordinates bend a plane by less than the first. */
static const double flat = 1e-3, sharp = 35 * M_PI / 180;

struct ridge {
    int part;
    int count; /* of the facets that hold it */
    int facets[2];
    double angle; /* positive where the domain is convex; 0 unless it is a gentle bend */
    double length;
};

struct outline {
    const struct mesh *mesh;
    struct ridge *ridges;
    int ridge_count;
    double *bends; /* per vertex: the sum of its ridges' angles times lengths */
    /* These are per facet. */
    struct vec3 *normals;  /* outward, and as long as the measure */
    int *planes, *patches; /* sets */
    bool *bending;
    bool *goes_on; /* with the curve of a neighbour */
};

static enum saddle_status list_ridges(struct arena *arena, struct outline *outline)
{
    const struct mesh *mesh = outline->mesh;
    int *numbers; /* per part, from 1 */
    TRY(ALLOCATE(arena, numbers, mesh->part_count - mesh->cell_count));
    TRY(ALLOCATE(arena, outline->ridges, mesh->facet_count * mesh->dimension));
    for (int f = 0; f < mesh->facet_count; f++) {
        const int support = mesh_facet_support(mesh, mesh->facets[f].opposite);
        outline->normals[f] = mesh_outward_normal(mesh, f);
        for (int v = 0; v <= mesh->dimension; v++) {
            if (v == mesh->facets[f].opposite)
                continue;
            const int part = mesh->cell_parts[mesh->facets[f].cell][support ^ 1 << v];
            if (numbers[part] == 0)
                numbers[part] = ++outline->ridge_count;
            struct ridge *ridge = &outline->ridges[numbers[part] - 1];
            ridge->part = part;
            ridge->facets[ridge->count++ > 0] = f;
        }
    }
    return SADDLE_OK;
}

/* Whether a flat facet's vertices lie on the curve of the one beyond the ridge, far more nearly
 * than those of a wall that leaves it along a tangent. */
static bool goes_on_with_curve(const struct outline *outline, const struct ridge *ridge, int side,
                               double angle)
{
    const struct mesh *mesh = outline->mesh;
    const int facet = ridge->facets[side], curved = ridge->facets[1 - side];
    const struct locus *surface = mesh_facet_curve(mesh, curved)->surfaces[0];
    if (mesh_facet_curve(mesh, facet) || surface->kind == LOCUS_PATCH)
        return false;
    const struct vec3 period = vec3_add(mesh_facet_offset(mesh, curved, ridge->part), -1,
                                        mesh_facet_offset(mesh, facet, ridge->part));
    const double width = pow(vec3_norm(outline->normals[facet]), 1.0 / (mesh->dimension - 1));
    bool on_it = angle >= flat;
    for (int v = 0; on_it && v < mesh->dimension; v++) {
        const double *vertex = mesh->vertices[mesh_facet_vertex(mesh, facet, v)];
        struct vec3 normal;
        on_it = fabs(locus_distance(surface, vec3_add(period, 1, vec3_of(vertex)).x, &normal)) <
                0.02 * angle * width;
    }
    return on_it;
}

static void measure_ridge(const struct outline *outline, struct ridge *ridge)
{
    const struct mesh *mesh = outline->mesh;
    const struct mesh_part *part = &mesh->parts[ridge->part];
    const struct vec3 a = outline->normals[ridge->facets[0]],
                      b = outline->normals[ridge->facets[1]];
    const double angle = atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
    if (ridge->count != 2 || angle >= sharp)
        return;
    for (int side = 0; side < 2; side++)
        if (mesh_facet_curve(mesh, ridge->facets[1 - side])) {
            if (!goes_on_with_curve(outline, ridge, side, angle))
                return;
            outline->goes_on[ridge->facets[side]] = true;
        }
    sets_join(outline->patches, ridge->facets[0], ridge->facets[1]);
    if (angle < flat) {
        sets_join(outline->planes, ridge->facets[0], ridge->facets[1]);
        return;
    }
    const double *start = mesh->vertices[part->vertices[0]];
    const double *hinge = start; /* the same point, or its image, in the second facet */
    for (int v = 0; v < mesh->dimension; v++) {
        const int vertex = mesh_facet_vertex(mesh, ridge->facets[1], v);
        if (mesh_vertex_part(mesh, vertex) == mesh_vertex_part(mesh, part->vertices[0]))
            hinge = mesh->vertices[vertex];
    }
    double rise = 0; /* of the second facet over the first */
    for (int v = 0; v < mesh->dimension; v++)
        rise += vec3_dot(
            a, vec3_between(hinge, mesh->vertices[mesh_facet_vertex(mesh, ridge->facets[1], v)]));
    ridge->angle = -copysign(angle, rise);
    ridge->length =
        part->size == 1 ? 1 : vec3_norm(vec3_between(start, mesh->vertices[part->vertices[1]]));
    for (int v = 0; v < part->size; v++)
        outline->bends[mesh_vertex_part(mesh, part->vertices[v])] += ridge->angle * ridge->length;
}

/* A mesher puts every vertex on the body, so a wall with a vertex that does not bend is straight.
 */
static bool bends_one_way(const struct outline *outline, int facet)
{
    int votes = 0;
    for (int v = 0; v < outline->mesh->dimension; v++) {
        const double bend = outline->bends[mesh_vertex_part(
            outline->mesh, mesh_facet_vertex(outline->mesh, facet, v))];
        votes += (bend > 0) - (bend < 0);
    }
    return abs(votes) == outline->mesh->dimension;
}

/* Sets `bending` for the facets that bend one way, in patches that look round. */
static enum saddle_status find_bending(struct arena *arena, const struct outline *outline)
{
    const int count = outline->mesh->facet_count;
    bool *plane_bends;
    struct {
        int planes, bending_planes;
        bool goes_on;
    } * tallies;
    TRY(ALLOCATE(arena, plane_bends, count));
    TRY(ALLOCATE(arena, tallies, count));
    for (int f = 0; f < count; f++) {
        outline->bending[f] = !mesh_facet_curve(outline->mesh, f) && bends_one_way(outline, f);
        plane_bends[sets_find(outline->planes, f)] |= outline->bending[f];
    }
    for (int f = 0; f < count; f++) {
        tallies[sets_find(outline->patches, f)].planes += sets_find(outline->planes, f) == f;
        tallies[sets_find(outline->patches, f)].bending_planes += plane_bends[f];
        tallies[sets_find(outline->patches, f)].goes_on |= outline->goes_on[f];
    }
    for (int f = 0; f < count; f++) {
        const int patch = sets_find(outline->patches, f);
        outline->bending[f] &=
            tallies[patch].goes_on || (tallies[patch].planes >= LEAST_PLANES &&
                                       tallies[patch].bending_planes >= LEAST_BENDING_PLANES);
    }
    return SADDLE_OK;
}

/* A ridge between facets of width w hides the volume length * angle * w^2 / 12. To leading order
 * that is exact for even meshes of circles, cylinders and spheres. Where the widths differ, as
 * between a fillet and a straight wall, the narrower facet counts, and takes the larger share. */
static void add_gaps(const struct outline *outline, const struct ridge *ridge, struct bulge *bulges)
{
    const double measures[2] = {vec3_norm(outline->normals[ridge->facets[0]]),
                                vec3_norm(outline->normals[ridge->facets[1]])};
    const double width =
        (outline->mesh->dimension - 1) * fmin(measures[0], measures[1]) / ridge->length;
    const double volume = ridge->length * ridge->angle * width * width / 12;
    for (int s = 0; s < 2; s++)
        if (!mesh_facet_curve(outline->mesh, ridge->facets[s]))
            bulges[ridge->facets[s]].gap +=
                volume * measures[1 - s] / (measures[0] + measures[1]) / measures[s];
}

enum saddle_status roundness_measure(struct arena *arena, const struct mesh *mesh,
                                     const struct bulge **bulges)
{
    struct outline outline = {.mesh = mesh};
    struct bulge *found = NULL;
    TRY(ALLOCATE(arena, outline.bends, mesh->vertex_count));
    TRY(ALLOCATE(arena, outline.normals, mesh->facet_count));
    TRY(ALLOCATE(arena, outline.bending, mesh->facet_count));
    TRY(ALLOCATE(arena, outline.goes_on, mesh->facet_count));
    TRY(sets_create(arena, mesh->facet_count, &outline.planes));
    TRY(sets_create(arena, mesh->facet_count, &outline.patches));
    TRY(list_ridges(arena, &outline));
    for (int r = 0; r < outline.ridge_count; r++)
        measure_ridge(&outline, &outline.ridges[r]);
    TRY(find_bending(arena, &outline));
    for (int r = 0; r < outline.ridge_count; r++) {
        const struct ridge *ridge = &outline.ridges[r];
        if (ridge->angle == 0 ||
            !(outline.bending[ridge->facets[0]] || outline.bending[ridge->facets[1]]))
            continue;
        if (!found)
            TRY(ALLOCATE(arena, found, mesh->facet_count));
        add_gaps(&outline, ridge, found);
    }
    for (int f = 0; found && f < mesh->facet_count; f++)
        found[f].patch = sets_find(outline.patches, f);
    *bulges = found;
    return SADDLE_OK;
}
