#include "record/closure.h"

#include <math.h>

#include "base/text.h"
#include "base/times.h"

void ms_closure_follow(ms_closure *closure, const ms_table *traces, double cycle,
                       const double *before, const double *after)
{
  const double end = (closure->progress.beats + 1) * cycle;
  const bool ends = before && after[0] > end - MS_TIME_RESOLUTION;
  double change = 0;
  for (int c = 0; c < traces->column_count; c++) {
    if (!ms_text_ends_with(traces->names[c], "_volume_mL") &&
        !ms_text_ends_with(traces->names[c], "_pressure_kPa"))
      continue;
    closure->largest[c] = fmax(closure->largest[c], fabs(after[c]));
    if (before && !ends)
      continue;
    double value = after[c];
    if (before) /* interpolated to the beat's end */
      value += (before[c] - after[c]) * (after[0] - end) / (after[0] - before[0]);
    change = fmax(change, fabs(value - closure->at_start[c]) / closure->largest[c]);
    closure->at_start[c] = value;
    closure->largest[c] = fabs(value);
  }
  closure->progress.beats += ends;
  if (ends || !before)
    closure->progress.change = ends ? change : NAN;
}
