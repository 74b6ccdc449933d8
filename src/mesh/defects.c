#include "mesh/defects.h"

#include "base/notice.h"
#include "base/text.h"
#include "mesh/locator.h"
#include "mesh/skin.h"

enum { MOST_NAMED = 3 };

/* The worst elements of public hearts that run well have 0.07. */
static const double sliver_quality = 0.02;
/* In face sizes: how far outside a face the tissue is looked for. */
static const double crack_width = 1e-3;

/* The scaled Jacobian is 1 for any brick, so the ratio of the edges judges a plate or a needle. */
static double quality_of(const ms_mesh *mesh, int element)
{
  ms_vec3 x[MS_MAX_NODES];
  int ends[MS_MAX_EDGES][2];
  double shortest = INFINITY, longest = 0;
  ms_mesh_element_nodes(mesh, element, x);
  for (int e = ms_element_edges(mesh->element, ends) - 1; e >= 0; e--) {
    const double length = ms_vec3_distance(x[ends[e][0]], x[ends[e][1]]);
    shortest = fmin(shortest, length);
    longest = fmax(longest, length);
  }
  return fmin(ms_element_quality(mesh->element, x), shortest / longest);
}

typedef struct {
  int element;
  double quality;
} sliver;

/* Inserts a sliver among the worst ones, which are in order. `count` have been found before it. */
static void rank_sliver(sliver found, int count, sliver *worst)
{
  int place = count < MOST_NAMED ? count : MOST_NAMED;
  for (; place > 0 && found.quality < worst[place - 1].quality; place--)
    worst[place] = worst[place - 1];
  worst[place] = found;
}

void ms_mesh_note_slivers(const ms_mesh *mesh, const ms_observer *observer)
{
  sliver worst[MOST_NAMED + 1];
  char places[300] = "";
  int count = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    const sliver found = {e, quality_of(mesh, e)};
    if (found.quality < sliver_quality)
      rank_sliver(found, count++, worst);
  }
  for (int i = 0; i < count && i < MOST_NAMED; i++) {
    const ms_vec3 x = ms_mesh_element_centre(mesh, worst[i].element);
    ms_text_append(places, sizeof places, "%s%.2g at (%.4g, %.4g, %.4g) mm", i ? ", " : "",
                   worst[i].quality, x.at[0], x.at[1], x.at[2]);
  }
  if (count > 0)
    ms_notify(observer,
              "The mesh has %d sliver%s, with a quality below %g; the worst: %s. Slivers spoil the "
              "stresses and turn inside out under load, so improve the mesh there.",
              count, count > 1 ? "s" : "", sliver_quality, places);
}

/* Whether there is tissue just outside a face of the boundary. */
static bool is_buried(const ms_skin *skin, const ms_locator *locator, int f)
{
  const ms_element *face = skin->surface.face;
  const double width = crack_width * sqrt(skin->areas[f]);
  ms_vec3 x[MS_MAX_FACE_NODES];
  ms_face_point point;
  ms_mesh_location found;
  ms_mesh_gather(skin->mesh->nodes, face->node_count, ms_surface_face(&skin->surface, f), x);
  ms_face_point_at(face, x, &(ms_quadrature_point){ms_element_centre(face), 1}, &point);
  const ms_vec3 outside = ms_vec3_add(point.position, width, ms_vec3_unit(point.area));
  return ms_locator_find(locator, outside, width, &found) < 0.01 * width;
}

static ms_status note_cracks(const ms_skin *skin, const ms_observer *observer, int *count)
{
  MS_SCRATCH(scratch);
  ms_locator *locator;
  ms_vec3 x = {0};
  MS_TRY(ms_locator_create(&scratch, skin->mesh, &locator));
  *count = 0;
  for (int f = 0; f < skin->count; f++)
    if (is_buried(skin, locator, f) && (*count)++ == 0)
      x = skin->centres[f];
  if (*count > 0)
    ms_notify(observer,
              "The mesh has a crack: %d faces, the first at (%.4g, %.4g, %.4g) mm, lie against "
              "elements that do not share their nodes. No current or force crosses them. Unless "
              "that is meant, merge the duplicate nodes, or make the elements conform.",
              *count, x.at[0], x.at[1], x.at[2]);
  return MS_OK;
}

/* A connected component of the boundary. The volume that it encloses is negative round a void. */
typedef struct {
  double volume;
  bool is_tagged;
} component;

static ms_status find_components(ms_pool *pool, const ms_skin *skin, component **components)
{
  ms_patches patches;
  int *labels;
  MS_NEW(pool, labels, skin->count);
  MS_NEW(pool, *components, skin->count);
  MS_TRY(ms_patches_create(pool, skin, &patches));
  ms_patches_find(skin, labels, &patches);
  for (int f = 0; f < skin->count; f++) {
    const int first = patches.of_face[f];
    const ms_vec3 arm = ms_vec3_subtract(skin->centres[f], skin->centres[first]);
    (*components)[first].volume += skin->areas[f] * ms_vec3_dot(arm, skin->normals[f]) / 3;
    (*components)[first].is_tagged |= skin->tags[f] != 0;
  }
  return MS_OK;
}

static ms_status note_components(const ms_skin *skin, const ms_observer *observer)
{
  MS_SCRATCH(scratch);
  component *components;
  int largest = 0, loose = 0, voids = 0;
  ms_vec3 piece = {0}, hole = {0};
  MS_TRY(find_components(&scratch, skin, &components));
  for (int f = 0; f < skin->count; f++)
    largest = components[f].volume > components[largest].volume ? f : largest;
  for (int f = 0; f < skin->count; f++) {
    if (components[f].volume > 0 && f != largest && loose++ == 0)
      piece = skin->centres[f];
    if (components[f].volume < 0 && !components[f].is_tagged && voids++ == 0)
      hole = skin->centres[f];
  }
  if (loose > 0)
    ms_notify(observer,
              "The mesh has %d piece%s that no face joins to the rest, the first at (%.4g, %.4g, "
              "%.4g) mm. A piece that hangs by a node or an edge swings freely; join or remove it.",
              loose, loose > 1 ? "s" : "", piece.at[0], piece.at[1], piece.at[2]);
  if (voids > 0)
    ms_notify(observer,
              "The mesh has %d closed void%s, the first at (%.4g, %.4g, %.4g) mm. Are elements "
              "missing? Tag the faces of a void that is meant.",
              voids, voids > 1 ? "s" : "", hole.at[0], hole.at[1], hole.at[2]);
  return MS_OK;
}

ms_status ms_mesh_note_breaks(const ms_mesh *mesh, const ms_observer *observer)
{
  MS_SCRATCH(scratch);
  ms_skin skin;
  int buried;
  if (!observer || mesh->element->dimension < 3)
    return MS_OK;
  MS_TRY(ms_skin_create(&scratch, mesh, &skin));
  MS_TRY(note_cracks(&skin, observer, &buried));
  /* A crack would pass for a void or a loose piece too. */
  return buried ? MS_OK : note_components(&skin, observer);
}
