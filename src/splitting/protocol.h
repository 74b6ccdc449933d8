/* What an experiment does to one cell's length or load. */
#ifndef MS_SPLITTING_PROTOCOL_H
#define MS_SPLITTING_PROTOCOL_H

#include "base/function.h"

typedef enum { MS_PROTOCOL_FREE, MS_PROTOCOL_LENGTH, MS_PROTOCOL_AFTERLOAD } ms_protocol_kind;

typedef struct {
  ms_protocol_kind kind;
  double stretch, release_time;   /* the cell is held at this stretch until this time */
  double final_stretch, duration; /* then it may move to this stretch at a steady speed */
  ms_function course;             /* or its stretch follows this throughout */
  double afterload;               /* kPa; or it lifts this beyond its passive stress, if it can */
} ms_protocol;

/* The stretch at which a cell that is not free is held at that time. */
static inline double ms_protocol_stretch(const ms_protocol *protocol, double time)
{
  const double done =
      protocol->duration > 0 ? (time - protocol->release_time) / protocol->duration : 0;
  const double change = protocol->final_stretch - protocol->stretch;
  return ms_course_at(&protocol->course, time, protocol->stretch + fmin(fmax(done, 0), 1) * change);
}

#endif
