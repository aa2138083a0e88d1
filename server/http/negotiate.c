#include "server/http/negotiate.h"

#include "server/http/reply.h"
#include "solver/base/status.h"

#include <stdlib.h>
#include <string.h>

enum { RANGE_SIZE = 128 };

/* What an Accept header says of one format. The most specific range that covers it counts. */
struct preference {
    enum coverage { UNNAMED, AS_ANYTHING, BY_TYPE, BY_SUBTYPE } coverage;
    double weight;
    int place; /* of that range in the header */
};

/* A subtype counts alone, since LaTeX and Markdown each go by several media types. */
static enum coverage coverage_of(const char *range, enum table_format format)
{
    const char *slash = strchr(range, '/');
    if (!slash)
        return UNNAMED;
    if (strcmp(range, "*/*") == 0)
        return AS_ANYTHING;
    if (strcmp(slash, "/*") == 0)
        return strncasecmp(range, table_formats[format].media_type, (size_t)(slash - range) + 1) ==
                       0
                   ? BY_TYPE
                   : UNNAMED;
    const char *subtype = slash + (strncasecmp(slash, "/x-", strlen("/x-")) ? 1 : strlen("/x-"));
    enum table_format named = TABLE_TEXT;
    const bool known = strcasecmp(subtype, "plain") == 0 || table_format_find(subtype, &named);
    return known && named == format ? BY_SUBTYPE : UNNAMED;
}

/* Of a range such as "text/csv; q=0.5". */
static double weight_of(const char *range)
{
    for (const char *at = range; (at = strchr(at, ';'));) {
        at += 1 + strspn(at + 1, " \t");
        if (strncasecmp(at, "q=", strlen("q=")) == 0)
            return strtod(at + strlen("q="), NULL);
    }
    return 1;
}

static struct preference preference_for(const char *accept, enum table_format format)
{
    struct preference found = {0};
    for (int place = 0; accept && *(accept += strspn(accept, ", \t")); place++) {
        const size_t length = strcspn(accept, ",");
        char range[RANGE_SIZE];
        snprintf(range, sizeof range, "%.*s", (int)length, accept);
        const double weight = weight_of(range);
        range[strcspn(range, "; \t")] = '\0';
        const enum coverage coverage = coverage_of(range, format);
        if (coverage > found.coverage)
            found = (struct preference){coverage, weight, place};
        accept += length;
    }
    return found;
}

static bool is_preferred(struct preference one, struct preference other)
{
    if (one.weight != other.weight)
        return one.weight > other.weight;
    return one.coverage != other.coverage ? one.coverage > other.coverage : one.place < other.place;
}

/* A format that the header passes over will do if none is asked for, but not one that it refuses.
 */
static bool find_accepted(const char *accept, enum table_format *best)
{
    static const enum table_format order[] = {TABLE_JSON, TABLE_CSV, TABLE_TEXT, TABLE_MARKDOWN,
                                              TABLE_LATEX};
    struct preference most = {.weight = -1};
    for (int i = 0; i < COUNT_OF(order); i++) {
        const struct preference preference = preference_for(accept, order[i]);
        const bool refused = preference.coverage != UNNAMED && !(preference.weight > 0);
        if (!refused && is_preferred(preference, most)) {
            most = preference;
            *best = order[i];
        }
    }
    return most.weight >= 0;
}

bool negotiate_format(struct request *request, enum table_format *format)
{
    const char *name = request_parameter(request, "format");
    if (!name && !find_accepted(request_header(request, "Accept"), format))
        reply_problem(request, PROBLEM_NOT_ACCEPTABLE,
                      "Accept refuses every format of a table. Allow application/json, text/csv, "
                      "text/markdown, application/x-latex or text/plain.");
    else if (name && !table_format_find(name, format))
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`format` must be json, csv, markdown, latex or table, not \"%.40s\".", name);
    return !request->response;
}
