/* A case's entries, with a hash table over their keys. */
#ifndef MS_CASE_ENTRIES_H
#define MS_CASE_ENTRIES_H

#include "case/case.h"

/* The key's entry, or NULL. The pointer is good until an entry is added or removed. */
ms_case_entry *ms_entries_find(const ms_case *settings, const char *key);
/* Appends a copy of the entry, whose key must be new. */
ms_status ms_entries_add(ms_case *settings, const ms_case_entry *entry);
/* Moves the last entry into the place of this one. */
void ms_entries_remove(ms_case *settings, ms_case_entry *entry);

#endif
