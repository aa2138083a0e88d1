/* Versions of the database. Version n is what the first n scripts make, so a script that has been
 * released is never edited: a change is a new file in migrations/. */
#ifndef SERVER_STORE_MIGRATE_H
#define SERVER_STORE_MIGRATE_H

#include <sqlite3.h>
#include <stdbool.h>

enum { MIGRATE_APPLICATION_ID = 0x5341444C /* "SADL" */ };

/* Only reads. Returns an SQLite result code. An empty database is ours, at version 0. */
int migrate_inspect(sqlite3 *database, int *version, bool *ours);

/* Runs the scripts that the database has not seen: all of them, or none. Returns an SQLite result
 * code, and on failure a message to be freed with sqlite3_free(). Foreign keys must be off, so that
 * a script can rebuild a table. */
int migrate_apply(sqlite3 *database, const char *const *scripts, int count, char **message);

#endif
