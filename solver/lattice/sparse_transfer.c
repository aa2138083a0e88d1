/* A transfer from a packed layout, as sparse rows. The fine layout may be packed or not. */
#include "solver/lattice/transfer.h"

struct assembly {
    const struct transfer *transfer;
    struct sparse_rows *rows;
};

static bool exists(const struct layout *layout, struct node node)
{
    const struct point at = node.anchor;
    return at.i >= 0 && at.j >= 0 && at.k >= 0 &&
           at.i <
               figure_row_length(&layout->classes[node.class].figure, layout->grid->n, at.j, at.k);
}

/* First called to count a row's entries, then to place them from the row's end. */
static void link_node(void *context, struct node node, size_t index)
{
    const struct assembly *assembly = context;
    const struct transfer *transfer = assembly->transfer;
    struct sparse_rows *rows = assembly->rows;
    const int halves = transfer_refines(transfer);
    const int *starts = &transfer->kind_starts[transfer_kind(transfer, node.class, node.anchor)];
    for (const struct link *link = transfer->links + starts[0]; link < transfer->links + starts[1];
         link++) {
        const struct point at = point_subtract(node.anchor, link->offset);
        const struct node source = {
            node.cell,
            link->coarse_class,
            {at.i / (1 + halves), at.j / (1 + halves), at.k / (1 + halves)}};
        if (!exists(transfer->coarse, source))
            continue;
        if (!rows->values) {
            rows->starts[index]++;
            continue;
        }
        const uint32_t entry = --rows->starts[index];
        rows->columns[entry] = (uint32_t)layout_index(transfer->coarse, source);
        rows->values[entry] =
            link->weight * transfer_sign(transfer, node.cell, source.class, node.class);
    }
}

enum saddle_status transfer_assemble(struct arena *arena, struct transfer *transfer)
{
    INVARIANT(transfer->correction_count == 0);
    struct sparse_rows *rows;
    TRY(ALLOCATE(arena, rows, 1));
    struct assembly assembly = {transfer, rows};
    rows->count = transfer->fine->size;
    TRY(ALLOCATE(arena, rows->starts, rows->count + 1));
    layout_for_nodes(transfer->fine, link_node, &assembly);
    for (size_t row = 0; row < rows->count; row++)
        rows->starts[row + 1] += rows->starts[row];
    TRY(ALLOCATE(arena, rows->columns, rows->starts[rows->count]));
    TRY(ALLOCATE(arena, rows->values, rows->starts[rows->count]));
    layout_for_nodes(transfer->fine, link_node, &assembly);
    transfer->rows = rows;
    return sparse_rows_transpose(arena, rows, transfer->coarse->size, &transfer->transposed);
}
