/* `saddle examples`: the specs that are built into the program. */
#include "schema/fields.h"
#include "schema/spec.h"
#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/cli/terminal.h"

#include <stdlib.h>

int examples_main(int argc, char **argv)
{
    bool schema = false;
    const struct option_rule options[] = {
        {"schema", NULL, "Print the JSON Schema of a spec instead", .flag = &schema},
        {0},
    };
    const struct usage usage = {"examples [NAME] [--schema]",
                                "Lists the example specs, or prints one, to be piped into "
                                "`saddle solve -`.",
                                options, 0, 1};
    const char *wanted = options_parse(&usage, argc, argv) ? argv[1] : NULL;
    cJSON *document = schema ? spec_schema() : spec_examples();
    struct buffer out = {0};
    if (schema)
        json_write_indented(&out, document);
    for (const cJSON *example = schema ? NULL : document->child; example; example = example->next) {
        const char *name = json_get_string(example, "name");
        if (!wanted)
            buffer_printf(&out, "%-34s %s\n", name, json_get_string(example, "title"));
        else if (names_agree(name, wanted))
            json_write_indented(&out, json_get(example, "spec"));
    }
    cJSON_Delete(document);
    if (wanted && !out.length) {
        terminal_say("there is no example \"%s\". `saddle examples` lists them.", wanted);
        return EXIT_BAD_INPUT;
    }
    return terminal_print(&out) ? EXIT_SUCCESS : EXIT_FAILURE;
}
