#include "server/client/address.h"

#include <ctype.h>
#include <string.h>

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static bool is_this_machine(const char *host)
{
    const size_t length = strcspn(host, ":/#");
    return (starts_with(host, "localhost") && length == strlen("localhost")) ||
           (starts_with(host, "127.") && strspn(host, "0123456789.") == length) ||
           starts_with(host, "[::1]");
}

static void drop_ending(struct buffer *url, const char *ending)
{
    const size_t length = strlen(ending);
    while (url->length > length && strcmp(url->text + url->length - length, ending) == 0)
        buffer_truncate(url, url->length - length);
}

const char *address_read(struct buffer *url, const char *text)
{
    const char *scheme_end = strstr(text, "://");
    const char *host = scheme_end ? scheme_end + strlen("://") : text;
    if (strpbrk(text, "@?"))
        return "--server takes only an address, with no name, password or query. Put the token "
               "in the variable SADDLE_TOKEN.";
    if ((scheme_end && !starts_with(text, "http://") && !starts_with(text, "https://")) ||
        strcspn(host, ":/#") == 0)
        return "--server takes an address such as https://saddle.example.org or localhost:8080.";
    /* The token crosses a network in the clear only if the user has written http. */
    if (!scheme_end)
        buffer_add(url, is_this_machine(host) ? "http://" : "https://");
    buffer_append(url, text, strcspn(text, "#")); /* it may be copied from the page */
    drop_ending(url, "/");
    drop_ending(url, "/v1");
    return NULL;
}

const char *address_read_token(struct buffer *token, const char *text)
{
    static const char spaces[] = " \t\r\n";
    text += strspn(text, spaces);
    size_t length = 0;
    while (isgraph((unsigned char)text[length]))
        length++;
    if (text[length + strspn(text + length, spaces)] != '\0')
        return "SADDLE_TOKEN has a space or a strange character in it. Set it to the one word "
               "that `saddle token add` printed.";
    buffer_append(token, text, length);
    return NULL;
}

void address_add_value(struct buffer *url, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        buffer_printf(url, isalnum(*at) ? "%c" : "%%%02X", *at);
}
