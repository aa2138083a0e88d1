/* saddle token: adds, lists and revokes access tokens. A running daemon sees the change at once. */
#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/store/tokens.h"
#include "solver/base/text.h"

#include <stdlib.h>
#include <string.h>

static bool is_good_name(const char *name)
{
    const size_t length = strlen(name);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)name[i] < ' ' || name[i] == '\x7f')
            return false;
    return length > 0 && length < OWNER_SIZE && name[0] != ' ' && name[length - 1] != ' ' &&
           text_is_valid(name, length);
}

static int add_token(struct store *store, const char *name, bool admin)
{
    struct account account = {.admin = admin};
    snprintf(account.name, sizeof account.name, "%s", name);
    char token[TOKEN_SIZE];
    if (tokens_add(store, &account, token))
        return puts(token) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
    return store->failure ? EXIT_FAILURE
                          : command_fail(EXIT_BAD_INPUT,
                                         "%s has a token already. To replace it, revoke it first; "
                                         "the jobs stay theirs",
                                         name);
}

static int list_tokens(struct store *store)
{
    struct buffer lines = {0};
    tokens_list(store, &lines);
    fputs(buffer_text(&lines), stdout);
    buffer_release(&lines);
    return EXIT_SUCCESS;
}

static int revoke_token(struct store *store, const char *name)
{
    if (!tokens_revoke(store, name) && !store->failure)
        return command_fail(EXIT_BAD_INPUT, "%s has no token. `saddle token list` shows who has",
                            name);
    if (!tokens_exist(store))
        fputs("That was the last token: a server on loopback now asks for none, and a server on "
              "another address admits nobody.\n",
              stderr);
    return EXIT_SUCCESS;
}

int token_main(int argc, char **argv)
{
    const char *data = STORE_DEFAULT_DIRECTORY;
    bool admin = false;
    const struct option_rule options[] = {
        {"admin", NULL, "With add: may cancel and delete everyone's jobs", .flag = &admin},
        {"data", "DIR", "The server's data folder (./" STORE_DEFAULT_DIRECTORY ")", .text = &data},
        {0},
    };
    const struct usage usage = {"token add NAME | list | revoke NAME [OPTIONS]",
                                "Manage access tokens. A token is shown once, when it is added.",
                                options, 1, 2};
    const int operands = options_parse(&usage, argc, argv);
    const bool add = strcmp(argv[1], "add") == 0, list = strcmp(argv[1], "list") == 0;
    if (!add && !list && strcmp(argv[1], "revoke") != 0)
        options_refuse(&usage, "the action must be add, list or revoke, not \"%s\"", argv[1]);
    if (operands != (list ? 1 : 2))
        options_refuse(&usage, list ? "%s takes no name" : "%s needs a name", argv[1]);
    if (admin && !add)
        options_refuse(&usage, "--admin goes with add");
    if (add && !is_good_name(argv[2]))
        options_refuse(&usage,
                       "a name is 1 to %d bytes of printable UTF-8, with no space at an end",
                       OWNER_SIZE - 1);

    struct store store;
    int code = EXIT_FAILURE;
    if (store_open(&store, data, add ? STORE_CREATE : STORE_EXISTING))
        code = add    ? add_token(&store, argv[2], admin)
               : list ? list_tokens(&store)
                      : revoke_token(&store, argv[2]);
    if (store.failure)
        code = command_fail(EXIT_FAILURE, "%s", store.message);
    store_close(&store);
    return code;
}
