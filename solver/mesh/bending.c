#include "solver/mesh/bending.h"

#include <string.h>

#include "solver/mesh/quadratic.h"

/* Sines of the angle between surfaces. Below the first they touch, and one stands for both. */
static const double touching = 0.02, steep = 0.5;

struct builder {
    struct arena *arena, scratch;
    const struct mesh *straight;
    struct mesh *mesh;
    struct bending *bending;
    const struct locus **surfaces; /* per facet; NULL where it is flat */
    struct curve **curves;         /* per part, vertices too */
};

static enum saddle_status assign_entries(struct arena *arena, const struct job *job,
                                         const struct mesh *mesh, const struct locus **surfaces)
{
    for (int c = 0; c < job->curve_count; c++) {
        const struct mesh_boundary *boundary;
        struct saddle_error unknown;
        struct locus *surface;
        if (mesh_find_boundary(mesh, job->curves[c].on, &boundary, &unknown) != SADDLE_OK)
            continue;
        TRY(ALLOCATE(arena, surface, 1));
        TRY(locus_create(arena, &job->curves[c], &job->problem, mesh->dimension, surface));
        for (int f = 0; f < boundary->facet_count; f++)
            surfaces[boundary->facets[f]] = surface;
    }
    return SADDLE_OK;
}

enum saddle_status bending_surfaces(struct arena *arena, const struct job *job,
                                    const struct patches *patches, const struct mesh *mesh,
                                    const struct locus ***surfaces)
{
    TRY(ALLOCATE(arena, *surfaces, mesh->facet_count));
    TRY(assign_entries(arena, job, mesh, *surfaces));
    for (int f = 0; f < mesh->facet_count; f++) {
        int vertices[3];
        for (int v = 0; v < mesh->dimension; v++)
            vertices[v] = mesh_facet_vertex(mesh, f, v);
        const struct patch *patch =
            patches_find(patches, mesh->vertices, vertices, mesh->dimension);
        if (!patch || (*surfaces)[f])
            continue;
        struct locus *surface;
        TRY(ALLOCATE(arena, surface, 1));
        *surface = (struct locus){LOCUS_PATCH, mesh->dimension, .patch = *patch};
        (*surfaces)[f] = surface;
    }
    return SADDLE_OK;
}

static struct vec3 part_centre(const struct mesh *mesh, const struct mesh_part *part)
{
    struct vec3 centre = {{0}};
    for (int v = 0; v < part->size; v++)
        centre = vec3_add(centre, 1.0 / part->size, vec3_of(mesh->vertices[part->vertices[v]]));
    return centre;
}

static double part_length(const struct mesh *mesh, const struct mesh_part *part)
{
    double longest = part->size == 1 ? mesh_longest_edge(mesh, part->owner) : 0;
    for (int b = 1; b < part->size; b++)
        for (int a = 0; a < b; a++)
            longest = fmax(longest, vec3_norm(vec3_between(mesh->vertices[part->vertices[a]],
                                                           mesh->vertices[part->vertices[b]])));
    return longest;
}

/* Whether the part lies where the surface crosses its curve. A flat facet that only goes on with
 * the same round body crosses it too, but at a small angle and in a wide arc. */
static bool crosses(const struct mesh *mesh, const struct mesh_part *part,
                    const struct curve *curve, const struct locus *surface)
{
    if (curve->count + part->size > mesh->dimension)
        return false;
    const double sine = curve_crossing(curve, surface, mesh->vertices[part->vertices[0]]);
    if (!(sine > touching) || sine > steep)
        return sine > steep;
    struct curve both = *curve;
    both.surfaces[both.count++] = surface;
    const struct vec3 centre = part_centre(mesh, part);
    struct vec3 moved = centre;
    return curve_project(&both, moved.x) &&
           vec3_norm(vec3_between(centre.x, moved.x)) < 0.15 * curve->length;
}

static enum saddle_status begin_curve(struct builder *builder, int number,
                                      const struct locus *surface)
{
    const struct mesh *mesh = builder->straight;
    const struct mesh_part *part = &mesh->parts[number];
    if (surface->kind == LOCUS_PATCH && part->size < mesh->dimension) {
        struct locus *edge;
        TRY(ALLOCATE(builder->arena, edge, 1));
        *edge = *surface;
        TRY(patch_edge(builder->arena, &surface->patch, mesh->vertices[part->vertices[0]],
                       mesh->vertices[part->vertices[1]], &edge->patch));
        surface = edge;
    }
    TRY(ALLOCATE(builder->arena, builder->curves[number], 1));
    *builder->curves[number] = (struct curve){{surface}, 1, part_length(mesh, part)};
    return SADDLE_OK;
}

/* Ties a facet and its edges and vertices to its surface. A file's edges are known as they are. */
static enum saddle_status tie_parts(struct builder *builder, int facet, const struct locus *surface)
{
    const struct mesh *mesh = builder->straight;
    const unsigned whole = mesh_facet_support(mesh, mesh->facets[facet].opposite);
    for (unsigned support = whole; support; support = (support - 1) & whole) {
        const int number = mesh->cell_parts[mesh->facets[facet].cell][support];
        const struct mesh_part *part = &mesh->parts[number];
        struct curve *curve = builder->curves[number];
        if (surface->kind == LOCUS_PATCH && part->size == 1)
            continue;
        if (!curve && surface->kind != LOCUS_PLANE) {
            TRY(begin_curve(builder, number, surface));
        } else if (curve && curve->surfaces[0]->kind != LOCUS_PATCH &&
                   crosses(mesh, part, curve, surface)) {
            struct locus *copy;
            TRY(ALLOCATE(builder->arena, copy, 1));
            *copy = *surface;
            curve->surfaces[curve->count++] = copy;
        }
    }
    return SADDLE_OK;
}

/* The job's entries come first, then the file's patches, and then the planes of the other facets.
 */
static enum saddle_status find_curves(struct builder *builder)
{
    const struct mesh *mesh = builder->straight;
    for (int turn = 0; turn < 2; turn++)
        for (int f = 0; f < mesh->facet_count; f++)
            if (builder->surfaces[f] && (builder->surfaces[f]->kind == LOCUS_PATCH) == turn)
                TRY(tie_parts(builder, f, builder->surfaces[f]));
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct locus plane = facet_plane(mesh, f);
        if (!builder->surfaces[f])
            TRY(tie_parts(builder, f, &plane));
    }
    for (int part = mesh->vertex_count; part < mesh->part_count; part++)
        builder->bending->curves[part] = builder->curves[part];
    return SADDLE_OK;
}

static double cell_determinant(const struct mesh *mesh, int cell)
{
    const int *vertices = mesh->cells[cell];
    return facet_determinant(mesh->vertices, vertices, vertices[mesh->dimension], mesh->dimension);
}

/* A vertex that stayed a little off its curve would be a spike on fine levels. */
static enum saddle_status move_vertices(struct builder *builder)
{
    struct mesh *mesh = builder->mesh;
    TRY(ALLOCATE(builder->arena, mesh->vertices, mesh->vertex_count));
    memcpy(mesh->vertices, builder->straight->vertices,
           mesh->vertex_count * sizeof *mesh->vertices);
    for (int v = 0; v < mesh->vertex_count; v++)
        if (builder->curves[v])
            curve_project(builder->curves[v], mesh->vertices[v]);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const double before = cell_determinant(builder->straight, cell);
        const double after = cell_determinant(mesh, cell);
        if (!(after / before > 0))
            return FAIL(
                builder->arena->error, SADDLE_INVALID_INPUT,
                "The cell at %s is thinner than its distance from the curve. Give the curve "
                "with more digits.",
                mesh_place(mesh, mesh->cells[cell], mesh->dimension + 1).chars);
        mesh->measure += (fabs(after) - fabs(before)) / (mesh->dimension == 2 ? 2 : 6);
    }
    return SADDLE_OK;
}

static enum saddle_status shift_boundary_edges(struct builder *builder)
{
    const struct mesh *mesh = builder->mesh;
    for (int edge = 0; edge < mesh->part_totals[2].parts; edge++) {
        const struct mesh_part *part = &mesh->parts[mesh->vertex_count + edge];
        const struct curve *curve = builder->curves[mesh->vertex_count + edge];
        if (!curve)
            continue;
        const struct vec3 centre = part_centre(mesh, part);
        struct vec3 middle = centre;
        if (curve->surfaces[0]->kind == LOCUS_PATCH)
            middle = patch_point(&curve->surfaces[0]->patch, 0.5, 0, NULL);
        else if (!curve_project(curve, middle.x))
            return FAIL(builder->arena->error, SADDLE_INVALID_INPUT,
                        "The curve has no point near the middle of the edge at %s. Give flat sides "
                        "a boundary of their own, or make the mesh finer there.",
                        mesh_place(mesh, part->vertices, 2).chars);
        builder->bending->shifts[edge] = vec3_between(centre.x, middle.x);
    }
    return SADDLE_OK;
}

/* Samples a curved part of a cell near each of its vertices, where a cubic bulges most. */
static void measure_misfit(const struct mesh *mesh, int cell, unsigned support,
                           const struct shifts *shifts, struct bent_cell *bent)
{
    const struct curve *curve = mesh_curve(mesh, cell, support);
    const int size = __builtin_popcount(support);
    for (int near = 0; near < 4 && !curve_is_quadratic(curve); near++) {
        if (!(support >> near & 1))
            continue;
        double lambda[4] = {0};
        struct vec3 point = {{0}};
        for (int v = 0; v <= mesh->dimension; v++) {
            lambda[v] = v == near ? 1 - 0.25 * (size - 1) : 0.25 * (support >> v & 1);
            point = vec3_add(point, lambda[v], vec3_of(mesh->vertices[mesh->cells[cell][v]]));
        }
        point = vec3_add(point, 1, shifts_offset(shifts, mesh->dimension, lambda));
        struct vec3 onto = point;
        curve_project(curve, onto.x);
        bent->misfit =
            fmaxf(bent->misfit, (float)(vec3_norm(vec3_between(point.x, onto.x)) / curve->length));
    }
}

static struct bent_cell describe_cell(const struct mesh *mesh, int cell)
{
    struct bent_cell bent = {0};
    struct shifts shifts;
    double sag = 0;
    for (int b = 1; b <= mesh->dimension; b++)
        for (int a = 0; a < b; a++) {
            shifts.of[shift_index(a, b)] = mesh->bending->shifts[mesh_edge(mesh, cell, a, b)];
            sag = fmax(sag, vec3_norm(shifts.of[shift_index(a, b)]));
        }
    bent.bent = sag > 0;
    for (unsigned support = 3; support < 2U << mesh->dimension; support++)
        if (mesh_curve(mesh, cell, support)) {
            bent.bent = true;
            measure_misfit(mesh, cell, support, &shifts, &bent);
        }
    if (bent.bent)
        bent.sag = (float)(sag + 2 * bent.misfit * mesh_longest_edge(mesh, cell));
    return bent;
}

/* Where a polygon has a re-entrant corner, its curve may have none. */
static enum saddle_status measure_angles(struct builder *builder)
{
    struct mesh *mesh = builder->mesh;
    TRY(ALLOCATE(builder->arena, mesh->angles, mesh->vertex_count));
    TRY(ALLOCATE(builder->arena, mesh->reentrant, mesh->vertex_count));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int v = 0; v < 3; v++) {
            const struct vec3 a = mesh_tangent(mesh, cell, v, (v + 1) % 3);
            const struct vec3 b = mesh_tangent(mesh, cell, v, (v + 2) % 3);
            mesh->angles[mesh->cells[cell][v]] +=
                atan2(fabs(vec3_cross(a, b).x[2]), vec3_dot(a, b));
        }
    for (int v = 0; v < mesh->vertex_count; v++)
        mesh->reentrant[v] = builder->straight->reentrant[v] &&
                             mesh->angles[v] >= MESH_REENTRANT_DEGREES * M_PI / 180;
    return SADDLE_OK;
}

static enum saddle_status bend(struct builder *builder, const struct job *job,
                               const struct patches *patches)
{
    const struct mesh *straight = builder->straight;
    TRY(bending_surfaces(builder->arena, job, patches, straight, &builder->surfaces));
    bool any = false;
    for (int f = 0; f < straight->facet_count; f++)
        any |= builder->surfaces[f] != NULL;
    if (!any)
        return SADDLE_OK;

    struct bending *bending;
    TRY(ALLOCATE(builder->arena, bending, 1));
    TRY(ALLOCATE(builder->arena, bending->curves, straight->part_count));
    TRY(ALLOCATE(builder->arena, bending->shifts, (size_t)straight->part_totals[2].parts));
    TRY(ALLOCATE(builder->arena, bending->cells, straight->cell_count));
    TRY(ALLOCATE(&builder->scratch, builder->curves, straight->part_count));
    TRY(ALLOCATE(builder->arena, builder->mesh, 1));
    *builder->mesh = *straight;
    builder->mesh->bending = builder->bending = bending;
    TRY(find_curves(builder));
    TRY(move_vertices(builder));
    TRY(shift_boundary_edges(builder));
    TRY(bending_spread(&builder->scratch, builder->mesh, bending));
    for (int cell = 0; cell < straight->cell_count; cell++)
        bending->cells[cell] = describe_cell(builder->mesh, cell);
    TRY(bending_find_guides(builder->arena, &builder->scratch, builder->mesh, bending));
    for (int cell = 0; cell < straight->cell_count; cell++)
        bending->bent_count += bending->cells[cell].bent;
    return straight->dimension == 2 ? measure_angles(builder) : SADDLE_OK;
}

enum saddle_status mesh_bend(struct arena *arena, const struct job *job,
                             const struct patches *patches, const struct mesh **mesh)
{
    const struct mesh *given = *mesh;
    struct builder builder = {arena, .scratch = arena_sibling(arena)};
    enum saddle_status status = bending_outline(&builder.scratch, job, given, &builder.straight);
    if (status == SADDLE_OK)
        status = bend(&builder, job, patches);
    arena_release(&builder.scratch);
    if (status != SADDLE_OK || !builder.mesh)
        return status;
    builder.mesh->facets = given->facets;
    builder.mesh->facet_count = given->facet_count;
    builder.mesh->boundaries = given->boundaries;
    builder.mesh->boundary_count = given->boundary_count;
    builder.mesh->inner_boundary_count = given->inner_boundary_count;
    *mesh = builder.mesh;
    return SADDLE_OK;
}
