/* Small helpers for strings, and suggestions for misspelt names. */
#ifndef MS_BASE_TEXT_H
#define MS_BASE_TEXT_H

#include "base/pool.h"

/* NULL equals nothing, not even NULL. */
bool ms_text_equal(const char *a, const char *b);
/* Whether the strings are equal but for letter case. */
bool ms_text_alike(const char *a, const char *b);
/* The index of `word`, in any letter case, in a list such as "one two three"; or -1. */
int ms_text_index(const char *word, const char *words);
/* Orders names as strcmp does, but with the numbers in them by value: s2 before s10. */
int ms_text_order(const char *a, const char *b);
bool ms_text_starts_with(const char *text, const char *start);
bool ms_text_ends_with(const char *text, const char *end);
/* Cuts white space from both ends, in place, and returns the new start. */
char *ms_text_trim(char *text);
/* A copy in the pool, which may be written to. */
ms_status ms_text_copy(ms_pool *pool, const char *text, char **copy);
/* Appends to the string in `buffer`, cutting what does not fit. */
void ms_text_append(char *buffer, size_t size, const char *format, ...) MS_PRINTF(3, 4);

/* Turns each comma between two digits into a point. One that could mark thousands is an error. */
ms_status ms_text_settle_decimals(char *text);

/* The valid name nearest to a misspelt word. Start as {.word = ...}, and offer every valid name. */
typedef struct {
  const char *word;
  int distance;   /* in edits, of the best name so far */
  char hint[200]; /* "; did you mean 'x'?", or empty while nothing is close */
} ms_suggestion;

void ms_suggestion_offer(ms_suggestion *suggestion, const char *name);

#endif
