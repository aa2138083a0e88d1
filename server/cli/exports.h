/* The files that `saddle solve` writes for --vtu and --matrices, whether the job runs here or on a
 * server. An earlier file stays until the new one is whole. */
#ifndef SERVER_CLI_EXPORTS_H
#define SERVER_CLI_EXPORTS_H

#include "schema/json.h"
#include "server/store/tar.h"
#include "solver/outputs/matrices.h"

struct export_file {
    FILE *stream;
    struct buffer path;
    struct buffer unfinished; /* its path meanwhile; empty for a pipe, a device or a link */
    bool whole;
    int failure; /* the first errno value */
};

/* Begin them as `struct exports exports = {0};`. */
struct exports {
    struct export_file vtu, matrices[MATRIX_FILES];
    const char *new_folder; /* if one was made for the matrices */
    struct tar_reader archive;
};

/* Either path may be NULL. On failure this says why, and leaves nothing behind. */
bool exports_open(struct exports *exports, const char *vtu, const char *matrices);

/* The next bytes of the VTU file, or of the matrices' archive. False if they cannot be stored. */
bool exports_take_vtu(void *exports, const void *bytes, size_t size);
bool exports_take_matrices(void *exports, const void *bytes, size_t size);

/* Puts in place what is whole; the caller says whether all of the VTU file has come. A file that
 * could not be written fails the `result`, which may be NULL. */
void exports_close(struct exports *exports, bool has_whole_vtu, cJSON *result);

#endif
