/* summary.json, and the table of its indices. An index is a number that is named by its path there,
 * such as cavities.lv.ejection_fraction. */
#ifndef MS_RECORD_SUMMARY_H
#define MS_RECORD_SUMMARY_H

#include "record/recorder.h"

/* Indices that lie in one object of the summary, and are measured together. A new index is a row
 * and a call of ms_index_put; a new group is one more record, in the list of summary.c. */
typedef struct {
  const char *path;        /* of that object; a word in capitals stands for any name */
  const char *scope;       /* a sentence for the manual: when they exist, and what they refer to */
  const ms_quantity *rows; /* ended by an empty one; the report shows those that have a label */
  void (*summarise)(const ms_recorder *recorder, json_t *summary);
} ms_index_group;

/* In the order of the file, then NULL. */
const ms_index_group *ms_index_group_at(int index);
void ms_index_put(json_t *object, const ms_quantity *row, double value);
/* The index at a path, in which a number picks from a list. It is NaN where the run did not reach
 * it. Any other path is an input error, with a suggestion. */
ms_status ms_index_read(json_t *summary, const char *path, double *value);

/* The contents of summary.json, once the recorder has its outcome; the caller owns it. */
json_t *ms_summary_create(const ms_recorder *recorder);
/* Appends each paper, with the settings that stand on it. */
void ms_references_list(const ms_simulation *simulation, json_t *references);

#endif
