/* Uploaded meshes. The file is kept as it came, beside a summary of it. */
#ifndef SERVER_STORE_MESHES_H
#define SERVER_STORE_MESHES_H

#include "server/store/store.h"

/* Inside the transaction that publishes the file. `name` may be NULL. */
int64_t meshes_add(struct store *store, const char *name, const char *owner, const char *summary);

/* Appends the mesh's document. */
bool meshes_write(struct store *store, struct buffer *out, int64_t id);

#endif
