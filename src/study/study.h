/* Many runs of one case that differ in a few keys, and the table and report that set them side by
 * side. */
#ifndef MS_STUDY_STUDY_H
#define MS_STUDY_STUDY_H

#include "output/json.h"
#include "output/table.h"
#include "setup/simulation.h"

typedef struct {
  const char *key;
  MS_LIST(const char *) values;
} ms_variation;

typedef struct {
  ms_pool *pool;
  ms_case *settings;
  MS_LIST(ms_variation) variations;
  MS_LIST(double) ladder; /* the steps, the tolerances or the levels */
  const char *columns;    /* to take errors of, with commas between; NULL for the usual one */
  const char *folder;
  bool resumes;
  int jobs; /* 0 chooses */
  /* Its progress counts runs, not ms. It is never called from two threads at once. */
  const ms_observer *observer;
  FILE *out;       /* for the table */
  ms_ranks *world; /* each run takes all of them, but for those of stability */
} ms_study_request;

typedef enum { MS_LADDER_STEPS, MS_LADDER_TOLERANCES, MS_LADDER_LEVELS } ms_ladder;

/* Each returns MS_OK even if runs fail, unless the machine is the cause; those are rows that say
 * why. */
ms_status ms_study_converge(const ms_study_request *request, ms_ladder ladder);
ms_status ms_study_compare(const ms_study_request *request);
ms_status ms_study_stability(const ms_study_request *request);

#endif
