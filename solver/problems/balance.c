#include "solver/problems/balance.h"

#include <math.h>
#include <string.h>

#include "solver/fem/quadrature.h"
#include "solver/fem/sides.h"
#include "solver/formula/program.h"
#include "solver/mesh/bending.h"
#include "solver/mesh/geometry.h"
#include "solver/mesh/roundness.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/regional.h"
#include "solver/problems/rigid.h"

/* Typing 0.6667 for 2/3 is no net inflow, nor is a tangential velocity on rounded coordinates. */
static const double exchange_tolerance = 1e-4, speed_tolerance = 1e-6;

/* The shape of a round body is only guessed from its facets, so its effect counts this often. */
static const double roundness_margin = 3;

/* A cell's quadratic sides miss their curves a little, and their normals some times as much. */
static const double misfit_margin = 12;

struct integral {
    double value;
    double slack; /* how far it may be off without the data being at fault */
};

struct piece {
    int dimension;
    double corners[4][3];
};

struct integrand {
    struct formula_workspace *workspace; /* NULL for zero */
    int components;                      /* a vector is taken along the outward normal */
    bool constant;                       /* in each cell */
};

struct ledger {
    struct arena *arena;
    const struct mesh *mesh;
    struct formula_graph *graph;
    struct rule rules[4]; /* by dimension */
    struct integrand source, *conditions;
    struct integral outflow, sources;
    struct grid grid;    /* for the bent cells, fine enough to show their curves */
    struct simplex cell; /* in which the pieces at hand lie; if it is curved, they bend with it */
};

static enum saddle_status integrand_create(const struct ledger *ledger, const char *const *texts,
                                           int components, struct integrand *integrand)
{
    formula values[3];
    bool zero = true;
    *integrand = (struct integrand){NULL, components, true};
    for (int c = 0; c < components; c++) {
        TRY(formula_parse(ledger->graph, texts[c], &values[c]));
        integrand->constant &= !formula_varies_in_cells(ledger->graph, values[c]);
        zero &= formula_is_zero(ledger->graph, values[c]);
    }
    if (zero)
        return SADDLE_OK;
    const struct formula_program *program;
    TRY(formula_compile(ledger->arena, ledger->graph, values, components, &program));
    return formula_workspace_create(ledger->arena, program, &integrand->workspace);
}

/* The rule's points, then the corners, then the centre. Returns their number. */
static int place_points(const struct rule *rule, const struct piece *piece, double (*points)[3])
{
    const int corners = piece->dimension + 1, count = rule->count + corners + 1;
    memset(points, 0, count * sizeof *points);
    for (int c = 0; c < corners; c++)
        for (int axis = 0; axis < 3; axis++) {
            for (int q = 0; q < rule->count; q++)
                points[q][axis] += rule->points[q][c] * piece->corners[c][axis];
            points[rule->count + c][axis] = piece->corners[c][axis];
            points[count - 1][axis] += piece->corners[c][axis] / corners;
        }
    return count;
}

/* Takes a point of the straight cell into the curved one, and a piece's normal or measure with it.
 */
static struct vec3 bend(const struct simplex *cell, const struct piece *piece, double point[3],
                        struct vec3 normal)
{
    double barycentric[4];
    simplex_straight_coordinates(cell, point, barycentric);
    simplex_position(cell, barycentric, point);
    const struct simplex_frame frame = simplex_frame(cell, barycentric);
    struct vec3 turned = {{0}};
    for (int c = 1; c <= cell->dimension; c++) /* Nanson's formula */
        turned = vec3_add(turned, vec3_dot(normal, vec3_of(cell->edges[c])),
                          vec3_of(frame.gradients[c]));
    return vec3_scaled(frame.measure / cell->measure,
                       piece->dimension < cell->dimension ? turned : normal);
}

/* `flat` is a facet's normal, with its measure as length; for a cell it is (measure, 0, 0).
 * Simpson's rule, whose corners see any jump in the data, bounds the error. */
static void integrate(const struct ledger *ledger, const struct integrand *integrand,
                      const struct piece *piece, struct vec3 flat, struct integral *total)
{
    const struct rule *rule = &ledger->rules[piece->dimension];
    const struct simplex *cell = &ledger->cell;
    const double misfit =
        cell->curved ? ledger->mesh->bending->cells[cell->cell].misfit / pow(ledger->grid.n, 3) : 0;
    double points[MAX_RULE_POINTS + 5][3], accurate = 0, simpson = 0;
    struct vec3 normals[MAX_RULE_POINTS + 5];
    const int count = place_points(rule, piece, points), corners = piece->dimension + 1;
    for (int q = 0; q < count; q++) {
        normals[q] = cell->curved ? bend(cell, piece, points[q], flat) : flat;
        if (integrand->components == 1 && piece->dimension < ledger->mesh->dimension)
            normals[q] = (struct vec3){{vec3_norm(normals[q])}};
    }
    const double *const *values =
        formula_run_points(integrand->workspace, (const double(*)[3])points, count);
    for (int q = 0; q < count; q++) {
        struct vec3 datum = {{0}};
        for (int c = 0; c < integrand->components; c++)
            datum.x[c] = values[c][q];
        const double value = vec3_dot(datum, normals[q]);
        if (q >= rule->count) {
            simpson += value * (q + 1 < count ? 1.0 / corners : corners) / (corners + 1);
            continue;
        }
        accurate += rule->weights[q] * value;
        total->slack += rule->weights[q] * (exchange_tolerance * fabs(value) +
                                            (speed_tolerance + misfit_margin * misfit) *
                                                vec3_norm(datum) * vec3_norm(normals[q]));
    }
    total->value += accurate;
    total->slack += 2 * fabs(isfinite(simpson) ? accurate - simpson : accurate);
}

/* Halves the longest edge, keeping the orientation. */
static void bisect(const struct piece *piece, struct piece halves[2])
{
    int from = 0, to = 1;
    double longest = 0, middle[3];
    for (int a = 0; a < piece->dimension; a++)
        for (int b = a + 1; b <= piece->dimension; b++) {
            const double length = vec3_norm(vec3_between(piece->corners[a], piece->corners[b]));
            if (length > longest) {
                longest = length;
                from = a;
                to = b;
            }
        }
    for (int axis = 0; axis < 3; axis++)
        middle[axis] = (piece->corners[from][axis] + piece->corners[to][axis]) / 2;
    halves[0] = halves[1] = *piece;
    memcpy(halves[0].corners[to], middle, sizeof middle);
    memcpy(halves[1].corners[from], middle, sizeof middle);
}

static void add_sources(struct ledger *ledger, const struct piece *piece, double measure, int cuts)
{
    if (cuts == 0) {
        integrate(ledger, &ledger->source, piece, (struct vec3){{measure}}, &ledger->sources);
        return;
    }
    struct piece halves[2];
    bisect(piece, halves);
    for (int half = 0; half < 2; half++)
        add_sources(ledger, &halves[half], measure / 2, cuts - 1);
}

struct coarse_side {
    const struct integrand *datum;
    double outward; /* what makes facet_normal() point out, and as long as the measure */
};

static const int in_order[3] = {0, 1, 2};

static void add_outflow(struct ledger *ledger, const struct coarse_side *side, struct piece *piece,
                        int cuts)
{
    struct vec3 normal = facet_normal(piece->corners, in_order, piece->dimension + 1);
    for (int axis = 0; axis < 3; axis++)
        normal.x[axis] *= side->outward;
    if (cuts == 0) {
        if (side->datum->workspace)
            integrate(ledger, side->datum, piece, normal, &ledger->outflow);
        return;
    }
    struct piece halves[2];
    bisect(piece, halves);
    for (int half = 0; half < 2; half++)
        add_outflow(ledger, side, &halves[half], cuts - 1);
}

/* The vertices of a cell, from number `first` on and round. */
static struct piece piece_of(const struct mesh *mesh, int cell, int first)
{
    struct piece piece = {.dimension = mesh->dimension};
    for (int c = 0; c <= mesh->dimension; c++)
        memcpy(piece.corners[c],
               mesh->vertices[mesh->cells[cell][(first + c) % (mesh->dimension + 1)]],
               sizeof piece.corners[c]);
    return piece;
}

static double signed_measure(struct piece *piece)
{
    return facet_determinant(piece->corners, in_order, piece->dimension, piece->dimension) /
           (piece->dimension == 2 ? 2 : 6);
}

static int cuts_for(int count)
{
    return count < BALANCE_PIECES ? ilogb((double)BALANCE_PIECES / count) : 0;
}

/* Makes a fine cell the one at hand. Returns its corners from number `first` on and round. */
static struct piece enter_cell(struct ledger *ledger, const struct simplex *cell, int first)
{
    struct piece piece = {.dimension = cell->dimension};
    ledger->cell = *cell;
    for (int c = 0; c <= cell->dimension; c++)
        vec3_store(vec3_add(vec3_of(cell->origin), 1,
                            vec3_of(cell->edges[(first + c) % (cell->dimension + 1)])),
                   piece.corners[c]);
    return piece;
}

/* `piece` is a cell whose last corner is off the facet. */
static void add_facet(struct ledger *ledger, const struct integrand *datum, struct piece piece,
                      int cuts)
{
    const struct coarse_side side = {
        datum, -copysign(1.0 / (piece.dimension - 1), signed_measure(&piece))};
    piece.dimension--;
    add_outflow(ledger, &side, &piece, cuts);
}

struct bent_facet {
    struct ledger *ledger;
    const struct integrand *datum;
    int cuts;
};

static void add_bent_side(void *context, const struct side *side)
{
    const struct bent_facet *facet = context;
    add_facet(facet->ledger, facet->datum,
              enter_cell(facet->ledger, &side->simplex, side->opposite + 1), facet->cuts);
}

static void add_boundary(struct ledger *ledger, const int *of_facet)
{
    const struct mesh *mesh = ledger->mesh;
    const int sides = (int)pow(ledger->grid.n, mesh->dimension - 1);
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct mesh_facet facet = mesh->facets[f];
        const struct integrand *datum = &ledger->conditions[of_facet[f]];
        ledger->cell.curved = false;
        if (!mesh_cell_is_bent(mesh, facet.cell))
            add_facet(ledger, datum, piece_of(mesh, facet.cell, facet.opposite + 1),
                      datum->constant ? 0 : cuts_for(mesh->facet_count));
        else if (datum->workspace)
            sides_walk(&ledger->grid, facet, add_bent_side,
                       &(struct bent_facet){ledger, datum, cuts_for(mesh->facet_count * sides)});
    }
}

static void add_cell(struct ledger *ledger, int cell)
{
    const struct mesh *mesh = ledger->mesh;
    struct piece piece = piece_of(mesh, cell, 0);
    formula_enter_cell(ledger->source.workspace, cell);
    ledger->cell.curved = false;
    if (!mesh_cell_is_bent(mesh, cell)) {
        add_sources(ledger, &piece, fabs(signed_measure(&piece)),
                    ledger->source.constant ? 0 : cuts_for(mesh->cell_count));
        return;
    }
    const int cuts = cuts_for(mesh->cell_count * (int)pow(ledger->grid.n, mesh->dimension));
    struct fine_cell fine = {0};
    do {
        struct simplex simplex;
        simplex_at(&ledger->grid, cell, fine.shape, fine.anchor, &simplex);
        piece = enter_cell(ledger, &simplex, 0);
        add_sources(ledger, &piece, simplex.measure, cuts);
    } while (grid_next_fine_cell(&ledger->grid, &fine));
}

/* Returns false if the cells turn over, which the solve reports when it gets to that level. */
static bool create_grid(struct ledger *ledger)
{
    const struct mesh *mesh = ledger->mesh;
    struct grid *grid = &ledger->grid;
    enum saddle_status status =
        grid_create(ledger->arena, mesh, &(struct saddle_domain){0}, true, grid);
    while (status == SADDLE_OK && grid->n < 8 &&
           mesh->cell_count * pow(2 * grid->n, mesh->dimension) <= 2 * BALANCE_PIECES) {
        const struct grid coarser = *grid;
        status = grid_refine(ledger->arena, &coarser, grid);
    }
    return status == SADDLE_OK;
}

/* The net outflow of a tent on a facet, whose volume is that between facet and round body: what
 * the data give through its roof, less what they give through its floor and in its inside. */
static double tent_outflow(struct ledger ledger, const struct integrand *datum, int facet,
                           double gap)
{
    const struct mesh *mesh = ledger.mesh;
    const int dimension = mesh->dimension, cuts = datum->constant ? 0 : 2;
    struct piece tent = piece_of(mesh, mesh->facets[facet].cell, mesh->facets[facet].opposite + 1);
    struct coarse_side side = {datum, -copysign(1.0 / (dimension - 1), signed_measure(&tent))};
    const struct vec3 normal = facet_normal(tent.corners, in_order, dimension);
    double *top = tent.corners[dimension];
    for (int axis = 0; axis < 3; axis++) {
        top[axis] =
            dimension * gap * copysign(1, side.outward) * normal.x[axis] / vec3_norm(normal);
        for (int c = 0; c < dimension; c++)
            top[axis] += tent.corners[c][axis] / dimension;
    }
    struct piece floor = tent;
    floor.dimension--;
    ledger.cell.curved = false;
    ledger.outflow = ledger.sources = (struct integral){0};
    add_outflow(&ledger, &side, &floor, cuts);
    ledger.outflow.value *= -1;
    for (int c = 0; c < dimension; c++) {
        struct piece roof = floor;
        memcpy(roof.corners[c], top, sizeof roof.corners[c]);
        add_outflow(&ledger, &side, &roof, cuts);
    }
    if (ledger.source.workspace) {
        formula_enter_cell(ledger.source.workspace, mesh->facets[facet].cell);
        add_sources(&ledger, &tent, gap * fabs(side.outward) * vec3_norm(normal), 0);
    }
    return ledger.outflow.value - ledger.sources.value;
}

/* Data that balance on a round body do not on its facets: a tangential velocity crosses them. */
static enum saddle_status allow_for_facets(struct ledger *ledger, const int *of_facet)
{
    const struct bulge *bulges;
    TRY(roundness_measure(ledger->arena, ledger->mesh, &bulges));
    for (int f = 0; bulges && f < ledger->mesh->facet_count; f++) {
        if (bulges[f].gap == 0)
            continue;
        const double leak =
            tent_outflow(*ledger, &ledger->conditions[of_facet[f]], f, bulges[f].gap);
        if (isfinite(leak))
            ledger->outflow.slack += roundness_margin * fabs(leak);
    }
    return SADDLE_OK;
}

static enum saddle_status read_data(struct ledger *ledger, const struct saddle_problem *given)
{
    const int dimension = ledger->mesh->dimension;
    TRY(integrand_create(ledger, problem_has(given, TAKES_DIVERGENCE) ? &given->g : given->f, 1,
                         &ledger->source));
    TRY(ALLOCATE(ledger->arena, ledger->conditions, given->boundary_count - BOUNDARY_WALL));
    ledger->conditions -= BOUNDARY_WALL;
    for (int c = 0; c < given->boundary_count; c++) {
        const char *texts[3];
        boundary_values(given, c, texts);
        TRY(integrand_create(ledger, texts, problem_has(given, TAKES_VELOCITY) ? dimension : 1,
                             &ledger->conditions[c]));
    }
    const char *wall = problem_has(given, TAKES_FIELD) ? given->sigma : "0";
    return integrand_create(ledger, &wall, 1, &ledger->conditions[BOUNDARY_WALL]);
}

static double significant(struct integral integral)
{
    return fabs(integral.value) > 1e-6 * integral.slack ? integral.value : 0;
}

static enum saddle_status check(struct arena *arena, const struct job *job, const struct mesh *mesh)
{
    struct boundary boundary;
    TRY(boundary_create(arena, &job->problem, mesh, &boundary));
    if (job->adrift || material_may_turn(job) ||
        (problem_has(&job->problem, TAKES_MODULI) && motions_find(mesh, &boundary, true).count > 0))
        TRY(rigid_check(job, mesh, arena->error));
    if (boundary.open_count > 0 || job->material.compressible)
        return SADDLE_OK;
    struct ledger ledger = {.arena = arena, .mesh = mesh};
    for (int dimension = 1; dimension <= 3; dimension++)
        rule_create(dimension, 4, &ledger.rules[dimension]);
    TRY(regional_graph_create(arena, job, mesh, &ledger.graph));
    TRY(read_data(&ledger, &job->problem));
    if (mesh->bending && !create_grid(&ledger))
        return SADDLE_OK;
    add_boundary(&ledger, boundary.of_facet);
    for (int cell = 0; ledger.source.workspace && cell < mesh->cell_count; cell++)
        add_cell(&ledger, cell);
    /* Data that are not finite pass: the loads will report them. */
    const double inflow = ledger.sources.value - ledger.outflow.value;
    if (fabs(inflow) > ledger.outflow.slack + ledger.sources.slack)
        TRY(allow_for_facets(&ledger, boundary.of_facet));
    if (!(fabs(inflow) > ledger.outflow.slack + ledger.sources.slack))
        return SADDLE_OK;
    double hidden;
    TRY(balance_hidden(arena, job, mesh, &boundary, &hidden));
    if (fabs(inflow) <= ledger.outflow.slack + ledger.sources.slack + hidden)
        return SADDLE_OK;
    return FAIL(arena->error, SADDLE_INCOMPATIBLE_DATA,
                "The data have a net %s of %.6g, so there is no solution: the outward flux through "
                "the boundary is %.6g, but must equal the integral of %s, which is %.6g. %s",
                inflow > 0 ? "inflow" : "outflow", fabs(inflow), significant(ledger.outflow),
                problem_has(&job->problem, TAKES_DIVERGENCE) ? "g" : "f",
                significant(ledger.sources), problem_kind_of(&job->problem)->imbalance_cure);
}

enum saddle_status balance_check(const struct job *job, const struct mesh *mesh,
                                 struct saddle_error *error)
{
    struct arena arena = {.error = error};
    const enum saddle_status status = check(&arena, job, mesh);
    arena_release(&arena);
    return status;
}
