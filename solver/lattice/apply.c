#include "solver/lattice/apply.h"

#include "solver/lattice/interface.h"
#include "solver/lattice/sparse_apply.h"

/* How much further than its rows a plan fetches, in doubles: enough to cover the latency. */
enum { FETCH_DISTANCE = 512 };

/* One class of nodes in one cell. */
struct planner {
    const struct layout *layout;
    int cell, class;
    int variant_count;
    /* By variant, 1 or 0: its nodes are free; and they are that and the cell owns them. */
    double live[MESH_SUPPORTS], owned[MESH_SUPPORTS];
    struct plan *plan;
};

/* Only the owner's copy takes x, so that the sum over the copies holds it once. */
static void plan_vector(const struct planner *planner, const struct product *product)
{
    const int term =
        plan_add(planner->plan, product->x + layout_cell_start(planner->layout, planner->cell),
                 planner->layout->classes[planner->class].row_starts, NULL);
    for (int v = 0; v < planner->variant_count; v++)
        plan_weights(planner->plan, v)[term] = planner->owned[v] * product->scale;
}

static void plan_matrix(const struct planner *planner, const struct product *product)
{
    const struct stencil *matrix = product->matrix;
    const int variant_count = planner->variant_count;
    double scales[MESH_SUPPORTS];
    for (int v = 0; v < variant_count; v++)
        scales[v] = planner->live[v] * product->scale;
    const struct pattern *pattern = &matrix->patterns[planner->class];
    const double *weights = stencil_weights(matrix, planner->cell, planner->class, 0);
    const double *x = product->x + layout_cell_start(matrix->from, planner->cell);
    for (int n = 0; n < pattern->count; n++) {
        const struct neighbour *neighbour = &pattern->neighbours[n];
        const int term = plan_add(planner->plan, x + neighbour->offset.i, neighbour->row_starts,
                                  stencil_entries(matrix, planner->cell, planner->class, n));
        bool used = false;
        for (ptrdiff_t v = 0, at = n; v < variant_count; v++, at += pattern->count) {
            const double weight = scales[v] * weights[at];
            plan_weights(planner->plan, v)[term] = weight;
            used |= weight != 0;
        }
        planner->plan->count -= !used;
    }
    planner->plan->assembled |= matrix->cells[planner->cell].entries != NULL;
}

static void plan_products(struct space space, const struct product *products, int count, int cell,
                          int class, struct plan *plan)
{
    const struct mesh *mesh = space.layout->grid->mesh;
    const struct node_class *nodes = &space.layout->classes[class];
    struct planner planner;
    planner.layout = space.layout;
    planner.cell = cell;
    planner.class = class;
    planner.variant_count = nodes->variant_count;
    planner.plan = plan;
    for (int v = 0; v < nodes->variant_count; v++) {
        const int part = mesh->cell_parts[cell][nodes->support_of[v]];
        const bool live = !space.fixed || !space.fixed[part];
        planner.live[v] = live;
        planner.owned[v] = live && mesh_owns(mesh, cell, nodes->support_of[v]);
    }
    for (int p = 0; p < count; p++)
        (products[p].matrix ? plan_matrix : plan_vector)(&planner, &products[p]);
}

void plan_fetch_rows(struct plan *plan, const struct layout *layout, const double *x, int cell,
                     int class, int lines)
{
    if (layout->size < CACHED_DOUBLES || plan->ahead_count == MAX_AHEAD)
        return;
    plan->ahead[plan->ahead_count].source =
        x + layout_cell_start(layout, cell) + (lines < 0 ? -FETCH_DISTANCE : FETCH_DISTANCE);
    plan->ahead[plan->ahead_count++].row_starts = layout->classes[class].row_starts + lines;
}

void plan_fetch_ahead(const struct layout *layout, const struct product *products, int count,
                      int cell, int class, int direction, struct plan *plan)
{
    for (const struct product *product = products; product < products + count; product++) {
        const struct layout *from = product->matrix ? product->matrix->from : layout;
        /* A stencil reads a layer ahead already. */
        const int layer = layout->grid->mesh->dimension == 3 ? layout->grid->line_stride : 1;
        const int lines = (product->matrix ? layer : 0) + 1;
        for (int c = class; c < from->class_count; c += layout->class_count)
            plan_fetch_rows(plan, from, product->x, cell, c, direction * lines);
    }
}

struct application {
    struct space space;
    const struct product *products;
    int count;
    double *y;
    const double *x; /* for a dot product */
};

static void apply_in_slab(const void *context, const struct slab *slab)
{
    const struct application *job = context;
    const struct layout *layout = job->space.layout;
    struct plan plans[MAX_CLASSES];
    struct plan_room room;
    for (int c = 0, used = 0; c < layout->class_count; used += plans[c++].count) {
        plan_begin(&plans[c], &room, used);
        plan_products(job->space, job->products, job->count, slab->cell, c, &plans[c]);
        plan_fetch_ahead(layout, job->products, job->count, slab->cell, c, 1, &plans[c]);
        plan_fetch_rows(&plans[c], layout, job->y, slab->cell, c, 1);
    }
    layout->kernels->sum(layout, slab, plans, job->y);
}

/* Each matrix leads into the space, and none reads what is being written. */
static inline bool products_fit(struct space space, const struct product *products, int count,
                                const double *y)
{
    int terms = 0;
    for (const struct product *product = products; product < products + count; product++) {
        if (product->matrix && (product->matrix->to != space.layout || product->x == y))
            return false;
        for (int c = 0; c < space.layout->class_count; c++)
            terms += product->matrix ? product->matrix->patterns[c].count : 1;
    }
    return count <= MAX_PRODUCTS && terms <= MAX_PLAN_TERMS;
}

void apply_products_by_cell(struct space space, const struct product *products, int count,
                            double *y)
{
    INVARIANT(products_fit(space, products, count, y));
    const struct application job = {space, products, count, y, NULL};
    if (space.layout->packing)
        sparse_apply(space, products, count, y, NULL);
    else
        grid_for_slabs(space.layout->grid, ALL_SLABS, apply_in_slab, &job);
}

void apply_products(struct space space, const struct product *products, int count, double *y)
{
    apply_products_by_cell(space, products, count, y);
    interface_sum(space.layout, y);
}

/* The copies of a node have the same x and their own shares of y, so none counts twice. */
static double apply_and_dot_in_slab(const void *context, const struct slab *slab)
{
    const struct application *job = context;
    const struct layout *layout = job->space.layout;
    const bool flat = layout->grid->mesh->dimension == 2;
    const size_t begin =
                     layout_layer_start(layout, slab->cell, flat ? slab->j_begin : slab->k_begin),
                 end = layout_layer_start(layout, slab->cell, flat ? slab->j_end : slab->k_end);
    apply_in_slab(job, slab);
    return layout->kernels->dot(end - begin, job->x + begin, job->y + begin);
}

double apply_and_dot(struct space space, const struct product *products, int count, double *y,
                     const double *x)
{
    INVARIANT(products_fit(space, products, count, y));
    const struct application job = {space, products, count, y, x};
    if (space.layout->packing)
        return sparse_apply(space, products, count, y, x);
    const double dot = grid_sum_slabs(space.layout->grid, apply_and_dot_in_slab, &job);
    interface_sum(space.layout, y);
    return dot;
}
