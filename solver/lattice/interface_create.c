/* Finds the copies of the interface's nodes. Every cell that holds a part walks its nodes in the
 * same order, which the ranks of the part's vertices fix, so no search is needed to match them. */
#include "solver/lattice/interface.h"

#include <string.h>

#include "solver/mesh/periodic.h"

/* Fewer copies in a colour take less time than waking the threads does. */
enum { LEAST_SHARED_COPIES = 4000 };

/* So many seams of a part have one colour and region, and so are relaxed one after the other while
 * the rows between them are in the cache. */
enum { BUNDLE_SEAMS = 8 };

/* The nodes in a part with some number of vertices, as if these were the cell's first ones. */
struct node_list {
    struct place {
        int a, b; /* the anchor's i and j */
        uint8_t class, run;
    } * places;
    int count;
    int classes[MAX_CLASSES], class_count; /* those that lie in such a part */
};

struct builder {
    const struct layout *layout;
    struct interface *interface;
    struct node_list node_lists[5]; /* by the part's number of vertices */
    int *first_node;                /* per part */
    int *copies_made;               /* per part */
};

/* What a class of the node list is called in a cell where `corners` are the part's vertices, in the
 * part's order. On a cell's side, figures differ in their spans or in their depth. */
static int class_in_part(const struct layout *layout, const int corners[3], int listed)
{
    const struct figure *figure = &layout->classes[listed].figure;
    unsigned spans = 0;
    for (int v = 0; v < 3; v++)
        spans |= (figure->spans >> v & 1) << corners[v];
    int c = 0;
    while (layout->classes[c].figure.spans != spans ||
           layout->classes[c].figure.depth != figure->depth)
        c++;
    return c;
}

/* An anchor is its figure's lowest barycentric coordinates, which go with the vertices. */
static struct point anchor_in_part(const struct layout *layout, const int corners[3],
                                   struct place place)
{
    int lowest[4] = {0};
    lowest[corners[0]] =
        layout->grid->n - layout->classes[place.class].figure.depth - place.a - place.b;
    lowest[corners[1]] += place.a;
    lowest[corners[2]] += place.b;
    return (struct point){lowest[1], lowest[2], lowest[3]};
}

static void sort_into_runs(struct place *places, int count)
{
    struct place sorted[SEAM_NODES];
    int done = 0;
    for (int run = 0; run < SEAM_RUNS; run++)
        for (int p = 0; p < count; p++)
            if (places[p].run == run)
                sorted[done++] = places[p];
    memcpy(places, sorted, (size_t)count * sizeof *places);
}

/* Each class is a run, since parallel edges or faces share no fine cell. The vertices come last, in
 * the three colours of a triangular lattice; or in two, where edges lie between them on a line. */
static int run_of(const struct layout *layout, const struct node_list *node_list, int size,
                  int listed, struct point anchor)
{
    const int vertices = layout->classes[node_list->classes[0]].figure.size == 1;
    if (listed >= vertices)
        return listed - vertices;
    const int colours = size == 2 && node_list->class_count > 1 ? 2 : 3;
    return node_list->class_count - 1 + (anchor.i + 2 * anchor.j) % colours;
}

static enum saddle_status list_part_nodes(struct arena *scratch, const struct layout *layout,
                                          int size, struct node_list *node_list)
{
    const unsigned support = (1U << size) - 1;
    const int n = layout->grid->n, last_a = size > 1 ? n : 0, last_b = size > 2 ? n : 0;
    for (int c = 0; c < layout->class_count; c++)
        if (!(layout->classes[c].figure.spans & ~support))
            node_list->classes[node_list->class_count++] = c;
    TRY(ALLOCATE(scratch, node_list->places,
                 (size_t)node_list->class_count * (last_a + 1) * (last_b + 2) / 2));
    for (int b = 0; b <= last_b; b++)
        for (int a = 0; a <= last_a - b; a++)
            for (int listed = 0; listed < node_list->class_count; listed++) {
                const struct node node = {0, node_list->classes[listed], {a, b, 0}};
                if (a < figure_row_length(&layout->classes[node.class].figure, n, b, 0) &&
                    layout_support(layout, node) == support)
                    node_list->places[node_list->count++] = (struct place){
                        a, b, (uint8_t)node.class,
                        (uint8_t)run_of(layout, node_list, size, listed, node.anchor)};
            }
    for (int first = 0; first < node_list->count; first += SEAM_NODES)
        sort_into_runs(node_list->places + first, node_list->count - first < SEAM_NODES
                                                      ? node_list->count - first
                                                      : SEAM_NODES);
    return SADDLE_OK;
}

/* On a packed layout only those on the domain's boundary are listed. */
static int nodes_in(const struct builder *builder, const struct mesh_part *part)
{
    return builder->layout->packing && !part->on_boundary ? 0
                                                          : builder->node_lists[part->size].count;
}

/* Lists the vertices in a support by their ranks. */
static void order_corners(const int *ranks, unsigned support, int corners[3])
{
    for (int v = 0; support >> v; v++) {
        int place = 0;
        for (int other = 0; support >> other; other++)
            place += (support >> other & 1) && ranks[other] < ranks[v];
        if (support >> v & 1)
            corners[place] = v;
    }
}

static void record_copies(const struct builder *builder, int cell, unsigned support)
{
    const struct layout *layout = builder->layout;
    const struct mesh *mesh = layout->grid->mesh;
    const int p = mesh->cell_parts[cell][support];
    const struct mesh_part *part = &mesh->parts[p];
    if (nodes_in(builder, part) == 0)
        return;
    int corners[3] = {0};
    order_corners(mesh_vertex_ranks(mesh, cell), support, corners);
    const struct node_list *node_list = &builder->node_lists[part->size];
    int classes[MAX_CLASSES];
    for (int c = 0; c < node_list->class_count; c++)
        classes[node_list->classes[c]] = class_in_part(layout, corners, node_list->classes[c]);
    int copy = builder->interface->first_copy[builder->first_node[p]] + builder->copies_made[p]++;
    for (int n = 0; n < node_list->count; n++, copy += part->cell_count) {
        const struct place place = node_list->places[n];
        const struct node node = {cell, classes[place.class],
                                  anchor_in_part(layout, corners, place)};
        const int line = grid_line(layout->grid, node.anchor.j, node.anchor.k);
        builder->interface->indices[copy] = (uint32_t)layout_index(layout, node);
        builder->interface->copies[copy] = (struct interface_copy){
            cell, line, (uint16_t)node.anchor.i, (uint8_t)node.class, (uint8_t)support};
    }
}

static enum saddle_status allocate(struct arena *arena, const struct builder *builder)
{
    const struct mesh *mesh = builder->layout->grid->mesh;
    struct interface *interface = builder->interface;
    int64_t nodes = 0, copies = 0, seams = 0;
    for (const struct mesh_part *part = mesh->parts; part < mesh->parts + mesh->part_count;
         part++) {
        const int64_t count = nodes_in(builder, part);
        nodes += count;
        copies += count * part->cell_count;
        seams += (count + SEAM_NODES - 1) / SEAM_NODES;
    }
    TRY(ALLOCATE(arena, interface->first_copy, nodes + 1));
    TRY(ALLOCATE(arena, interface->indices, copies));
    TRY(ALLOCATE(arena, interface->copies, copies));
    return ALLOCATE(arena, interface->seams, seams);
}

static void list_nodes(const struct builder *builder, int p)
{
    const struct mesh_part *part = &builder->layout->grid->mesh->parts[p];
    const struct node_list *node_list = &builder->node_lists[part->size];
    struct interface *interface = builder->interface;
    builder->first_node[p] = interface->node_count;
    for (int n = 0; n < nodes_in(builder, part); n++) {
        const int node = interface->node_count++;
        if (n % SEAM_NODES == 0)
            interface->seams[interface->seam_count++] = (struct seam){p, node, node, {0}};
        struct seam *seam = &interface->seams[interface->seam_count - 1];
        seam->end++;
        for (int run = node_list->places[n].run; run < SEAM_RUNS; run++)
            seam->run_starts[run + 1]++;
        interface->first_copy[node + 1] = interface->first_copy[node] + part->cell_count;
    }
}

/* Colours that the earlier neighbours of a seam have: those of its own part within a lattice row,
 * and those of the other parts of its cells. */
static uint64_t colours_nearby(const struct builder *builder, const uint8_t *colours, int s,
                               const int *first_seam)
{
    const struct layout *layout = builder->layout;
    const struct mesh *mesh = layout->grid->mesh;
    const struct interface *interface = builder->interface;
    const struct seam *seam = &interface->seams[s];
    const int size = mesh->parts[seam->part].size;
    const int reach = builder->node_lists[size].class_count * (size == 3 ? layout->grid->n + 2 : 2);
    uint64_t taken = 0;
    for (int t = s - 1;
         t >= first_seam[seam->part] && interface->seams[t].end + reach > seam->begin; t--)
        taken |= UINT64_C(1) << colours[t];
    for (int c = interface->first_copy[seam->begin]; c < interface->first_copy[seam->begin + 1];
         c++)
        for (unsigned support = 1; support < layout->grid->interior; support++) {
            const int other = mesh->cell_parts[interface->copies[c].cell][support];
            if (layout->grid->n > 1 && seam->part < mesh->vertex_count)
                continue; /* the earlier parts are vertices too, and too far away */
            for (int t = first_seam[other]; other < seam->part && t < first_seam[other + 1]; t++)
                taken |= UINT64_C(1) << colours[t];
        }
    return taken;
}

static int bundle_start(const int *first_seam, const struct interface *interface, int s)
{
    return s - (s - first_seam[interface->seams[s].part]) % BUNDLE_SEAMS;
}

/* Where the middle of its bundle's first seam is stored. The cells that share them take turns. */
static int region_of(const struct layout *layout, const int *first_seam,
                     const struct interface *interface, int s)
{
    s = bundle_start(first_seam, interface, s);
    const int node = (interface->seams[s].begin + interface->seams[s].end) / 2;
    const int copies = interface->first_copy[node + 1] - interface->first_copy[node];
    const int turn =
        interface->seams[s].part + (s - first_seam[interface->seams[s].part]) / BUNDLE_SEAMS / 2;
    return (int)(INTERFACE_REGIONS *
                 (size_t)interface->indices[interface->first_copy[node] + turn % copies] /
                 layout->size);
}

static enum saddle_status sort_seams(struct arena *arena, const struct layout *layout,
                                     const int *first_seam, const uint8_t *colours,
                                     struct interface *interface)
{
    for (int s = 0; s < interface->seam_count; s++)
        interface->colour_count =
            colours[s] < interface->colour_count ? interface->colour_count : colours[s] + 1;
    TRY(ALLOCATE(arena, interface->sorted, interface->seam_count));
    TRY(ALLOCATE(arena, interface->starts, interface->colour_count * INTERFACE_REGIONS + 1));
    for (int s = 0; s < interface->seam_count; s++)
        interface->starts[colours[s] * INTERFACE_REGIONS +
                          region_of(layout, first_seam, interface, s)]++;
    for (int bin = 0; bin < interface->colour_count * INTERFACE_REGIONS; bin++)
        interface->starts[bin + 1] += interface->starts[bin];
    for (int s = interface->seam_count - 1; s >= 0; s--)
        interface->sorted[--interface->starts[colours[s] * INTERFACE_REGIONS +
                                              region_of(layout, first_seam, interface, s)]] = s;
    return SADDLE_OK;
}

static void choose_sharings(const struct layout *layout, const uint8_t *colours,
                            struct interface *interface)
{
    int64_t copies[MAX_COLOURS] = {0};
    for (int s = 0; s < interface->seam_count; s++)
        copies[colours[s]] += interface->first_copy[interface->seams[s].end] -
                              interface->first_copy[interface->seams[s].begin];
    for (int colour = 0; colour < MAX_COLOURS - 1; colour++)
        interface->sharings[colour] =
            copies[colour] < LEAST_SHARED_COPIES ? ALONE : layout->grid->sharing;
}

/* Greedy, and cautious: different parts of one coarse cell count as touching. */
static enum saddle_status colour_seams(struct arena *arena, struct arena *scratch,
                                       const struct builder *builder)
{
    struct interface *interface = builder->interface;
    const int part_count = builder->layout->grid->mesh->part_count;
    uint8_t *colours;
    int *first_seam;
    TRY(ALLOCATE(scratch, colours, interface->seam_count));
    TRY(ALLOCATE(scratch, first_seam, part_count + 1));
    for (int p = 0, s = 0; p <= part_count; p++) {
        while (s < interface->seam_count && interface->seams[s].part < p)
            s++;
        first_seam[p] = s;
    }
    for (int s = 0; s < interface->seam_count; s++) {
        if (s > bundle_start(first_seam, interface, s)) {
            colours[s] = colours[s - 1];
            continue;
        }
        const uint64_t taken = colours_nearby(builder, colours, s, first_seam);
        colours[s] = (uint8_t)__builtin_ctzll(~taken | UINT64_C(1) << (MAX_COLOURS - 1));
    }
    choose_sharings(builder->layout, colours, interface);
    return sort_seams(arena, builder->layout, first_seam, colours, interface);
}

static bool touches_listed(const struct builder *builder, int cell)
{
    const struct mesh *mesh = builder->layout->grid->mesh;
    bool touches = !builder->layout->packing;
    for (int v = 0; !touches && v <= mesh->dimension; v++)
        touches = mesh->parts[mesh->cell_parts[cell][1 << v]].on_boundary;
    return touches;
}

static enum saddle_status build(struct arena *arena, struct arena *scratch, struct builder *builder)
{
    const struct grid *grid = builder->layout->grid;
    TRY(ALLOCATE(arena, builder->interface, 1));
    TRY(ALLOCATE(scratch, builder->first_node, grid->mesh->part_count));
    TRY(ALLOCATE(scratch, builder->copies_made, grid->mesh->part_count));
    for (int size = 1; size <= grid->mesh->dimension; size++)
        TRY(list_part_nodes(scratch, builder->layout, size, &builder->node_lists[size]));
    TRY(allocate(arena, builder));
    for (int part = 0; part < grid->mesh->part_count; part++)
        list_nodes(builder, part);
    for (int cell = 0; cell < grid->mesh->cell_count; cell++)
        for (unsigned support = 1, touching = touches_listed(builder, cell);
             touching && support < grid->interior; support++)
            record_copies(builder, cell, support);
    return grid->packing_order ? SADDLE_OK : colour_seams(arena, scratch, builder);
}

enum saddle_status interface_create(struct arena *arena, const struct layout *layout,
                                    const struct interface **interface)
{
    struct builder builder = {.layout = layout};
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = build(arena, &scratch, &builder);
    arena_release(&scratch);
    *interface = builder.interface;
    return status;
}
