/* Finding a boundary or a region by its name or its tag. */
#include "solver/mesh/names.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* The boundaries of a mesh, or its regions. */
struct catalogue {
    const struct mesh *mesh;
    bool of_regions;
    int count;
};

struct identity {
    const char *name;
    int tag;
};

static struct identity identity_at(struct catalogue catalogue, int index)
{
    const struct mesh *mesh = catalogue.mesh;
    if (catalogue.of_regions)
        return (struct identity){mesh->regions[index].name, mesh->regions[index].tag};
    return (struct identity){mesh->boundaries[index].name, mesh->boundaries[index].tag};
}

struct text_quote mesh_label(const char *name, int tag)
{
    struct text_quote number;
    snprintf(number.chars, sizeof number.chars, "%d", tag);
    return name ? text_quote(name, strlen(name)) : number;
}

struct text_quote mesh_boundary_label(const struct mesh_boundary *boundary)
{
    return mesh_label(boundary->name, boundary->tag);
}

enum saddle_status mesh_check_name(const char *kind, const char *name, struct saddle_error *error)
{
    const struct text_quote quote = text_quote(name, strlen(name));
    if (!*name)
        return FAIL(error, SADDLE_INVALID_INPUT, "A %s has neither name nor tag. Give it a name.",
                    kind);
    if (strlen(name) > MESH_MAX_NAME)
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "The %s name \"%s\" is too long. The limit is %d bytes.", kind, quote.chars,
                    MESH_MAX_NAME);
    if (!text_is_valid(name, strlen(name)))
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "The %s name \"%s\" is not valid UTF-8. Rename it, or save the mesh as UTF-8.",
                    kind, quote.chars);
    return SADDLE_OK;
}

static const char *explain_none(struct catalogue catalogue)
{
    if (catalogue.of_regions)
        return "the mesh names none. Give the domain `regions`, such as {\"clay\": \"y < 0.5\"}, "
               "or give its cells physical groups in Gmsh.";
    if (catalogue.mesh->no_boundaries)
        return catalogue.mesh->no_boundaries;
    return "the mesh names none. Give the domain `boundaries`, such as {\"inlet\": \"x < 1e-6\"}, "
           "or physical groups in Gmsh.";
}

static enum saddle_status refuse_name(struct catalogue catalogue, const char *name,
                                      const char *fault, struct saddle_error *error)
{
    const struct text_quote quote = text_quote(name, strlen(name));
    const char *kind = catalogue.of_regions ? "region" : "boundary";
    if (catalogue.count == 0)
        return FAIL(error, SADDLE_INVALID_INPUT, "The %s \"%s\" is unknown: %s", kind, quote.chars,
                    explain_none(catalogue));
    char known[360];
    size_t end = 0;
    int i = 0;
    for (; i < catalogue.count && end + sizeof quote + 24 < sizeof known; i++) {
        const struct identity own = identity_at(catalogue, i);
        end += (size_t)snprintf(known + end, sizeof known - end, "%s%s", i ? ", " : "",
                                mesh_label(own.name, own.tag).chars);
        if (own.name && own.tag)
            end += (size_t)snprintf(known + end, sizeof known - end, " (%d)", own.tag);
    }
    return FAIL(error, SADDLE_INVALID_INPUT, "The %s \"%s\" is %s. The known ones are: %s%s", kind,
                quote.chars, fault, known, i < catalogue.count ? ", ..." : ".");
}

enum closeness { NO_MATCH, SAME_TAG, OTHER_LETTER_CASE, SAME_NAME };

static enum closeness closeness(struct identity own, const char *name)
{
    if (own.name && strcasecmp(own.name, name) == 0)
        return strcmp(own.name, name) == 0 ? SAME_NAME : OTHER_LETTER_CASE;
    return own.tag && strcmp(mesh_label(NULL, own.tag).chars, name) == 0 ? SAME_TAG : NO_MATCH;
}

/* The index, or -1 after a failure. */
static int find(struct catalogue catalogue, const char *name, struct saddle_error *error)
{
    static const char *const faults[] = {
        [NO_MATCH] = "unknown",
        [SAME_TAG] = "ambiguous",
        [OTHER_LETTER_CASE] = "ambiguous without its letter case",
        [SAME_NAME] = "ambiguous without its tag",
    };
    name = name ? name : "";
    enum closeness best = NO_MATCH;
    int found = -1;
    for (int i = 0; i < catalogue.count; i++) {
        const enum closeness match = closeness(identity_at(catalogue, i), name);
        if (match >= best)
            found = match > best ? i : -1;
        best = match > best ? match : best;
    }
    if (found < 0)
        refuse_name(catalogue, name, faults[best], error);
    return found;
}

enum saddle_status mesh_find_boundary(const struct mesh *mesh, const char *name,
                                      const struct mesh_boundary **boundary,
                                      struct saddle_error *error)
{
    const int index = find((struct catalogue){mesh, false, mesh->boundary_count}, name, error);
    *boundary = index < 0 ? NULL : &mesh->boundaries[index];
    return index < 0 ? SADDLE_INVALID_INPUT : SADDLE_OK;
}

enum saddle_status mesh_find_any_boundary(const struct mesh *mesh, const char *name,
                                          const struct mesh_boundary **named,
                                          struct saddle_error *error)
{
    struct mesh listing = *mesh;
    if (mesh_find_boundary(mesh, name, named, &(struct saddle_error){0}) != SADDLE_OK)
        listing.boundary_count += listing.inner_boundary_count;
    return mesh_find_boundary(&listing, name, named, error);
}

enum saddle_status mesh_find_region(const struct mesh *mesh, const char *name,
                                    const struct mesh_region **region, struct saddle_error *error)
{
    const int index = find((struct catalogue){mesh, true, mesh->region_count}, name, error);
    *region = index < 0 ? NULL : &mesh->regions[index];
    return index < 0 ? SADDLE_INVALID_INPUT : SADDLE_OK;
}

enum saddle_status mesh_smallest_regions(struct arena *arena, const struct mesh *mesh,
                                         int **region_of_cell)
{
    TRY(ALLOCATE(arena, *region_of_cell, mesh->cell_count));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        (*region_of_cell)[cell] = -1;
    for (int r = 0; r < mesh->region_count; r++)
        for (int i = 0; i < mesh->regions[r].cell_count; i++) {
            int *own = &(*region_of_cell)[mesh->regions[r].cells[i]];
            if (*own < 0 || mesh->regions[r].cell_count < mesh->regions[*own].cell_count)
                *own = r;
        }
    return SADDLE_OK;
}
