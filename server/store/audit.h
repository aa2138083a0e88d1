/* Comparing the data folder with its database, before either is changed. Whatever is missing, these
 * delete nothing that a user stored. */
#ifndef SERVER_STORE_AUDIT_H
#define SERVER_STORE_AUDIT_H

#include "server/store/store.h"

/* Whether the database has a log that is not empty. */
bool audit_has_log(const struct store *store);

/* Before the database is opened: fails if it is missing or empty in a folder that has been used. */
void audit_database_exists(struct store *store);

/* Reads the whole database, and fails if it is damaged. */
void audit_database_is_sound(struct store *store);

/* Whether the folder shows changes that the database lacks. */
bool audit_finds_lost_changes(struct store *store);

/* Makes the folders, and removes what a crash has left. Other files without a row move to orphans/:
 * with `changes_lost`, all of them. Logs those, and each file that is missing or cut short. */
void audit_tidy(struct store *store, bool changes_lost);

#endif
