#include "solver/lattice/transfer.h"

#include "solver/lattice/interface.h"
#include "solver/lattice/sparse_apply.h"

struct move {
    const struct transfer *transfer;
    const double *from;
    double *to;
    const bool *fixed;
};

enum saddle_status transfer_set_links(struct arena *arena, struct transfer *transfer,
                                      const struct link *links, int count)
{
    int *starts = transfer->kind_starts;
    TRY(ALLOCATE(arena, transfer->links, count));
    transfer->link_count = count;
    for (int l = 0; l < count; l++)
        starts[transfer_kind(transfer, links[l].fine_class, links[l].offset)]++;
    for (int kind = 0; kind < MAX_LINK_KINDS; kind++)
        starts[kind + 1] += starts[kind];
    for (int l = count - 1; l >= 0; l--)
        transfer->links[--starts[transfer_kind(transfer, links[l].fine_class, links[l].offset)]] =
            links[l];
    return SADDLE_OK;
}

static double link_weight(const struct transfer *transfer, int cell, const struct link *link)
{
    return transfer_sign(transfer, cell, link->coarse_class, link->fine_class) * link->weight;
}

static int add_term(struct plan *plan, const struct layout *layout, const double *x,
                    struct node source)
{
    const int lines_away =
        grid_line(layout->grid, source.anchor.j, source.anchor.k) - grid_line(layout->grid, 0, 0);
    return plan_add(plan, x + layout_cell_start(layout, source.cell) + source.anchor.i,
                    layout->classes[source.class].row_starts + lines_away, NULL);
}

static void prolong_slab(const void *context, const struct slab *slab)
{
    const struct move *move = context;
    const struct transfer *transfer = move->transfer;
    struct plan plans[MAX_LINK_KINDS];
    struct plan_room room;
    for (int kind = 0; kind < 8 * transfer->fine->class_count; kind++)
        plan_begin(&plans[kind], &room, transfer->kind_starts[kind]);
    for (const struct link *link = transfer->links; link < transfer->links + transfer->link_count;
         link++) {
        const struct point parity = {link->offset.i & 1, link->offset.j & 1, link->offset.k & 1};
        const struct point twice = point_subtract(parity, link->offset);
        const struct node source = {
            slab->cell, link->coarse_class, {twice.i / 2, twice.j / 2, twice.k / 2}};
        struct plan *plan = &plans[transfer_kind(transfer, link->fine_class, parity)];
        plan_weights(plan, 0)[add_term(plan, transfer->coarse, move->from, source)] =
            link_weight(transfer, slab->cell, link);
    }
    transfer->fine->kernels->add_coarser(transfer->fine, transfer->coarse->grid, slab, plans,
                                         move->to);
}

/* Of the last term. */
static void set_weight(struct plan *plan, const struct node_class *class, double weight,
                       unsigned variants)
{
    for (int v = 0; v < class->variant_count; v++)
        plan_weights(plan, v)[plan->count - 1] = variants >> v & 1 ? weight : 0;
}

static void prolong_slab_on_same_grid(const void *context, const struct slab *slab)
{
    const struct move *move = context;
    const struct transfer *transfer = move->transfer;
    const struct layout *fine = transfer->fine;
    struct plan plans[MAX_CLASSES];
    struct plan_room room;
    for (int c = 0; c < fine->class_count; c++) {
        plan_begin(&plans[c], &room, transfer->kind_starts[8 * c] + c);
        add_term(&plans[c], fine, move->to, (struct node){slab->cell, c, {0}});
        set_weight(&plans[c], &fine->classes[c], 1, ~0U);
    }
    for (const struct link *link = transfer->links; link < transfer->links + transfer->link_count;
         link++) {
        const struct node source = {slab->cell, link->coarse_class,
                                    point_subtract((struct point){0}, link->offset)};
        struct plan *plan = &plans[link->fine_class];
        add_term(plan, transfer->coarse, move->from, source);
        set_weight(plan, &fine->classes[link->fine_class], link->weight, ~0U);
    }
    for (int c = 0; c < fine->class_count; c++) {
        plan_fetch_rows(&plans[c], fine, move->to, slab->cell, c, 1);
        if (c == 0)
            plan_fetch_rows(&plans[c], transfer->coarse, move->from, slab->cell, 0, 2);
    }
    fine->kernels->sum(fine, slab, plans, move->to);
}

void transfer_prolong_each(const struct transfer *transfer, struct vector coarse,
                           struct vector fine)
{
    if (transfer->rows)
        sparse_map_run(&(struct sparse_map){transfer->rows, NULL, 1, 1, fine, coarse, .y = fine});
    for (int c = 0; !transfer->rows && c < fine.components; c++)
        transfer_prolong(transfer, vector_values(coarse, c), vector_values(fine, c));
}

static void prolong_by_cell(const struct transfer *transfer, const double *coarse, double *fine)
{
    if (transfer->rows) {
        transfer_prolong_each(transfer, (struct vector){(double *)coarse, transfer->coarse, 1},
                              (struct vector){fine, transfer->fine, 1});
        return;
    }
    grid_for_slabs(transfer->fine->grid, ALL_SLABS,
                   transfer_refines(transfer) ? prolong_slab : prolong_slab_on_same_grid,
                   &(struct move){transfer, coarse, fine, NULL});
    for (int c = 0; c < transfer->correction_count; c++) {
        const struct correction *correction = &transfer->corrections[c];
        fine[correction->fine] += correction->weight * coarse[correction->coarse];
    }
}

void transfer_prolong(const struct transfer *transfer, const double *coarse, double *fine)
{
    prolong_by_cell(transfer, coarse, fine);
    if (transfer->two_valued)
        interface_share(transfer->fine, fine);
}

static void restrict_slab(const void *context, const struct slab *slab)
{
    const struct move *move = context;
    const struct transfer *transfer = move->transfer;
    const struct layout *coarse = transfer->coarse;
    struct plan plans[MAX_CLASSES];
    struct plan_room room;
    for (int c = 0, used = 0; c < coarse->class_count; used += plans[c++].count) {
        plan_begin(&plans[c], &room, used);
        for (const struct link *link = transfer->links;
             link < transfer->links + transfer->link_count; link++) {
            if (link->coarse_class != c)
                continue;
            add_term(&plans[c], transfer->fine, move->from,
                     (struct node){slab->cell, link->fine_class, link->offset});
            set_weight(&plans[c], &coarse->classes[c], link_weight(transfer, slab->cell, link),
                       link->variants);
        }
    }
    for (int c = 0; c < transfer->fine->class_count; c++)
        plan_fetch_rows(&plans[c % coarse->class_count], transfer->fine, move->from, slab->cell, c,
                        3);
    if (transfer_refines(transfer))
        coarse->kernels->sum_finer(coarse, transfer->fine->grid, slab, plans, move->to);
    else
        coarse->kernels->sum(coarse, slab, plans, move->to);
}

void transfer_restrict_each(const struct transfer *transfer, const bool *fixed, struct vector fine,
                            struct vector coarse)
{
    if (transfer->rows)
        sparse_map_run(
            &(struct sparse_map){transfer->transposed, fixed, 0, 1, coarse, fine, .y = coarse});
    for (int c = 0; !transfer->rows && c < fine.components; c++)
        transfer_restrict(transfer, fixed, vector_values(fine, c), vector_values(coarse, c));
}

void transfer_restrict(const struct transfer *transfer, const bool *fixed, const double *fine,
                       double *coarse)
{
    const struct move move = {transfer, fine, coarse, fixed};
    if (transfer->rows) {
        transfer_restrict_each(transfer, fixed, (struct vector){(double *)fine, transfer->fine, 1},
                               (struct vector){coarse, transfer->coarse, 1});
        return;
    }
    grid_for_slabs(transfer->coarse->grid, ALL_SLABS, restrict_slab, &move);
    for (int c = 0; c < transfer->correction_count; c++) {
        const struct correction *correction = &transfer->corrections[c];
        coarse[correction->coarse] += correction->weight * fine[correction->fine];
    }
    interface_sum(transfer->coarse, coarse);
    interface_zero_fixed((struct space){transfer->coarse, fixed}, coarse);
}
