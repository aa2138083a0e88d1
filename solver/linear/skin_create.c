/* Finds the copies of the skin's nodes. Every cell that holds a part walks its nodes in the same
 * order, which the part's ascending vertices fix, so no search is needed to match them. */
#include "solver/linear/skin.h"

enum { SEAM_NODES = 512 };

struct builder {
    const struct layout *layout;
    struct skin *skin;
    int64_t nodes_in_part[4]; /* by its number of vertices */
    int *first_node;          /* per part */
    int *copies_made;         /* per part */
};

/* Nodes are points of the lattice with n cuts, or with 2n where edges carry them. */
static int resolution(const struct layout *layout)
{
    for (int c = 0; c < layout->class_count; c++)
        if (layout->classes[c].figure.size == 2)
            return 2;
    return 1;
}

static bool node_at(const struct layout *layout, int scale, const int weights[4], struct node *node)
{
    const struct point p = {weights[1], weights[2], weights[3]};
    for (node->class = 0; node->class < layout->class_count; node->class ++) {
        const struct figure *figure = &layout->classes[node->class].figure;
        if (figure->size > 2)
            continue;
        const struct point centre =
            point_add(figure->corners[0], figure->corners[figure->size - 1]);
        const struct point rest = point_subtract(p, centre);
        if (((rest.i | rest.j | rest.k) & (scale - 1)) == 0) {
            node->anchor =
                (struct point){rest.i >> (scale - 1), rest.j >> (scale - 1), rest.k >> (scale - 1)};
            return true;
        }
    }
    return false;
}

/* Returns the number of nodes in the part. With copy >= 0, records this cell's copies of them. */
static int walk_part(const struct builder *builder, int cell, unsigned support, int copy,
                     int stride)
{
    const struct layout *layout = builder->layout;
    const struct mesh *mesh = layout->grid->mesh;
    const struct mesh_part *part = &mesh->parts[mesh->cell_parts[cell][support]];
    int local[3] = {0};
    for (int p = 0; p < part->size; p++)
        while (mesh->cells[cell][local[p]] != part->vertices[p])
            local[p]++;

    const int scale = resolution(layout), total = scale * layout->grid->n;
    int count = 0;
    for (int b = part->size > 2; b <= (part->size > 2 ? total - 2 : 0); b++)
        for (int a = part->size > 1; a <= (part->size > 1 ? total - 1 - b : 0); a++) {
            int weights[4] = {0};
            weights[local[0]] = total - a - b;
            weights[local[1]] += a;
            weights[local[2]] += b;
            struct node node = {.cell = cell};
            if (!node_at(layout, scale, weights, &node))
                continue;
            if (copy >= 0) {
                const int line = grid_line(layout->grid, node.anchor.j, node.anchor.k);
                builder->skin->indices[copy + count * stride] =
                    (uint32_t)layout_index(layout, node);
                builder->skin->copies[copy + count * stride] = (struct skin_copy){
                    cell, line, (uint16_t)node.anchor.i, (uint8_t)node.class, (uint8_t)support};
            }
            count++;
        }
    return count;
}

static enum saddle_status allocate(struct arena *arena, struct builder *builder)
{
    const struct mesh *mesh = builder->layout->grid->mesh;
    struct skin *skin = builder->skin;
    for (int size = 1; size <= mesh->dimension; size++)
        builder->nodes_in_part[size] = walk_part(builder, 0, (1U << size) - 1, -1, 0);
    int64_t nodes = 0, copies = 0, seams = 0;
    for (const struct mesh_part *part = mesh->parts; part < mesh->parts + mesh->part_count;
         part++) {
        const int64_t count =
            part->size <= mesh->dimension ? builder->nodes_in_part[part->size] : 0;
        nodes += count;
        copies += count * part->cell_count;
        seams += (count + SEAM_NODES - 1) / SEAM_NODES;
    }
    TRY(ALLOCATE(arena, skin->first_copy, nodes + 1));
    TRY(ALLOCATE(arena, skin->indices, copies));
    TRY(ALLOCATE(arena, skin->copies, copies));
    TRY(ALLOCATE(arena, skin->by_colour, seams));
    return ALLOCATE(arena, skin->seams, seams);
}

static void list_copies(const struct builder *builder)
{
    const struct mesh *mesh = builder->layout->grid->mesh;
    struct skin *skin = builder->skin;
    for (int p = 0; p < mesh->part_count; p++) {
        const struct mesh_part *part = &mesh->parts[p];
        builder->first_node[p] = skin->node_count;
        for (int n = 0; part->size <= mesh->dimension && n < builder->nodes_in_part[part->size];
             n++) {
            if (n % SEAM_NODES == 0)
                skin->seams[skin->seam_count++] = (struct seam){p, skin->node_count, 0};
            skin->first_copy[skin->node_count + 1] =
                skin->first_copy[skin->node_count] + part->cell_count;
            skin->seams[skin->seam_count - 1].end = ++skin->node_count;
        }
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (unsigned support = 1; support < builder->layout->grid->interior; support++) {
            const int p = mesh->cell_parts[cell][support];
            const int copy = skin->first_copy[builder->first_node[p]] + builder->copies_made[p]++;
            walk_part(builder, cell, support, copy, mesh->parts[p].cell_count);
        }
}

/* Colours that the earlier neighbours of a seam have: those of its own part within a lattice row,
 * and those of the other parts of its cells. */
static uint64_t colours_nearby(const struct builder *builder, const uint8_t *colours, int s,
                               const int *first_seam)
{
    const struct layout *layout = builder->layout;
    const struct mesh *mesh = layout->grid->mesh;
    const struct skin *skin = builder->skin;
    const struct seam *seam = &skin->seams[s];
    const int reach = mesh->parts[seam->part].size == 3 ? layout->grid->n : 2;
    uint64_t taken = 0;
    for (int t = s - 1; t >= first_seam[seam->part] && skin->seams[t].end + reach > seam->begin;
         t--)
        taken |= UINT64_C(1) << colours[t];
    for (int c = skin->first_copy[seam->begin]; c < skin->first_copy[seam->begin + 1]; c++)
        for (unsigned support = 1; support < layout->grid->interior; support++) {
            const int other = mesh->cell_parts[skin->copies[c].cell][support];
            for (int t = first_seam[other]; other < seam->part && t < first_seam[other + 1]; t++)
                taken |= UINT64_C(1) << colours[t];
        }
    return taken;
}

/* Greedy, and cautious: different parts of one coarse cell count as touching. */
static enum saddle_status colour_seams(struct arena *scratch, const struct builder *builder)
{
    struct skin *skin = builder->skin;
    const int part_count = builder->layout->grid->mesh->part_count;
    uint8_t *colours;
    int *first_seam;
    TRY(ALLOCATE(scratch, colours, skin->seam_count));
    TRY(ALLOCATE(scratch, first_seam, part_count + 1));
    for (int p = 0, s = 0; p <= part_count; p++) {
        while (s < skin->seam_count && skin->seams[s].part < p)
            s++;
        first_seam[p] = s;
    }
    for (int s = 0; s < skin->seam_count; s++) {
        const uint64_t taken = colours_nearby(builder, colours, s, first_seam);
        colours[s] = (uint8_t)__builtin_ctzll(~taken | UINT64_C(1) << (MAX_COLOURS - 1));
    }
    for (int placed = 0; placed < skin->seam_count;) {
        for (int s = 0; s < skin->seam_count; s++)
            if (colours[s] == skin->colour_count)
                skin->by_colour[placed++] = s;
        skin->colour_starts[++skin->colour_count] = placed;
    }
    return SADDLE_OK;
}

static enum saddle_status build(struct arena *arena, struct arena *scratch, struct builder *builder)
{
    const int part_count = builder->layout->grid->mesh->part_count;
    TRY(ALLOCATE(arena, builder->skin, 1));
    TRY(ALLOCATE(scratch, builder->first_node, part_count));
    TRY(ALLOCATE(scratch, builder->copies_made, part_count));
    TRY(allocate(arena, builder));
    list_copies(builder);
    return colour_seams(scratch, builder);
}

enum saddle_status skin_create(struct arena *arena, const struct layout *layout,
                               const struct skin **skin)
{
    struct builder builder = {.layout = layout};
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = build(arena, &scratch, &builder);
    arena_release(&scratch);
    *skin = builder.skin;
    return status;
}
