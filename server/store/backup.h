/* A copy of the data folder at one moment, as a tar archive. A daemon may be running. */
#ifndef SERVER_STORE_BACKUP_H
#define SERVER_STORE_BACKUP_H

#include "server/store/store.h"

/* The archive appears at `path` whole and synced, or not at all. */
bool backup_write(struct store *store, const char *path);

#endif
