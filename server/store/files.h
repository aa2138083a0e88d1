/* The files beside the database: uploaded meshes, and jobs' fields and matrices.
 *
 * A file is written under a temporary name, synced, and then moved into place by the transaction
 * that adds its row. So every row has a whole file; what a crash leaves besides is tidied away
 * (audit.h). */
#ifndef SERVER_STORE_FILES_H
#define SERVER_STORE_FILES_H

#include "server/store/store.h"

enum file_kind { FILE_MESH, FILE_SOLUTION, FILE_SAMPLE, FILE_MATRICES, FILE_KINDS };

/* These two are thread-safe. Free the result. */
char *file_path(const struct store *store, const char *name);
char *file_path_of(const struct store *store, enum file_kind kind, int64_t id);

/* Whether an existing file, however it is named, is one that the store keeps. */
bool file_is_ours(const struct store *store, const char *path);

/* With its parents, and for this user alone. */
void file_make_directory(struct store *store, const char *path);

/* These return 0 or an errno value. */
int file_write_all(int descriptor, const void *bytes, size_t size);
int file_sync_parent(const char *path);

void files_make_folders(struct store *store);

struct found_file {
    const char *path, *name; /* the name is relative to the data folder */
    enum file_kind kind;
    int64_t id; /* 0 for a staged file */
};

/* Visits the files on the disk that have a name of the kind that we give, with or without a row. */
void files_visit(struct store *store,
                 void (*visit)(struct store *store, const struct found_file *file, void *user),
                 void *user);

/* The size that a file had when it was stored, or -1 if it has no row. */
int64_t file_recorded_bytes(struct store *store, const char *name);

/* Whether a file that has a row is missing or has another size. If so, these append sentences that
 * say which, and the cure. */
bool file_is_damaged(struct store *store, const char *name, struct buffer *message);
bool file_of_is_damaged(struct store *store, enum file_kind kind, int64_t id,
                        struct buffer *message);

/* Begin one as `struct staged_file file = {0};`. */
struct staged_file {
    char *path; /* NULL until the first write */
    int descriptor;
    int64_t bytes;
    int failure; /* the first errno value */
};

void staged_write(struct staged_file *file, const struct store *store, const void *bytes,
                  size_t size);

/* Slow, and safe on another thread. */
void staged_sync(struct staged_file *file);

/* Inside a transaction. It may be tried again if the commit fails. */
void staged_publish(struct staged_file *file, struct store *store, enum file_kind kind, int64_t id);

/* Removes the file too, unless it was published and `committed`. */
void staged_release(struct staged_file *file, bool committed);

#endif
