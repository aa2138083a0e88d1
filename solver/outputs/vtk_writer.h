/* Streams the text and the compressed binary arrays of a VTK XML file, in bounded memory.
 * After a failure every call does nothing, and vtk_finish() reports it. */
#ifndef SOLVER_OUTPUTS_VTK_WRITER_H
#define SOLVER_OUTPUTS_VTK_WRITER_H

#include "solver/base/arena.h"

struct vtk_writer;

/* Writes the opening VTKFile tag. */
enum saddle_status vtk_begin(struct arena *arena, const struct saddle_monitor *monitor,
                             const char *type, struct vtk_writer **result);

void vtk_text(struct vtk_writer *writer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

struct vtk_array {
    const char *name, *type;
    int components;
    size_t bytes;
    /* Hands exactly that many bytes to vtk_put(). It may be called twice. */
    void (*produce)(void *context);
    void *context;
};

void vtk_array(struct vtk_writer *writer, const struct vtk_array *array);
void vtk_put(struct vtk_writer *writer, const void *bytes, size_t size);

enum saddle_status vtk_finish(struct vtk_writer *writer);

#endif
