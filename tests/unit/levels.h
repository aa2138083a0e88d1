/* Small Stokes problems on awkward meshes, for tests of the operators. */
#ifndef TESTS_UNIT_LEVELS_H
#define TESTS_UNIT_LEVELS_H

#include "solver/problems/level.h"
#include "tests/unit/check.h"

enum test_domain {
    CROOKED_TRIANGLES,
    CROOKED_TETRAHEDRA,
    GRADED_L_SHAPE,
    PACKED_TRIANGLES,
    PACKED_TETRAHEDRA
};

struct fixture {
    struct saddle_error error;
    struct budget budget;
    struct arena arena;
    double vertices[81];
    int cells[192];
    struct saddle_mesh mesh;
    struct job job;
    struct level *level;
};

/* Sets up the job. The seed moves the coarse vertices. */
void fixture_begin(struct fixture *fixture, enum test_domain domain, enum saddle_element element,
                   int seed);

/* Builds the level with so many refinements. */
enum saddle_status fixture_refine(struct fixture *fixture, int refinements);

/* Calls check() on every kind of mesh and element, on several levels. */
void for_test_levels(void (*check)(struct arena *arena, struct level *level));

/* Random, and zero where the space is fixed. */
struct vector random_vector(struct arena *arena, struct space space, int components, int seed);

#endif
