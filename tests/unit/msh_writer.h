/* Writes a mesh as an MSH file, to test the reader with. Node tags have gaps and run backwards
 * through the file, which also has sections to skip. */
#ifndef TESTS_UNIT_MSH_WRITER_H
#define TESTS_UNIT_MSH_WRITER_H

#include "solver/base/text.h"

struct msh_style {
    int version; /* 2 or 4 */
    bool binary, big_endian;
    bool narrow;     /* counts of 4 bytes in version 4 */
    bool parametric; /* nodes carry coordinates on their entity too */
};

struct text msh_write(struct arena *arena, const struct saddle_mesh *mesh, struct msh_style style);

#endif
