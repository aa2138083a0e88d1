#include "server/http/negotiate.h"

#include "server/http/reply.h"

#include <stdlib.h>
#include <string.h>

enum { RANGE_SIZE = 128 };

/* One range of an Accept header, such as "text/csv;q=0.5". Returns its weight, or 0 if it names no
 * format. Only the subtype counts, since LaTeX and Markdown each go by several media types. */
static double weigh_range(char *range, enum table_format *format)
{
    const char *weight = strstr(range, "q=");
    const double value = weight ? strtod(weight + strlen("q="), NULL) : 1;
    char *subtype = strchr(range, '/');
    if (!subtype)
        return 0;
    subtype += strncasecmp(subtype, "/x-", strlen("/x-")) == 0 ? strlen("/x-") : 1;
    subtype[strcspn(subtype, "; ")] = '\0';
    if (strcasecmp(subtype, "plain") == 0) {
        *format = TABLE_TEXT;
        return value;
    }
    return table_format_find(subtype, format) ? value : 0;
}

static enum table_format best_accepted(const char *accept)
{
    enum table_format best = TABLE_JSON, format = TABLE_JSON;
    double best_weight = 0;
    while (accept && *accept) {
        const size_t length = strcspn(accept, ",");
        char range[RANGE_SIZE];
        snprintf(range, sizeof range, "%.*s", (int)length, accept);
        const double weight = weigh_range(range, &format);
        if (weight > best_weight) {
            best = format;
            best_weight = weight;
        }
        accept += length + (accept[length] == ',');
    }
    return best;
}

bool negotiate_format(struct request *request, enum table_format *format)
{
    const char *name = request_parameter(request, "format");
    if (!name)
        *format = best_accepted(request_header(request, "Accept"));
    else if (!table_format_find(name, format))
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`format` must be json, csv, markdown, latex or table, not \"%.40s\".", name);
    return !request->response;
}
