/* What every selectable method says of itself. It is the first member of the method's record, and
 * feeds validation, `list` and `help`. */
#ifndef MS_BASE_SCHEME_H
#define MS_BASE_SCHEME_H

#include <stdbool.h>

typedef struct {
  const char *name, *summary, *citation;
} ms_scheme;

/* The members of one family by index, then NULL. */
typedef const ms_scheme *ms_family(int index);

/* The index of the member with this name, or -1. */
int ms_family_index(ms_family *family, const char *name);

#endif
