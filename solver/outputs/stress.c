#include "solver/outputs/stress.h"

#include <math.h>

struct pass {
    const struct fields *fields;
    struct formula_workspace *workspace;
    bool von_mises;
    struct dataset_sink sink;
    struct rule centroid;
    struct reader displacement, pressure;
};

static double von_mises_of(const double stress[STRESS_COMPONENTS])
{
    double square = 0;
    for (int a = 0; a < 3; a++)
        square += pow(stress[a] - stress[(a + 1) % 3], 2) / 2 + 3 * pow(stress[3 + a], 2);
    return sqrt(square);
}

void stress_at(const struct reader *flow, struct point anchor, double mu, double p,
               double stress[STRESS_COMPONENTS])
{
    const int dimension = flow->field->size;
    double slopes[3][3] = {{0}};
    for (int c = 0; c < dimension; c++)
        for (int axis = 0; axis < dimension; axis++)
            slopes[c][axis] = reader_slot(flow, anchor, 0, c, SLOT_DX + axis);
    for (int a = 0; a < 3; a++) {
        stress[a] = 2 * mu * slopes[a][a] - p;
        stress[3 + a] = mu * (slopes[a][(a + 1) % 3] + slopes[(a + 1) % 3][a]);
    }
}

static void put_cell(void *context, const struct simplex *model, struct point anchor, bool reshaped)
{
    struct pass *pass = context;
    if (reshaped) {
        reader_prepare(&pass->displacement, &pass->fields->flow, model, &pass->centroid);
        reader_prepare(&pass->pressure, &pass->fields->pressure, model, &pass->centroid);
    }
    struct simplex simplex;
    double point[1][3], stress[STRESS_COMPONENTS];
    simplex_at(model->grid, model->cell, model->shape, anchor, &simplex);
    simplex_position(&simplex, pass->centroid.points[0], point[0]);
    const double mu =
        formula_run_in_cell(pass->workspace, model->cell, (const double(*)[3])point, 1)[0][0];
    const double p = reader_slot(&pass->pressure, anchor, 0, 0, SLOT_VALUE);
    stress_at(&pass->displacement, anchor, mu, p, stress);
    if (pass->von_mises)
        pass->sink.put(pass->sink.user, &(double){von_mises_of(stress)}, sizeof(double));
    else
        pass->sink.put(pass->sink.user, stress, sizeof stress);
}

void stress_put_values(const struct fields *fields, struct formula_workspace *workspace,
                       bool von_mises, struct dataset_sink sink)
{
    struct pass pass = {fields, workspace, von_mises, .sink = sink};
    rule_create(fields->grid->mesh->dimension, 1, &pass.centroid);
    cells_walk(fields->grid, put_cell, &pass);
}
