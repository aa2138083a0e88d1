#include "server/http/slips.h"

#include <string.h>

#define CURE " Send the file's own bytes as the body, as curl --data-binary @FILE does."

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

const char *slip_in_sending(const struct buffer *body)
{
    const char *text = buffer_text(body);
    const char *line_end = memchr(text, '\n', body->length);
    if (line_end) {
        const bool is_form = starts_with(text, "--") && starts_with(line_end + 1, "Content-");
        return is_form ? "The body is a form with parts, as from curl -F." CURE : NULL;
    }
    const bool only_numbers = body->length > 40 && strspn(text, "0123456789.e+- ") == body->length;
    if ((starts_with(text, "$MeshFormat") && strstr(text, "$EndMeshFormat")) ||
        (strstr(text, "MeshVersionFormatted") && strstr(text, "Vertices")) || only_numbers)
        return "The mesh has lost its line breaks, which curl -d removes." CURE;
    const char *extension = strrchr(text, '.');
    if (extension && (strcasecmp(extension, ".json") == 0 || strcasecmp(extension, ".msh") == 0 ||
                      strcasecmp(extension, ".mesh") == 0))
        return "The body is the name of a file, not its contents." CURE;
    return NULL;
}
