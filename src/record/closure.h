/* How much each beat changes the circulation's volumes and pressures. */
#ifndef MS_RECORD_CLOSURE_H
#define MS_RECORD_CLOSURE_H

#include "output/table.h"

typedef struct {
  double *at_start, *largest; /* by column: when this beat began, and in it */
  struct {
    int beats;
    double change; /* the largest of the last beat, as a share of that column's largest value */
  } progress;
} ms_closure;

/* Takes the traces' values after a step, and those before it; `before` is NULL at t = 0. */
void ms_closure_follow(ms_closure *closure, const ms_table *traces, double cycle,
                       const double *before, const double *after);

#endif
