/* Bilinear forms: sums of integrals of coefficient * slot(test) * slot(trial). */
#ifndef SOLVER_FEM_FORM_H
#define SOLVER_FEM_FORM_H

#include "solver/fem/element.h"
#include "solver/formula/program.h"
#include "solver/lattice/stencil.h"

enum { MAX_FORM_TERMS = 9, MAX_CONDENSED = 4 };

struct form {
    enum element test, trial;
    struct form_term {
        enum slot test, trial;
        formula coefficient;
    } terms[MAX_FORM_TERMS];
    int term_count;
    bool stabilizing;      /* terms with derivatives are multiplied by stabilization_factor() */
    const double *by_cell; /* a further factor in each coarse cell; NULL for none */
    const bool *left_out;  /* per coarse cell; NULL if none is */
    int least_degree;      /* of its rule, where the terms would do with less */
    /* If not NULL, assembly fails with this where varying coefficients are not a symmetric,
     * positive definite tensor. A term without derivatives beside it may also be zero. */
    const char *requirement;
    bool may_vanish; /* so may a term that stands alone */

    /* Set by form_compile(). */
    double constants[MAX_FORM_TERMS];
    const struct formula_program *program; /* NULL if the coefficients are constant in each cell */
    const struct formula_program *by_zone; /* if those constants differ; `constants` are then NaN */
};

/* The coefficients in a coarse cell, of a form without a `program`. */
static inline const double *form_constants(const struct form *form, int cell)
{
    return form->by_zone ? formula_constants_in(form->by_zone, cell) : form->constants;
}

/* A copy on the arena that is ready for assembly. */
enum saddle_status form_compile(struct arena *arena, const struct formula_graph *graph,
                                const struct form *form, const struct form **compiled);

/* (u, v) and (grad u, grad v), times a constant. These need no compiling. */
struct form form_mass(enum element element, double coefficient);
struct form form_laplacian(enum element element, int dimension, double coefficient);

struct form form_transposed(const struct form *form);

/* The rule with which it is assembled. */
void form_rule(const struct form *form, int dimension, struct rule *rule);

enum saddle_status form_assemble(struct arena *arena, const struct form *form,
                                 const struct layout *test, const struct layout *trial,
                                 const struct stencil **matrix);

/* A form's element matrix on one fine cell. */
struct cell_matrix {
    int dimension, cell, shape;
    struct point anchor;
    const struct basis *basis; /* of the test functions */
    const struct element_matrix *matrix;
};

/* Visits each fine cell's, from several threads, for slabs that do not touch. */
enum saddle_status form_visit(const struct arena *arena, const struct form *form,
                              const struct layout *layout,
                              void (*visit)(const void *context, const struct cell_matrix *own),
                              const void *context);

/* Matrices whose element matrices are worked out from those of a form, on one layout. */
struct condensation {
    struct stencil *matrices[MAX_CONDENSED]; /* from stencil_create() */
    int count;
    void (*derive)(const struct cell_matrix *own, struct element_matrix derived[MAX_CONDENSED]);
};

enum saddle_status form_condense(struct arena *arena, const struct form *form,
                                 const struct layout *layout, const struct condensation *results);

#endif
