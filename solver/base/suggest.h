/* "Did you mean ...?" for a name that is not known. */
#ifndef SOLVER_BASE_SUGGEST_H
#define SOLVER_BASE_SUGGEST_H

/* The name that is the fewest slips of the keyboard away from `word`, ignoring letter case, or
 * NULL if none is close. Of equally close names the first wins. NULL names are skipped. */
const char *suggest_closest(const char *word, const char *const *names, int count);

#endif
