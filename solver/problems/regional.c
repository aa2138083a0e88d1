#include "solver/problems/regional.h"

#include <stdlib.h>
#include <string.h>

#include "solver/base/append.h"
#include "solver/mesh/names.h"

enum { NO_ENTRY = -1, MOST_ZONES = MESH_MAX_REGIONS };

const struct regional_value *regional_find(const struct job *job, const char *text)
{
    const struct regional_value *value = job->regional;
    while (value && value->stand_ins[0] != text)
        value = value->next;
    return value;
}

double regional_bytes(const struct job *job, bool varying)
{
    int entries = 0;
    for (const struct regional_value *value = job->regional; value; value = value->next)
        entries += value->entry_count;
    return entries * (varying ? 20e3 : 4e3);
}

struct claim {
    const struct mesh_region *region;
    int entry;
};

static int compare_claims(const void *left, const void *right)
{
    const struct claim *a = left, *b = right;
    const int larger = b->region->cell_count - a->region->cell_count;
    return larger != 0 ? larger : a->entry - b->entry;
}

static struct mesh_place cell_place(const struct mesh *mesh, int cell)
{
    return mesh_place(mesh, mesh->cells[cell], mesh->dimension + 1);
}

static enum saddle_status refuse_overlap(const struct mesh *mesh, const struct mesh_region *a,
                                         const struct mesh_region *b, int cell,
                                         struct saddle_error *error)
{
    if (a == b)
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "Two entries both give a value to the region \"%s\", under its name, its tag "
                    "or another spelling. Keep one.",
                    mesh_label(a->name, a->tag).chars);
    return FAIL(error, SADDLE_INVALID_INPUT,
                "The regions \"%s\" and \"%s\" both give a value to the cell at %s. One wins only "
                "if it is a smaller part of the other. Keep one, or name regions that do not "
                "overlap.",
                mesh_label(a->name, a->tag).chars, mesh_label(b->name, b->tag).chars,
                cell_place(mesh, cell).chars);
}

/* The claims come from the largest region to the smallest, so the cells of each must all belong to
 * one larger claim, or to none. */
static enum saddle_status settle_claim(const struct mesh *mesh, const struct claim *claims,
                                       int index, int *owners, struct saddle_error *error)
{
    const struct mesh_region *region = claims[index].region;
    const int first = region->cells[0], around = owners[first];
    for (const int *cell = region->cells; cell < region->cells + region->cell_count; cell++) {
        if (owners[*cell] > around)
            return refuse_overlap(mesh, claims[owners[*cell]].region, region, *cell, error);
        if (owners[*cell] < around)
            return refuse_overlap(mesh, claims[around].region, region, first, error);
        owners[*cell] = index;
    }
    if (around != NO_ENTRY && claims[around].region->cell_count == region->cell_count)
        return refuse_overlap(mesh, claims[around].region, region, first, error);
    return SADDLE_OK;
}

/* Names the regions that lie wholly in the gap. */
static enum saddle_status refuse_gap(const struct mesh *mesh, const int *entry_of_cell,
                                     struct saddle_error *error)
{
    int count = 0, first = 0, named = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (entry_of_cell[cell] == NO_ENTRY && count++ == 0)
            first = cell;
    char names[280] = "";
    for (const struct mesh_region *region = mesh->regions;
         region < mesh->regions + mesh->region_count &&
         strlen(names) + sizeof(struct text_quote) + 32 < sizeof names;
         region++) {
        bool inside = true;
        for (int i = 0; inside && i < region->cell_count; i++)
            inside = entry_of_cell[region->cells[i]] == NO_ENTRY;
        if (inside)
            append_within(names, sizeof names, "%s\"%s\"",
                          named++ ? ", " : ", among them those of ",
                          mesh_label(region->name, region->tag).chars);
    }
    return FAIL(error, SADDLE_INVALID_INPUT,
                "No entry covers %d of the %d coarse cells%s. The first is at %s. Give them a "
                "value, or give \"else\" for all other cells.",
                count, mesh->cell_count, names, cell_place(mesh, first).chars);
}

enum saddle_status regional_assign(struct arena *arena, const struct regional_value *value,
                                   const struct mesh *mesh, int **entry_of_cell)
{
    const bool has_rest = !value->entries[value->entry_count - 1].region;
    const int count = value->entry_count - has_rest;
    struct claim *claims;
    int *owners;
    TRY(ALLOCATE(arena, claims, count));
    TRY(ALLOCATE(arena, owners, mesh->cell_count));
    for (int e = 0; e < count; e++) {
        claims[e].entry = e;
        TRY(mesh_find_region(mesh, value->entries[e].region, &claims[e].region, arena->error));
    }
    qsort(claims, count, sizeof *claims, compare_claims);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        owners[cell] = NO_ENTRY;
    for (int c = 0; c < count; c++)
        TRY(settle_claim(mesh, claims, c, owners, arena->error));
    bool covered = true;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (owners[cell] != NO_ENTRY)
            owners[cell] = claims[owners[cell]].entry;
        else if (has_rest)
            owners[cell] = count;
        else
            covered = false;
    }
    *entry_of_cell = owners;
    return covered ? SADDLE_OK : refuse_gap(mesh, owners, arena->error);
}

struct zoning {
    const struct mesh *mesh;
    struct arena scratch;
    int zone_count, *zone_of_cell;
};

/* Splits each zone by the entries that its cells take. */
static enum saddle_status split_zones(struct zoning *zoning, const struct regional_value *value)
{
    int *entry_of_cell, *parts; /* by zone and entry: the new zone, from 1 */
    TRY(regional_assign(&zoning->scratch, value, zoning->mesh, &entry_of_cell));
    TRY(ALLOCATE(&zoning->scratch, parts, (size_t)zoning->zone_count * value->entry_count));
    zoning->zone_count = 0;
    for (int cell = 0; cell < zoning->mesh->cell_count; cell++) {
        int *part = &parts[zoning->zone_of_cell[cell] * value->entry_count + entry_of_cell[cell]];
        if (*part == 0)
            *part = ++zoning->zone_count;
        zoning->zone_of_cell[cell] = *part - 1;
    }
    if (zoning->zone_count <= MOST_ZONES)
        return SADDLE_OK;
    return FAIL(zoning->scratch.error, SADDLE_INVALID_INPUT,
                "The values by region combine in %d ways; the limit is %d. Merge some regions.",
                zoning->zone_count, MOST_ZONES);
}

/* Among tensors, one formula stands for a multiple of the identity. */
static const char *component_of(const struct regional_entry *entry, int size, int component)
{
    const int rows = size == 4 ? 2 : 3;
    if (size > 3 && !entry->texts[1])
        return component % (rows + 1) == 0 ? entry->texts[0] : "0";
    return entry->texts[component] ? entry->texts[component] : "0";
}

static enum saddle_status define_value(struct arena *arena, struct zoning *zoning,
                                       const struct regional_value *value,
                                       struct formula_graph *graph)
{
    int *entry_of_cell;
    formula *by_entry, *by_zone;
    TRY(regional_assign(&zoning->scratch, value, zoning->mesh, &entry_of_cell));
    TRY(ALLOCATE(&zoning->scratch, by_entry, value->entry_count));
    for (int c = 0; c < value->size; c++) {
        for (int e = 0; e < value->entry_count; e++)
            TRY(formula_parse(graph, component_of(&value->entries[e], value->size, c),
                              &by_entry[e]));
        TRY(ALLOCATE(arena, by_zone, zoning->zone_count));
        for (int cell = 0; cell < zoning->mesh->cell_count; cell++)
            by_zone[zoning->zone_of_cell[cell]] = by_entry[entry_of_cell[cell]];
        TRY(formula_graph_add_stand_in(graph, value->stand_ins[c],
                                       formula_by_zone(graph, by_zone)));
    }
    return SADDLE_OK;
}

static enum saddle_status define_values(struct arena *arena, struct zoning *zoning,
                                        const struct job *job, struct formula_graph *graph)
{
    TRY(ALLOCATE(arena, zoning->zone_of_cell, zoning->mesh->cell_count));
    for (const struct regional_value *value = job->regional; value; value = value->next)
        TRY(split_zones(zoning, value));
    formula_graph_set_zones(graph, (struct zones){zoning->zone_count, zoning->zone_of_cell});
    for (const struct regional_value *value = job->regional; value; value = value->next)
        TRY(define_value(arena, zoning, value, graph));
    return SADDLE_OK;
}

enum saddle_status regional_graph_create(struct arena *arena, const struct job *job,
                                         const struct mesh *mesh, struct formula_graph **graph)
{
    TRY(formula_graph_create(arena, mesh ? mesh->dimension : 3, job->problem.parameters,
                             job->problem.parameter_count, graph));
    if (!job->regional || !mesh)
        return SADDLE_OK;
    struct zoning zoning = {mesh, arena_sibling(arena), .zone_count = 1};
    const enum saddle_status status = define_values(arena, &zoning, job, *graph);
    arena_release(&zoning.scratch);
    return status;
}
