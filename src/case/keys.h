/* Every key that a case may hold. */
#ifndef MS_CASE_KEYS_H
#define MS_CASE_KEYS_H

#include "base/error.h"
#include "base/parameter.h"
#include "base/scheme.h"

typedef enum {
  MS_KEY_NUMBER,
  MS_KEY_INTEGER,
  MS_KEY_BOOLEAN,
  MS_KEY_CHOICE,
  MS_KEY_MODEL, /* a choice or a path */
  MS_KEY_TEXT,
  MS_KEY_SURFACES, /* a list of tags, names and paths */
  MS_KEY_PATH,
  MS_KEY_LENGTH_UNIT
} ms_key_type;

enum { MS_MAX_KEY_NUMBERS = 6 };

typedef struct {
  /* NAME stands for one word of the user's choice; a last PARAMETER for a model's name, dots and
   * all. */
  const char *pattern;
  const char *fallback; /* NULL where there is none */
  const char *summary;
  const char *unit;    /* of a bare number */
  ms_family *family;   /* choices that are methods */
  const char *choices; /* further ones, with spaces between */
  ms_key_type type;
  ms_key_range range;
  int count; /* of numbers in the value; negative if fewer will do, and the rest are NaN */
  bool may_differ_by_region;
  bool may_change_on_resume; /* it sets how a solution is reached or written, not what it is */
  bool is_numerical; /* runs that differ only in such keys converge to one solution as the step
                        shrinks */
} ms_key;

/* False past the last key. */
bool ms_key_at(int index, ms_key *key);
typedef struct {
  char text[256];
} ms_key_name;

/* An unknown name is an error with a suggestion. Letter case does not matter, and `spelling` gets
 * the table's. Under [region.NAME] stand its own keys, and those that may differ by region. */
ms_status ms_key_find(const char *name, ms_key *key, int *index, ms_key_name *spelling);
/* The same, with an empty row for an unknown name. */
ms_key ms_key_named(const char *name);
/* For such a key of a region, the key that it overrides; otherwise NULL. */
const char *ms_key_overridden(const char *name);
/* The choice that the text is, but for letter case; empty if none. */
ms_key_name ms_key_choice(const ms_key *key, const char *text);
/* The choices, with commas between. */
void ms_key_list_choices(const ms_key *key, char *text, size_t size);
/* Checks a value, and gives its numbers in the key's unit. A boolean is 0 or 1; a length unit is
 * its size in mm. */
ms_status ms_key_parse(const ms_key *key, const char *text, double *numbers);
/* The numbers in a list, if each comma between two digits is a decimal one. It is 0 if nobody would
 * read it so, as "1,2,3", "2,0" or "300,250". */
int ms_key_count_with_decimal_commas(const char *text);

#endif
