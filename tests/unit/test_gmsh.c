#include "solver/base/random.h"
#include "solver/mesh/gmsh.h"
#include "solver/mesh/mesh.h"
#include "tests/unit/grid_mesh.h"
#include "tests/unit/mesh_check.h"
#include "tests/unit/msh_writer.h"

#include <stdio.h>

#define V2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define V4 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
#define NODES(count, lines) "$Nodes\n" #count "\n" lines "$EndNodes\n"
#define ELEMENTS(count, lines) "$Elements\n" #count "\n" lines "$EndElements\n"
#define NAMES(count, lines) "$PhysicalNames\n" #count "\n" lines "$EndPhysicalNames\n"
#define SQUARE NODES(4, "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n")
#define TRIANGLE ELEMENTS(1, "1 2 0 1 2 3\n")
#define TRIANGLE_4                                                                                 \
    "$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n1 0 0\n0 1 0\n$EndNodes\n"                          \
    "$Elements\n2 2 1 2\n1 5 1 1\n1 1 2\n2 1 2 1\n2 1 2 3\n$EndElements\n"

static const struct msh_style styles[] = {
    {.version = 2},
    {.version = 4},
    {.version = 2, .binary = true},
    {.version = 4, .binary = true},
    {.version = 2, .binary = true, .big_endian = true, .parametric = true},
    {.version = 4, .binary = true, .big_endian = true, .narrow = true},
    {.version = 4, .parametric = true},
};

struct loaded {
    struct gmsh_file file;
    struct mesh *mesh;
};

/* Reads from a copy of the exact size, gone afterwards, so that ASan sees any stray access. */
static enum saddle_status load(struct arena *arena, const char *bytes, size_t size,
                               struct loaded *loaded)
{
    char *copy = malloc(size ? size : 1);
    assert_non_null(copy);
    const enum saddle_status status =
        gmsh_read(arena, memcpy(copy, bytes, size), size, &loaded->file);
    free(copy);
    TRY(status);
    return mesh_create(arena, &loaded->file.mesh, &loaded->mesh);
}

static struct loaded loaded_from(struct arena *arena, const char *bytes, size_t size)
{
    struct loaded loaded = {0};
    if (load(arena, bytes, size, &loaded) != SADDLE_OK)
        fail_msg("%s", arena->error->message);
    return loaded;
}

static struct loaded loaded_text(struct arena *arena, const char *text)
{
    return loaded_from(arena, text, strlen(text));
}

static void assert_reads_as(struct arena *arena, struct text file, const struct saddle_mesh *wanted)
{
    const struct loaded loaded = loaded_from(arena, file.chars, file.size);
    const struct saddle_mesh *mesh = &loaded.file.mesh;
    const size_t dimension = wanted->dimension;
    assert_int_equal(loaded.file.warning_count + loaded.mesh->warning_count, 0);
    assert_int_equal(mesh->dimension, dimension);
    assert_int_equal(mesh->vertex_count, wanted->vertex_count);
    assert_int_equal(mesh->cell_count, wanted->cell_count);
    assert_memory_equal(mesh->vertices, wanted->vertices,
                        dimension * mesh->vertex_count * sizeof(double));
    assert_memory_equal(mesh->cells, wanted->cells,
                        (dimension + 1) * mesh->cell_count * sizeof(int));
    assert_int_equal(mesh->boundary_count, 2);
    assert_string_equal(mesh->boundaries[0].name, GRID_INLET);
    assert_null(mesh->boundaries[1].name);
    for (int b = 0; b < 2; b++) {
        assert_int_equal(mesh->boundaries[b].tag, wanted->boundaries[b].tag);
        assert_int_equal(mesh->boundaries[b].facet_count, wanted->boundaries[b].facet_count);
        assert_memory_equal(mesh->boundaries[b].facets, wanted->boundaries[b].facets,
                            dimension * mesh->boundaries[b].facet_count * sizeof(int));
    }
}

static void every_format_gives_the_same_mesh(void **state)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        const struct grid_mesh grid = grid_mesh(*state, dimension, 3);
        for (int s = 0; s < COUNT_OF(styles); s++)
            assert_reads_as(*state, msh_write(*state, &grid.mesh, styles[s]), &grid.mesh);
    }
}

/* Writes UTF-8 of at most two bytes a character again, with a byte-order mark and CRLF, in units
 * of `width` bytes. */
static struct text as_windows_saves(struct arena *arena, struct text file, size_t width)
{
    struct text saved = {arena_take(arena, 2 * file.size + 3, width), width == 1 ? 3 : width};
    assert_non_null(saved.chars);
    memcpy(saved.chars, width == 1 ? "\xEF\xBB\xBF" : "\xFF\xFE\0", saved.size);
    for (size_t i = 0; i < file.size; i++, saved.size += width) {
        if (file.chars[i] == '\n') {
            saved.chars[saved.size] = '\r';
            saved.size += width;
        }
        if (width > 1 && file.chars[i] == '\xC3')
            saved.chars[saved.size] = (char)(file.chars[++i] | 0x40);
        else
            saved.chars[saved.size] = file.chars[i];
    }
    return saved;
}

static void text_encodings_and_line_ends_change_nothing(void **state)
{
    const struct grid_mesh grid = grid_mesh(*state, 2, 3);
    for (int s = 0; s < 2; s++) {
        const struct text file = msh_write(*state, &grid.mesh, styles[s]);
        for (size_t width = 1; width <= 4; width *= 2)
            assert_reads_as(*state, as_windows_saves(*state, file, width), &grid.mesh);
    }
}

static void every_truncation_is_refused(void **state)
{
    struct arena *arena = *state;
    const struct grid_mesh grid = grid_mesh(arena, 2, 2);
    for (int s = 0; s < COUNT_OF(styles); s++) {
        const struct text file = msh_write(arena, &grid.mesh, styles[s]);
        struct loaded loaded;
        /* Only the last line end may go. */
        for (size_t size = 0; size < file.size - 1; size++)
            assert_refused(arena, load(arena, file.chars, size, &loaded),
                           size == 0 ? "is empty" : "is truncated");
        loaded_from(arena, file.chars, file.size - 1);
    }
}

static void damaged_files_are_read_or_refused_cleanly(void **state)
{
    static const char likely[] = "0123456789-.e \n$\"\0\1\2\3\4\x7F\xFF";
    int accepted = 0;
    const int trials = 6000;
    for (int trial = 0; trial < trials; trial++) {
        struct arena *arena = *state;
        const struct grid_mesh grid = grid_mesh(arena, 2 + trial % 2, 2 - trial % 2);
        const struct text file = msh_write(arena, &grid.mesh, styles[trial % COUNT_OF(styles)]);
        for (int change = 0; change <= trial % 3; change++)
            file.chars[(size_t)(random_at(trial, change) * (double)file.size)] =
                likely[(size_t)(random_at(trial, 3 + change) * sizeof likely)];
        struct loaded loaded;
        const enum saddle_status status = load(arena, file.chars, file.size, &loaded);
        accepted += status == SADDLE_OK;
        if (status == SADDLE_OK)
            assert_true(isfinite(loaded.mesh->measure) && loaded.mesh->measure > 0);
        else
            assert_refused(arena, status, ".");
        arena_release(arena);
    }
    assert_in_range(accepted, trials / 20, trials / 2);
}

static void every_allocation_may_fail(void **state)
{
    struct arena *arena = *state;
    for (int s = 0; s < 2; s++) {
        struct grid_mesh grid = grid_mesh(arena, 2 + s, 1);
        grid.mesh.vertex_count++; /* so that a warning is made */
        const struct text file =
            as_windows_saves(arena, msh_write(arena, &grid.mesh, styles[s]), 1 + s);
        enum saddle_status status = SADDLE_OUT_OF_MEMORY;
        struct budget budget = {0};
        while (status == SADDLE_OUT_OF_MEMORY) {
            struct arena tight = {.error = arena->error, .budget = &budget};
            struct loaded loaded;
            budget.limit += 32;
            status = load(&tight, file.chars, file.size, &loaded);
            arena_release(&tight);
            assert_int_equal(budget.used, 0);
        }
        assert_ok(status);
        assert_true(budget.limit > 1000);
    }
}

static void other_files_are_refused_by_name(void **state)
{
    static const char *const cases[][2] = {
        {"// A square\nlc = 0.1;\nPoint(1) = {0, 0, 0, lc};\n", "is a .geo script"},
        {"solid part\n", "not a Gmsh mesh"},
        {"\x1F\x8B\x08", "compressed"},
        {"$NOD\n0\n$ENDNOD\n", "version 1 is not"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "version 4.0 is not supported"},
        {"$MeshFormat\n2.2 1 4\n", "data size of 4"},
        {"$MeshFormat\n2.2 1 8\n$EndMeshFormat\n", "claims to be binary"},
        {V2 "$Nodes\n1000000000\n", "line 5: the file claims 1000000000 nodes"},
        {V4 "$Nodes\n1 1000000000 1 1000000000\n", "claims 1000000000 nodes"},
        {V2 "$Nodes\n3000000\n1 0 0 0\n", "no room for the 3000000 nodes"},
        {V2 "$Nodes\n99999999999999999999999\n", "expected a count"},
        {V2 SQUARE "$Elements\n-1\n", "expected a count"},
        {V4 "$Nodes\n1 2 1 2\n0 1 0 1\n1\n0 0 0\n$EndNodes\n", "claims 2 nodes but holds 1"},
        {V2 NODES(1, "1 0,5 0 0\n"), "line 6: expected a number such as -1.5e-3 in $Nodes"},
        {V2 NODES(1, "1 \xB5 0 0\n"), "found \"\\xB5\""},
        {V2 NODES(1, "7 0 nan 0\n"), "node 7 has the coordinate nan"},
        {V2 NODES(1, "1 0 0 0\n2 0 0 0\n"), "expected the section's end"},
        {V2 NODES(2, "1 0 0 0\n1 1 0 0\n"), "have the tag 1"},
        {V2 SQUARE SQUARE, "$Nodes occurs twice"},
        {V2 SQUARE ELEMENTS(1, "1 2 0 1 2 9\n"), "has node 9"},
        {V2 SQUARE ELEMENTS(1, "1 1 2 1 1 1 2\n"), "Physical Surface"},
        {V2 SQUARE ELEMENTS(1, "1 140 0 1 2 3 4\n"), "type 140"},
        {V2 NODES(3, "1 0 0 0\n2 1 0 0\n3 0 1 1\n") TRIANGLE, "Physical Volume"},
        {V2 NAMES(1, "1 1 \"S\xFC\"\n") SQUARE TRIANGLE, "\"S\\xFC\" of physical group 1"},
    };
    struct budget budget = {.limit = 1 << 16}; /* no claim is believed */
    struct arena *arena = *state;
    arena->budget = &budget;
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct loaded loaded;
        assert_refused(arena, load(arena, cases[c][0], strlen(cases[c][0]), &loaded), cases[c][1]);
    }
    arena_release(arena);
    arena->budget = NULL;
}

static void cells_in_two_groups_count_once(void **state)
{
    const struct loaded loaded = loaded_text(
        *state,
        "$Comments\nby hand\n$EndComments\n$meshformat\r2.200000 0 8\r$endmeshformat\r" SQUARE
            ELEMENTS(3, "1 2 2 1 1 1 2 3\n2 2 2 2 1 1 2 3\n3 2 2 1 1 1 3 4\n"));
    assert_near(loaded.mesh->measure, 1, 0);
    assert_contains(loaded.mesh->warnings[0], "Doubled cells");
}

static void heights_and_empty_groups_get_warnings(void **state)
{
    const struct loaded loaded =
        loaded_text(*state, V2 NAMES(1, "1 4 \"lid\"\n")
                                NODES(6, "1 0 0 5\n2 1 0 5\n3 2 0 5\n4 2 2 5\n5 0 2 5\n6 0 1 5\n")
                                    ELEMENTS(1, "1 9 0 1 3 5 2 4 6\n"));
    assert_near(loaded.mesh->measure, 2, 0);
    assert_int_equal(loaded.mesh->warning_count, 0);
    assert_int_equal(loaded.file.patches.count, 1);
    assert_int_equal(loaded.file.warning_count, 2);
    assert_contains(loaded.file.warnings[0], "z = 5");
    assert_contains(loaded.file.warnings[1], "\"lid\"");
}

static void groups_come_from_the_entities(void **state)
{
    const struct mesh *mesh = loaded_text(*state, V4 TRIANGLE_4).mesh;
    assert_int_equal(mesh->boundary_count, 0);

    mesh = loaded_text(*state,
                       V4 "$Entities\n0 1 0 0\n5 0 0 0 1 0 0 2 -9 8 0\n$EndEntities\n" TRIANGLE_4)
               .mesh;
    assert_int_equal(mesh->boundary_count, 2);
    assert_int_equal(mesh->boundaries[0].tag, 8);
    assert_int_equal(mesh->boundaries[1].tag, 9);

    mesh =
        loaded_text(*state, V4 "$PartitionedEntities\n2 0\n0 1 0 0\n"
                               "5 1 1 1 2 0 0 0 1 0 0 1 6 0\n$EndPartitionedEntities\n" TRIANGLE_4)
            .mesh;
    assert_int_equal(mesh->boundary_count, 1);
    assert_int_equal(mesh->boundaries[0].tag, 6);
}

/* Files from other projects, if they are there, with figures that meshio and NumPy gave. */
static void sample_files_have_their_measures(void **state)
{
    static const struct {
        const char *name;
        double measure;
        int cells, facets, tagged;
    } samples[] = {
        {"firedrake_square_binary", 1, 2, 4, 4},
        {"petsc_square_bin_physnames", 1, 242, 40, 40},
        {"skfem_annulus", 0.735267103881, 98, 22, 22},
        {"firedrake_circle_in_square", 16, 232, 32, 32},
        {"skfem_tagged_gmsh4", 0.55, 80, 28, 16},
        {"skfem_cylinder_stokes", 48.4504709374, 293, 47, 0},
        {"skfem_quadratic_tri", 0.775665717076, 119, 23, 0},
        {"skfem_box", 1, 1105, 624, 312},
        {"skfem_quadratic_sphere_tet", 0.505397058897, 722, 322, 0},
        {"skfem_mixedtriquad", 0.386444076504, 88, 22, 22},
    };
    static char bytes[1 << 18];
    struct arena *arena = *state;
    for (int s = 0; s < COUNT_OF(samples); s++) {
        FILE *file = fopen(text_format(arena, "../shared/meshes/%s.msh", samples[s].name), "rb");
        if (!file) {
            skip();
            return;
        }
        const size_t size = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        const struct mesh *mesh = loaded_from(arena, bytes, size).mesh;
        assert_near(mesh->measure, samples[s].measure, 2e-12 * samples[s].measure);
        assert_int_equal(mesh->cell_count, samples[s].cells);
        assert_int_equal(mesh->facet_count, samples[s].facets);
        int tagged = 0;
        for (int b = 0; b < mesh->boundary_count; b++)
            tagged += mesh->boundaries[b].facet_count;
        assert_int_equal(tagged, samples[s].tagged);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ARENA_TEST(every_format_gives_the_same_mesh),
        ARENA_TEST(text_encodings_and_line_ends_change_nothing),
        ARENA_TEST(every_truncation_is_refused),
        ARENA_TEST(damaged_files_are_read_or_refused_cleanly),
        ARENA_TEST(every_allocation_may_fail),
        ARENA_TEST(other_files_are_refused_by_name),
        ARENA_TEST(cells_in_two_groups_count_once),
        ARENA_TEST(heights_and_empty_groups_get_warnings),
        ARENA_TEST(groups_come_from_the_entities),
        ARENA_TEST(sample_files_have_their_measures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
