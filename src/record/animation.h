/* The fields on the tissue's surface over time, in a bounded size, for the report.
 *
 * A track is one value at each vertex: the least and the greatest as floats, then each value in
 * steps between them, in one or two bytes with the low one first. The highest code is NaN. A frame
 * is its time as a double, then a track for each component, and three for the displacement. */
#ifndef MS_RECORD_ANIMATION_H
#define MS_RECORD_ANIMATION_H

#include "mesh/outline.h"
#include "output/json.h"
#include "record/sample.h"

typedef struct {
  ms_sampler *sampler; /* NULL where there is nothing to show */
  ms_outline outline;
  int track_count;           /* in a frame, for the first of the sampler's components */
  MS_LIST(char) track_names; /* their names, each with a space after it */
  size_t frame_bytes;
  int most_frames;
  double *values;
  double interval;
  MS_LIST(unsigned char) frames;
} ms_animation;

/* Room comes from the pool. Frames that a checkpoint has put there are kept, track by track. */
ms_status ms_animation_open(ms_pool *pool, ms_sampler *sampler, ms_animation *animation);
/* Takes a frame if one is due; or, if `is_last`, unless it has this moment's. */
ms_status ms_animation_take(ms_animation *animation, bool is_last);
/* Adds the outline, the frames and the maps of times. */
ms_status ms_animation_describe(const ms_animation *animation, json_t *object);

#endif
