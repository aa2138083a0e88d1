/* Which format a table is wanted in. */
#ifndef SERVER_HTTP_NEGOTIATE_H
#define SERVER_HTTP_NEGOTIATE_H

#include "server/http/request.h"
#include "server/table/table.h"

/* By `?format=`, else by Accept, else JSON. Returns false, having replied, if none will do. */
bool negotiate_format(struct request *request, enum table_format *format);

#endif
