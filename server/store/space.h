/* Room on the disk.
 *
 * Deleting from a database takes a little space. So a small file is kept in reserve and given up
 * when the disk is full, and nothing new is accepted until it is back. */
#ifndef SERVER_STORE_SPACE_H
#define SERVER_STORE_SPACE_H

#include "server/store/store.h"

/* The bytes of the database's rows, the meshes and the fields. */
int64_t space_used(struct store *store);

/* The bytes for which both the disk and the allowance have room. */
int64_t space_left(struct store *store);

/* Fails the store with STORE_FULL unless the disk and the allowance have room for `bytes` more. */
bool space_require(struct store *store, int64_t bytes);

/* Gives up the reserve if the disk is full. */
void space_free_reserve(struct store *store);

/* Whether an errno value means that there is no room. */
bool space_ran_out(int cause);

#endif
