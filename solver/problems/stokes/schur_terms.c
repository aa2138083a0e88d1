#include "solver/problems/stokes/schur_terms.h"

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/lattice/sweep.h"
#include "solver/problems/jump_band.h"
#include "solver/solvers/aggregation.h"

enum { POWER_STEPS = 5, COARSEST_NODES = 160 };

static const double high_contrast = 2000, layer_contrast = 30, long_domain = 10;

/* A viscosity that changes by this factor within a cell is taken to jump there. */
static const double jump_ratio = 1000;

/* As measured: the best in 2D and 3D is near this. */
static const double opening_damping = 0.7;

/* A level from the finest down to the one that is factorized. */
struct coarse_level {
    const struct level *level;
    const struct coarse_level *coarser;
    struct vector load, values;
};

struct schur_terms {
    const struct level *level;
    const struct lubrication *lubrication;
    struct scalar_solver *L;
    struct coarse_level *top;
    const struct direct *factor;
    struct vector no_force, u; /* on its level */
    struct direct *band;
    struct vector band_u, no_band_force;
    double constant; /* 1 / (1 . C 1); or 0 */
    struct vector load, values;
};

bool schur_terms_see_high_contrast(const struct material_survey *survey)
{
    return survey->contrast > high_contrast;
}

/* In a long domain, a stiff or porous layer makes a channel that lubrication does not know. */
bool schur_terms_need_coarse_level(const struct material_survey *survey)
{
    return schur_terms_see_high_contrast(survey) ||
           (survey->slenderness > long_domain &&
            (survey->contrast > layer_contrast || survey->reaction_varies));
}

static enum saddle_status create_cycle(struct arena *arena, struct schur_terms *terms)
{
    const struct problem *problem = terms->level->problem;
    const struct material_survey *survey = &problem->material->survey;
    const int64_t coarsest = survey->reaction_varies ? MATERIAL_COARSE_NODES : COARSEST_NODES;
    struct grid_list list = {.floating = problem->enclosed, .factorize = true};
    for (const struct level *level = terms->level; level; level = level->coarser) {
        const struct layout *layout = level->pressure.layout;
        struct listed_grid grid = {
            {layout, problem->open}, .sweeps = 2, .transfer = level->pressure_transfer};
        TRY(form_assemble(arena, problem->material->seepage, layout, layout, &grid.matrix));
        grid_list_add(&list, grid);
        if (layout->node_count <= coarsest)
            break;
    }
    TRY(aggregation_extend(arena, &list));
    return scalar_solver_create(arena, &list, &terms->L);
}

static void add_cycle(const struct schur_terms *terms, double scale, struct vector r,
                      struct vector q)
{
    apply_products(terms->L->space, &(struct product){scale, NULL, r.values}, 1,
                   terms->load.values);
    if (terms->L->floating)
        vector_centre(terms->load);
    scalar_solver_cycle(terms->L, 1, terms->load, terms->values);
    if (terms->L->floating)
        vector_centre(terms->values);
    vector_axpy(q, 1, terms->values);
}

/* The cycle holds the pressures on an opening at zero. Beside a large reaction, M^-1 alone would
 * move them h^2 reaction / viscosity times too little, so they get a Jacobi step. */
static void add_openings(const struct schur_terms *terms, double scale, struct vector r,
                         struct vector q)
{
    const struct space space = terms->L->space;
    vector_zero(terms->values);
    sweep_run(&(struct sweep){{space.layout, NULL},
                              terms->L->matrix,
                              SWEEP_DIAGONAL,
                              opening_damping,
                              .scale = scale,
                              .b = r,
                              .x = terms->values});
    vector_copy(terms->load, terms->values);
    interface_zero_fixed(space, terms->load.values);
    vector_axpy(terms->values, -1, terms->load);
    vector_axpy(q, 1, terms->values);
}

/* The finest level that is small enough, and stable; or NULL. Where the viscosity jumps inside its
 * cells, a coarser level locks other nodes than this one does, and would only mislead. */
static enum saddle_status find_seat(struct arena *arena, const struct level *finest,
                                    struct level **seat)
{
    const struct problem *problem = finest->problem;
    const struct level *level = finest;
    while (level && level_unknowns(level) > COARSE_SCHUR_UNKNOWNS)
        level = level->coarser;
    *seat = NULL;
    if (!level || level->grid.level < problem->lowest_level ||
        !schur_terms_need_coarse_level(&problem->material->survey))
        return SADDLE_OK;
    double ratio = 1;
    if (level != finest)
        TRY(material_local_ratio(arena, problem->material, &level->grid, &ratio));
    *seat = ratio <= jump_ratio ? (struct level *)level : NULL;
    return SADDLE_OK;
}

static enum saddle_status create_coarse_levels(struct arena *arena, struct level *seat,
                                               struct schur_terms *terms)
{
    struct coarse_level *coarse;
    TRY(ALLOCATE(arena, coarse, 1 + terms->level->grid.level - seat->grid.level));
    terms->top = coarse;
    for (const struct level *level = terms->level;; level = level->coarser, coarse++) {
        *coarse = (struct coarse_level){level, .coarser = level == seat ? NULL : coarse + 1};
        TRY(level_pressure_create(arena, level, &coarse->load));
        TRY(level_pressure_create(arena, level, &coarse->values));
        if (level == seat)
            break;
    }
    TRY(level_velocity_create(arena, seat, &terms->no_force));
    TRY(level_velocity_create(arena, seat, &terms->u));
    struct direct *factor = seat->kept_factor;
    TRY(level_couple(seat));
    if (!factor)
        TRY(level_factorize(seat->arena, seat, &factor));
    terms->factor = seat->kept_factor = factor;
    return SADDLE_OK;
}

/* The level's values become -S^-1 r, as the coarse level has it. r may be these values. */
static void solve_coarsely(const struct schur_terms *terms, const struct coarse_level *coarse,
                           struct vector r)
{
    const struct level *level = coarse->level;
    if (coarse->coarser) {
        apply_products_by_cell(level->pressure, &(struct product){1, NULL, r.values}, 1,
                               coarse->load.values);
        transfer_restrict(level->pressure_transfer, NULL, coarse->load.values,
                          coarse->coarser->values.values);
        solve_coarsely(terms, coarse->coarser, coarse->coarser->values);
        vector_zero(coarse->values);
        transfer_prolong(level->pressure_transfer, coarse->coarser->values.values,
                         coarse->values.values);
        return;
    }
    vector_copy(coarse->load, r);
    vector_zero(coarse->values);
    level_correct_directly(terms->factor, (struct pair){terms->no_force, coarse->load},
                           (struct pair){terms->u, coarse->values});
    if (!level->problem->enclosed)
        return;
    /* The factor holds one node. Without the mean, it does not matter which. */
    level_apply_M(level, coarse->values, coarse->load);
    vector_shift(coarse->values, -vector_sum(coarse->load) / level->M_total, 1);
}

static void add_terms(const void *context, double scale, struct vector r, struct vector q)
{
    const struct schur_terms *terms = context;
    if (terms->lubrication)
        lubrication_add(terms->lubrication, scale, r, q);
    if (terms->L)
        add_cycle(terms, scale, r, q);
    if (terms->L && !terms->level->problem->closed)
        add_openings(terms, scale, r, q);
    if (terms->top) {
        solve_coarsely(terms, terms->top, r);
        vector_axpy(q, -scale, terms->top->values);
    }
    if (terms->band) {
        vector_axpby(terms->load, -scale, r, 0);
        level_correct_directly(terms->band, (struct pair){terms->no_band_force, terms->load},
                               (struct pair){terms->band_u, q});
    }
    if (terms->constant > 0)
        vector_shift(q, scale * terms->constant * vector_sum(r), 1);
}

/* The greatest eigenvalue of the terms times M, by the power method. */
static enum saddle_status find_greatest(struct arena *scratch, const struct schur_terms *terms,
                                        double *greatest)
{
    const struct level *level = terms->level;
    struct vector x, load;
    TRY(level_pressure_create(scratch, level, &x));
    TRY(level_pressure_create(scratch, level, &load));
    vector_randomize(x, 1);
    for (int step = 0;; step++) {
        level_apply_M(level, x, load);
        if (level->problem->enclosed) {
            vector_shift(x, -vector_sum(load) / level->M_total, 1);
            level_apply_M(level, x, load);
        }
        *greatest = sqrt(fabs(vector_dot(x, load)));
        if (step == POWER_STEPS || !(*greatest > 0))
            return SADDLE_OK;
        vector_zero(x);
        add_terms(terms, 1 / *greatest, load, x);
    }
}

enum saddle_status schur_terms_create(struct arena *arena, const struct lubrication *lubrication,
                                      struct inner *inner)
{
    const struct level *level = inner->level;
    const struct material *material = level->problem->material;
    struct level *seat;
    TRY(find_seat(arena, level, &seat));
    struct schur_terms *terms;
    TRY(ALLOCATE(arena, terms, 1));
    *terms = (struct schur_terms){level, .lubrication = lubrication};
    if (seat != level)
        TRY(jump_band_factorize(arena, level, &terms->band));
    if (terms->band) {
        TRY(level_velocity_create(arena, level, &terms->band_u));
        TRY(level_velocity_create(arena, level, &terms->no_band_force));
    }
    if (material->seepage || terms->band)
        TRY(level_pressure_create(arena, level, &terms->load));
    if (material->seepage) {
        TRY(level_pressure_create(arena, level, &terms->values));
        TRY(create_cycle(arena, terms));
    }
    if (seat)
        TRY(create_coarse_levels(arena, seat, terms));
    else if (level->problem->closed && level->C)
        terms->constant = 1 / level->C_total;
    if (!lubrication && !terms->L && !seat && !terms->band && terms->constant == 0)
        return SADDLE_OK;
    double greatest = 0;
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = find_greatest(&scratch, terms, &greatest);
    arena_release(&scratch);
    inner->schur = (struct schur_preconditioner){add_terms, terms, false, 1 / (1 + greatest)};
    return status;
}
