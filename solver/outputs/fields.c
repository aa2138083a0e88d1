#include "solver/outputs/fields.h"

#include <math.h>
#include <string.h>

struct fields fields_of(const struct level *level, struct pair x)
{
    const struct problem *problem = level->problem;
    const int dimension = problem->mesh->dimension;
    if (problem->multiplier)
        return (struct fields){&level->grid,
                               .flow = {"h", problem->pressure_element, x.p, dimension}};
    const bool solid = problem->material && problem->material->solid;
    return (struct fields){
        &level->grid, .solid = solid ? problem->material : NULL,
        .flow = {solid ? "displacement" : "velocity", problem->velocity_element, x.u, dimension},
        .pressure = {"pressure", problem->pressure_element, x.p, 1}};
}

bool field_is_continuous(const struct field *field)
{
    return element_is_conforming(field->element);
}

void reader_prepare(struct reader *reader, const struct field *field, const struct simplex *simplex,
                    const struct rule *rule)
{
    reader->field = field;
    reader->cell = simplex->cell;
    reader->shape = simplex->shape;
    element_tabulate(field->element, field->x.layout, simplex, rule, &reader->basis);
}

double reader_slot(const struct reader *reader, struct point anchor, int q, int component,
                   enum slot slot)
{
    const struct layout *layout = reader->field->x.layout;
    const double *values = vector_values(reader->field->x, component);
    double sum = 0;
    for (int l = 0; l < layout->local_count; l++) {
        const struct node node = layout_local(layout, reader->cell, reader->shape, anchor, l);
        sum += reader->basis.at[slot][q][l] * values[layout_index(layout, node)];
    }
    return sum;
}

void reader_values(const struct reader *reader, struct point anchor, int q, double *values)
{
    const bool whole = element_is_vector(reader->field->element);
    for (int c = 0; c < reader->field->size; c++)
        values[c] = whole ? reader_slot(reader, anchor, q, 0, SLOT_DX + c)
                          : reader_slot(reader, anchor, q, c, SLOT_VALUE);
}

void reader_gradients(const struct reader *flow, const struct simplex *simplex, int count,
                      struct gradient *gradients)
{
    const struct vector u = flow->field->x;
    memset(gradients, 0, count * sizeof *gradients);
    for (int l = 0; l < u.layout->local_count; l++) {
        const size_t index = layout_index(
            u.layout, layout_local(u.layout, simplex->cell, simplex->shape, simplex->anchor, l));
        for (int c = 0; c < simplex->dimension; c++)
            for (int q = 0; q < count; q++)
                for (int axis = 0; axis < simplex->dimension; axis++)
                    gradients[q].of[c][axis] +=
                        flow->basis.at[SLOT_DX + axis][q][l] * vector_values(u, c)[index];
    }
}

void field_at(const struct field *field, const struct simplex *simplex, const double barycentric[4],
              double *values)
{
    values[0] = NAN;
    if (!field->name)
        return;
    struct rule point = {.count = 1};
    struct reader reader;
    memcpy(point.points[0], barycentric, sizeof point.points[0]);
    reader_prepare(&reader, field, simplex, &point);
    reader_values(&reader, simplex->anchor, 0, values);
}

void cells_walk(const struct grid *grid,
                void (*visit)(void *context, const struct simplex *model, struct point anchor,
                              bool reshaped),
                void *context)
{
    for (int cell = 0; cell < grid->mesh->cell_count; cell++)
        for (int s = 0; s < grid->shape_count; s++) {
            struct simplex model = {0};
            for (int k = 0; k < grid_layers_k(grid); k++)
                for (int j = 0; j + k < grid->n; j++)
                    for (int i = 0; i < figure_row_length(&grid->shapes[s], grid->n, j, k); i++) {
                        const struct point anchor = {i, j, k};
                        const bool reshaped = !model.grid || grid->bent[cell];
                        if (reshaped)
                            simplex_at(grid, cell, s, anchor, &model);
                        visit(context, &model, anchor, reshaped);
                    }
        }
}
