/* Files built into the program. A makefile adds one with `EMBEDDED += PATH`, or, to give it another
 * name, with `EMBEDDED += NAME=PATH`. */
#ifndef SCHEMA_EMBEDDED_H
#define SCHEMA_EMBEDDED_H

#include <stddef.h>

struct embedded_file {
    const char *name;  /* such as "web/index.html" */
    const char *bytes; /* followed by a NUL */
    size_t size;
};

/* Sorted by name, and ended by a NULL name. */
extern const struct embedded_file embedded_files[];

/* NULL if there is none. */
const struct embedded_file *embedded_find(const char *name);

#endif
