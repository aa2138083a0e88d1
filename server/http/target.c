#include "server/http/target.h"

#include "server/http/clients.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Appends a name or a value and a NUL. A %00 ends it. */
static void add_decoded(struct buffer *out, const char *text, const char *end)
{
    while (text < end) {
        char byte = *text == '+' ? ' ' : *text;
        text++;
        if (byte == '%' && end - text >= 2 && isxdigit((unsigned char)text[0]) &&
            isxdigit((unsigned char)text[1])) {
            byte = (char)strtol((const char[]){text[0], text[1], '\0'}, NULL, 16);
            text += 2;
        }
        if (!byte)
            break;
        buffer_append(out, &byte, 1);
    }
    buffer_append(out, "", 1);
}

void *target_take_query(void *user, const char *target, struct MHD_Connection *connection)
{
    (void)user;
    struct client *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    buffer_release(&client->query);
    char *mark = target ? strchr(target, '?') : NULL;
    if (!mark || !mark[1])
        return NULL;
    for (const char *name = mark + 1; *name;) {
        const char *equals = name + strcspn(name, "=&"), *end = name + strcspn(name, "&");
        add_decoded(&client->query, name, equals);
        add_decoded(&client->query, equals + (equals < end), end);
        name = end + (*end == '&');
    }
    /* The text lies in the library's read buffer, which it is about to cut up itself. */
    mark[1] = '\0';
    return NULL;
}

void target_read(struct request *request, const char *target)
{
    const char *host = request_header(request, "Host");
    size_t length = host ? strlen(host) : 0;
    if (strncasecmp(target, "http://", strlen("http://")) == 0 ||
        strncasecmp(target, "https://", strlen("https://")) == 0) {
        host = strchr(target, '/') + strlen("//");
        length = strcspn(host, "/");
        target = host[length] ? host + length : "/";
    }
    request->path = target;
    if (host)
        buffer_append(&request->host, host, length);
}

const char *target_next_value(const struct request *request, const char *name, size_t *offset)
{
    const struct buffer *query = &request->client->query;
    while (*offset < query->length) {
        const char *key = query->text + *offset, *value = key + strlen(key) + 1;
        *offset = (size_t)(value - query->text) + strlen(value) + 1;
        if (strcasecmp(key, name) == 0)
            return value;
    }
    return NULL;
}
