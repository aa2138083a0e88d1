#include "solver/job/default_data.h"

#include "solver/job/job.h"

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

bool job_has_exact_solution(const struct saddle_problem *problem)
{
    return problem->exact_u[0] || problem->exact_p || problem->exact_h[0];
}

bool default_data_is_given(const struct saddle_problem *problem)
{
    return job_has_exact_solution(problem) || problem->f[0] || problem->g || problem->sigma ||
           problem->boundary_count > 0;
}

static void fill_exact(struct saddle_problem *problem, const struct saddle_domain *domain,
                       int dimension)
{
    const int quadrant = domain->missing_quadrant - 1;
    const bool corner = domain->type == SADDLE_L_SHAPE && quadrant >= 0 && quadrant < 4;
    if (problem->type == SADDLE_DARCY) {
        problem->exact_p = "sin(pi*x)*sin(pi*y)";
    } else if (problem->type == SADDLE_DIV_CURL) {
        for (int axis = 0; axis < 2; axis++)
            problem->exact_h[axis] = corner ? corner_fields[quadrant][axis] : smooth_field[axis];
    } else if (dimension == 3) {
        for (int axis = 0; axis < 3; axis++)
            problem->exact_u[axis] = "sin(pi*x)*sin(pi*y)*sin(pi*z)/(3*pi^2)";
        problem->exact_p = "1-x^2-y^2-z^2";
    } else {
        problem->exact_u[0] = corner ? corner_velocities[quadrant] : "sin(pi*x)*sin(pi*y)/(2*pi^2)";
        problem->exact_u[1] = problem->exact_u[0];
        problem->exact_p = "2/3-x^2-y^2";
    }
}

static void fill(const char **formula, const char *value)
{
    if (!*formula)
        *formula = value;
}

static void fill_zeros(struct saddle_problem *problem, int dimension)
{
    if (!problem->f[0])
        for (int axis = 0; axis < (problem->type == SADDLE_STOKES ? dimension : 1); axis++)
            problem->f[axis] = "0";
    if (problem->type != SADDLE_DARCY)
        fill(&problem->g, "0");
    if (problem->type == SADDLE_DIV_CURL)
        fill(&problem->sigma, "0");
}

void default_data_fill(struct saddle_problem *problem, const struct saddle_domain *domain,
                       int dimension)
{
    fill(&problem->viscosity, "1");
    fill(&problem->mu, "1");
    fill(&problem->permeability[0], "1");
    if (!default_data_is_given(problem))
        fill_exact(problem, domain, dimension);
    else if (!job_has_exact_solution(problem))
        fill_zeros(problem, dimension);
}
