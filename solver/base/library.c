#include "solver/base/library.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

static void *open_library(const char *name, int version)
{
    char file[64];
    snprintf(file, sizeof file, "lib%s.so.%d", name, version);
    return dlopen(file, RTLD_NOW | RTLD_LOCAL);
}

void *library_find(const char *name, int version, const char *symbol)
{
    void *library = open_library(name, version);
    return library ? dlsym(library, symbol) : NULL;
}

enum saddle_status library_load(const char *name, int version, const char *const *symbols,
                                int count, void *functions, struct saddle_error *error)
{
    void *library = open_library(name, version);
    for (int s = 0; s < count; s++) {
        void *function = library ? dlsym(library, symbols[s]) : NULL;
        if (!function)
            return FAIL(error, SADDLE_MISSING_LIBRARY,
                        "A library did not load (%s). Install the package lib%s%d.", dlerror(),
                        name, version);
        memcpy((char *)functions + s * sizeof function, &function, sizeof function);
    }
    return SADDLE_OK;
}
