/* A copy of the data folder at one moment, as a tar archive. A daemon may be running. */
#ifndef SERVER_STORE_BACKUP_H
#define SERVER_STORE_BACKUP_H

#include "server/store/store.h"

struct backup_report {
    struct buffer gaps; /* a line for each thing that is missing or damaged */
    struct buffer path; /* of the archive */
};

/* Saves all that can be read, even if store_open() has failed with STORE_DAMAGED. The archive
 * appears synced, or not at all. One with gaps never replaces an earlier file, which may hold the
 * last good copy: ".incomplete" is then added to its path. */
bool backup_write(struct store *store, const char *path, struct backup_report *report);

#endif
