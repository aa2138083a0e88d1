#include "server/http/access.h"

#include "server/http/reply.h"
#include "server/http/routes.h"

#include <arpa/inet.h>
#include <sodium.h>
#include <string.h>

enum { HOST_SIZE = 256, CREDENTIALS_SIZE = 512 };

/* Whether a Host header names this machine in a way that no one else's DNS can. Any port will do,
 * since an SSH tunnel changes it. */
static bool names_loopback(const char *host)
{
    const size_t length = *host == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    if (length >= HOST_SIZE || length > strlen(host))
        return false;
    const char *port = host + length + (host[length] == ':');
    if (port[strspn(port, "0123456789")] != '\0')
        return false;
    char name[HOST_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    struct in_addr address;
    return strcasecmp(name, "localhost") == 0 || strcmp(name, "[::1]") == 0 ||
           (inet_pton(AF_INET, name, &address) == 1 &&
            ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET);
}

static bool is_own_origin(const char *origin, const char *host)
{
    const char *rest = strstr(origin, "://");
    return rest && host && strncasecmp(origin, "http", strlen("http")) == 0 &&
           strcasecmp(rest + strlen("://"), host) == 0;
}

static bool asks_for_tokens(const struct server *server)
{
    return !server->on_loopback || tokens_exist(server->store);
}

bool access_check_site(struct request *request)
{
    const char *host = request->host.text;
    const char *origin = request_header(request, "Origin");
    request->login = asks_for_tokens(request->server);

    /* A site can point its own name at 127.0.0.1. With tokens that gains it nothing, and then the
     * server may go by any name, as it does behind a proxy. */
    if (!request->login && host && !names_loopback(host))
        reply_problem(request, PROBLEM_FOREIGN_SITE,
                      "A server without tokens answers only to the Host localhost, 127.0.0.1 or "
                      "[::1]. To reach it by another name, add a token with `saddle token add`.");
    else if (origin && !is_own_origin(origin, host))
        reply_problem(request, PROBLEM_FOREIGN_SITE,
                      "Pages of other sites may not use this server: Origin differs from Host. A "
                      "proxy must pass the Host header on unchanged.");
    return !request->response;
}

/* What follows this scheme in the header, or NULL. */
static const char *credentials_of(const char *header, const char *scheme)
{
    const size_t length = strlen(scheme);
    const bool matches =
        header && strncasecmp(header, scheme, length) == 0 && header[length] == ' ';
    return matches ? header + length + strspn(header + length, " ") : NULL;
}

/* Of NAME:PASSWORD in base64. The name is not looked at, since a token has its own. */
static const char *password_of(const char *basic, char decoded[CREDENTIALS_SIZE])
{
    size_t length;
    if (sodium_base642bin((unsigned char *)decoded, CREDENTIALS_SIZE - 1, basic, strlen(basic), " ",
                          &length, NULL, sodium_base64_VARIANT_ORIGINAL) != 0)
        return NULL;
    decoded[length] = '\0';
    const char *colon = strchr(decoded, ':');
    return colon ? colon + 1 : NULL;
}

/* UM-Bridge's clients cannot set a header, but send what stands in their URL as Basic credentials.
 */
static bool find_caller(const struct request *request, struct account *account)
{
    const char *header = request_header(request, "Authorization");
    const char *basic = route_is_umbridge(request->route) ? credentials_of(header, "Basic") : NULL;
    char decoded[CREDENTIALS_SIZE], token[TOKEN_SIZE];
    const char *start = basic ? password_of(basic, decoded) : credentials_of(header, "Bearer");
    if (!start)
        return false;
    snprintf(token, sizeof token, "%.*s", (int)strcspn(start, " \t"), start);
    return tokens_find(request->server->store, token, account);
}

bool access_check_token(struct request *request)
{
    const char *header = request_header(request, "Authorization");
    if (!request->login)
        request->caller = (struct account){.name = ACCESS_LOCAL_USER, .admin = true};
    else if (find_caller(request, &request->caller))
        return true;
    else if (route_is_umbridge(request->route))
        reply_problem(request, PROBLEM_UNAUTHORIZED,
                      "The token is missing, unknown or revoked. Give it as the password in the "
                      "model's URL: https://NAME:TOKEN@HOST/v1/jobs/ID/umbridge.");
    else if (!header)
        reply_problem(request, PROBLEM_UNAUTHORIZED,
                      "This server needs the header `Authorization: Bearer TOKEN`. Its "
                      "administrator makes a token with `saddle token add NAME`.");
    else
        reply_problem(request, PROBLEM_UNAUTHORIZED,
                      "The token is unknown or revoked. Send it as `Authorization: Bearer TOKEN`, "
                      "or ask the server's administrator for a new one.");
    return !request->response;
}

bool access_is_current(const struct request *request)
{
    struct account account;
    return !asks_for_tokens(request->server) || find_caller(request, &account);
}

bool access_check_record(struct request *request)
{
    char owner[OWNER_SIZE];
    const struct record record = request->record;
    if (!record.id)
        return true;
    if (!record_find(request->server->store, record, owner))
        reply_no_such(request, record);
    else if (request->route->role == ROLE_OWNER && !request->caller.admin &&
             strcmp(owner, request->caller.name) != 0)
        reply_problem(request, PROBLEM_FORBIDDEN,
                      "This %s belongs to %s. Only its owner or an admin may cancel or delete it.",
                      record_noun(record.kind), owner);
    return !request->response;
}
