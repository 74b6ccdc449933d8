/* What an experiment does to one cell's length or load. */
#ifndef MS_SPLITTING_PROTOCOL_H
#define MS_SPLITTING_PROTOCOL_H

#include "base/function.h"
#include "mech/uniaxial.h"

typedef enum { MS_PROTOCOL_FREE, MS_PROTOCOL_LENGTH, MS_PROTOCOL_AFTERLOAD } ms_protocol_kind;

typedef struct {
  ms_protocol_kind kind;
  double stretch, release_time;   /* it is held at the first until the second */
  double final_stretch, duration; /* then it may move there at a steady speed */
  ms_function course;             /* or its stretch is this throughout */
  double afterload;               /* or it lifts so many kPa beyond its passive stress, if it can */
} ms_protocol;

/* Where the cell is held at that time. */
double ms_protocol_stretch(const ms_protocol *protocol, double time);
/* The stretch at `time`; it holds the guess on entry. Only a free cell needs a material. */
ms_status ms_protocol_solve(const ms_protocol *protocol, const ms_material *material,
                            const ms_active_source *active, const ms_newton_settings *newton,
                            double time, double *stretch, ms_newton_counts *counts);

#endif
