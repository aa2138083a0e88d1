#include "solver/problems/stokes/lubrication.h"

#include <math.h>

#include "solver/fem/embedding.h"
#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/problems/inner.h"
#include "solver/solvers/aggregation.h"
#include "solver/solvers/compact_cycle.h"

enum { POWER_STEPS = 5 };

/* L is not factorized on more nodes than this; on tetrahedra, not for the sake of a few thin ones.
 */
enum { MOST_NODES = 200000, MOST_NODES_FOR_FEW = 10000 };

/* In units of the mobility, which is a twelfth of a channel's squared width. */
static const double longest_square = 30;

/* Where both terms of the preconditioner act, their sum is too large. */
static const double weight = 0.5;

/* The linear functions of a level, whatever its elements are. */
struct vertices {
    const struct layout *layout;
    const struct transfer *transfer;
};

struct lubrication_model {
    const struct level *made_for, *seat; /* L is on the seat's grid */
    bool serves_finer;
    struct scalar_solver *L;
    double least;
};

/* A level from the finest down to the seat. */
struct coarse_level {
    const struct coarse_level *coarser;
    struct vertices vertices;
    struct vector load, values;
};

struct lubrication {
    const struct level *level;
    const struct scalar_solver *L;
    struct coarse_level *top;
    const struct stencil *mean, *mean_transposed; /* for constant pressures */
};

static struct vertices vertices_of(const struct level *level)
{
    if (level->linear.layout)
        return (struct vertices){level->linear.layout, level->linear.transfer};
    return (struct vertices){level->velocity[0].layout, level->velocity_transfer};
}

static bool is_wall(const struct problem *problem, int part)
{
    for (int c = 0; c < problem->velocity_count; c++)
        if (!problem->fixed[c][part])
            return false;
    return true;
}

bool lubrication_has_walls(const struct problem *problem)
{
    for (int part = 0; part < problem->mesh->part_count; part++)
        if (problem->mesh->parts[part].size == problem->mesh->dimension && is_wall(problem, part))
            return true;
    return false;
}

static bool resolves_mobility(const struct level *level)
{
    struct space space = level->velocity[0];
    if (element_meets_at_vertices(level->problem->velocity_element)) /* bubbles carry no flow */
        space.layout = vertices_of(level).layout;
    return 2 * space_free_count(space) >= space.layout->node_count;
}

/* A fine cell's mean is about that of the nodes on its largest figures, such as P2's edges. */
static double mean_on_cell(struct vector w, int cell)
{
    const struct layout *layout = w.layout;
    const int corners = __builtin_popcount(layout->locals[0][layout->local_count - 1].corners);
    double sum = 0, count = 0;
    struct fine_cell fine = {0};
    do
        for (int l = 0; l < layout->local_count; l++)
            if (__builtin_popcount(layout->locals[fine.shape][l].corners) == corners) {
                sum += w.values[layout_index(
                    layout, layout_local(layout, cell, fine.shape, fine.anchor, l))];
                count++;
            }
    while (grid_next_fine_cell(layout->grid, &fine));
    return sum / count;
}

/* The same level for the mean viscosity alone, between the walls that hold every component. */
static enum saddle_status simplify(struct arena *arena, const struct level **level)
{
    const struct problem *whole = (*level)->problem;
    const struct mesh *mesh = whole->mesh;
    struct problem *problem;
    struct form *A;
    bool *walls;
    TRY(ALLOCATE(arena, problem, 1));
    TRY(ALLOCATE(arena, A, 1));
    TRY(ALLOCATE(arena, walls, mesh->part_count));
    for (int part = 0; part < mesh->part_count; part++)
        walls[part] = is_wall(whole, part);
    *A = form_laplacian(whole->velocity_element, mesh->dimension, whole->scale);
    *problem = (struct problem){.mesh = mesh,
                                .velocity_element = whole->velocity_element,
                                .pressure_element = ELEMENT_P1,
                                .velocity_count = 1,
                                .A = {A},
                                .fixed = {walls}};
    struct level *simple;
    /* As a user's mesh, it is packed if it has many cells. */
    const struct saddle_domain domain = {.type = SADDLE_MESH, .grading = (*level)->grid.grading};
    TRY(level_create(arena, problem, &domain, &simple));
    while (simple->grid.level < (*level)->grid.level)
        TRY(level_refine(simple, &simple));
    *level = simple;
    return SADDLE_OK;
}

/* The mean of w on each coarse cell. */
static enum saddle_status find_mobility(struct arena *arena, const struct level *level,
                                        enum saddle_inner kind, double *mobility)
{
    if (level->problem->material)
        TRY(simplify(arena, &level));
    const struct space space = level->velocity[0];
    const struct form form = form_mass(level->problem->velocity_element, 1);
    const struct stencil *mass;
    struct scalar_solver *solver;
    struct vector w, load;
    TRY(form_assemble(arena, &form, space.layout, space.layout, &mass));
    TRY(inner_create_scalar(arena, level, kind, &solver));
    TRY(vector_create(arena, space.layout, 1, &w));
    TRY(vector_create(arena, space.layout, 1, &load));
    vector_shift(w, 1, 0);
    apply_products(space, &(struct product){1, mass, w.values}, 1, load.values);
    TRY(scalar_solver_solve(
        solver, (struct linear_solve){load, w, load, .accuracy = {INFINITY, 0.01}}, arena->error));
    for (int cell = 0; cell < level->grid.mesh->cell_count; cell++)
        mobility[cell] = fmax(mean_on_cell(w, cell), 0);
    return SADDLE_OK;
}

/* Adds what the level's elements let through besides. Returns the pieces into which a coarse edge
 * must be cut for the cells to be short enough. */
static double add_leaks(const struct level *level, double *mobility)
{
    const struct problem *problem = level->problem;
    double pieces = 0;
    for (int cell = 0; cell < problem->mesh->cell_count; cell++) {
        struct simplex fine;
        simplex_at(&level->grid, cell, 0, (struct point){0}, &fine);
        const double length = mesh_longest_edge(problem->mesh, cell);
        /* A cell whose nodes are all on walls must not make L singular. */
        const double least = 1e-3 * stabilization_factor(&fine) / problem->scale;
        double w = fmax(mobility[cell], least);
        pieces = fmax(pieces, length / sqrt(longest_square * w * problem->scale));
        if (problem->pressure_element == ELEMENT_P0) /* its steps drive a flow of their own */
            w += 0.3 * length / level->grid.n * sqrt(w / problem->scale);
        mobility[cell] = w + problem->stabilization * stabilization_factor(&fine);
    }
    return pieces;
}

/* By inverse iteration. */
static enum saddle_status find_least(struct arena *arena, struct lubrication_model *model)
{
    const struct problem *problem = model->seat->problem;
    const struct space space = model->L->space;
    const struct form form = form_mass(ELEMENT_P1, 1 / problem->scale);
    const struct stencil *M;
    struct vector x, load, weights;
    TRY(form_assemble(arena, &form, space.layout, space.layout, &M));
    TRY(vector_create(arena, space.layout, 1, &x));
    TRY(vector_create(arena, space.layout, 1, &load));
    TRY(vector_create(arena, space.layout, 1, &weights));
    const struct product product = {1, M, x.values};
    vector_shift(x, 1, 0);
    apply_products(space, &product, 1, weights.values);
    vector_randomize(x, 1);
    double energy = 0;
    for (int step = 0;; step++) {
        apply_products(space, &product, 1, load.values);
        if (problem->closed)
            vector_axpy(load, -vector_sum(load) / vector_sum(weights), weights);
        const double square = vector_dot(x, load);
        model->least = square > 0 ? energy / square : INFINITY;
        if (step == POWER_STEPS || !(square > 0))
            return SADDLE_OK;
        vector_scale(load, 1 / sqrt(square));
        scalar_solver_cycle(model->L, 1, load, x);
        energy = vector_dot(x, load);
    }
}

/* A solid's S has C in it too. The form's factor by cell applies to all of its terms, so this is
 * exact only where the mobility is uniform. */
static void add_compliance(const struct level *level, struct form *form)
{
    const int cells = level->grid.mesh->cell_count;
    double mobility = 0;
    for (int cell = 0; cell < cells; cell++)
        mobility += form->by_cell[cell] / cells;
    form->terms[form->term_count] = (struct form_term){SLOT_VALUE, SLOT_VALUE, 0};
    form->constants[form->term_count++] = level->C_total / level->grid.measure / mobility;
}

static enum saddle_status build_model(struct arena *scratch, const struct level *level,
                                      enum saddle_inner kind, struct lubrication_model *model)
{
    const struct problem *problem = level->problem;
    const int dimension = problem->mesh->dimension;
    const struct level *coarse = level, *seat = level;
    while (coarse->coarser && resolves_mobility(coarse->coarser))
        coarse = coarse->coarser;
    double *mobility;
    TRY(ALLOCATE(scratch, mobility, problem->mesh->cell_count));
    TRY(find_mobility(scratch, coarse, kind, mobility));
    const double pieces = add_leaks(level, mobility);
    const int most_nodes =
        dimension == 2 || problem->mesh->mean_stretch > 5 ? MOST_NODES : MOST_NODES_FOR_FEW;
    while (seat->coarser &&
           (seat->coarser->grid.n >= pieces || vertices_of(seat).layout->node_count > most_nodes))
        seat = seat->coarser;
    *model = (struct lubrication_model){level, seat,
                                        .serves_finer = resolves_mobility(level) &&
                                                        (seat != level || seat->grid.n >= pieces)};
    struct form form = form_laplacian(ELEMENT_P1, dimension, 1);
    form.by_cell = mobility;
    if (level->C_total > 0)
        add_compliance(level, &form);
    const struct layout *layout = vertices_of(seat).layout;
    const struct stencil *L;
    TRY(form_assemble(level->arena, &form, layout, layout, &L));
    struct grid_list list = {
        {{{layout, problem->open}, L, .sweeps = 1}}, 1, problem->enclosed, .factorize = true};
    TRY(aggregation_extend(level->arena, &list));
    TRY(scalar_solver_create(level->arena, &list, &model->L));
    return find_least(scratch, model);
}

static const struct lubrication_model *model_of(const struct level *level)
{
    return *level->shared;
}

static enum saddle_status update_model(const struct level *level, enum saddle_inner kind)
{
    struct lubrication_model *model = *level->shared;
    if (model && (model->made_for == level || model->serves_finer))
        return SADDLE_OK;
    TRY(ALLOCATE(level->arena, model, 1));
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = build_model(&scratch, level, kind, model);
    arena_release(&scratch);
    *level->shared = status == SADDLE_OK ? model : NULL;
    return status;
}

enum saddle_status lubrication_least(const struct level *level, enum saddle_inner kind,
                                     double *least)
{
    TRY(update_model(level, kind));
    *least = model_of(level)->least;
    return SADDLE_OK;
}

static enum saddle_status create_coarse_levels(struct arena *arena, const struct level *level,
                                               const struct level *seat,
                                               struct coarse_level **result)
{
    struct coarse_level *coarse_level, *coarser = NULL;
    if (level != seat)
        TRY(create_coarse_levels(arena, level->coarser, seat, &coarser));
    TRY(ALLOCATE(arena, coarse_level, 1));
    *coarse_level = (struct coarse_level){coarser, .vertices = vertices_of(level)};
    *result = coarse_level;
    TRY(vector_create(arena, coarse_level->vertices.layout, 1, &coarse_level->load));
    return vector_create(arena, coarse_level->vertices.layout, 1, &coarse_level->values);
}

enum saddle_status lubrication_create(struct arena *arena, const struct level *level,
                                      enum saddle_inner kind, const struct lubrication **result)
{
    struct lubrication *lubrication;
    TRY(update_model(level, kind));
    TRY(ALLOCATE(arena, lubrication, 1));
    *result = lubrication;
    *lubrication = (struct lubrication){level, .L = model_of(level)->L};
    TRY(create_coarse_levels(arena, level, model_of(level)->seat, &lubrication->top));
    if (level->problem->pressure_element != ELEMENT_P0)
        return SADDLE_OK;
    const struct layout *cells = level->pressure.layout, *vertices = vertices_of(level).layout;
    TRY(embedding_mean(arena, cells, vertices, &lubrication->mean));
    return embedding_mean(arena, vertices, cells, &lubrication->mean_transposed);
}

/* The level's values from its load, which is the product. */
static void solve_on(const struct coarse_level *coarse_level, const struct scalar_solver *L,
                     struct product load)
{
    if (!coarse_level->coarser) {
        apply_products(L->space, &load, 1, coarse_level->load.values);
        /* The factor holds one node. Without the means, it does not matter which. */
        if (L->floating)
            vector_centre(coarse_level->load);
        scalar_solver_cycle(L, 1, coarse_level->load, coarse_level->values);
        if (L->floating)
            vector_centre(coarse_level->values);
        return;
    }
    const struct coarse_level *coarser = coarse_level->coarser;
    apply_products_by_cell((struct space){coarse_level->vertices.layout, NULL}, &load, 1,
                           coarse_level->load.values);
    transfer_restrict(coarse_level->vertices.transfer, NULL, coarse_level->load.values,
                      coarser->values.values);
    solve_on(coarser, L, (struct product){1, NULL, coarser->values.values});
    vector_zero(coarse_level->values);
    transfer_prolong(coarse_level->vertices.transfer, coarser->values.values,
                     coarse_level->values.values);
}

void lubrication_add(const void *context, double scale, struct vector r, struct vector q)
{
    const struct lubrication *lubrication = context;
    solve_on(lubrication->top, lubrication->L,
             (struct product){weight * scale, lubrication->mean_transposed, r.values});
    const struct product sum[] = {{1, NULL, q.values},
                                  {1, lubrication->mean, lubrication->top->values.values}};
    apply_products(lubrication->level->pressure, sum, COUNT_OF(sum), q.values);
    subspace_project(lubrication->level->filter, q.values);
}
