/* Searching names for words, whatever their letter case. */
#ifndef SERVER_STORE_SEARCH_H
#define SERVER_STORE_SEARCH_H

#include "server/store/store.h"

/* Adds to SQL has_words(words, times, text, ...): whether each word occurs in one of the texts, or
 * is a whole word of the times. And times_shown(words, created, seconds, offsets), which writes
 * those as the page does, for each offset from UTC, in minutes between commas. */
void search_add_function(struct store *store);

/* Writing the times is most of a search's work, and few words need them. */
bool search_may_want_times(const char *words);

#endif
