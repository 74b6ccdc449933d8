/* Writes a run's folder as the run goes. Every rank keeps the same records, and the root rank
 * writes them. */
#ifndef MS_RECORD_RECORDER_H
#define MS_RECORD_RECORDER_H

#include "output/json.h"
#include "output/table.h"
#include "record/animation.h"
#include "record/closure.h"
#include "record/field_files.h"
#include "record/indices.h"
#include "record/reentry.h"

/* How a run went. */
typedef struct {
  const char *status, *error; /* `error` may be NULL */
  const ms_statistics *statistics;
  double wall_seconds, check_seconds;
  double coupling_error; /* NaN where it is not known */
  json_t *notices;
} ms_outcome;

typedef struct {
  ms_pool *pool;
  const ms_simulation *simulation;
  const char *folder; /* NULL to write nothing */
  ms_sampler sampler;
  ms_table traces;
  double *row, *last_row, *between;
  long rows_due; /* multiples of the row interval that have been written */
  bool started;
  ms_field_files field_files;
  ms_animation animation;
  MS_LIST(double) field_times;
  ms_indices indices;
  ms_closure closure;
  ms_reentry_record reentry;
  ms_outcome outcome; /* once it is closed */
} ms_recorder;

ms_status ms_recorder_create(ms_pool *pool, const ms_simulation *simulation, const char *folder,
                             ms_recorder *recorder);
/* Prepares the folder, and writes the settings. After a checkpoint is read, it takes the files back
 * to that. A run that `resumes` keeps the user's comments in the settings. The observer hears of
 * files that are moved aside. */
ms_status ms_recorder_open(ms_recorder *recorder, bool resumes, const ms_observer *observer);
/* To be called at t = 0 and after each step. */
ms_status ms_recorder_take(ms_recorder *recorder);
/* Writes the last state, the summary and the report. */
ms_status ms_recorder_close(ms_recorder *recorder, const ms_outcome *outcome);

/* The share of the volume that has activated. */
double ms_activated_fraction(const ms_simulation *simulation);
ms_status ms_recorder_report(const ms_recorder *recorder, json_t *summary, const char *path);

#endif
