#include "server/store/meshes.h"

#include "server/store/sql.h"

int64_t meshes_add(struct store *store, const char *name, const char *owner, const char *summary)
{
    return sql_insert(
        store, "INSERT INTO meshes (name, owner, summary, created) VALUES (?, ?, ?, " SQL_NOW ")",
        VALUES(as_text(name), as_text(owner), as_text(summary)));
}

bool meshes_write(struct store *store, struct buffer *out, int64_t id)
{
    return sql_document(store, out,
                        "SELECT id, meshes.name AS name, owner, created, bytes, summary AS members "
                        "FROM meshes JOIN files ON mesh = id WHERE id = ?",
                        VALUES(as_id(id)));
}
