/* The data folder: an SQLite database, and the meshes and fields beside it. For one thread.
 *
 * Failure is sticky. After a call fails, later ones do nothing and find nothing, and the commit
 * rolls back, until store_take_failure(). So a caller checks once, at its end. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "schema/buffer.h"

#include <stdint.h>

#define STORE_DEFAULT_DIRECTORY "saddle-data"
#define STORE_DATABASE "saddle.db"

enum { OWNER_SIZE = 65 };

enum store_failure { STORE_FINE, STORE_FULL, STORE_BROKEN };

struct store {
    char *directory;
    struct sqlite3 *database;
    int lock;          /* a descriptor, or -1 */
    int64_t allowance; /* of stored bytes; 0 for no limit */
    enum store_failure failure;
    char message[512]; /* of the last failure */
};

enum store_mode {
    STORE_EXISTING, /* as it is, even at an older version */
    STORE_CREATE,   /* made or migrated as needed */
    STORE_SERVE,    /* the same, and locked against other daemons */
};

/* A database of a newer version is refused untouched. Close the store after a failure too. */
bool store_open(struct store *store, const char *directory, enum store_mode mode);
void store_close(struct store *store);

/* What is committed survives the death of the process; if `synced`, a power cut too. */
void store_begin(struct store *store, bool synced);
bool store_commit(struct store *store);

/* Records a failure, unless one is waiting. `cause` is an errno value, or 0. */
void store_fail(struct store *store, int cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Returns the failure, and makes the store usable again. Its message stays. */
enum store_failure store_take_failure(struct store *store);

#endif
