#include "solver/problems/catalogue.h"

/* On the L-shape, by missing quadrant. Each angle has its branch cut in that quadrant or on its
 * edge. The velocity vanishes on the two re-entrant edges, where its angle is 0 and 3 pi / 2. */
#define CORNER_VELOCITY(angle) "r^(2/3)*sin(2*" angle "/3)*(1-x^2)*(1-y^2)"
#define CORNER_FIELD(angle)                                                                        \
    {                                                                                              \
        "2/3*r^(-1/3)*cos(" angle "/3)", "2/3*r^(-1/3)*sin(" angle "/3)"                           \
    }

static const char *const corner_velocities[4] = {
    CORNER_VELOCITY("(atan2(x-y,-x-y)+3*pi/4)"),
    CORNER_VELOCITY("(atan2(x+y,x-y)+3*pi/4)"),
    CORNER_VELOCITY("(atan2(y-x,x+y)+3*pi/4)"),
    CORNER_VELOCITY("theta"),
};

static const char *const corner_fields[4][2] = {
    CORNER_FIELD("(atan2(x-y,-x-y)+5*pi/4)"),
    CORNER_FIELD("(atan2(x+y,x-y)-pi/4)"),
    CORNER_FIELD("(atan2(y-x,x+y)+pi/4)"),
    CORNER_FIELD("theta"),
};

static const char *const smooth_field[2] = {"sin(pi*x)*cos(pi*y)/(2*pi)",
                                            "cos(pi*x)*sin(pi*y)/(2*pi)"};

/* It has both a divergence and a curl, and is tangential to the cube's faces. */
static const char *const solid_field[3] = {"sin(pi*x)*cos(pi*y)*cos(pi*z)/(2*pi)",
                                           "cos(pi*x)*sin(pi*y)*cos(pi*z)/pi",
                                           "-cos(pi*x)*cos(pi*y)*sin(pi*z)/(2*pi)"};

/* The index into the tables above, or -1 if the domain is no L-shape. */
static int corner_of(const struct saddle_domain *domain)
{
    const int quadrant = domain->missing_quadrant;
    return domain->type == SADDLE_L_SHAPE && quadrant >= 1 && quadrant <= 4 ? quadrant - 1 : -1;
}

static void stokes_example(struct saddle_problem *problem, const struct saddle_domain *domain,
                           int dimension)
{
    const int corner = corner_of(domain);
    const char *planar = corner >= 0 ? corner_velocities[corner] : "sin(pi*x)*sin(pi*y)/(2*pi^2)";
    for (int axis = 0; axis < dimension; axis++)
        problem->exact_u[axis] = dimension == 3 ? "sin(pi*x)*sin(pi*y)*sin(pi*z)/(3*pi^2)" : planar;
    problem->exact_p = dimension == 3 ? "1-x^2-y^2-z^2" : "2/3-x^2-y^2";
}

static void div_curl_example(struct saddle_problem *problem, const struct saddle_domain *domain,
                             int dimension)
{
    const int corner = corner_of(domain);
    const char *const *planar = corner >= 0 ? corner_fields[corner] : smooth_field;
    for (int axis = 0; axis < (dimension == 3 ? 3 : 2); axis++)
        problem->exact_u[axis] = dimension == 3 ? solid_field[axis] : planar[axis];
}

static void darcy_example(struct saddle_problem *problem, const struct saddle_domain *domain,
                          int dimension)
{
    (void)domain;
    problem->exact_p = dimension == 3 ? "sin(pi*x)*sin(pi*y)*sin(pi*z)" : "sin(pi*x)*sin(pi*y)";
}

/* clang-format off */
/* A new row goes at the end, and needs no index. The first is the default. */
static const struct problem_kind problems[] = {
    [SADDLE_STOKES] = {
        {"stokes", "Stokes", "-div(stress) + reaction u + grad p = f, div u = g",
         .traits = SYSTEM_VISCOUS | TAKES_VELOCITY | TAKES_PRESSURE | TAKES_DIVERGENCE |
                   TAKES_VISCOSITY},
        stokes_describe, &stokes_system, stokes_example,
        .imbalance_cure = "Balance the velocities, or give an outlet the traction 0."},
    [SADDLE_DIV_CURL] = {
        {"div-curl", "Div-curl", "curl h = f, div(mu h) = g, (mu h).n = sigma",
         .traits = SYSTEM_LEAST_SQUARES | TAKES_FIELD | TAKES_DIVERGENCE | TAKES_MU},
        div_curl_describe, &div_curl_system, div_curl_example,
        .imbalance_cure = "Correct sigma or g."},
    [SADDLE_DARCY] = {
        {"darcy", "Darcy", "u = -K (grad p - gravity), div u = f",
         .traits = SYSTEM_MIXED | TAKES_PRESSURE | TAKES_FLUXES | TAKES_PERMEABILITY},
        darcy_describe, &darcy_system, darcy_example,
        .imbalance_cure = "Balance the fluxes, or give a pressure on some boundary."},
    [SADDLE_ELASTICITY] = {
        {"elasticity", "Elasticity", "-div(2 mu eps(u)) + grad p = f, div u + p / lambda = g",
         .traits = SYSTEM_VISCOUS | SYSTEM_GENERAL | TAKES_VELOCITY | TAKES_PRESSURE |
                   TAKES_DIVERGENCE | TAKES_MODULI},
        stokes_describe, &stokes_system, stokes_example,
        .imbalance_cure = "Leave a part free, or take a Poisson's ratio below 0.5."},
};
/* clang-format on */

_Static_assert(COUNT_OF(problems) <= MAX_CHOICES, "A set of problems has a bit for each.");

const struct choices problem_choices = CHOICES_OF(problems);

const struct problem_kind *problem_kind_of(const struct saddle_problem *problem)
{
    return &problems[problem->type];
}

bool problem_has(const struct saddle_problem *problem, unsigned traits)
{
    return (problem_kind_of(problem)->choice.traits & traits) != 0;
}

const char *problem_u_name(const struct saddle_problem *problem)
{
    return problem_has(problem, TAKES_MODULI) ? "displacement" : "velocity";
}

int problem_f_count(const struct saddle_problem *problem, int dimension)
{
    const bool is_curl = problem_has(problem, TAKES_FIELD);
    return problem_has(problem, TAKES_VELOCITY) || (is_curl && dimension == 3) ? dimension : 1;
}

const struct system *system_of(const struct job *job)
{
    return problem_kind_of(&job->problem)->system;
}
