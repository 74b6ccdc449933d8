/* Faces and tags that come in a file of their own. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mesh/locator.h"
#include "mesh/read/account.h"

/* Points coincide within this share of the mesh's size, as files often hold only six digits. */
static const double same_place = 1e-4;

/* SimVascular numbers the nodes from 1. */
static ms_status match_by_number(const ms_contents *file, const ms_contents *other,
                                 const ms_file_array *wanted, int *indices)
{
  MS_SCRATCH(scratch);
  const ms_file_array *own = ms_contents_array(file, "GlobalNodeID", 1);
  ms_labels labels = {0};
  for (int p = 0; p < file->points.count; p++)
    MS_APPEND(&scratch, labels,
              (ms_label){own && p < own->count ? ms_count_of(own->values[p]) : p + 1, p});
  MS_TRY(ms_labels_sort(&labels, NULL));
  for (int p = 0; p < other->points.count; p++)
    if ((indices[p] = ms_labels_find(&labels, wanted->values[p])) < 0)
      return ms_fail(
          MS_ERROR_INPUT,
          "%s: the GlobalNodeID %.15g is out of range; they count the %d nodes of %s from 1",
          other->path, wanted->values[p], file->points.count, file->path);
  return MS_OK;
}

static ms_status match_by_position(const ms_contents *file, const ms_contents *other, int *indices)
{
  MS_SCRATCH(scratch);
  ms_locator *locator;
  MS_TRY(ms_locator_of_points(&scratch, file->points.count, file->points.items, &locator));
  for (int p = 0; p < other->points.count; p++) {
    ms_mesh_location found;
    const ms_vec3 x = other->points.items[p];
    if (p < file->points.count && ms_vec3_distance(file->points.items[p], x) == 0)
      indices[p] = p;
    else if (isfinite(
                 ms_locator_find(locator, x, same_place * ms_locator_diagonal(locator), &found)))
      indices[p] = found.element;
    else
      indices[p] = -1;
  }
  return MS_OK;
}

/* Gives each of the other's points its index in the file, or -1; NULL if it has none of its own. */
static ms_status match_points(ms_pool *scratch, const ms_contents *file, const ms_contents *other,
                              int **indices)
{
  const ms_file_array *numbers = ms_contents_array(other, "GlobalNodeID", 1);
  *indices = NULL;
  if (other->points.count == 0)
    return MS_OK;
  if (file->points.count == 0)
    return ms_fail(MS_ERROR_INPUT, "%s: the file has no nodes", file->path);
  MS_NEW(scratch, *indices, other->points.count);
  return numbers && !numbers->per_cell && numbers->count == other->points.count
             ? match_by_number(file, other, numbers, *indices)
             : match_by_position(file, other, *indices);
}

static ms_status copy_cell(ms_contents *file, const ms_contents *other, const int *indices,
                           const ms_file_cell *cell, int tag, int dimension)
{
  double nodes[MS_MAX_NODES];
  const ms_element *kind = cell->kind->dimension >= dimension ? cell->kind : cell->kind->linear;
  for (int a = 0; a < kind->node_count; a++) {
    const int node = other->nodes.items[cell->first + a];
    if ((nodes[a] = indices ? indices[node] : node) >= 0)
      continue;
    const double *x = other->points.items[node].at;
    return ms_fail(MS_ERROR_INPUT,
                   "%s: its node at (%.6g, %.6g, %.6g) is none of %s; is it from another mesh, or "
                   "in another unit?",
                   other->path, x[0], x[1], x[2], file->path);
  }
  MS_TRY(ms_contents_add_cell(file, kind, nodes, tag, cell->label));
  file->cells.items[file->cells.count - 1].may_be_inside = cell->may_be_inside;
  return MS_OK;
}

static ms_status merge_node_sets(ms_contents *file, const ms_contents *other, const int *indices)
{
  for (int s = 0; s < other->node_sets.count; s++) {
    const ms_draft_node_set *set = &other->node_sets.items[s];
    ms_draft_node_set own = {.tag = set->tag};
    MS_NEW(file->pool, own.nodes, set->count);
    for (int i = 0; i < set->count; i++) {
      const int node = indices ? indices[set->nodes[i]] : set->nodes[i];
      if (node >= 0)
        own.nodes[own.count++] = node;
    }
    MS_APPEND(file->pool, file->node_sets, own);
  }
  return MS_OK;
}

ms_status ms_contents_merge(ms_contents *file, ms_contents *other)
{
  MS_SCRATCH(scratch);
  int *indices;
  const int dimension = ms_contents_dimension(file),
            before = file->cells.count + file->node_sets.count;
  MS_TRY(match_points(&scratch, file, other, &indices));
  for (int c = 0; c < other->cells.count; c++) {
    const ms_file_cell *cell = &other->cells.items[c];
    if (cell->kind && cell->tag)
      MS_TRY(copy_cell(file, other, indices, cell, cell->tag, dimension));
  }
  for (int n = 0; n < other->names.count; n++) {
    const ms_file_name *name = &other->names.items[n];
    MS_TRY(ms_contents_add_name(file, name->dimension, name->tag.number, name->tag.name));
  }
  MS_TRY(merge_node_sets(file, other, indices));
  if (file->cells.count + file->node_sets.count == before)
    MS_TRY(ms_contents_note(other, "It gives no tags to the mesh."));
  MS_TRY(ms_contents_account_for_arrays(other));
  return ms_contents_inherit_remarks(file, other);
}

static bool is_wanted(const ms_contents *other, const ms_file_cell *cell, const char *word)
{
  char *end;
  if (!word || (strtol(word, &end, 10) == cell->tag && !*end))
    return true;
  for (int n = 0; n < other->names.count; n++)
    if (other->names.items[n].tag.number == cell->tag &&
        ms_text_alike(other->names.items[n].tag.name, word))
      return true;
  return false;
}

ms_status ms_contents_add_surface(ms_contents *file, const char *name)
{
  ms_contents other = {
      .pool = file->pool, .path = name, .host = file, .tag_arrays = file->tag_arrays};
  const char *colon = ms_file_exists(name) ? NULL : strrchr(name, ':');
  const int dimension = ms_contents_dimension(file) - 1, before = file->cells.count;
  int *indices, first_tag = INT_MIN;
  if (colon)
    MS_TRY(ms_pool_print(file->pool, &other.path, "%.*s", (int)(colon - name), name));
  MS_TRY(ms_contents_read(&other));
  MS_TRY(ms_contents_inherit_remarks(file, &other));
  MS_TRY(match_points(file->pool, file, &other, &indices));
  const int tag = ms_contents_unused_tag(file);
  MS_TRY(ms_contents_add_name(file, dimension, tag, name));
  for (int c = 0; c < other.cells.count; c++) {
    const ms_file_cell *cell = &other.cells.items[c];
    if (!ms_cell_has_dimension(cell, dimension) ||
        !is_wanted(&other, cell, colon ? colon + 1 : NULL))
      continue;
    first_tag = first_tag == INT_MIN ? cell->tag : first_tag;
    if (cell->tag != first_tag && other.points.count == file->points.count)
      return ms_fail(MS_ERROR_INPUT,
                     "%s has faces with the tags %d and %d; choose one, as in '%s:%d'", other.path,
                     first_tag, cell->tag, ms_path_name(other.path), cell->tag);
    MS_TRY(copy_cell(file, &other, indices, cell, tag, dimension + 1));
  }
  if (other.node_sets.count == 1 && other.points.count == 0) { /* such as a .vtx file */
    other.node_sets.items[0].tag = tag;
    MS_APPEND(file->pool, file->node_sets, other.node_sets.items[0]);
  } else if (file->cells.count == before) {
    return ms_fail(MS_ERROR_INPUT, "%s has no faces%s", other.path, colon ? " with that tag" : "");
  }
  return MS_OK;
}
