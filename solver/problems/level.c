#include "solver/problems/level.h"

#include "solver/fem/checkerboard.h"
#include "solver/fem/embedding.h"
#include "solver/lattice/sparse_apply.h"
#include "solver/lattice/stiffness.h"
#include "solver/problems/matrix_free.h"
#include "solver/problems/oblique_level.h"
#include "solver/problems/rigid.h"

static enum saddle_status create_space(struct level *level, enum element element,
                                       const struct layout *coarser, const struct layout **result,
                                       const struct transfer **transfer)
{
    struct layout *layout;
    TRY(ALLOCATE(level->arena, layout, 1));
    TRY(layout_create(level->arena, &level->grid, element_sites(element), layout));
    *result = layout;
    return coarser ? embedding_create(level->arena, element, coarser, layout, transfer) : SADDLE_OK;
}

/* The blocks of a coupled A for that element. */
static enum saddle_status assemble_blocks(const struct level *level, enum element element,
                                          const struct layout *layout, struct blocks *blocks)
{
    const struct problem *problem = level->problem;
    for (int i = 0; i < problem->velocity_count; i++)
        for (int j = 0; j < problem->velocity_count; j++) {
            const struct form *given = i == j ? problem->A[i] : problem->A_between[i][j];
            if (given == problem->A[0])
                blocks->at[i][j] = blocks->at[0][0];
            if (!given || blocks->at[i][j])
                continue;
            struct form form = *given;
            form.test = form.trial = element;
            TRY(form_assemble(level->arena, &form, layout, layout, &blocks->at[i][j]));
        }
    return SADDLE_OK;
}

static enum saddle_status discretize_coupled(struct level *level)
{
    TRY(matrix_free_level(level) ? matrix_free_discretize(level)
                                 : assemble_blocks(level, level->problem->velocity_element,
                                                   level->velocity->layout, &level->blocks));
    for (int c = 0; !level->blocks.stiffness && c < level->problem->velocity_count; c++)
        level->A[c] = level->blocks.at[c][c];
    return level->linear.blocks.stiffness
               ? SADDLE_OK
               : assemble_blocks(level, ELEMENT_P1, level->linear.layout, &level->linear.blocks);
}

static enum saddle_status discretize_linear(struct level *level)
{
    struct form A = *level->problem->A[0];
    A.test = A.trial = ELEMENT_P1;
    level->linear.layout = level->pressure.layout;
    level->linear.transfer = level->pressure_transfer;
    if (level->problem->pressure_element != ELEMENT_P1)
        TRY(create_space(level, ELEMENT_P1, level->coarser ? level->coarser->linear.layout : NULL,
                         &level->linear.layout, &level->linear.transfer));
    TRY(embedding_create(level->arena, ELEMENT_P1, level->linear.layout, level->velocity[0].layout,
                         &level->linear.into_velocity));
    if (level->problem->coupled)
        return discretize_coupled(level);
    return form_assemble(level->arena, &A, level->linear.layout, level->linear.layout,
                         &level->linear.A);
}

static enum saddle_status discretize(struct level *level)
{
    const struct problem *problem = level->problem;
    const struct level *coarser = level->coarser;
    const struct layout *velocity;
    TRY(ALLOCATE(level->arena, level->ends, MAX_VELOCITIES));
    TRY(create_space(level, problem->velocity_element, coarser ? coarser->velocity[0].layout : NULL,
                     &velocity, &level->velocity_transfer));
    level->pressure.layout = velocity;
    level->pressure_transfer = level->velocity_transfer;
    if (problem->pressure_element != problem->velocity_element)
        TRY(create_space(level, problem->pressure_element,
                         coarser ? coarser->pressure.layout : NULL, &level->pressure.layout,
                         &level->pressure_transfer));
    for (int c = 0; c < problem->velocity_count; c++) {
        level->velocity[c] = (struct space){velocity, problem->fixed[c]};
        level->A[c] = level->A[0];
        if (!problem->coupled && (c == 0 || problem->A[c] != problem->A[0]))
            TRY(form_assemble(level->arena, problem->A[c], velocity, velocity, &level->A[c]));
    }
    const bool linear = problem->velocity_element == ELEMENT_P1;
    if (!linear && !problem->A_is_mass)
        TRY(discretize_linear(level));
    return oblique_place_frames(level);
}

enum saddle_status level_create(struct arena *arena, const struct problem *problem,
                                const struct saddle_domain *domain, struct level **level)
{
    INVARIANT(mesh_is_valid(problem->mesh));
    TRY(ALLOCATE(arena, *level, 1));
    **level = (struct level){.problem = problem, .arena = arena};
    TRY(ALLOCATE(arena, (*level)->shared, 1));
    TRY(grid_create(arena, problem->mesh, domain, problem->isoparametric, &(*level)->grid));
    return discretize(*level);
}

enum saddle_status level_refine(struct level *coarser, struct level **level)
{
    TRY(ALLOCATE(coarser->arena, *level, 1));
    **level = (struct level){.problem = coarser->problem,
                             .coarser = coarser,
                             .shared = coarser->shared,
                             .arena = coarser->arena};
    TRY(grid_refine(coarser->arena, &coarser->grid, &(*level)->grid));
    return discretize(*level);
}

static enum saddle_status sum_entries(struct arena *scratch, const struct stencil *matrix,
                                      double *sum)
{
    struct vector ones, rows;
    TRY(vector_create(scratch, matrix->to, 1, &ones));
    TRY(vector_create(scratch, matrix->to, 1, &rows));
    vector_shift(ones, 1, 0);
    *sum = apply_and_dot((struct space){matrix->to, NULL},
                         &(struct product){1, matrix, ones.values}, 1, rows.values, ones.values);
    return SADDLE_OK;
}

/* With a general material, M is no longer the mass matrix over the scale. */
static enum saddle_status weigh_pressures(struct level *level)
{
    const struct problem *problem = level->problem;
    const struct layout *layout = level->pressure.layout;
    level->even_M = level->M;
    level->M_total = level->grid.measure / problem->scale;
    if (!problem->material)
        return SADDLE_OK;
    const struct form even = form_mass(problem->pressure_element, 1 / problem->scale);
    TRY(form_assemble(level->arena, &even, layout, layout, &level->even_M));
    struct arena scratch = arena_sibling(level->arena);
    enum saddle_status status = sum_entries(&scratch, level->M, &level->M_total);
    if (status == SADDLE_OK && level->C)
        status = sum_entries(&scratch, level->C, &level->C_total);
    arena_release(&scratch);
    return status;
}

enum saddle_status level_couple(struct level *level)
{
    const struct problem *problem = level->problem;
    const struct layout *velocity = level->velocity[0].layout, *pressure = level->pressure.layout;
    if (level->M)
        return SADDLE_OK;
    for (int q = 0; q < problem->pressure_count; q++)
        for (int c = 0; c < problem->velocity_count; c++) {
            if (!problem->B[q][c])
                continue;
            const struct form transposed = form_transposed(problem->B[q][c]);
            TRY(form_assemble(level->arena, problem->B[q][c], pressure, velocity, &level->B[q][c]));
            TRY(form_assemble(level->arena, &transposed, velocity, pressure, &level->Bt[c][q]));
        }
    oblique_seal(level);
    if (problem->on_squares)
        TRY(checkerboard_filter_create(level->arena, pressure, &level->filter));
    if (problem->C)
        TRY(form_assemble(level->arena, problem->C, pressure, pressure, &level->C));
    TRY(form_assemble(level->arena, problem->M, pressure, pressure, &level->M));
    TRY(weigh_pressures(level));
    return rigid_create(level);
}

int64_t level_unknowns(const struct level *level)
{
    return level->problem->velocity_count * level->velocity[0].layout->node_count +
           level->problem->pressure_count * level->pressure.layout->node_count /
               (level->problem->on_squares ? 2 : 1);
}

enum saddle_status level_velocity_create(struct arena *arena, const struct level *level,
                                         struct vector *u)
{
    return vector_create(arena, level->velocity[0].layout, level->problem->velocity_count, u);
}

enum saddle_status level_pressure_create(struct arena *arena, const struct level *level,
                                         struct vector *p)
{
    return vector_create(arena, level->pressure.layout, level->problem->pressure_count, p);
}

enum saddle_status level_pair_create(struct arena *arena, const struct level *level,
                                     struct pair *pair)
{
    TRY(level_velocity_create(arena, level, &pair->u));
    return level_pressure_create(arena, level, &pair->p);
}

/* Lists scale times one component of A u, but for a stiffness. */
static int list_A(const struct level *level, int component, double scale, struct vector u,
                  struct product *products)
{
    int count = 0;
    const struct stencil *own =
        level->problem->coupled ? level->blocks.at[component][component] : level->A[component];
    if (own)
        products[count++] = (struct product){scale, own, vector_values(u, component)};
    for (int c = 0; level->problem->coupled && c < u.components; c++)
        if (c != component && level->blocks.at[component][c])
            products[count++] =
                (struct product){scale, level->blocks.at[component][c], vector_values(u, c)};
    return count;
}

int level_momentum_products(const struct level *level, int component, struct vector f,
                            struct vector u, struct vector p, struct product *products)
{
    int count = 0;
    if (f.values)
        products[count++] = (struct product){1, NULL, vector_values(f, component)};
    if (u.values)
        count += list_A(level, component, -1, u, products + count);
    for (int q = 0; q < p.components; q++)
        if (level->Bt[component][q])
            products[count++] = (struct product){-1, level->Bt[component][q], vector_values(p, q)};
    return count;
}

int level_continuity_products(const struct level *level, int component, struct vector g,
                              struct vector u, struct vector p, struct product *products)
{
    int count = 0;
    if (g.values)
        products[count++] = (struct product){-1, NULL, vector_values(g, component)};
    for (int c = 0; c < u.components; c++)
        if (level->B[component][c])
            products[count++] = (struct product){1, level->B[component][c], vector_values(u, c)};
    if (p.values && level->C)
        products[count++] = (struct product){-1, level->C, vector_values(p, component)};
    return count;
}

/* Where the components have the same sparse rows, these are read once for all. */
static bool momentum_in_one_pass(const struct level *level, struct vector f, struct vector u,
                                 struct vector p, struct vector r)
{
    if (level->blocks.stiffness)
        return false;
    struct sparse_map map = {level->A[0]->rows, level->velocity[0].fixed, 1, -1, f, u, r,
                             .scalar = p.values};
    if (!map.rows || !f.values || !u.values || p.components != 1)
        return false;
    for (int c = 0; c < r.components; c++) {
        struct product products[MAX_PRODUCTS];
        if (list_A(level, c, 1, u, products) != 1 || level->A[c] != level->A[0] ||
            level->velocity[c].fixed != map.fixed || !level->Bt[c][0])
            return false;
        map.from_scalar[c] = level->Bt[c][0]->rows;
    }
    sparse_map_run(&map);
    return true;
}

static void find_momentum(const struct level *level, const struct space *spaces, int first,
                          struct vector f, struct pair x, struct vector r)
{
    const struct stiffness *stiffness = x.u.values ? level->blocks.stiffness : NULL;
    struct product products[MAX_PRODUCTS];
    for (int c = 0; c < r.components; c++)
        (stiffness ? apply_products_by_cell : apply_products)(
            spaces[c], products, level_momentum_products(level, first + c, f, x.u, x.p, products),
            vector_values(r, c));
    if (stiffness)
        stiffness_complete(stiffness, spaces, -1, x.u, r);
}

void level_momentum_everywhere(const struct level *level, int first, struct vector f, struct pair x,
                               struct vector r)
{
    const struct space spaces[] = {{r.layout, NULL}, {r.layout, NULL}, {r.layout, NULL}};
    find_momentum(level, spaces, first, f, x, r);
}

void level_momentum(const struct level *level, struct vector f, struct vector u, struct vector p,
                    struct vector r)
{
    if (!momentum_in_one_pass(level, f, u, p, r))
        find_momentum(level, level->velocity, 0, f, (struct pair){u, p}, r);
    frames_project(level->frames, r);
}

double level_momentum_work(const struct level *level, struct vector f, struct vector u,
                           struct vector p, struct vector r)
{
    if (level->blocks.stiffness) {
        level_momentum(level, f, u, p, r);
        return vector_dot(r, u);
    }
    struct product products[MAX_PRODUCTS];
    double work = 0;
    for (int c = 0; c < r.components; c++)
        work += apply_and_dot(level->velocity[c], products,
                              level_momentum_products(level, c, f, u, p, products),
                              vector_values(r, c), vector_values(u, c));
    frames_project(level->frames, r);
    return work;
}

void level_continuity(const struct level *level, struct vector g, struct vector u, struct vector p,
                      struct vector r)
{
    struct product products[MAX_PRODUCTS];
    for (int q = 0; q < r.components; q++)
        apply_products(level->pressure, products,
                       level_continuity_products(level, q, g, u, p, products), vector_values(r, q));
    subspace_project(level->filter, r.values);
}

double level_energy(const struct level *level, struct vector u, struct vector spare)
{
    struct product products[MAX_PRODUCTS];
    const struct stiffness *stiffness = level->blocks.stiffness;
    double energy = stiffness ? stiffness_energy(stiffness, u) : 0;
    for (int c = 0; c < u.components && level->blocks.at[c][c]; c++)
        energy +=
            apply_and_dot((struct space){u.layout, NULL}, products,
                          list_A(level, c, 1, u, products), spare.values, vector_values(u, c));
    return energy;
}

double level_apply_A(const struct level *level, struct vector u, struct vector y)
{
    if (level->blocks.stiffness) {
        const double work = level_momentum_work(level, NONE, u, NONE, y);
        vector_scale(y, -1);
        return -work;
    }
    struct product products[MAX_PRODUCTS];
    double energy = 0;
    for (int c = 0; c < u.components; c++)
        energy += apply_and_dot(level->velocity[c], products, list_A(level, c, 1, u, products),
                                vector_values(y, c), vector_values(u, c));
    frames_project(level->frames, y);
    return energy;
}

void level_apply_M(const struct level *level, struct vector p, struct vector y)
{
    for (int q = 0; q < p.components; q++)
        apply_products(level->pressure, &(struct product){1, level->M, vector_values(p, q)}, 1,
                       vector_values(y, q));
}

void level_prolong(const struct level *level, struct pair coarse, struct pair fine)
{
    for (int c = 0; c < coarse.u.components; c++)
        transfer_prolong(level->velocity_transfer, vector_values(coarse.u, c),
                         vector_values(fine.u, c));
    for (int q = 0; q < coarse.p.components; q++)
        transfer_prolong(level->pressure_transfer, vector_values(coarse.p, q),
                         vector_values(fine.p, q));
}

struct block_system level_system(const struct level *level)
{
    const int velocities = level->problem->velocity_count;
    INVARIANT(!level->blocks.stiffness);
    struct block_system system = {.field_count = velocities + level->problem->pressure_count,
                                  .pin_last = level->problem->enclosed,
                                  .subspace = level->filter,
                                  .frames = level->frames};
    for (int c = 0; c < velocities; c++) {
        system.fields[c] = level->velocity[c];
        system.blocks[system.block_count++] = (struct block){c, c, 1, level->A[c]};
        for (int j = 0; level->problem->coupled && j < velocities; j++)
            if (j != c && level->blocks.at[c][j])
                system.blocks[system.block_count++] =
                    (struct block){c, j, 1, level->blocks.at[c][j]};
    }
    for (int q = velocities; q < system.field_count; q++) {
        system.fields[q] = level->pressure;
        for (int c = 0; c < velocities; c++) {
            if (!level->B[q - velocities][c])
                continue;
            system.blocks[system.block_count++] =
                (struct block){q, c, 1, level->B[q - velocities][c]};
            system.blocks[system.block_count++] =
                (struct block){c, q, 1, level->Bt[c][q - velocities]};
        }
        if (level->C)
            system.blocks[system.block_count++] = (struct block){q, q, -1, level->C};
    }
    return system;
}

enum saddle_status level_factorize(struct arena *arena, const struct level *level,
                                   struct direct **direct)
{
    struct block_system system = level_system(level);
    system.uneven = level->problem->material != NULL;
    for (int c = 0; level->rigid && c < level->problem->velocity_count; c++)
        system.fields[c].fixed = level->problem->held[c];
    return direct_create(arena, &system, direct);
}

void level_correct_directly(const struct direct *direct, struct pair load, struct pair x)
{
    const double *from[MAX_FIELDS];
    double *to[MAX_FIELDS];
    for (int f = 0; f < x.u.components + x.p.components; f++) {
        const int q = f - x.u.components;
        from[f] = q < 0 ? vector_values(load.u, f) : vector_values(load.p, q);
        to[f] = q < 0 ? vector_values(x.u, f) : vector_values(x.p, q);
    }
    direct_correct(direct, from, to);
}
