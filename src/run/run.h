/* A run in three parts, which the command takes at once and a session one by one. */
#ifndef MS_RUN_RUN_H
#define MS_RUN_RUN_H

#include "base/parallel/waiting.h"
#include "base/snapshot.h"
#include "record/checkpoint/resume.h"
#include "run/checks/checks.h"
#include "splitting/control.h"

/* What a run shares with its caller. */
typedef struct {
  bool resumes;
  bool heeds_signals; /* the command's signals can then stop the run within a long step */
  ms_prepace_cache *prepacing;
  ms_pool *pool;
  ms_table *traces; /* unless NULL, gets a copy of the traces, in the pool above */
  ms_ranks *world;  /* on the root rank: the ranks to dispatch the job to */
  ms_ranks *ranks;  /* on the other ranks: the job's ranks */
} ms_run_share;

typedef struct {
  ms_observer caller;
  ms_observer observer; /* passes events on to the caller, and keeps the notices */
  ms_notices notices;
  bool interrupted;
  ms_run_share share;
  ms_ranks *ranks;
  ms_simulation *simulation;
  ms_recorder recorder;
  ms_checks checks;
  ms_statistics statistics;
  ms_stepper stepper;
  ms_step_control control;
  ms_resumption resumption;
  ms_snapshot before_step; /* to go back to, if a signal comes within it */
  double step_seconds;     /* the last step's wall time */
  ms_waiting *waiting;
  double began, seconds; /* on the machine's clock; and the length of the run, with earlier parts */
  double saved_time, saved_at; /* of the last checkpoint, simulated and on that clock */
} ms_running;

/* Sets up, and opens the folder unless that is NULL. After a success, the run must be finished. */
ms_status ms_running_create(ms_pool *pool, ms_case *settings, const char *folder,
                            const ms_observer *observer, const ms_run_share *share,
                            ms_running **result);
/* Brings the run to t = 0, unless it has resumed. */
ms_status ms_running_start(ms_running *r);
bool ms_running_is_over(const ms_running *r);
ms_status ms_running_step(ms_running *r);
/* Leaves a checkpoint, and returns the error that says so. */
ms_status ms_running_interrupt(ms_running *r);
/* Writes the summary and the report. `outcome` is that of the steps, and stays the caller's. */
ms_status ms_running_finish(ms_running *r, ms_status outcome);

ms_status ms_run_sharing(ms_case *settings, const char *folder, const ms_observer *observer,
                         const ms_run_share *share);

#endif
