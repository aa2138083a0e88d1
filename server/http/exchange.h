/* The life of a request, as the library's callbacks: headers, body, handler, answer, log. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include <microhttpd.h>

enum MHD_Result exchange_step(void *server, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **context);

void exchange_complete(void *server, struct MHD_Connection *connection, void **context,
                       enum MHD_RequestTerminationCode code);

#endif
