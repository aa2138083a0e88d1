/* Turns a file's nodes, elements and physical groups into vertices, cells, boundaries and
 * regions. */
#include "solver/mesh/gmsh_contents.h"

#include <math.h>
#include <stdlib.h>

#include "solver/mesh/names.h"

#define REFUSE(assembly, ...) FAIL((assembly)->arena->error, SADDLE_INVALID_INPUT, __VA_ARGS__)
#define WARN(assembly, ...)                                                                        \
    add_warning((assembly)->file, text_format((assembly)->arena, __VA_ARGS__))

/* How far a plane mesh's z may vary, relative to its width: rounding in single precision. */
static const double plane_tolerance = 1e-6;

struct assembly {
    struct gmsh_contents *contents;
    struct arena *arena;
    struct gmsh_file *file;
    struct saddle_mesh *mesh;
    int dimension; /* of the elements whose groups are being read */
    bool zero_is_group;
};

/* An element's place in one physical group. */
struct membership {
    int tag, element;
};

static enum saddle_status add_warning(struct gmsh_file *file, const char *warning)
{
    file->warnings[file->warning_count++] = warning;
    return warning ? SADDLE_OK : SADDLE_OUT_OF_MEMORY;
}

/* The cells are the elements of the highest dimension. */
static enum saddle_status find_cells(struct assembly *assembly)
{
    struct gmsh_contents *contents = assembly->contents;
    int dimension = 2, kinds[POLYTOPE_KINDS] = {0}, counts[4] = {0};
    for (int e = 0; e < contents->element_count; e++)
        if (polytopes[contents->elements[e].type.kind].dimension == 3)
            dimension = 3;
    for (int e = 0; e < contents->element_count; e++) {
        const enum polytope_kind kind = contents->elements[e].type.kind;
        kinds[kind] += polytopes[kind].dimension == dimension;
    }
    TRY(gmsh_split(contents, dimension));
    for (int s = 0; s < contents->simplex_count; s++)
        counts[contents->simplices[s].dimension]++;
    if (counts[dimension] == 0 && contents->other_format)
        return REFUSE(assembly,
                      "The %s mesh has no cells: no triangles and no tetrahedra. Mesh the inside "
                      "of the domain too.",
                      contents->other_format);
    if (counts[dimension] == 0)
        return REFUSE(assembly, "The mesh has no cells: no triangles and no tetrahedra. Mesh it "
                                "with `gmsh -2`, and if it has a Physical Curve, give it a "
                                "Physical Surface too: Gmsh then saves only what is in a group.");
    assembly->mesh->dimension = dimension;
    assembly->mesh->cell_count = counts[dimension];
    for (int e = 0; e < contents->simplex_count; e++)
        for (int v = 0; v <= dimension && contents->simplices[e].dimension == dimension; v++)
            contents->nodes[contents->simplices[e].corners[v]].is_corner = true;
    const char *warning;
    TRY(polytope_warning(assembly->arena, kinds, counts[dimension], &warning));
    return warning ? add_warning(assembly->file, warning) : SADDLE_OK;
}

static enum saddle_status check_plane(struct assembly *assembly)
{
    const struct gmsh_contents *contents = assembly->contents;
    double low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int n = 0; n < contents->node_count; n++)
        for (int axis = 0; axis < 3 && contents->nodes[n].is_corner; axis++) {
            low[axis] = fmin(low[axis], contents->nodes[n].x[axis]);
            high[axis] = fmax(high[axis], contents->nodes[n].x[axis]);
        }
    const double tolerance = plane_tolerance * fmax(high[0] - low[0], high[1] - low[1]);
    if (high[2] - low[2] > tolerance)
        return REFUSE(assembly,
                      "The mesh has no solid cells, and its faces are not in a plane of "
                      "constant z: z runs from %.9g to %.9g. Draw a 2D domain in the xy-plane; "
                      "mesh a 3D one with `gmsh -3` and give it a Physical Volume.",
                      low[2], high[2]);
    if (fabs(low[2]) <= tolerance)
        return SADDLE_OK;
    return WARN(assembly, "The mesh lies in the plane z = %g, and was moved to z = 0.", low[2]);
}

static void copy_corners(const struct gmsh_contents *contents, const struct gmsh_simplex *element,
                         int *to)
{
    for (int v = 0; v <= element->dimension; v++)
        to[v] = contents->nodes[element->corners[v]].vertex;
}

/* Midpoints are left out here. Other unused nodes stay, for mesh_create() to report. */
static enum saddle_status copy_vertices(struct assembly *assembly)
{
    const struct gmsh_contents *contents = assembly->contents;
    struct saddle_mesh *mesh = assembly->mesh;
    for (int e = 0; e < contents->simplex_count; e++)
        for (int v = 0; v <= contents->simplices[e].dimension; v++)
            contents->nodes[contents->simplices[e].corners[v]].is_midpoint = false;
    double *vertices = NULL;
    TRY(ALLOCATE(assembly->arena, vertices, (size_t)contents->node_count * mesh->dimension));
    mesh->vertices = vertices;
    for (int n = 0; n < contents->node_count; n++) {
        struct gmsh_node *node = &contents->nodes[n];
        if (node->is_midpoint)
            continue;
        node->vertex = mesh->vertex_count++;
        for (int axis = 0; axis < mesh->dimension; axis++)
            *vertices++ = node->x[axis];
    }
    if (!contents->higher_order)
        return SADDLE_OK;
    if (!contents->other_format)
        return gmsh_gather_patches(contents, mesh->dimension, assembly->arena,
                                   &assembly->file->patches);
    return WARN(assembly,
                "Elements of second or higher order were read by their corners, so their sides "
                "are straight. Give `curves`, or the mesh in Gmsh's format, to keep its shape.");
}

static enum saddle_status copy_cells(struct assembly *assembly)
{
    const struct gmsh_contents *contents = assembly->contents;
    struct saddle_mesh *mesh = assembly->mesh;
    int *cells = NULL;
    TRY(ALLOCATE(assembly->arena, cells, (size_t)mesh->cell_count * (mesh->dimension + 1)));
    mesh->cells = cells;
    for (int e = 0; e < contents->simplex_count; e++)
        if (contents->simplices[e].dimension == mesh->dimension) {
            copy_corners(contents, &contents->simplices[e], cells);
            cells += mesh->dimension + 1;
        }
    return SADDLE_OK;
}

static int compare_ints(int a, int b)
{
    return (a > b) - (a < b);
}

static int compare_entities(const void *left, const void *right)
{
    const struct gmsh_entity *a = left;
    const struct gmsh_entity *b = right;
    return compare_ints(a->tag, b->tag);
}

static int compare_memberships(const void *left, const void *right)
{
    const struct membership *a = left;
    const struct membership *b = right;
    return a->tag != b->tag ? compare_ints(a->tag, b->tag) : compare_ints(a->element, b->element);
}

/* Finds the physical tags of an element of that dimension, and returns their number. */
static int groups_of(const struct assembly *assembly, int index, const int **tags)
{
    const struct gmsh_contents *contents = assembly->contents;
    const struct gmsh_simplex *element = &contents->simplices[index];
    const int dimension = assembly->dimension;
    *tags = &element->group;
    if (element->dimension != dimension)
        return 0;
    if (contents->version == 2)
        return element->group != 0 || assembly->zero_is_group;
    if (contents->entity_counts[dimension] == 0)
        return 0;
    const struct gmsh_entity *entity =
        bsearch(&(struct gmsh_entity){.tag = element->group}, contents->entities[dimension],
                contents->entity_counts[dimension], sizeof *entity, compare_entities);
    if (!entity)
        return 0;
    *tags = entity->physicals;
    return entity->physical_count;
}

/* Turns to the groups of some dimension, and returns how many elements they hold together. */
static size_t count_memberships(struct assembly *assembly, int dimension)
{
    struct gmsh_contents *contents = assembly->contents;
    assembly->dimension = dimension;
    assembly->zero_is_group = false;
    if (contents->entity_counts[dimension] > 0)
        qsort(contents->entities[dimension], contents->entity_counts[dimension],
              sizeof(struct gmsh_entity), compare_entities);
    /* Among other labels, 0 is one too. A tag of 0 means none, so that group is named "0". */
    for (int e = 0; contents->other_format && e < contents->simplex_count; e++)
        assembly->zero_is_group |=
            contents->simplices[e].dimension == dimension && contents->simplices[e].group != 0;
    const int *tags = NULL;
    size_t total = 0;
    for (int e = 0; e < contents->simplex_count; e++)
        total += groups_of(assembly, e, &tags);
    return total;
}

static enum saddle_status list_memberships(struct assembly *assembly, size_t total,
                                           struct membership **list, int *count)
{
    const struct gmsh_contents *contents = assembly->contents;
    const int *tags = NULL;
    TRY(ALLOCATE(contents->arena, *list, total));
    for (int e = 0; e < contents->simplex_count; e++)
        for (int g = groups_of(assembly, e, &tags) - 1; g >= 0; g--)
            if (tags[g] != 0 || assembly->zero_is_group)
                (*list)[(*count)++] = (struct membership){tags[g], e};
    qsort(*list, *count, sizeof **list, compare_memberships);
    return SADDLE_OK;
}

static int compare_boundaries(const void *left, const void *right)
{
    const struct saddle_boundary *a = left;
    const struct saddle_boundary *b = right;
    return compare_ints(a->tag, b->tag);
}

static enum saddle_status name_boundaries(struct assembly *assembly,
                                          struct saddle_boundary *boundaries)
{
    const struct gmsh_contents *contents = assembly->contents;
    const struct word *unused = NULL;
    for (int n = contents->name_count - 1; n >= 0; n--) {
        const struct gmsh_name *given = &contents->names[n];
        const struct word name = given->name;
        if (given->dimension != assembly->mesh->dimension - 1 || name.size == 0)
            continue;
        if (name.size > MESH_MAX_NAME || !text_is_valid(name.chars, name.size))
            return REFUSE(assembly,
                          "The name \"%s\" of physical group %d must be UTF-8 of at most %d "
                          "bytes. Rename the group, or save the file as UTF-8.",
                          text_quote(name.chars, name.size).chars, given->tag, MESH_MAX_NAME);
        struct saddle_boundary *boundary =
            bsearch(&(struct saddle_boundary){.tag = given->tag}, boundaries,
                    assembly->mesh->boundary_count, sizeof *boundaries, compare_boundaries);
        if (!boundary) {
            unused = &given->name;
            continue;
        }
        boundary->name = text_format(assembly->arena, "%.*s", (int)name.size, name.chars);
        if (!boundary->name)
            return SADDLE_OUT_OF_MEMORY;
    }
    if (!unused)
        return SADDLE_OK;
    if (assembly->file->no_boundaries)
        return WARN(assembly, "The boundary \"%s\" and any others are unknown: %s",
                    text_quote(unused->chars, unused->size).chars, assembly->file->no_boundaries);
    return WARN(assembly, "Physical groups without elements, such as \"%s\", were dropped.",
                text_quote(unused->chars, unused->size).chars);
}

/* Gmsh writes 0 for the group of every element when it saves all elements in format 2.2. */
static const char *explain_no_boundaries(const struct gmsh_contents *contents)
{
    if (contents->other_format)
        return "the file gives no edge or face of the boundary a label other than 0. Label them, "
               "or name them by tests in the domain's `boundaries`.";
    for (int e = 0; e < contents->simplex_count; e++)
        if (contents->version != 2 || contents->simplices[e].group != 0)
            return NULL;
    if (contents->name_count > 0)
        return "the file has lost its physical groups, because it was saved in format 2.2 with "
               "-save_all (Mesh.SaveAll). Save it again without that, or in format 4.1.";
    return "the file has no physical groups. If the model has some, they were lost by saving in "
           "format 2.2 with -save_all (Mesh.SaveAll): save it again without that. If not, add "
           "some, or name the sides by tests in the domain's `boundaries`.";
}

static enum saddle_status copy_boundaries(struct assembly *assembly)
{
    struct saddle_mesh *mesh = assembly->mesh;
    struct membership *list = NULL;
    int count = 0;
    const size_t total = count_memberships(assembly, mesh->dimension - 1);
    if (total > MESH_MAX_BOUNDARY_FACETS)
        return REFUSE(assembly,
                      "The physical groups hold %zu facets; the limit is %d. Use a coarser mesh.",
                      total, MESH_MAX_BOUNDARY_FACETS);
    TRY(list_memberships(assembly, total, &list, &count));
    for (int m = 0; m < count; m++)
        mesh->boundary_count += m == 0 || list[m].tag != list[m - 1].tag;

    if (count == 0)
        assembly->file->no_boundaries = explain_no_boundaries(assembly->contents);

    struct saddle_boundary *boundaries = NULL;
    int *facets = NULL;
    TRY(ALLOCATE(assembly->arena, boundaries, mesh->boundary_count));
    TRY(ALLOCATE(assembly->arena, facets, (size_t)count * mesh->dimension));
    mesh->boundaries = boundaries;
    for (int m = 0, b = -1; m < count; m++, facets += mesh->dimension) {
        if (m == 0 || list[m].tag != list[m - 1].tag)
            boundaries[++b] = (struct saddle_boundary){
                .name = list[m].tag ? NULL : "0", .tag = list[m].tag, .facets = facets};
        boundaries[b].facet_count++;
        copy_corners(assembly->contents, &assembly->contents->simplices[list[m].element], facets);
    }
    return name_boundaries(assembly, boundaries);
}

static int compare_regions(const void *left, const void *right)
{
    const struct mesh_region *a = left;
    const struct mesh_region *b = right;
    return compare_ints(a->tag, b->tag);
}

/* Few jobs need regions, so a name that cannot be used is no fault: its tag remains. */
static enum saddle_status name_regions(struct assembly *assembly)
{
    const struct gmsh_contents *contents = assembly->contents;
    const struct gmsh_file *file = assembly->file;
    for (int n = contents->name_count - 1; n >= 0; n--) {
        const struct gmsh_name *given = &contents->names[n];
        const struct word name = given->name;
        struct mesh_region *region =
            bsearch(&(struct mesh_region){.tag = given->tag}, file->regions, file->region_count,
                    sizeof *region, compare_regions);
        if (!region || given->dimension != file->mesh.dimension || name.size == 0 ||
            name.size > MESH_MAX_NAME || !text_is_valid(name.chars, name.size))
            continue;
        const char *text = text_format(assembly->arena, "%.*s", (int)name.size, name.chars);
        if (!text)
            return SADDLE_OUT_OF_MEMORY;
        region->name = *text ? text : NULL;
    }
    return SADDLE_OK;
}

static enum saddle_status copy_regions(struct assembly *assembly)
{
    struct gmsh_contents *contents = assembly->contents;
    struct gmsh_file *file = assembly->file;
    struct membership *list = NULL;
    int count = 0, region_count = 0, *cells, *cell_of_simplex;
    const size_t total = count_memberships(assembly, file->mesh.dimension);
    if (total <= MESH_MAX_REGION_CELLS)
        TRY(list_memberships(assembly, total, &list, &count));
    for (int m = 0; m < count; m++)
        region_count += m == 0 || list[m].tag != list[m - 1].tag;
    if (total > MESH_MAX_REGION_CELLS || region_count > MESH_MAX_REGIONS)
        return WARN(assembly,
                    "The cells' groups were not kept as regions: there may be %d, with %d cells in "
                    "all.",
                    MESH_MAX_REGIONS, MESH_MAX_REGION_CELLS);
    TRY(ALLOCATE(contents->arena, cell_of_simplex, contents->simplex_count));
    for (int e = 0, cell = 0; e < contents->simplex_count; e++)
        cell_of_simplex[e] = contents->simplices[e].dimension == file->mesh.dimension ? cell++ : -1;
    TRY(ALLOCATE(assembly->arena, file->regions, region_count));
    TRY(ALLOCATE(assembly->arena, cells, count));
    for (int m = 0; m < count; m++) {
        if (m == 0 || list[m].tag != list[m - 1].tag)
            file->regions[file->region_count++] =
                (struct mesh_region){list[m].tag ? NULL : "0", list[m].tag, cells + m, 0};
        file->regions[file->region_count - 1].cell_count++;
        cells[m] = cell_of_simplex[list[m].element];
    }
    return name_regions(assembly);
}

enum saddle_status gmsh_assemble(struct gmsh_contents *contents, struct arena *arena,
                                 struct gmsh_file *file)
{
    struct assembly assembly = {contents, arena, file, .mesh = &file->mesh};
    TRY(find_cells(&assembly));
    if (file->mesh.dimension == 2)
        TRY(check_plane(&assembly));
    TRY(copy_vertices(&assembly));
    TRY(copy_cells(&assembly));
    TRY(copy_boundaries(&assembly));
    return copy_regions(&assembly);
}

enum saddle_status gmsh_create_mesh(struct arena *arena, const struct gmsh_file *file,
                                    struct mesh **mesh)
{
    struct mesh_region *regions;
    TRY(mesh_create(arena, &file->mesh, mesh));
    (*mesh)->no_boundaries = file->no_boundaries;
    TRY(ALLOCATE(arena, regions, file->region_count));
    /* Format 2.2 lists a cell once for each of its groups, and the mesh keeps one of them. */
    for (int r = 0; r < file->region_count; r++) {
        int *cells;
        regions[r] = file->regions[r];
        TRY(ALLOCATE(arena, cells, regions[r].cell_count));
        for (int i = 0; i < regions[r].cell_count; i++)
            cells[i] = (*mesh)->cell_of_input[regions[r].cells[i]];
        regions[r].cells = cells;
    }
    return mesh_add_regions(arena, *mesh, regions, file->region_count);
}
