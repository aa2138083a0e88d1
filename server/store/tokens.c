#include "server/store/tokens.h"

#include "server/store/sql.h"

#include <sodium.h>
#include <string.h>

enum { SECRET_BYTES = 32 };

void digest_of(const void *bytes, size_t size, char digest[DIGEST_SIZE])
{
    unsigned char hash[crypto_hash_sha256_BYTES];
    crypto_hash_sha256(hash, bytes, size);
    sodium_bin2hex(digest, DIGEST_SIZE, hash, sizeof hash);
}

bool tokens_add(struct store *store, const struct account *account, char token[TOKEN_SIZE])
{
    unsigned char secret[SECRET_BYTES];
    randombytes_buf(secret, sizeof secret);
    const int prefix = snprintf(token, TOKEN_SIZE, "saddle_");
    sodium_bin2hex(token + prefix, TOKEN_SIZE - (size_t)prefix, secret, sizeof secret);
    char hash[DIGEST_SIZE];
    digest_of(token, strlen(token), hash);

    store_begin(store, true);
    const int added =
        sql_run(store,
                "INSERT INTO tokens (name, hash, admin, created) VALUES (?, ?, ?, " SQL_NOW
                ") ON CONFLICT (name) DO NOTHING",
                VALUES(as_text(account->name), as_text(hash), as_integer(account->admin)));
    return store_commit(store) && added;
}

bool tokens_revoke(struct store *store, const char *name)
{
    store_begin(store, true);
    const int removed = sql_run(store, "DELETE FROM tokens WHERE name = ?", VALUES(as_text(name)));
    return store_commit(store) && removed;
}

bool tokens_exist(struct store *store)
{
    /* Asked in the negative, so that a failing database keeps the door shut. */
    return !sql_integer(store, "SELECT NOT EXISTS (SELECT 1 FROM tokens)", NULL);
}

bool tokens_find(struct store *store, const char *token, struct account *account)
{
    /* The time that comparing hashes takes tells nothing of use about a token. */
    char hash[DIGEST_SIZE];
    digest_of(token, strlen(token), hash);
    sqlite3_stmt *row =
        sql_query(store, "SELECT name, admin FROM tokens WHERE hash = ?", VALUES(as_text(hash)));
    const bool found = sql_next(store, row);
    if (found) {
        snprintf(account->name, sizeof account->name, "%s", sql_column_text(row, 0));
        account->admin = sqlite3_column_int(row, 1);
    }
    sqlite3_reset(row);
    return found;
}

void tokens_list(struct store *store, struct buffer *out)
{
    sqlite3_stmt *row = sql_query(
        store, "SELECT name, iif(admin, 'admin', 'user'), created FROM tokens ORDER BY name", NULL);
    while (sql_next(store, row))
        buffer_printf(out, "%s\t%s\t%s\n", sql_column_text(row, 0), sql_column_text(row, 1),
                      sql_column_text(row, 2));
}
