#include "solver/problems/rigid.h"

#include <math.h>
#include <stdio.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/mesh/periodic.h"
#include "solver/problems/data.h"

/* The loads are checked on a level of at least so many cells, and may be out of balance by this
 * share of their size. */
enum { CHECKED_CELLS = 2000 };
static const double tolerance = 1e-4;

struct rigid {
    struct vector linear, weighted; /* the functions s_a of motions.h, and their mass products */
    struct motions motions;         /* orthonormal in L2 */
};

static void place_node(void *context, struct node node, size_t index)
{
    const struct rigid *rigid = context;
    double position[3];
    layout_position(rigid->linear.layout, node, position);
    const struct vec3 arm = mesh_across_periods(rigid->linear.layout->grid->mesh,
                                                vec3_between(rigid->motions.centre, position));
    rigid->linear.values[index] = 1;
    for (int axis = 0; axis + 1 < rigid->linear.components; axis++)
        vector_values(rigid->linear, 1 + axis)[index] = arm.x[axis] / rigid->motions.length;
}

static double motion_dot(const struct motion *a, const struct motion *b)
{
    double sum = 0;
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 4; i++)
            sum += a->at[c][i] * b->at[c][i];
    return sum;
}

static void motion_add(struct motion *sum, double share, struct motion motion)
{
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 4; i++)
            sum->at[c][i] += share * motion.at[c][i];
}

/* The products of each component of x with each of the functions. */
static struct motion moments_of(struct vector x, struct vector functions)
{
    struct motion moments = {0};
    for (int c = 0; c < x.components; c++)
        for (int a = 0; a < functions.components; a++)
            moments.at[c][a] = vector_dot(vector_component(x, c), vector_component(functions, a));
    return moments;
}

static double inner_product(const double gram[4][4], const struct motion *a, const struct motion *b)
{
    double sum = 0;
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                sum += a->at[c][i] * gram[i][j] * b->at[c][j];
    return sum;
}

/* By Gram and Schmidt, with these products of the functions. */
static void orthonormalize(const double gram[4][4], struct motions *motions)
{
    struct motion *list = motions->list;
    for (int m = 0; m < motions->count; m++) {
        struct motion rest = list[m];
        for (int earlier = 0; earlier < m; earlier++)
            motion_add(&rest, -inner_product(gram, &rest, &list[earlier]), list[earlier]);
        list[m] = (struct motion){0};
        motion_add(&list[m], 1 / sqrt(inner_product(gram, &rest, &rest)), rest);
    }
}

static enum saddle_status weigh(struct arena *scratch, const struct level *level,
                                const struct rigid *rigid)
{
    const struct layout *layout = rigid->linear.layout;
    const struct form form = form_mass(level->problem->velocity_element, 1);
    const struct stencil *mass;
    TRY(form_assemble(scratch, &form, layout, layout, &mass));
    for (int a = 0; a < rigid->linear.components; a++) {
        interface_share(layout, vector_values(rigid->linear, a));
        apply_products((struct space){layout, NULL},
                       &(struct product){1, mass, vector_values(rigid->linear, a)}, 1,
                       vector_values(rigid->weighted, a));
    }
    return SADDLE_OK;
}

enum saddle_status rigid_create(struct level *level)
{
    const struct problem *problem = level->problem;
    const struct layout *layout = level->velocity[0].layout;
    struct rigid *rigid;
    if (problem->motions.count == 0)
        return SADDLE_OK;
    TRY(ALLOCATE(level->arena, rigid, 1));
    rigid->motions = problem->motions;
    TRY(vector_create(level->arena, layout, 1 + problem->velocity_count, &rigid->linear));
    TRY(vector_create_like(level->arena, rigid->linear, &rigid->weighted));
    layout_for_nodes(layout, place_node, rigid);
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = weigh(&scratch, level, rigid);
    arena_release(&scratch);
    TRY(status);
    double gram[4][4] = {{0}};
    for (int i = 0; i < rigid->linear.components; i++)
        for (int j = 0; j < rigid->linear.components; j++)
            gram[i][j] = vector_dot(vector_component(rigid->linear, i),
                                    vector_component(rigid->weighted, j));
    orthonormalize((const double(*)[4])gram, &rigid->motions);
    level->rigid = rigid;
    return SADDLE_OK;
}

/* The combination of the motions that has these moments. */
static struct motion project(const struct rigid *rigid, struct motion moments)
{
    struct motion sum = {0};
    for (int m = 0; m < rigid->motions.count; m++)
        motion_add(&sum, motion_dot(&rigid->motions.list[m], &moments), rigid->motions.list[m]);
    return sum;
}

static void subtract(struct vector x, struct motion motion, struct vector functions)
{
    for (int c = 0; c < x.components; c++)
        for (int a = 0; a < functions.components; a++)
            if (motion.at[c][a] != 0)
                vector_axpy(vector_component(x, c), -motion.at[c][a],
                            vector_component(functions, a));
}

void rigid_balance(const struct level *level, struct vector load)
{
    const struct rigid *rigid = level->rigid;
    if (rigid)
        subtract(load, project(rigid, moments_of(load, rigid->linear)), rigid->weighted);
}

void rigid_remove(const struct level *level, struct vector u)
{
    const struct rigid *rigid = level->rigid;
    if (rigid)
        subtract(u, project(rigid, moments_of(u, rigid->weighted)), rigid->linear);
}

/* About the sum of the loads' magnitudes; a node between coarse cells counts for each. */
static double gross_load(struct vector load)
{
    double sum = 0;
    for (size_t i = 0; i < load.layout->size * load.components; i++)
        sum += fabs(load.values[i]);
    return sum;
}

/* The moments of a couple that does the load's work on each rotation, about whatever axis. */
static struct motion couple_of(const struct rigid *rigid, struct vector load)
{
    static const double by_spin[4][4] = {{0}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};
    struct rigid spins = *rigid;
    orthonormalize(by_spin, &spins.motions);
    struct motion moments = {0}, couple = project(&spins, moments_of(load, rigid->linear));
    motion_add(&moments, -1, couple);
    for (int c = 0; c < 3; c++)
        moments.at[c][0] = 0;
    return moments;
}

/* Minus the moments of the load that no support takes. This uses it up. */
static struct motion excess_of(const struct rigid *rigid, struct vector load)
{
    const struct motion excess = project(rigid, moments_of(load, rigid->linear));
    vector_zero(load);
    subtract(load, excess, rigid->weighted);
    return moments_of(load, rigid->linear);
}

static enum saddle_status judge(const struct level *level, struct vector load)
{
    const struct rigid *rigid = level->rigid;
    const struct material *material = level->problem->material;
    const bool solid = material && material->solid;
    const int dimension = load.components;
    const double least = tolerance * gross_load(load);
    const struct motion moments =
        (material && material->survey.may_turn ? couple_of : excess_of)(rigid, load);
    double force[3] = {0}, torque[3] = {0};
    bool moves = false, turns = false;
    for (int c = 0; c < 3; c++) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        const double moment = moments.at[a][1 + b] - moments.at[b][1 + a];
        force[c] = fabs(moments.at[c][0]) > least ? -moments.at[c][0] : 0;
        torque[c] = fabs(moment) > least / 4 ? moment * rigid->motions.length : 0;
        moves |= force[c] != 0;
        turns |= torque[c] != 0;
    }
    if (!moves && !turns)
        return SADDLE_OK;
    const double *net = moves ? force : torque;
    char amount[96];
    if (dimension == 3)
        snprintf(amount, sizeof amount, "(%.5g, %.5g, %.5g)", net[0], net[1], net[2]);
    else if (moves)
        snprintf(amount, sizeof amount, "(%.5g, %.5g)", net[0], net[1]);
    else
        snprintf(amount, sizeof amount, "%.5g", net[2]);
    if (level->grid.mesh->periodic)
        return FAIL(level->arena->error, SADDLE_INCOMPATIBLE_DATA,
                    "Nothing keeps this periodic solution from %s as a whole, and its loads have a "
                    "net %s of %s, so there is no steady state. Balance the loads, or add a wall "
                    "or an obstacle.",
                    moves ? "moving" : "turning", moves ? "force" : "torque", amount);
    return FAIL(level->arena->error, SADDLE_INCOMPATIBLE_DATA,
                "The %s is free to %s, and its loads have a net %s of %s, so it cannot be %s. "
                "Balance the loads, or hold %s.",
                solid ? "body" : "fluid", moves ? "move" : "turn", moves ? "force" : "torque",
                amount, solid ? "at rest" : "steady",
                solid ? "the body with a displacement" : "it with a wall without slip");
}

static enum saddle_status check(struct arena *arena, const struct job *job, const struct mesh *mesh)
{
    const struct problem *whole;
    TRY(problem_create(arena, job, mesh, &whole));
    /* Only the spaces and loads are wanted, so a constant matrix stands in for A. */
    struct problem problem = *whole;
    const struct form mass = form_mass(problem.velocity_element, 1);
    problem.coupled = problem.enclosed = false;
    problem.A_is_mass = true;
    for (int c = 0; c < problem.velocity_count; c++)
        problem.A[c] = &mass;
    struct level *level;
    TRY(level_create(arena, &problem, &job->domain, &level));
    while (mesh->cell_count * pow(level->grid.n, mesh->dimension) < CHECKED_CELLS)
        TRY(level_refine(level, &level));
    struct pair load;
    double mismatch;
    TRY(level_pair_create(arena, level, &load));
    TRY(data_load(level, NONE, load, NONE, &mismatch));
    TRY(rigid_create(level));
    return level->rigid ? judge(level, load.u) : SADDLE_OK;
}

enum saddle_status rigid_check(const struct job *job, const struct mesh *mesh,
                               struct saddle_error *error)
{
    struct arena arena = {.error = error};
    const enum saddle_status status = check(&arena, job, mesh);
    arena_release(&arena);
    return status;
}
