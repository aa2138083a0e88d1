/* The number of synced commits, kept in the database and copied to a file beside it.
 *
 * A database whose log was deleted or cut short looks whole, only older. The copy is written after
 * the commit, so it is never ahead unless changes were lost. Losing the copy harms nothing. */
#ifndef SERVER_STORE_COMMITS_H
#define SERVER_STORE_COMMITS_H

#include "server/store/store.h"

#define COMMITS_FILE "commits"

/* Inside a transaction: counts it. */
void commits_count(struct store *store);

/* Each is 0 if it is not recorded. */
int64_t commits_in_database(struct store *store);
int64_t commits_in_file(const struct store *store);

void commits_copy_to_file(struct store *store);

#endif
