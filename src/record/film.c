#include "record/film.h"

#include <string.h>

#include "base/io/base64.h"

/* With the traces, these keep a report under 10 MB. */
enum { MOST_VERTICES = 12000, MOST_FRAMES = 101, MOST_FIELDS = 20, MOST_BYTES = 4500000 };

static size_t track_bytes(const ms_film *film, int depth)
{
  return 2 * sizeof(float) + (size_t)depth * film->outline.vertex_count;
}

/* Returns the track's end. */
static unsigned char *put_track(const ms_film *film, const double *nodal, int stride, int depth,
                                unsigned char *track)
{
  const int none = (1 << 8 * depth) - 1;
  float range[2] = {NAN, NAN};
  ms_outline_sample(&film->outline, nodal, stride, film->values);
  for (int i = 0; i < film->outline.vertex_count; i++) {
    range[0] = fminf(range[0], (float)film->values[i]);
    range[1] = fmaxf(range[1], (float)film->values[i]);
  }
  memcpy(track, range, sizeof range);
  track += sizeof range;
  for (int i = 0; i < film->outline.vertex_count; i++) {
    const double share = (film->values[i] - range[0]) / (range[1] - range[0]);
    const long code = isnan(film->values[i]) ? none : lround((none - 1) * fmin(fmax(share, 0), 1));
    for (int byte = 0; byte < depth; byte++)
      *track++ = (unsigned char)(code >> 8 * byte);
  }
  return track;
}

static unsigned char *put_vectors(const ms_film *film, const double *nodal, unsigned char *tracks)
{
  for (int d = 0; d < 3; d++)
    tracks = put_track(film, nodal + d, 3, 2, tracks);
  return tracks;
}

static int frame_count(const ms_film *film)
{
  return (int)((size_t)film->frames.count / film->frame_bytes);
}

static unsigned char *frame_at(const ms_film *film, int index)
{
  return film->frames.items + index * film->frame_bytes;
}

ms_status ms_film_open(ms_pool *pool, ms_sampler *sampler, ms_film *film)
{
  const ms_problem *problem = &sampler->simulation->problem;
  if (!problem->conduction && !problem->mech)
    return MS_OK;
  MS_TRY(ms_outline_create(pool, problem->hierarchy, MOST_VERTICES, &film->outline));
  film->field_count = (int)fmin(sampler->probed_count, MOST_FIELDS);
  film->frame_bytes = sizeof(double) + film->field_count * track_bytes(film, 1) +
                      (sampler->displacement ? 3 * track_bytes(film, 2) : 0);
  film->most_frames = (int)fmin(MOST_FRAMES, MOST_BYTES / (double)film->frame_bytes);
  const unsigned char *earlier = film->frames.items;
  film->frames.capacity = film->most_frames * (int)film->frame_bytes;
  MS_NEW(pool, film->values, film->outline.vertex_count);
  MS_NEW(pool, film->frames.items, film->frames.capacity);
  if (film->frames.count % (int)film->frame_bytes || film->frames.count > film->frames.capacity)
    film->frames.count = 0;
  if (film->frames.count)
    memcpy(film->frames.items, earlier, (size_t)film->frames.count);
  else
    film->interval = problem->clock.end / (film->most_frames - 1);
  film->sampler = sampler;
  return MS_OK;
}

/* For a run that is carried past the end for which it began. */
static void halve(ms_film *film)
{
  const int kept = (frame_count(film) + 1) / 2;
  for (int i = 1; i < kept; i++)
    memcpy(frame_at(film, i), frame_at(film, 2 * i), film->frame_bytes);
  film->frames.count = kept * (int)film->frame_bytes;
  film->interval *= 2;
}

ms_status ms_film_take(ms_film *film, bool is_last)
{
  if (!film->sampler)
    return MS_OK;
  const double time = *film->sampler->simulation->state.time;
  if (film->frames.count) {
    double last;
    memcpy(&last, frame_at(film, frame_count(film) - 1), sizeof last);
    if (is_last ? time <= last : !ms_time_passes_multiple(last, time, film->interval))
      return MS_OK;
  }
  MS_TRY(ms_sampler_refresh(film->sampler));
  if (frame_count(film) == film->most_frames)
    halve(film);
  unsigned char *next = frame_at(film, frame_count(film));
  memcpy(next, &time, sizeof time);
  next += sizeof time;
  for (int f = 0; f < film->field_count; f++)
    next = put_track(film, film->sampler->fields[f].values, 1, 1, next);
  if (film->sampler->displacement)
    put_vectors(film, film->sampler->displacement, next);
  film->frames.count += (int)film->frame_bytes;
  return MS_OK;
}

static ms_status put_bytes(json_t *object, const char *key, const void *bytes, size_t size)
{
  MS_SCRATCH(scratch);
  char *text;
  MS_TRY(ms_base64_encode(&scratch, bytes, size, &text));
  return json_object_set_new(object, key, json_string_nocheck(text)) ? ms_fail_memory() : MS_OK;
}

/* The vertices' positions, and then the maps. */
static ms_status describe_stills(const ms_film *film, json_t *object)
{
  MS_SCRATCH(scratch);
  const ms_sampler *sampler = film->sampler;
  json_t *maps = ms_json_put_array(object, "maps");
  unsigned char *tracks;
  MS_NEW(&scratch, tracks,
         (3 + sampler->field_count - sampler->probed_count) * track_bytes(film, 2));
  unsigned char *next = put_vectors(
      film, ms_hierarchy_finest(sampler->simulation->problem.hierarchy)->nodes->at, tracks);
  for (int f = sampler->probed_count; f < sampler->field_count; f++) {
    if (sampler->fields[f].width != 1)
      continue;
    json_array_append_new(maps, json_string(sampler->fields[f].name));
    next = put_track(film, sampler->fields[f].values, 1, 2, next);
  }
  return put_bytes(object, "stills", tracks, (size_t)(next - tracks));
}

ms_status ms_film_describe(const ms_film *film, json_t *object)
{
  json_t *fields = ms_json_put_array(object, "fields");
  for (int f = 0; f < film->field_count; f++)
    json_array_append_new(fields, ms_json_text(film->sampler->fields[f].name));
  ms_json_put_count(object, "vertices", film->outline.vertex_count);
  json_object_set_new(object, "moves", json_boolean(film->sampler->displacement));
  MS_TRY(put_bytes(object, "triangles", film->outline.triangles,
                   film->outline.triangle_count * sizeof *film->outline.triangles));
  MS_TRY(put_bytes(object, "frames", film->frames.items, (size_t)film->frames.count));
  return describe_stills(film, object);
}
