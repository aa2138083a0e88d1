/* Any bytes are refused with a message, or give a mesh. Memory stays in proportion to the file. */
#include "solver/mesh/gmsh.h"
#include "solver/mesh/mesh.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

static enum saddle_status read_mesh(struct arena *arena, const uint8_t *data, size_t size)
{
    struct gmsh_file file;
    struct mesh *mesh;
    TRY(gmsh_read(arena, data, size, &file));
    for (int i = 0; i < file.warning_count; i++)
        assert_readable(file.warnings[i]);
    TRY(gmsh_create_mesh(arena, &file, &mesh));
    for (int i = 0; i < mesh->warning_count; i++)
        assert_readable(mesh->warnings[i]);
    assert(mesh->cell_count > 0 && mesh->measure > 0 && isfinite(mesh->measure));
    return SADDLE_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct saddle_error error = {0};
    struct budget budget = {.limit = (1 << 20) + 1000 * size};
    struct arena arena = {.error = &error, .budget = &budget};
    const enum saddle_status status = read_mesh(&arena, data, size);
    if (status != SADDLE_OK)
        assert_refusal(status, &error);
    arena_release(&arena);
    return 0;
}
