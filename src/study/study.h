/* Many runs of one case that differ in a few keys, and the table and report that set them side by
 * side. */
#ifndef MS_STUDY_STUDY_H
#define MS_STUDY_STUDY_H

#include "setup/simulation.h"

typedef struct {
  const char *key;
  MS_LIST(const char *) values;
} ms_variation;

typedef struct {
  ms_pool *pool;
  ms_case *settings;
  MS_LIST(ms_variation) variations;
  MS_LIST(double) ladder; /* the sequence of steps (ms), tolerances or levels; each is a rung */
  const char *columns;    /* whose errors are taken, with commas between; NULL for the usual ones */
  const char *folder;
  bool resumes;
  int jobs; /* runs at a time; 0 leaves the choice to the study */
  /* The observer's progress counts runs, not ms. It is never called from two threads at once. */
  const ms_observer *observer;
  FILE *out;       /* where the table is printed */
  ms_ranks *world; /* each run takes all the ranks, except in a study of stability */
} ms_study_request;

typedef enum { MS_LADDER_STEPS, MS_LADDER_TOLERANCES, MS_LADDER_LEVELS } ms_ladder;

/* A run that fails is a row that says why, and no error, unless the machine is the cause. */
ms_status ms_study_converge(const ms_study_request *request, ms_ladder ladder);
ms_status ms_study_compare(const ms_study_request *request);
ms_status ms_study_stability(const ms_study_request *request);

#endif
