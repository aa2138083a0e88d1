#include "solver/problems/hybrid.h"

#include "solver/fem/embedding.h"
#include "solver/linear/apply.h"
#include "solver/linear/inverse.h"

struct hybrid {
    struct space cells;
    const struct stencil *L, *P, *Pt;
    struct inverse *E;
    struct vector load, traces; /* on the edges */
};

/* The form on this layout, and below it P1 on the same level and on each coarser one. */
static enum saddle_status create_cycle(struct arena *arena, const struct level *level,
                                       const struct form *form, const struct layout *layout,
                                       bool factorize, struct inverse **inverse)
{
    const struct darcy_forms *darcy = level->problem->darcy;
    const struct stencil *matrix;
    TRY(form_assemble(arena, form, layout, layout, &matrix));
    TRY(inverse_create(arena, (struct space){layout, level->problem->open}, matrix, inverse));
    (*inverse)->sweeps = 2;
    (*inverse)->floating = level->problem->enclosed;
    if (factorize || !level->coarser)
        return inverse_factorize(arena, *inverse);

    const struct level *below = form->test == ELEMENT_CR ? level : level->coarser;
    struct layout *vertices;
    struct inverse *coarser;
    const struct transfer *transfer;
    TRY(ALLOCATE(arena, vertices, 1));
    TRY(layout_create(arena, &below->grid, ON_VERTICES, vertices));
    TRY(embedding_create(arena, ELEMENT_P1, vertices, layout, &transfer));
    TRY(create_cycle(arena, below, darcy->on_vertices, vertices, false, &coarser));
    return inverse_attach_coarser(arena, *inverse, transfer, coarser);
}

enum saddle_status hybrid_create(struct arena *arena, const struct level *level, bool factorize,
                                 const struct hybrid **result)
{
    const struct darcy_forms *darcy = level->problem->darcy;
    const struct layout *edges = level->velocity[0].layout, *cells = level->pressure.layout;
    struct hybrid *hybrid;
    TRY(ALLOCATE(arena, hybrid, 1));
    *result = hybrid;
    hybrid->cells = level->pressure;
    TRY(form_assemble(arena, darcy->within_cells, cells, cells, &hybrid->L));
    TRY(embedding_mean(arena, cells, edges, &hybrid->P));
    TRY(embedding_mean(arena, edges, cells, &hybrid->Pt));
    TRY(create_cycle(arena, level, darcy->on_edges, edges, factorize, &hybrid->E));
    TRY(vector_create(arena, edges, 1, &hybrid->load));
    return vector_create(arena, edges, 1, &hybrid->traces);
}

void hybrid_apply(const struct hybrid *hybrid, double scale, struct vector r, struct vector q)
{
    apply_products(hybrid->E->space, &(struct product){1, hybrid->Pt, r.values}, 1,
                   hybrid->load.values);
    inverse_cycle(hybrid->E, 1, hybrid->load, hybrid->traces);
    const struct product sum[] = {{scale, hybrid->L, r.values},
                                  {scale, hybrid->P, hybrid->traces.values}};
    apply_products(hybrid->cells, sum, COUNT_OF(sum), q.values);
}
