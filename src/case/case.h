/* A case: checked values by key, each with the place it came from. It remembers which keys were
 * read, so that a key without effect can be reported, and the settings in force written out. */
#ifndef MS_CASE_CASE_H
#define MS_CASE_CASE_H

#include <stdio.h>

#include "base/embedded.h"
#include "base/pool.h"
#include "case/keys.h"

typedef struct {
  const char *key, *text;
  const char *place;                  /* "file:line", "--set", or NULL for a default */
  double numbers[MS_MAX_KEY_NUMBERS]; /* in the key's unit */
  int order;                          /* the index of its key in the table of keys */
  bool used;                          /* the set-up has read it */
  bool has_numbers_in_comment;        /* which may have been meant as part of its list */
} ms_case_entry;

/* A method that a program has added to one case. */
typedef struct {
  ms_family *family;
  ms_scheme *scheme; /* the start of its record */
  size_t bytes;      /* the size of that record */
} ms_registered_method;

/* The newest value of case.format that can be read, and the one that is written. */
enum { MS_CASE_FORMAT = 1 };

struct ms_case {
  ms_pool pool; /* owns all that follows, and every string that the case hands out */
  const char *name;
  const char *source; /* the path or shipped name */
  MS_LIST(ms_case_entry) entries;
  struct json_t *indices; /* of the entries, by key; see entries.c */
  MS_LIST(ms_registered_method) registered;
  bool exhausted;           /* memory ran out while a default was being recorded */
  ms_case_entry unrecorded; /* that default */
};

extern const ms_embedded_file ms_shipped_cases[];
/* The shipped case of that name, or NULL. */
const ms_embedded_file *ms_case_shipped(const char *name);

/* A case with no keys yet. The caller owns it; after a failure it is NULL. */
ms_status ms_case_create(const char *name, ms_case **result);
/* A copy that the pool owns. It has the given keys, all unread, and none of the defaults. */
ms_status ms_case_copy_in(ms_pool *pool, const ms_case *settings, ms_case **result);
typedef bool ms_key_filter(const char *key);
/* Such a copy of only the keys that pass the filter. */
ms_status ms_case_copy_some(ms_pool *pool, const ms_case *settings, ms_key_filter *keeps,
                            ms_case **result);
/* ms_case_free, with a type that suits ms_pool_defer. */
void ms_case_release(void *settings);

/* Keeps a copy of the record, as a further member of its family. */
ms_status ms_case_register(ms_case *settings, const ms_registered_method *method);
/* The registered method of that family and name, or NULL. */
const ms_scheme *ms_case_registered(const ms_case *settings, ms_family *family, const char *name);

/* The place of a key that a study sets for every case, whether or not it has an effect there. */
#define MS_PLACE_STUDY "the study"

/* Checks a value and sets its key; an empty value removes the key. A relative path starts at
 * `folder`, or at the working folder if that is NULL. `place` must outlive the case. */
ms_status ms_case_assign(ms_case *settings, const char *key, const char *value, const char *place,
                         const char *folder);
ms_status ms_case_assign_number(ms_case *settings, const char *key, double value,
                                const char *place);
/* Records a value that the program chose for an absent key, so that the written case holds it. */
ms_status ms_case_resolve(ms_case *settings, const char *key, double value);

/* Lists the files, each once, that keys name as surfaces. */
ms_status ms_case_surface_files(ms_pool *pool, const ms_case *settings, const char ***paths,
                                int *count);

/* The entry as it was given, without counting as a use; NULL if it was not. */
const ms_case_entry *ms_case_given(const ms_case *settings, const char *key);

/* These read a key, fall back on its default, and mark it as used. With neither a value nor a
 * default, the text is NULL, a number is NaN, and an integer is 0. */
const char *ms_case_text(ms_case *settings, const char *key);
double ms_case_number(ms_case *settings, const char *key);
int ms_case_integer(ms_case *settings, const char *key);
void ms_case_numbers(ms_case *settings, const char *key, int count, double *numbers);
bool ms_case_is(ms_case *settings, const char *key, const char *word);
/* Whether the choice is anything but none. */
bool ms_case_has(ms_case *settings, const char *key);
/* The chosen member of the key's family; NULL for any other choice. */
const ms_scheme *ms_case_scheme(ms_case *settings, const char *key);
const ms_scheme *ms_case_entry_scheme(const ms_case *settings, const ms_case_entry *entry);
/* ms_case_number, but a key with neither a value nor a default is an error. */
ms_status ms_case_require(ms_case *settings, const char *key, double *number);

/* The names that follow `prefix` in the given keys, up to the next dot unless `whole`. Each comes
 * once, and they are sorted, so that the order of the sections never matters. */
ms_status ms_case_names(ms_pool *pool, const ms_case *settings, const char *prefix, bool whole,
                        const char ***names, int *count);

/* A key such as "stimulus.apex.start". Its `.text` lasts only to the end of the statement. */
ms_key_name ms_key_in(const char *section, const char *name, const char *field);

/* Puts the key and its place before an error. */
ms_status ms_case_blame(const ms_case *settings, const char *key, ms_status status);
ms_status ms_case_fail(const ms_case *settings, const char *key, const char *format, ...)
    MS_PRINTF(3, 4) __attribute__((returns_nonnull));

/* How many numbers the key was given; 0 if it was not. */
int ms_case_list_length(ms_case *settings, const char *key);
/* The error for a list whose commas could be decimal ones. */
ms_status ms_case_fail_commas(const ms_case *settings, const char *key);

typedef struct {
  int axes;       /* the mesh's dimension */
  bool takes_one; /* a single number may serve every axis */
  double beyond;  /* the value that is assumed along an axis that the mesh lacks */
} ms_axis_list;

/* Checks a key that has a number for each axis. A list that decimal commas would make another valid
 * one is an error. The observer is told of numbers that are passed over or filled in. */
ms_status ms_case_check_axes(ms_case *settings, const char *key, const ms_axis_list *list,
                             const ms_observer *observer);

/* Tells the observer of keys that were given and never read, and of values that may have been meant
 * in another way. With `only_set`, only unread keys from the command line count. */
void ms_case_report_unused(const ms_case *settings, bool only_set, const ms_observer *observer);
/* Writes, as a case, every key that was read. */
ms_status ms_case_write(const ms_case *settings, FILE *file);

#endif
