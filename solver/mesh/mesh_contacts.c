/* Finds where the boundary touches or crosses itself.
 *
 * Cells that meet without sharing a whole side leave both sides on the boundary. So hanging nodes,
 * cracks and distant overlaps all show as contacts between boundary facets. Distances are taken in
 * the barycentric coordinates of a facet's cell, which no scaling or stretching changes. */
#include "solver/mesh/box_tree.h"
#include "solver/mesh/geometry.h"
#include "solver/mesh/mesh_stages.h"

/* Loose enough for a hanging node whose coordinates were typed to six digits. */
static const double tolerance = 1e-4;

/* Box comparisons allowed. A shape-regular mesh needs about a hundred for each facet. */
enum { BASE_EFFORT = 10000000, EFFORT_PER_FACET = 500 };

/* From the least to the most telling: one fault often shows as lesser ones too. */
enum contact { NO_CONTACT, SLIT, MISMATCH, OVERLAP, CRACK, HANGING_NODE };

static const struct {
    const char *fault, *cure;
} refusals[] = {
    [MISMATCH] = {"faces that do not match",
                  "Neighbouring cells must share whole faces: cut both sides the same way."},
    [OVERLAP] =
        {"overlapping cells",
         "Its boundary crosses itself there. In Gmsh, join the parts with BooleanFragments."},
    [CRACK] = {"a crack between duplicate nodes",
               "Merge the nodes (in Gmsh: Coherence). If a slit is meant, put both of its sides "
               "in a named boundary."},
    [HANGING_NODE] = {"a hanging node",
                      "It lies on the side of a cell without being its vertex. Split that cell, "
                      "or in Gmsh join the parts with BooleanFragments."},
};

/* A boundary facet's vertices, followed by the last vertex of its cell. */
struct coarse_side {
    int vertices[4];
};

/* Barycentric coordinates in the order of a side's vertices, so the last is the height over it. */
struct weights {
    double of[4];
};

struct search {
    const struct mesh *mesh;
    bool *named; /* per facet: whether a boundary holds it */
    int facet;   /* the one that others are now compared with */
    struct coarse_side side;
    struct vec3 gradients[4]; /* of its weights */
    enum contact worst;
    struct mesh_place place;
};

static struct coarse_side side_of(const struct mesh *mesh, int facet)
{
    const struct mesh_facet *of = &mesh->facets[facet];
    struct coarse_side side = {{0}};
    for (int v = 0; v <= mesh->dimension; v++)
        side.vertices[v] = mesh->cells[of->cell][(of->opposite + 1 + v) % (mesh->dimension + 1)];
    return side;
}

static void focus_on(struct search *search, int facet)
{
    const struct mesh *mesh = search->mesh;
    const int dimension = mesh->dimension;
    search->facet = facet;
    search->side = side_of(mesh, facet);
    for (int v = 1; v <= dimension; v++) {
        int others[3] = {0};
        for (int i = 0; i < dimension; i++)
            others[i] = search->side.vertices[i + (i >= v)];
        const struct vec3 normal = facet_normal(mesh->vertices, others, dimension);
        const double determinant =
            facet_determinant(mesh->vertices, others, search->side.vertices[v], dimension);
        for (int axis = 0; axis < 3; axis++)
            search->gradients[v].x[axis] = normal.x[axis] / determinant;
    }
}

static struct weights weights_of(const struct search *search, int vertex)
{
    const struct mesh *mesh = search->mesh;
    const struct vec3 way =
        vec3_between(mesh->vertices[search->side.vertices[0]], mesh->vertices[vertex]);
    struct weights weights = {{1}};
    for (int v = 1; v <= mesh->dimension; v++) {
        weights.of[v] = vec3_dot(search->gradients[v], way);
        weights.of[0] -= weights.of[v];
    }
    return weights;
}

static struct weights blend(struct weights from, struct weights to, double share)
{
    for (int v = 0; v < 4; v++)
        from.of[v] += share * (to.of[v] - from.of[v]);
    return from;
}

/* The number of the facet's vertices that carry a point: 0 if it is off the facet, 1 if it is at
 * a vertex, and `dimension` if it is well inside. */
static int carriers(struct weights point, int dimension)
{
    if (fabs(point.of[dimension]) > tolerance)
        return 0;
    int count = 0;
    for (int v = 0; v < dimension; v++) {
        if (point.of[v] < -tolerance)
            return 0;
        count += point.of[v] > 2 * tolerance;
    }
    return count;
}

static bool pierces(struct weights from, struct weights to, int dimension)
{
    const double above = from.of[dimension];
    const double below = to.of[dimension];
    return above > tolerance && below < -tolerance &&
           carriers(blend(from, to, above / (above - below)), dimension) == dimension;
}

static void record(struct search *search, enum contact contact, const int *vertices, int count)
{
    if (contact <= search->worst)
        return;
    search->worst = contact;
    search->place = mesh_place(search->mesh, vertices, count);
}

/* Two facets with the same corners in space. */
static enum contact judge_twins(const struct search *search, int other, int apex)
{
    if (weights_of(search, apex).of[search->mesh->dimension] > 0)
        return OVERLAP;
    return search->named[search->facet] && search->named[other] ? SLIT : CRACK;
}

static void compare_facet(void *user, int other)
{
    struct search *search = user;
    const int dimension = search->mesh->dimension;
    if (other == search->facet)
        return;
    const struct coarse_side side = side_of(search->mesh, other);
    struct weights corners[3] = {0};
    int common_corners = 0;
    for (int v = 0; v < dimension; v++) {
        corners[v] = weights_of(search, side.vertices[v]);
        const int count = carriers(corners[v], dimension);
        common_corners += count == 1;
        if (count > 1)
            record(search, HANGING_NODE, &side.vertices[v], 1);
    }
    for (int from = 0; from < dimension; from++)
        for (int to = 0; to < dimension; to++)
            if (pierces(corners[from], corners[to], dimension))
                record(search, OVERLAP, side.vertices, dimension);

    /* Off centre, since the centroid of half a square lies on the square's other diagonal. */
    struct weights inner = blend(corners[0], corners[1], 0.43);
    if (dimension == 3)
        inner = blend(inner, corners[2], 0.29);
    if (carriers(inner, dimension) < dimension)
        return;
    const bool twins = common_corners == dimension;
    record(search, twins ? judge_twins(search, other, side.vertices[dimension]) : MISMATCH,
           side.vertices, dimension);
}

/* Holds every point that counts as on the facet. */
static struct box facet_box(const struct mesh *mesh, int facet)
{
    const struct coarse_side side = side_of(mesh, facet);
    struct box box = box_empty();
    for (int v = 0; v < mesh->dimension; v++)
        box_include(&box, mesh->vertices[side.vertices[v]]);
    struct box cell = box;
    box_include(&cell, mesh->vertices[side.vertices[mesh->dimension]]);
    for (int axis = 0; axis < 3; axis++) {
        const double margin = 4 * tolerance * (cell.high[axis] - cell.low[axis]);
        box.low[axis] -= margin;
        box.high[axis] += margin;
    }
    return box;
}

static enum saddle_status search_facets(struct mesh_draft *draft, struct search *search)
{
    const struct mesh *mesh = draft->mesh;
    struct box_item *items = NULL;
    struct box_tree tree;
    TRY(ALLOCATE(&draft->scratch, items, mesh->facet_count));
    for (int f = 0; f < mesh->facet_count; f++)
        items[f] = (struct box_item){facet_box(mesh, f), f};
    TRY(box_tree_build(&draft->scratch, items, mesh->facet_count, &tree));

    int64_t effort = BASE_EFFORT + (int64_t)EFFORT_PER_FACET * mesh->facet_count;
    for (int i = 0; i < mesh->facet_count && effort > 0 && search->worst < CRACK; i++) {
        focus_on(search, items[i].id);
        effort -= box_tree_search(&tree, &items[i].box, compare_facet, search);
    }
    if (effort <= 0 && search->worst <= SLIT)
        return MESH_REFUSE(draft,
                           "The mesh's boundary has too many long, thin facets close together to "
                           "be checked, as near %s. Mesh it with cells of a better shape.",
                           mesh_place(mesh, search->side.vertices, mesh->dimension).chars);
    return SADDLE_OK;
}

enum saddle_status mesh_check_contacts(struct mesh_draft *draft)
{
    const struct mesh *mesh = draft->mesh;
    struct search search = {.mesh = mesh};
    TRY(ALLOCATE(&draft->scratch, search.named, mesh->facet_count));
    for (int b = 0; b < mesh->boundary_count; b++)
        for (int f = 0; f < mesh->boundaries[b].facet_count; f++)
            search.named[mesh->boundaries[b].facets[f]] = true;
    TRY(search_facets(draft, &search));
    if (search.worst == NO_CONTACT)
        return SADDLE_OK;
    if (search.worst == SLIT)
        return MESH_WARN(draft,
                         "Named boundaries coincide at %s. They were kept apart as the two sides "
                         "of a slit.",
                         search.place.chars);
    return MESH_REFUSE(draft, "The mesh has %s at %s. %s", refusals[search.worst].fault,
                       search.place.chars, refusals[search.worst].cure);
}
