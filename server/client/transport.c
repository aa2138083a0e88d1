#include "server/client/transport.h"

#include "solver/base/library.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>

enum {
    CURL_ABI = 4,
    CONNECT_SECONDS = 15,
    SILENT_SECONDS = 90, /* longer than a request waits, or the check of a study takes */
    ANSWER_MAX_BYTES = 256 << 20,
};

#define FUNCTIONS(X)                                                                               \
    X(easy_init)                                                                                   \
    X(easy_reset)                                                                                  \
    X(easy_setopt)                                                                                 \
    X(easy_perform)                                                                                \
    X(easy_getinfo) X(easy_strerror) X(easy_cleanup) X(slist_append) X(slist_free_all)
#define POINTER(name) __typeof__(curl_##name) *(name);
#define SYMBOL(name) "curl_" #name,

struct transport {
    struct {
        FUNCTIONS(POINTER)
    } call;
    CURL *handle;

    /* Of the request that is running. */
    struct round_trip *trip;
    struct buffer text;
    int64_t received;
    bool stopped;
};

#define SET(transport, option, value)                                                              \
    (transport)->call.easy_setopt((transport)->handle, CURLOPT_##option, value)

enum saddle_status transport_open(struct transport **transport, struct saddle_error *error)
{
    static const char *const symbols[] = {FUNCTIONS(SYMBOL)};
    struct transport opened = {0};
    TRY(library_load("curl", CURL_ABI, symbols, COUNT_OF(symbols), &opened.call, error));
    opened.handle = opened.call.easy_init();
    if (!opened.handle)
        return FAIL(error, SADDLE_MISSING_LIBRARY, "libcurl could not start.");
    *transport = must_reallocate(NULL, sizeof opened);
    **transport = opened;
    return SADDLE_OK;
}

void transport_close(struct transport *transport)
{
    if (transport)
        transport->call.easy_cleanup(transport->handle);
    free(transport);
}

static long status_of(const struct transport *transport)
{
    long status = 0;
    transport->call.easy_getinfo(transport->handle, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

static size_t on_bytes(char *bytes, size_t one, size_t size, void *user)
{
    (void)one;
    struct transport *transport = user;
    struct round_trip *trip = transport->trip;
    const long status = status_of(transport);
    if (!trip->take || status / 100 != 2) {
        buffer_append(&transport->text, bytes, size);
        return transport->text.length <= ANSWER_MAX_BYTES ? size : 0;
    }
    /* A proxy may ignore the range, and send again what has been taken. */
    const int64_t repeated = status == 206 ? 0 : trip->taken - transport->received;
    transport->received += (int64_t)size;
    if (repeated >= (int64_t)size)
        return size;
    trip->taken += (int64_t)size - repeated;
    transport->stopped = !trip->take(trip->user, bytes + repeated, size - (size_t)repeated);
    return transport->stopped ? 0 : size;
}

static int on_progress(void *user, curl_off_t to_receive, curl_off_t received, curl_off_t to_send,
                       curl_off_t sent)
{
    (void)to_receive, (void)received;
    struct transport *transport = user;
    struct round_trip *trip = transport->trip;
    transport->stopped |= !trip->tick(trip, to_send ? (double)sent / (double)to_send : 0);
    return transport->stopped;
}

static void add_header(const struct transport *transport, struct curl_slist **headers,
                       const char *start, const char *value)
{
    struct buffer line = {0};
    buffer_printf(&line, "%s%s", start, value);
    *headers = transport->call.slist_append(*headers, line.text);
    if (!*headers)
        abort_out_of_memory();
    buffer_release(&line);
}

static struct curl_slist *headers_of(const struct transport *transport)
{
    const struct round_trip *trip = transport->trip;
    struct curl_slist *headers = NULL;
    char range[32];
    snprintf(range, sizeof range, "%lld-", (long long)trip->taken);
    if (*trip->token)
        add_header(transport, &headers, "Authorization: Bearer ", trip->token);
    if (trip->key)
        add_header(transport, &headers, "Idempotency-Key: ", trip->key);
    if (trip->body)
        add_header(transport, &headers, "Content-Type: ", "application/octet-stream");
    if (trip->taken)
        add_header(transport, &headers, "Range: bytes=", range);
    return headers;
}

/* libcurl reads the variables for proxies itself, but leaves these to its caller. */
static void choose_certificates(const struct transport *transport)
{
    const char *bundle = getenv("CURL_CA_BUNDLE");
    bundle = bundle && *bundle ? bundle : getenv("SSL_CERT_FILE");
    if (bundle && *bundle) {
        SET(transport, CAINFO, bundle);
        SET(transport, PROXY_CAINFO, bundle);
    }
}

/* Redirections are not followed, so the token goes to no other place. */
static void set_options(struct transport *transport, struct curl_slist *headers)
{
    _Static_assert(sizeof transport->trip->reason >= CURL_ERROR_SIZE, "libcurl fills it");
    struct round_trip *trip = transport->trip;
    SET(transport, URL, trip->url);
    SET(transport, HTTPHEADER, headers);
    SET(transport, USERAGENT, "saddle/" SADDLE_VERSION);
    SET(transport, ERRORBUFFER, trip->reason);
    SET(transport, CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    SET(transport, LOW_SPEED_LIMIT, 1L);
    SET(transport, LOW_SPEED_TIME, (long)SILENT_SECONDS);
    SET(transport, WRITEFUNCTION, on_bytes);
    SET(transport, WRITEDATA, transport);
    SET(transport, NOPROGRESS, 0L);
    SET(transport, XFERINFOFUNCTION, on_progress);
    SET(transport, XFERINFODATA, transport);
    if (trip->body) {
        SET(transport, POSTFIELDSIZE_LARGE, (curl_off_t)trip->body->length);
        SET(transport, POSTFIELDS, buffer_text(trip->body));
    }
    choose_certificates(transport);
}

static enum trip_end end_of(CURLcode code)
{
    switch (code) {
    case CURLE_OK:
        return TRIP_ANSWERED;
    case CURLE_COULDNT_RESOLVE_PROXY:
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_COULDNT_CONNECT:
    case CURLE_SSL_CONNECT_ERROR:
    case CURLE_OPERATION_TIMEDOUT:
    case CURLE_PROXY:
        return TRIP_UNREACHABLE;
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        return TRIP_UNTRUSTED;
    case CURLE_URL_MALFORMAT:
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WRITE_ERROR:
        return TRIP_IMPOSSIBLE;
    default:
        return TRIP_DROPPED;
    }
}

void transport_run(struct transport *transport, struct round_trip *trip)
{
    transport->trip = trip;
    transport->received = 0;
    transport->stopped = false;
    struct curl_slist *headers = headers_of(transport);
    set_options(transport, headers);
    const CURLcode code = transport->call.easy_perform(transport->handle);

    trip->end = transport->stopped ? TRIP_STOPPED : end_of(code);
    trip->status = status_of(transport);
    cJSON_Delete(trip->answer);
    trip->answer = json_parse(buffer_text(&transport->text), transport->text.length);
    char *elsewhere = NULL;
    transport->call.easy_getinfo(transport->handle, CURLINFO_REDIRECT_URL, &elsewhere);
    if (code == CURLE_OK)
        snprintf(trip->reason, sizeof trip->reason, "%s", elsewhere ? elsewhere : "");
    else if (!*trip->reason)
        snprintf(trip->reason, sizeof trip->reason, "%s", transport->call.easy_strerror(code));

    transport->call.easy_reset(transport->handle);
    transport->call.slist_free_all(headers);
    buffer_release(&transport->text);
}
