/* Searching names for words, whatever their letter case. */
#ifndef SERVER_STORE_SEARCH_H
#define SERVER_STORE_SEARCH_H

#include "server/store/store.h"

/* Adds to SQL has_words(words, text, ...): whether each word occurs in one of the texts. */
void search_add_function(struct store *store);

#endif
