/* What the studies share: their runs, and the files they write. */
#ifndef MS_STUDY_RUNS_H
#define MS_STUDY_RUNS_H

#include "base/notice.h"
#include "output/json.h"
#include "output/table.h"
#include "record/notices.h"
#include "study/study.h"

typedef struct ms_study_run {
  struct ms_study *study;
  int combination;  /* the index of its set of varied values; the last variation changes fastest */
  double rung;      /* its step, tolerance or level; NaN in a study without a ladder */
  double dt;        /* in ms; 0 if the step is adaptive */
  const char *name; /* of its folder */
  bool is_row;      /* of the table; otherwise it only serves as a reference */
  const struct ms_study_run *reference;
  /* The largest relative 2-norm, over the study's columns, of the difference from the reference at
   * this run's times. NaN until both have finished well. */
  double error;
  ms_case *settings;
  const char *identity; /* all that bears on its outcome */
  ms_notices notices;   /* from its check, in case it leaves no summary */
  ms_pool pool;         /* the run's own, so that threads need no lock */
  bool done;            /* until then, only the thread that does the run may read what follows */
  const char *status, *message;
  json_t *summary;
  ms_table traces;
} ms_study_run;

typedef struct ms_study {
  const ms_study_request *request;
  ms_pool *pool;
  const char *kind;
  MS_LIST(ms_study_run *) runs;
  MS_LIST(const char *) columns;
  ms_prepace_cache *prepacing;
  json_t *notices; /* the study's own, each under its text */
  int row_count, finished;
  int lost_count;       /* the runs that failed through the machine's fault */
  const char *lost_why; /* the message of the first of those */
  bool has_news;        /* a run has finished since the tables were written */
  double tables_due;    /* when the tables may next be written, on the machine's clock */
  ms_status failure;    /* the first error in writing the study's own files */
  bool interrupted, uses_petsc;
  bool is_exact; /* errors are norms against the case's exact solution */
  /* Does one run's work, and sets its status, summary and traces. */
  ms_status (*execute)(struct ms_study *study, ms_study_run *run, const ms_observer *observer);
  /* Adds a kind's own columns to a row; `previous` is the row before it, or NULL. */
  void (*finish_row)(const struct ms_study *study, const ms_study_run *run, const json_t *previous,
                     json_t *row);
} ms_study;

ms_status ms_study_create(const ms_study_request *request, const char *kind, ms_study *study);
int ms_study_combinations(const ms_study *study);
const char *ms_study_value(const ms_study *study, int combination, int variation);
/* Adds a run with a copy of the case and the combination's values. With no name it is a row. */
ms_status ms_study_add_run(ms_study *study, int combination, double rung, const char *name,
                           ms_study_run **run);
ms_status ms_study_set_number(ms_study_run *run, const char *key, double value);
/* Refines the run's mesh that many more times. */
ms_status ms_study_set_level(ms_study_run *run, double level);

/* Passes a notice of the study's own to its observer, once. The function suits an ms_observer. */
void ms_study_add_notice(void *study, const char *text);
#define ms_study_notify(study, ...)                                                                \
  ms_notify(&(ms_observer){.notice = ms_study_add_notice, .context = (study)}, __VA_ARGS__)
/* A run's notices, and for a row any doubt about its reference. The caller owns the array. */
json_t *ms_study_run_notices(const ms_study *study, const ms_study_run *run);
/* Appends a line for each notice of the rows, with their numbers. */
ms_status ms_study_group_notices(const ms_study *study, const json_t *rows, json_t *lines);
/* Repeats the notices of the reference runs as the study's own. */
void ms_study_tell_of_references(ms_study *study);

/* Prepares the folder. A study that resumes takes from it the runs that have finished. */
ms_status ms_study_open_folder(ms_study *study);
/* Stores the outcome of a run, so that a resumed study need not repeat it. */
ms_status ms_study_keep(const ms_study *study, const ms_study_run *run, const char *status);

/* Checks every run's case, prepares the folder, and does the runs in order, several at a time. */
ms_status ms_study_execute(ms_study *study);

/* The relative 2-norm of a column's difference from the reference, over the table's rows after the
 * first. A cubic spline interpolates the reference in time. NaN if either lacks the column. */
double ms_study_difference(const ms_table *table, const ms_table *reference, const char *name);

/* The run's summary; NULL until it is done. */
static inline json_t *ms_study_summary(const ms_study_run *run)
{
  return run->done ? run->summary : NULL;
}

/* The run's wall time without the pre-pacing, which only the first run pays for. */
double ms_study_seconds(const ms_study_run *run);
/* Copies a figure of the run's summary, or null, into its row. */
void ms_study_copy_number(const ms_study_run *run, const char *key, json_t *row);
ms_status ms_study_write_tables(const ms_study *study);
/* Writes the tables and the report, and prints the table. A study that was interrupted, or that
 * lost runs, is an error after that. */
ms_status ms_study_finish(ms_study *study);

ms_status ms_study_converge_exact(const ms_study_request *request);

#endif
