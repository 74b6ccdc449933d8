#include "mesh/tags.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "mesh/locator.h"
#include "mesh/surface.h"

/* A name that starts with a slash is a file's, in which the letters' case matters. */
static ms_status mark_tag(int count, const ms_mesh_tag *tags, const char *what, const char *word,
                          bool *marks)
{
  ms_suggestion suggestion = {.word = word};
  char known[600] = "", number[16];
  bool found = false;
  for (int t = 0; t < count; t++) {
    snprintf(number, sizeof number, "%d", tags[t].number);
    ms_text_append(known, sizeof known, tags[t].name ? "%s%s (%s)" : "%s%s", t ? ", " : "", number,
                   tags[t].name);
    if (tags[t].name)
      ms_suggestion_offer(&suggestion, tags[t].name);
    if (ms_text_equal(word, number) ||
        (*word == '/' ? ms_text_equal : ms_text_alike)(word, tags[t].name))
      found = marks[t] = true;
  }
  return found ? MS_OK
               : ms_fail(MS_ERROR_INPUT, "the mesh has no %s '%s'; it has %s%s", what, word,
                         *known ? known : "none that is tagged", suggestion.hint);
}

ms_status ms_tags_find(ms_pool *pool, int count, const ms_mesh_tag *tags, const char *what,
                       const char *names, bool **marks)
{
  char *rest;
  MS_NEW(pool, *marks, count);
  MS_TRY(ms_text_copy(pool, names, &rest));
  while (rest)
    MS_TRY(mark_tag(count, tags, what, ms_text_trim(strsep(&rest, ",")), *marks));
  return MS_OK;
}

ms_status ms_mesh_mark_regions(const ms_mesh *mesh, const char *names, bool *marks)
{
  MS_SCRATCH(scratch);
  bool *named;
  MS_TRY(ms_tags_find(&scratch, mesh->region_count, mesh->regions, "region", names, &named));
  for (int r = 0; r < mesh->region_count; r++)
    if (named[r])
      for (int e = 0; e < mesh->element_count; e++)
        marks[e] |= ms_mesh_region(mesh, e) == mesh->regions[r].number;
  return MS_OK;
}

ms_status ms_mesh_distinct_faces(ms_pool *pool, const ms_mesh *mesh, int **places)
{
  const size_t bytes = mesh->element->face->node_count * sizeof(int);
  MS_NEW(pool, *places, mesh->face_count);
  for (int f = 1; f < mesh->face_count; f++)
    (*places)[f] =
        (*places)[f - 1] + (memcmp(ms_mesh_face(mesh, f - 1), ms_mesh_face(mesh, f), bytes) != 0);
  return MS_OK;
}

static void list_face(const ms_mesh *old, int face, int tag, ms_mesh *mesh)
{
  const size_t size = (size_t)mesh->element->face->node_count;
  memcpy(mesh->faces + mesh->face_count * size, ms_mesh_face(old, face), size * sizeof(int));
  mesh->face_tags[mesh->face_count++] = tag;
}

ms_status ms_mesh_add_tag(ms_pool *pool, ms_mesh *mesh, ms_mesh_tag tag, const bool *marks)
{
  MS_SCRATCH(scratch);
  const ms_mesh old = *mesh;
  int *places;
  bool used = false;
  MS_TRY(ms_mesh_distinct_faces(&scratch, &old, &places));
  MS_NEW(pool, mesh->faces, 2 * (size_t)old.face_count * old.element->face->node_count);
  MS_NEW(pool, mesh->face_tags, 2 * (size_t)old.face_count);
  MS_NEW(pool, mesh->tags, old.tag_count + 1);
  const int last = old.tag_count ? old.tags[old.tag_count - 1].number : 0;
  if (!tag.number)
    tag.number = last > 0 ? last + 1 : 1;
  mesh->face_count = mesh->tag_count = 0;
  for (int f = 0; f < old.face_count; f++) {
    const bool is_last = f + 1 == old.face_count || places[f + 1] != places[f];
    const bool kept = old.face_tags[f] != 0 && old.face_tags[f] != tag.number,
               is_first = f == 0 || places[f - 1] != places[f];
    if (kept || (is_first && is_last && !marks[places[f]]))
      list_face(&old, f, kept ? old.face_tags[f] : 0, mesh);
    if (is_last && marks[places[f]])
      list_face(&old, f, tag.number, mesh);
    used |= marks[places[f]];
  }
  for (int t = 0; t < old.tag_count; t++)
    if (old.tags[t].number < tag.number)
      mesh->tags[mesh->tag_count++] = old.tags[t];
  if (used)
    mesh->tags[mesh->tag_count++] = tag;
  for (int t = 0; t < old.tag_count; t++)
    if (old.tags[t].number > tag.number)
      mesh->tags[mesh->tag_count++] = old.tags[t];
  return MS_OK;
}

static ms_mesh mesh_of_skin(const ms_mesh *mesh, const ms_surface *skin)
{
  return (ms_mesh){.element = skin->face,
                   .node_count = mesh->node_count,
                   .element_count = skin->face_count,
                   .nodes = mesh->nodes,
                   .elements = skin->faces};
}

ms_status ms_mesh_inherit_tags(ms_pool *pool, ms_mesh *mesh, const ms_mesh *other)
{
  MS_SCRATCH(scratch);
  ms_surface own, theirs;
  ms_locator *locator;
  int *places, *nearest;
  bool *marks, *has_tag;
  MS_TRY(ms_surface_select(&scratch, mesh, NULL, &own));
  MS_TRY(ms_surface_select(&scratch, other, NULL, &theirs));
  const ms_mesh from = mesh_of_skin(other, &theirs), to = mesh_of_skin(mesh, &own);
  MS_TRY(ms_locator_create(&scratch, &from, &locator));
  MS_TRY(ms_mesh_distinct_faces(&scratch, other, &places));
  MS_NEW(&scratch, nearest, own.face_count);
  MS_NEW(&scratch, marks, own.face_count);
  for (int f = 0; f < own.face_count; f++) {
    ms_mesh_location found = {0};
    ms_locator_find(locator, ms_mesh_element_centre(&to, f), INFINITY, &found);
    nearest[f] = found.element;
  }
  for (int t = 0; t < other->tag_count; t++) {
    MS_NEW(&scratch, has_tag, theirs.face_count);
    for (int f = 0; f < other->face_count; f++)
      has_tag[places[f]] |= other->face_tags[f] == other->tags[t].number;
    for (int f = 0; f < own.face_count; f++)
      marks[f] = has_tag[nearest[f]];
    MS_TRY(ms_mesh_add_tag(pool, mesh, other->tags[t], marks));
  }
  return MS_OK;
}
