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
#define STORE_LOG STORE_DATABASE "-wal"

enum { OWNER_SIZE = 65 };

enum store_failure {
    STORE_FINE,
    STORE_FULL,
    STORE_LOCKED, /* another process is writing, and nothing was changed */
    STORE_DAMAGED,
    STORE_BROKEN,
};

struct store {
    char *directory;
    struct sqlite3 *database;
    int lock;           /* a descriptor, or -1 */
    int64_t allowance;  /* of stored bytes; 0 for no limit */
    int format;         /* of the database */
    bool impatient;     /* a transaction does not wait for another process's lock */
    bool damaged;       /* stays set, once damage was met */
    bool synced;        /* whether the open transaction will be */
    int changes_before; /* SQLite's count, as it began */
    enum store_failure failure;
    char message[1024]; /* of the last failure */
};

enum store_mode {
    STORE_EXISTING, /* as it is, even at an older version */
    STORE_CREATE,   /* made or migrated as needed */
    STORE_SERVE,    /* the same, and locked against other daemons */
    STORE_SALVAGE,  /* the same, even if the database has lost its latest changes */
};

/* A database that is newer, lost or damaged is refused untouched. Close the store after a failure
 * too. */
bool store_open(struct store *store, const char *directory, enum store_mode mode);
void store_close(struct store *store);

/* What is committed survives the death of the process; if `synced`, a power cut too. */
void store_begin(struct store *store, bool synced);
bool store_commit(struct store *store);

/* Records a failure, unless one is waiting. `cause` is an errno value, or 0. */
void store_fail(struct store *store, int cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same for lost or damaged data. The message goes on to say how to restore a backup. */
void store_fail_damaged(struct store *store, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Returns the failure, and makes the store usable again. Its message stays. */
enum store_failure store_take_failure(struct store *store);

#endif
