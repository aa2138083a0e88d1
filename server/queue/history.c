#include "server/queue/history.h"

#include <stdlib.h>
#include <string.h>

struct history *history_create(void)
{
    struct history *history = must_reallocate(NULL, sizeof *history);
    *history = (struct history){.references = 1};
    return history;
}

struct history *history_share(struct history *history)
{
    history->references++;
    return history;
}

void history_release(struct history *history)
{
    if (history && --history->references == 0) {
        buffer_release(&history->lines);
        free(history);
    }
}

void history_add(struct history *history, const char *name, const cJSON *data)
{
    buffer_printf(&history->lines, "%s ", name);
    json_write(&history->lines, data);
    buffer_add(&history->lines, "\n");
}

bool history_next(const struct buffer *lines, size_t *offset, struct event *event)
{
    if (*offset >= lines->length)
        return false;
    const char *line = lines->text + *offset;
    const char *space = memchr(line, ' ', lines->length - *offset);
    const char *end = memchr(line, '\n', lines->length - *offset);
    if (!space || !end || end < space)
        return false;
    *event = (struct event){line, space + 1, (int)(space - line), (int)(end - space - 1)};
    *offset += (size_t)(end - line) + 1;
    return true;
}
