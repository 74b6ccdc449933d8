#include "record/animation.h"

#include <string.h>

#include "base/io/base64.h"
#include "base/text.h"

/* With the traces, these keep a report under 10 MB. */
enum { MOST_VERTICES = 12000, MOST_FRAMES = 101, MOST_TRACKS = 20, MOST_BYTES = 4500000 };

static size_t track_bytes(const ms_animation *animation, int depth)
{
  return 2 * sizeof(float) + (size_t)depth * animation->outline.vertex_count;
}

/* Encodes nodal values that lie `stride` apart in `depth` bytes each. Returns the track's end. */
static unsigned char *put_track(const ms_animation *animation, const double *nodal, int stride,
                                int depth, unsigned char *track)
{
  const int none = (1 << 8 * depth) - 1;
  float range[2] = {NAN, NAN};
  ms_outline_sample(&animation->outline, nodal, stride, animation->values);
  for (int i = 0; i < animation->outline.vertex_count; i++) {
    range[0] = fminf(range[0], (float)animation->values[i]);
    range[1] = fmaxf(range[1], (float)animation->values[i]);
  }
  memcpy(track, range, sizeof range);
  track += sizeof range;
  for (int i = 0; i < animation->outline.vertex_count; i++) {
    const double share = (animation->values[i] - range[0]) / (range[1] - range[0]);
    const long code =
        isnan(animation->values[i]) ? none : lround((none - 1) * fmin(fmax(share, 0), 1));
    for (int byte = 0; byte < depth; byte++)
      *track++ = (unsigned char)(code >> 8 * byte);
  }
  return track;
}

static unsigned char *put_vectors(const ms_animation *animation, const double *nodal,
                                  unsigned char *tracks)
{
  for (int d = 0; d < 3; d++)
    tracks = put_track(animation, nodal + d, 3, 2, tracks);
  return tracks;
}

static int frame_count(const ms_animation *animation)
{
  return (int)((size_t)animation->frames.count / animation->frame_bytes);
}

static unsigned char *frame_at(const ms_animation *animation, int index)
{
  return animation->frames.items + index * animation->frame_bytes;
}

static size_t motion_bytes(const ms_animation *animation)
{
  return animation->sampler->displacement ? 3 * track_bytes(animation, 2) : 0;
}

static const char *track_name(const ms_animation *animation, int track)
{
  return animation->sampler->components.items[track].quantity.name;
}

/* Names the tracks of the first components, up to the first requested one if `only_usual`. */
static ms_status name_tracks(ms_pool *pool, ms_animation *animation, bool only_usual)
{
  animation->track_names.count = animation->track_names.capacity = 0;
  for (int t = 0; t < animation->track_count; t++) {
    if (only_usual && animation->sampler->components.items[t].is_requested)
      break;
    for (const char *letter = track_name(animation, t); *letter; letter++)
      MS_APPEND(pool, animation->track_names, *letter);
    MS_APPEND(pool, animation->track_names, ' ');
  }
  return MS_OK;
}

static int find_track(const char *names, const char *name)
{
  for (int t = 0; *names; t++, names += strcspn(names, " ") + 1)
    if (ms_text_starts_with(names, name) && names[strlen(name)] == ' ')
      return t;
  return -1;
}

/* Takes over a checkpoint's frames, which may be of other fields. A new track is NaN in them, and
 * if they no longer fit, only every second or fourth is kept. */
static ms_status adopt_frames(const ms_animation *stored, ms_animation *animation)
{
  MS_SCRATCH(scratch);
  const size_t track = track_bytes(animation, 1), motion = motion_bytes(animation);
  size_t bytes = sizeof(double) + motion;
  char *names;
  MS_NEW(&scratch, names, stored->track_names.count + 1);
  for (int i = 0; i < stored->track_names.count; i++) {
    names[i] = stored->track_names.items[i];
    bytes += names[i] == ' ' ? track : 0;
  }
  const int count = stored->frames.count % bytes ? 0 : (int)(stored->frames.count / bytes);
  int stride = 1;
  while (count > stride * animation->most_frames)
    stride *= 2;
  for (int i = 0; i < count; i += stride) {
    const unsigned char *from = stored->frames.items + i * bytes;
    unsigned char *to = frame_at(animation, i / stride);
    memset(to, 0xff, animation->frame_bytes);
    memcpy(to, from, sizeof(double));
    for (int t = 0; t < animation->track_count; t++) {
      const int earlier = find_track(names, track_name(animation, t));
      if (earlier >= 0)
        memcpy(to + sizeof(double) + t * track, from + sizeof(double) + earlier * track, track);
    }
    memcpy(to + animation->frame_bytes - motion, from + bytes - motion, motion);
    animation->frames.count += (int)animation->frame_bytes;
    animation->interval = stride * stored->interval;
  }
  return MS_OK;
}

ms_status ms_animation_open(ms_pool *pool, ms_sampler *sampler, ms_animation *animation)
{
  const ms_problem *problem = &sampler->simulation->problem;
  if (!problem->conduction && !problem->mech)
    return MS_OK;
  MS_TRY(ms_outline_create(pool, problem->hierarchy, MOST_VERTICES, &animation->outline));
  animation->sampler = sampler;
  animation->track_count = (int)fmin(sampler->components.count, MOST_TRACKS);
  if (animation->track_names.count == 0) /* a checkpoint without names has the usual fields */
    MS_TRY(name_tracks(pool, animation, true));
  const ms_animation stored = *animation;
  MS_TRY(name_tracks(pool, animation, false));
  animation->frame_bytes =
      sizeof(double) + animation->track_count * track_bytes(animation, 1) + motion_bytes(animation);
  animation->most_frames = (int)fmin(MOST_FRAMES, MOST_BYTES / (double)animation->frame_bytes);
  animation->interval = problem->clock.end / (animation->most_frames - 1);
  animation->frames.count = 0;
  animation->frames.capacity = animation->most_frames * (int)animation->frame_bytes;
  MS_NEW(pool, animation->values, animation->outline.vertex_count);
  MS_NEW(pool, animation->frames.items, animation->frames.capacity);
  return adopt_frames(&stored, animation);
}

/* Drops every second frame, for a run that is carried past the end for which it began. */
static void halve(ms_animation *animation)
{
  const int kept = (frame_count(animation) + 1) / 2;
  for (int i = 1; i < kept; i++)
    memcpy(frame_at(animation, i), frame_at(animation, 2 * i), animation->frame_bytes);
  animation->frames.count = kept * (int)animation->frame_bytes;
  animation->interval *= 2;
}

ms_status ms_animation_take(ms_animation *animation, bool is_last)
{
  if (!animation->sampler)
    return MS_OK;
  const double time = *animation->sampler->simulation->state.time;
  if (animation->frames.count) {
    double last;
    memcpy(&last, frame_at(animation, frame_count(animation) - 1), sizeof last);
    if (is_last ? time <= last : !ms_time_passes_multiple(last, time, animation->interval))
      return MS_OK;
  }
  MS_TRY(ms_sampler_refresh(animation->sampler, MS_REFRESH_ALL));
  if (frame_count(animation) == animation->most_frames)
    halve(animation);
  unsigned char *next = frame_at(animation, frame_count(animation));
  memcpy(next, &time, sizeof time);
  next += sizeof time;
  const ms_component *components = animation->sampler->components.items;
  for (int t = 0; t < animation->track_count; t++)
    next = put_track(animation, components[t].values, components[t].stride, 1, next);
  if (animation->sampler->displacement)
    put_vectors(animation, animation->sampler->displacement, next);
  animation->frames.count += (int)animation->frame_bytes;
  return MS_OK;
}

static ms_status put_bytes(json_t *object, const char *key, const void *bytes, size_t size)
{
  MS_SCRATCH(scratch);
  char *text;
  MS_TRY(ms_base64_encode(&scratch, bytes, size, &text));
  return json_object_set_new(object, key, json_string_nocheck(text)) ? ms_fail_memory() : MS_OK;
}

/* The tracks that do not change: the vertices' positions, and then the maps of times. */
static ms_status describe_stills(const ms_animation *animation, json_t *object)
{
  MS_SCRATCH(scratch);
  const ms_sampler *sampler = animation->sampler;
  json_t *maps = ms_json_put_array(object, "maps");
  unsigned char *tracks;
  MS_NEW(&scratch, tracks, (3 + sampler->fields.count) * track_bytes(animation, 2));
  unsigned char *next = put_vectors(
      animation, ms_hierarchy_finest(sampler->simulation->problem.hierarchy)->nodes->at, tracks);
  for (int f = 0; f < sampler->fields.count; f++) {
    const ms_sampled_field *field = &sampler->fields.items[f];
    if (field->record->use != MS_FIELD_MAPPED || field->record->shape != MS_SCALAR)
      continue;
    json_array_append_new(maps, json_string(field->name));
    next = put_track(animation, field->at_nodes, 1, 2, next);
  }
  return put_bytes(object, "stills", tracks, (size_t)(next - tracks));
}

ms_status ms_animation_describe(const ms_animation *animation, json_t *object)
{
  json_t *fields = ms_json_put_array(object, "fields");
  for (int t = 0; t < animation->track_count; t++)
    json_array_append_new(fields, ms_json_text(track_name(animation, t)));
  ms_json_put_count(object, "vertices", animation->outline.vertex_count);
  json_object_set_new(object, "moves", json_boolean(animation->sampler->displacement));
  MS_TRY(put_bytes(object, "triangles", animation->outline.triangles,
                   animation->outline.triangle_count * sizeof *animation->outline.triangles));
  MS_TRY(put_bytes(object, "frames", animation->frames.items, (size_t)animation->frames.count));
  return describe_stills(animation, object);
}
