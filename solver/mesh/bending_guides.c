/* Finds the layers that are too thin for the boundary alone to move onto its curve.
 *
 * Refinement moves boundary points by as much as the quadratic cells miss the curve. In a cell that
 * is not many times thicker, the inner points must go along. They are guided by the curve below
 * them: their distance from it is interpolated, in the place of their position. */
#include "solver/mesh/bending.h"

/* A cell takes up a move of one part in so many of its height. */
static const double least_heights = 64;

struct guiding {
    struct arena *arena;
    const struct mesh *mesh;
    struct bending *bending;
    int *sources; /* per part that is a facet: 1 more than the boundary facet below it, or 0 */
    bool *thin;   /* per cell */
};

static double facet_size(const struct mesh *mesh, int part)
{
    return vec3_norm(facet_normal(mesh->vertices, mesh->parts[part].vertices, mesh->dimension));
}

static enum saddle_status guide_parts(const struct guiding *job, int cell,
                                      const struct curve *below)
{
    const struct mesh *mesh = job->mesh;
    if (!job->bending->guides)
        TRY(ALLOCATE(job->arena, job->bending->guides, mesh->part_count));
    for (unsigned support = 3; support < 2U << mesh->dimension; support++) {
        const int part = mesh->cell_parts[cell][support];
        if (part >= mesh->vertex_count && !job->bending->curves[part] &&
            !job->bending->guides[part])
            job->bending->guides[part] = below;
    }
    return SADDLE_OK;
}

/* Further away a distance from the curve is not smooth, and a patch means nothing. */
static bool lies_close_above(const struct mesh *mesh, int cell, double height, int facet)
{
    const struct curve *curve = mesh_facet_curve(mesh, facet);
    const double measure = vec3_norm(mesh_outward_normal(mesh, facet));
    const double width = mesh->dimension == 2 ? measure : 2 * measure / curve->length;
    bool close = height < 0.2 * width;
    for (int v = 0; close && v <= mesh->dimension; v++) {
        struct vec3 normal;
        const double *vertex = mesh->vertices[mesh->cells[cell][v]];
        close = fabs(locus_distance(curve->surfaces[0], vertex, &normal)) < 0.6 * width;
    }
    return close;
}

/* A thin cell is entered and left by its broad facets. */
static enum saddle_status visit_cell(const struct guiding *job, int cell)
{
    const struct mesh *mesh = job->mesh;
    const int dimension = mesh->dimension, *vertices = mesh->cells[cell];
    int parts[4], source = 0;
    double sizes[4], largest = 0;
    for (int v = 0; v <= dimension; v++) {
        parts[v] = mesh->cell_parts[cell][mesh_facet_support(mesh, v)];
        source = job->sources[parts[v]] ? job->sources[parts[v]] : source;
    }
    if (!source)
        return SADDLE_OK;
    for (int v = 0; v <= dimension; v++)
        largest = fmax(largest, sizes[v] = facet_size(mesh, parts[v]));
    const struct curve *below = mesh_facet_curve(mesh, source - 1);
    const double move = job->bending->cells[mesh->facets[source - 1].cell].misfit * below->length;
    const double height =
        fabs(facet_determinant(mesh->vertices, vertices, vertices[dimension], dimension)) / largest;
    if (height >= least_heights * move || !lies_close_above(mesh, cell, height, source - 1))
        return SADDLE_OK;
    job->thin[cell] = true;
    for (int v = 0; v <= dimension; v++)
        if (sizes[v] > 0.3 * largest && !job->sources[parts[v]])
            job->sources[parts[v]] = source;
    /* Each level leaves an eighth of the move, and half of the height. */
    const double cuts = 2 * sqrt(least_heights * move / height);
    job->bending->guided_cuts = fmax(job->bending->guided_cuts, cuts);
    return guide_parts(job, cell, below);
}

/* A guided point on a flat wall stays in it, or else stays where it is. On a periodic side it must
 * stay with its image. */
static enum saddle_status keep_in_wall(const struct guiding *job, int facet)
{
    const struct mesh *mesh = job->mesh;
    const unsigned whole = mesh_facet_support(mesh, mesh->facets[facet].opposite);
    for (unsigned support = whole; support; support = (support - 1) & whole) {
        const int part = mesh->cell_parts[mesh->facets[facet].cell][support];
        const struct curve *guide = job->bending->guides[part];
        if (!guide)
            continue;
        struct curve *both;
        struct locus *wall;
        TRY(ALLOCATE(job->arena, both, 1));
        TRY(ALLOCATE(job->arena, wall, 1));
        *wall = facet_plane(mesh, facet);
        *both = *guide;
        if (guide->count == 1 && mesh->dimension == 3 &&
            curve_crossing(guide, wall, mesh->vertices[mesh->parts[part].vertices[0]]) > 0.25)
            both->surfaces[both->count++] = wall;
        const bool in_wall =
            both->count > 1 && vec3_norm(vec3_cross(both->surfaces[1]->axis, wall->axis)) < 1e-5;
        job->bending->guides[part] =
            in_wall && !mesh_side_is_paired(mesh, mesh->facets[facet]) ? both : NULL;
    }
    return SADDLE_OK;
}

enum saddle_status bending_find_guides(struct arena *arena, struct arena *scratch,
                                       const struct mesh *mesh, struct bending *bending)
{
    enum { MOST_PASSES = 200 };
    struct guiding job = {arena, mesh, .bending = bending};
    TRY(ALLOCATE(scratch, job.sources, mesh->part_count));
    TRY(ALLOCATE(scratch, job.thin, mesh->cell_count));
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct mesh_facet facet = mesh->facets[f];
        if (mesh_facet_curve(mesh, f))
            job.sources[mesh_side_part(mesh, facet)] = f + 1;
    }
    for (int pass = 0, found = 1; found > 0 && pass < MOST_PASSES; pass++) {
        found = 0;
        for (int cell = 0; cell < mesh->cell_count; cell++) {
            if (job.thin[cell])
                continue;
            TRY(visit_cell(&job, cell));
            found += job.thin[cell];
        }
    }
    for (int f = 0; bending->guides && f < mesh->facet_count; f++)
        TRY(keep_in_wall(&job, f));
    for (int cell = 0; bending->guides && cell < mesh->cell_count; cell++)
        for (unsigned support = 3; support < 2U << mesh->dimension; support++)
            bending->cells[cell].bent |= bending->guides[mesh->cell_parts[cell][support]] != NULL;
    return SADDLE_OK;
}
