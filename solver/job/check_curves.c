/* That each entry of `curves` is whole, and that its boundary lies on it. */
#include "solver/job/job.h"
#include "solver/mesh/curve.h"
#include "solver/mesh/names.h"

#include <stdio.h>

/* The coarse mesh may be a little off its curve: by these shares of the radius, and for a level set
 * of the cell there. */
static const double radius_slack = 0.01, cell_slack = 0.05;

struct entry_check {
    const struct curve_entry *entry;
    const struct mesh *mesh;
    struct job_faults *faults;
    int index;
};

struct pointer {
    char chars[64];
};

static struct pointer pointer_to(const struct entry_check *check, const char *key)
{
    struct pointer pointer;
    snprintf(pointer.chars, sizeof pointer.chars, "/domain/curves/%d%s", check->index, key);
    return pointer;
}

#define ENTRY_FAULT(check, key, ...)                                                               \
    job_fault((check)->faults, pointer_to(check, key).chars, __VA_ARGS__)

static void check_members(const struct entry_check *check)
{
    const struct curve_entry *entry = check->entry;
    const int dimension = check->mesh->dimension;
    if (entry->level_set) {
        if (entry->center.count > 0 || entry->axis.count > 0 || entry->radius != 0)
            ENTRY_FAULT(check, "", "A curve has either level_set, or center and radius. Keep one.");
        return;
    }
    if (entry->center.count == 0)
        ENTRY_FAULT(check, "/center",
                    "The field center is missing. Give center and radius, or a level_set.");
    else if (entry->center.count != dimension)
        ENTRY_FAULT(check, "/center", "The mesh is %dD, so this must be a list of %d numbers.",
                    dimension, dimension);
    if (!(entry->radius > 0))
        ENTRY_FAULT(check, "/radius",
                    "The field radius is missing. Give center and radius, or a level_set.");
    const double *axis = entry->axis.at;
    if (entry->axis.count > 0 && dimension == 2)
        ENTRY_FAULT(check, "/axis", "Only a cylinder in 3D has an axis. Leave it out.");
    else if (entry->axis.count == 2 || (entry->axis.count && !axis[0] && !axis[1] && !axis[2]))
        ENTRY_FAULT(check, "/axis", "This must be a direction in space, such as [0, 0, 1].");
}

static void report_round(const struct entry_check *check, const double *at, double distance)
{
    const struct curve_entry *entry = check->entry;
    const bool solid = check->mesh->dimension == 3, cylinder = entry->axis.count > 0;
    ENTRY_FAULT(
        check, "",
        "This boundary is not on the %s: its vertex %s is %g from the %s, but the radius is "
        "%g. Correct center, radius%s or on%s.",
        cylinder ? "cylinder"
        : solid  ? "sphere"
                 : "circle",
        mesh_point_text(check->mesh, at).chars, entry->radius + distance,
        cylinder ? "axis" : "center", entry->radius, cylinder ? ", axis" : "",
        solid && !cylinder ? ", or give a cylinder its axis" : "");
}

static void report_level_set(const struct entry_check *check, const struct locus *surface,
                             const double *at, double distance)
{
    const double value = locus_height(surface, at);
    const struct mesh_place place = mesh_point_text(check->mesh, at);
    if (isnan(distance) && value == 0)
        ENTRY_FAULT(check, "/level_set",
                    "The level set has no slope at the vertex %s. Give a formula that changes its "
                    "sign across the boundary, such as x^2 + y^2 - 1.",
                    place.chars);
    else if (!isfinite(distance))
        ENTRY_FAULT(check, "/level_set",
                    "The level set is not zero on this boundary: at its vertex %s it is %g. "
                    "Correct level_set or on.",
                    place.chars, value);
    else
        ENTRY_FAULT(check, "/level_set",
                    "The level set is not zero on this boundary: at its vertex %s it is %g, so its "
                    "zero is about %.3g away. Correct level_set or on.",
                    place.chars, value, fabs(distance));
}

/* Reports the vertex that is furthest off. */
static void check_fit(const struct entry_check *check, const struct locus *surface,
                      const struct mesh_boundary *boundary)
{
    const struct mesh *mesh = check->mesh;
    const double *worst = NULL;
    double worst_distance = 0, worst_excess = 1;
    for (int f = 0; f < boundary->facet_count + boundary->inner_count; f++) {
        const struct mesh_part *inner =
            f < boundary->facet_count ? NULL
                                      : &mesh->parts[boundary->inner[f - boundary->facet_count]];
        const int cell = inner ? inner->owner : mesh->facets[boundary->facets[f]].cell;
        const double slack = surface->level_set ? cell_slack * mesh_longest_edge(mesh, cell)
                                                : radius_slack * surface->radius;
        for (int v = 0; v < mesh->dimension; v++) {
            const double *at =
                mesh->vertices[inner ? inner->vertices[v]
                                     : mesh_facet_vertex(mesh, boundary->facets[f], v)];
            struct vec3 normal;
            const double distance = locus_distance(surface, at, &normal);
            const double excess = isnan(distance) ? INFINITY : fabs(distance) / slack;
            if (excess > worst_excess) {
                worst = at;
                worst_distance = distance;
                worst_excess = excess;
            }
        }
    }
    if (worst && surface->level_set)
        report_level_set(check, surface, worst, worst_distance);
    else if (worst)
        report_round(check, worst, worst_distance);
}

static void check_entry(const struct entry_check *check, const struct saddle_problem *problem)
{
    const int before = check->faults->count;
    const struct mesh_boundary *boundary;
    struct saddle_error error;
    if (mesh_find_any_boundary(check->mesh, check->entry->on, &boundary, &error) != SADDLE_OK)
        ENTRY_FAULT(check, "/on", "%s", error.message);
    check_members(check);
    if (check->faults->count > before)
        return;
    struct arena arena = {.error = &error};
    struct locus surface;
    if (locus_create(&arena, check->entry, problem, check->mesh->dimension, &surface) == SADDLE_OK)
        check_fit(check, &surface, boundary);
    else
        ENTRY_FAULT(check, "/level_set", "%s", error.message);
    arena_release(&arena);
}

void job_check_curves(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    for (int c = 0; c < job->curve_count; c++)
        check_entry(&(struct entry_check){&job->curves[c], mesh, faults, c}, &job->problem);
}
