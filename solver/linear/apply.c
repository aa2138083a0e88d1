#include "solver/linear/apply.h"

#include "solver/linear/skin.h"

struct planner {
    const struct layout *layout;
    int cell, class;
    int first_variant, variant_count;
    double live[MESH_SUPPORTS]; /* by variant: 0 if its nodes are fixed, else 1 */
    struct plan *plan;
};

/* Only the owner's copy takes x, so that the sum over the copies holds it once. */
static void plan_vector(const struct planner *planner, const struct product *product)
{
    const struct mesh *mesh = planner->layout->grid->mesh;
    const struct node_class *class = &planner->layout->classes[planner->class];
    struct plan *plan = planner->plan;
    struct plan_term *term = &plan->terms[plan->count++];
    term->source = product->x + layout_cell_start(planner->layout, planner->cell);
    term->row_starts = class->row_starts;
    term->entries = NULL;
    for (int v = planner->first_variant; v < planner->variant_count; v++) {
        const int owner = mesh->parts[mesh->cell_parts[planner->cell][class->support_of[v]]].owner;
        term->weights[v] = owner == planner->cell ? planner->live[v] * product->scale : 0;
    }
}

static void plan_matrix(const struct planner *planner, const struct product *product)
{
    const struct stencil *matrix = product->matrix;
    struct plan *plan = planner->plan;
    uint32_t used = 0;
    for (int v = planner->first_variant; v < planner->variant_count; v++)
        if (planner->live[v] != 0)
            used |= stencil_nonzero(matrix, planner->cell, planner->class, v);
    const struct pattern *pattern = &matrix->patterns[planner->class];
    const double *weights = stencil_weights(matrix, planner->cell, planner->class, 0);
    for (; used; used &= used - 1) {
        const int n = __builtin_ctz(used);
        struct plan_term *term = &plan->terms[plan->count++];
        term->source = product->x + layout_cell_start(matrix->from, planner->cell) +
                       pattern->neighbours[n].offset.i;
        term->row_starts = pattern->neighbours[n].row_starts;
        term->entries = stencil_entries(matrix, planner->cell, n);
        for (int v = planner->first_variant; v < planner->variant_count; v++)
            term->weights[v] = planner->live[v] * product->scale * weights[v * pattern->count + n];
    }
    plan->assembled |= matrix->cells[planner->cell].entries != NULL;
}

void plan_products(struct space space, const struct product *products, int count, int cell,
                   int class, int first_variant, struct plan *plan)
{
    const struct node_class *nodes = &space.layout->classes[class];
    struct planner planner = {space.layout,         cell, class, first_variant,
                              nodes->variant_count, {0},  plan};
    for (int v = first_variant; v < nodes->variant_count; v++)
        planner.live[v] = !space_is_fixed(space, cell, nodes->support_of[v]);
    plan_clear(plan);
    for (int p = 0; p < count; p++)
        (products[p].matrix ? plan_matrix : plan_vector)(&planner, &products[p]);
}

void plan_fetch_rows(struct plan *plan, const struct layout *layout, const double *x, int cell,
                     int class, int lines)
{
    if (layout->size < CACHED_DOUBLES || plan->ahead_count == MAX_AHEAD)
        return;
    plan->ahead[plan->ahead_count].source = x + layout_cell_start(layout, cell);
    plan->ahead[plan->ahead_count++].row_starts = layout->classes[class].row_starts + lines;
}

void plan_fetch_ahead(const struct layout *layout, const struct product *products, int count,
                      int cell, int class, int direction, struct plan *plan)
{
    for (const struct product *product = products; product < products + count; product++) {
        const struct layout *from = product->matrix ? product->matrix->from : layout;
        /* A stencil reads a layer ahead already, and in a sweep several classes lag behind. */
        const int layer = layout->grid->mesh->dimension == 3 ? layout->grid->line_stride
                          : from->class_count == 1           ? 1
                                                             : 7;
        const int lines = (product->matrix ? layer : 0) + (from->class_count == 1 ? 4 : 1);
        for (int c = 0; c < from->class_count; c++)
            if (from != layout || c == class)
                plan_fetch_rows(plan, from, product->x, cell, c, direction * lines);
    }
}

struct application {
    struct space space;
    const struct product *products;
    int count;
    double *y;
};

static void apply_in_slab(const void *context, const struct slab *slab)
{
    const struct application *job = context;
    const struct layout *layout = job->space.layout;
    struct plan plans[MAX_CLASSES];
    for (int c = 0; c < layout->class_count; c++) {
        plan_products(job->space, job->products, job->count, slab->cell, c, 0, &plans[c]);
        plan_fetch_ahead(layout, job->products, job->count, slab->cell, c, 1, &plans[c]);
    }
    layout->kernels->sum(layout, slab, plans, job->y);
}

void apply_products_by_cell(struct space space, const struct product *products, int count,
                            double *y)
{
    grid_for_slabs(space.layout->grid, ALL_SLABS, apply_in_slab,
                   &(struct application){space, products, count, y});
}

void apply_products(struct space space, const struct product *products, int count, double *y)
{
    apply_products_by_cell(space, products, count, y);
    skin_sum(space.layout, y);
}
