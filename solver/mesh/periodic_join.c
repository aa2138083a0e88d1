/* Makes one part of each vertex, edge or face of a periodic side and its images. */
#include <string.h>

#include "solver/base/sets.h"
#include "solver/mesh/bending.h"
#include "solver/mesh/mesh_stages.h"

struct joining {
    struct mesh_draft draft; /* of the joined mesh */
    struct mesh *apart;
    struct periodicity *periodic;
    int *images; /* sets of parts */
};

static enum saddle_status duplicate(struct arena *arena, void *pointer, size_t bytes)
{
    char *copy;
    const void *original;
    TRY(ALLOCATE(arena, copy, bytes));
    memcpy((void *)&original, pointer, sizeof original);
    memcpy(copy, original, bytes);
    memcpy(pointer, (const void *)&copy, sizeof copy);
    return SADDLE_OK;
}

/* Gives the array's place a copy of it, which may be changed. */
#define DUPLICATE(arena, array, count) duplicate(arena, (void *)&(array), (count) * sizeof *(array))

static int cell_of(const struct mesh *mesh, const struct facet_match *match, int side)
{
    return mesh->facets[match->facets[side]].cell;
}

static double *corner_of(const struct mesh *mesh, const struct facet_match *match, int side, int v)
{
    return mesh->vertices[mesh->cells[cell_of(mesh, match, side)][match->corners[side][v]]];
}

/* Of the edge from a facet's vertex v to the next. */
static struct vec3 shift_of(const struct mesh *mesh, const struct facet_match *match, int side,
                            int v)
{
    const int *corners = match->corners[side];
    return mesh->bending->shifts[mesh_edge(mesh, cell_of(mesh, match, side), corners[v],
                                           corners[(v + 1) % mesh->dimension])];
}

static enum saddle_status check_curves(const struct mesh *mesh, const struct facet_match *match,
                                       struct saddle_error *error)
{
    for (int v = 0; mesh->bending && v < mesh->dimension; v++) {
        const double *from = corner_of(mesh, match, 0, v), *to = corner_of(mesh, match, 1, v);
        const struct vec3 gap =
            vec3_add(vec3_between(from, to), -1, mesh->periodic->periods[match->pair]);
        const struct vec3 bulge =
            vec3_between(shift_of(mesh, match, 0, v).x, shift_of(mesh, match, 1, v).x);
        if (fmax(vec3_norm(gap), vec3_norm(bulge)) > 2 * match->tolerance)
            return FAIL(error, SADDLE_INVALID_INPUT,
                        "The periodic sides do not match once they are curved: the edge at %s "
                        "bends otherwise than its image at %s. Give domain.curves an entry for "
                        "each piece of a body that the sides cut, with its own center.",
                        mesh_point_text(mesh, from).chars, mesh_point_text(mesh, to).chars);
    }
    return SADDLE_OK;
}

/* Also takes the rounding out of the second side, by which a uniform pressure would drive a flow.
 */
static void join_facets(const struct joining *joining, const struct facet_match *match)
{
    const struct mesh *mesh = joining->apart;
    for (int v = 0; v < mesh->dimension; v++)
        vec3_store(vec3_add(vec3_of(corner_of(mesh, match, 0, v)), 1,
                            joining->periodic->periods[match->pair]),
                   corner_of(mesh, match, 1, v));
    for (unsigned subset = 1; subset < 1U << mesh->dimension; subset++) {
        unsigned supports[2] = {0};
        for (int side = 0; side < 2; side++)
            for (int v = 0; v < mesh->dimension; v++)
                supports[side] |= (subset >> v & 1) << match->corners[side][v];
        sets_join(joining->images, mesh->cell_parts[cell_of(mesh, match, 0)][supports[0]],
                  mesh->cell_parts[cell_of(mesh, match, 1)][supports[1]]);
    }
}

/* A corner that the sides cut has the angles of all its images. */
static enum saddle_status find_corners(struct joining *joining)
{
    struct mesh *mesh = joining->apart;
    const int *parts = joining->periodic->vertex_parts;
    bool *on_boundary;
    if (mesh->dimension != 2)
        return SADDLE_OK;
    TRY(ALLOCATE(&joining->draft.scratch, on_boundary, mesh->vertex_count));
    TRY(DUPLICATE(joining->draft.arena, mesh->angles, mesh->vertex_count));
    TRY(ALLOCATE(joining->draft.arena, mesh->reentrant, mesh->vertex_count));
    for (int f = 0; f < mesh->facet_count; f++)
        for (int v = 0; v < 2 && !mesh_side_is_paired(mesh, mesh->facets[f]); v++)
            on_boundary[parts[mesh_facet_vertex(mesh, f, v)]] = true;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (parts[v] != v)
            mesh->angles[parts[v]] += mesh->angles[v];
    for (int v = 0; v < mesh->vertex_count; v++) {
        mesh->angles[v] = mesh->angles[parts[v]];
        mesh->reentrant[v] =
            on_boundary[parts[v]] && mesh->angles[v] >= MESH_REENTRANT_DEGREES * M_PI / 180;
    }
    return SADDLE_OK;
}

/* Images of one vertex are ordered along a direction that no period is normal to. */
static bool comes_before(const struct joining *joining, int a, int b)
{
    static const struct vec3 askew = {{1, M_PI / 7, M_E / 11}};
    const int *parts = joining->periodic->vertex_parts;
    double(*vertices)[3] = joining->apart->vertices;
    return parts[a] != parts[b] ? parts[a] < parts[b]
                                : vec3_dot(vec3_between(vertices[a], vertices[b]), askew) > 0;
}

static void rank_vertices(const struct joining *joining)
{
    const struct mesh *mesh = joining->apart;
    struct periodicity *periodic = joining->periodic;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int b = 1; b <= mesh->dimension; b++)
            for (int a = 0; a < b; a++) {
                const int from = mesh->cells[cell][a], to = mesh->cells[cell][b];
                periodic->ranks[cell][comes_before(joining, from, to) ? b : a]++;
                periodic->has_loops |= periodic->vertex_parts[from] == periodic->vertex_parts[to];
            }
}

/* The mesh as it is, but for the places of the images and for its corners. */
static enum saddle_status prepare_apart(struct joining *joining)
{
    struct arena *arena = joining->draft.arena;
    struct mesh *mesh = joining->apart;
    struct periodicity *periodic = joining->periodic;
    for (int m = 0; m < periodic->match_count; m++)
        TRY(check_curves(mesh, &periodic->matches[m], arena->error));
    TRY(DUPLICATE(arena, mesh->vertices, mesh->vertex_count));
    TRY(sets_create(&joining->draft.scratch, mesh->part_count, &joining->images));
    for (int m = 0; m < periodic->match_count; m++)
        join_facets(joining, &periodic->matches[m]);
    TRY(ALLOCATE(arena, periodic->vertex_parts, mesh->vertex_count));
    for (int v = 0; v < mesh->vertex_count; v++)
        periodic->vertex_parts[v] = sets_find(joining->images, v);
    TRY(find_corners(joining));
    TRY(DUPLICATE(arena, mesh->cells, mesh->cell_count));
    TRY(DUPLICATE(arena, mesh->cell_parts, mesh->cell_count));
    TRY(DUPLICATE(arena, mesh->facets, mesh->facet_count));
    mesh_turn_corners_last(mesh);
    TRY(ALLOCATE(arena, periodic->ranks, mesh->cell_count));
    rank_vertices(joining);
    return SADDLE_OK;
}

/* In the mesh's list and in each boundary's, the facets of periodic sides go behind the others. */
static enum saddle_status sort_facets(struct joining *joining)
{
    const struct mesh *apart = joining->apart;
    struct mesh *mesh = joining->draft.mesh;
    int *places;
    TRY(ALLOCATE(&joining->draft.scratch, places, apart->facet_count));
    TRY(ALLOCATE(joining->draft.arena, mesh->facets, apart->facet_count));
    int next[2] = {0, mesh->facet_count};
    for (int f = 0; f < apart->facet_count; f++) {
        places[f] = next[mesh_side_is_paired(apart, apart->facets[f])]++;
        mesh->facets[places[f]] = apart->facets[f];
    }
    mesh->paired_count = apart->facet_count - mesh->facet_count;
    TRY(DUPLICATE(joining->draft.arena, mesh->boundaries,
                  mesh->boundary_count + mesh->inner_boundary_count));
    for (int b = 0; b < mesh->boundary_count; b++) {
        const struct mesh_boundary *before = &apart->boundaries[b];
        struct mesh_boundary *after = &mesh->boundaries[b];
        TRY(ALLOCATE(joining->draft.arena, after->facets, before->facet_count));
        after->facet_count = 0;
        for (int f = 0; f < before->facet_count; f++) {
            const int place = places[before->facets[f]];
            after->facets[place < mesh->facet_count ? after->facet_count++
                                                    : before->facet_count - ++after->paired_count] =
                place;
        }
    }
    return SADDLE_OK;
}

static enum saddle_status join(struct joining *joining)
{
    struct mesh *mesh = joining->draft.mesh;
    TRY(prepare_apart(joining));
    *mesh = *joining->apart;
    TRY(DUPLICATE(joining->draft.arena, mesh->cell_parts, mesh->cell_count));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int support = 1; support < 2 << mesh->dimension; support++)
            mesh->cell_parts[cell][support] =
                sets_find(joining->images, mesh->cell_parts[cell][support]);
    mesh->facet_count = 0;
    memset(mesh->part_totals, 0, sizeof mesh->part_totals);
    TRY(mesh_describe_parts(&joining->draft));
    TRY(sort_facets(joining));
    joining->periodic->apart = joining->apart;
    return SADDLE_OK;
}

enum saddle_status mesh_join(struct arena *arena, const struct mesh **mesh)
{
    struct joining joining = {.draft = {.arena = arena, .scratch = arena_sibling(arena)}};
    TRY(ALLOCATE(arena, joining.draft.mesh, 1));
    TRY(ALLOCATE(arena, joining.apart, 1));
    TRY(ALLOCATE(arena, joining.periodic, 1));
    *joining.apart = **mesh;
    *joining.periodic = *(*mesh)->periodic;
    joining.apart->periodic = joining.periodic;
    const enum saddle_status status = join(&joining);
    arena_release(&joining.draft.scratch);
    if (status == SADDLE_OK)
        *mesh = joining.draft.mesh;
    return status;
}

struct vec3 mesh_copy_offset(const struct mesh *mesh, int cell, unsigned support)
{
    const struct mesh_part *part = &mesh->parts[mesh->cell_parts[cell][support]];
    struct vec3 offset = {{0}};
    int vertices[4];
    const int size =
        mesh->periodic ? mesh_support_vertices(mesh->cells[cell], (int)support, vertices) : 0;
    for (int v = 0; v < size; v++)
        offset =
            vec3_add(offset, 1.0 / size,
                     vec3_between(mesh->vertices[part->vertices[v]], mesh->vertices[vertices[v]]));
    return offset;
}

/* A facet that holds a vertex twice has the mean of both. */
struct vec3 mesh_facet_offset(const struct mesh *mesh, int facet, int part)
{
    const int cell = mesh->facets[facet].cell;
    const unsigned whole = mesh_facet_support(mesh, mesh->facets[facet].opposite);
    struct vec3 sum = {{0}};
    int count = 0;
    for (unsigned support = whole; mesh->periodic && support; support = (support - 1) & whole)
        if (mesh->cell_parts[cell][support] == part) {
            sum = vec3_add(sum, 1, mesh_copy_offset(mesh, cell, support));
            count++;
        }
    return count > 1 ? vec3_scaled(1.0 / count, sum) : sum;
}
