/* Access tokens: 32 random bytes, of which only a hash is stored. One for each name. */
#ifndef SERVER_STORE_TOKENS_H
#define SERVER_STORE_TOKENS_H

#include "server/store/store.h"

enum { TOKEN_SIZE = 80, DIGEST_SIZE = 65 };

struct account {
    char name[OWNER_SIZE];
    bool admin;
};

/* Each is a transaction of its own. Both return false if the name is taken, or unknown. */
bool tokens_add(struct store *store, const struct account *account, char token[TOKEN_SIZE]);
bool tokens_revoke(struct store *store, const char *name);

bool tokens_exist(struct store *store);
bool tokens_find(struct store *store, const char *token, struct account *account);

/* Appends a line for each token: the name, the role and when it was made. */
void tokens_list(struct store *store, struct buffer *out);

/* SHA-256, in hex. */
void digest_of(const void *bytes, size_t size, char digest[DIGEST_SIZE]);

#endif
