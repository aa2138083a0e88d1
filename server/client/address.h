/* A server's address and token, as a user gives them. */
#ifndef SERVER_CLIENT_ADDRESS_H
#define SERVER_CLIENT_ADDRESS_H

#include "schema/buffer.h"

/* Each appends the usual form, or returns what is wrong. That never quotes the text, which may hold
 * a secret. The address gets a scheme and no final slash; a token may be empty. */
const char *address_read(struct buffer *url, const char *text);
const char *address_read_token(struct buffer *token, const char *text);

/* Appends text as a value in a query. */
void address_add_value(struct buffer *url, const char *text);

#endif
