/* VTKHDF files of unstructured grids. Each list holds its partitions one after another. */
#include "base/text.h"
#include "mesh/read/formats.h"
#include "mesh/read/join.h"

enum { POINTS, CELLS, NODES, COUNTED };

static ms_status read_list(ms_contents *file, const char *name, ms_numbers *list)
{
  const char *dataset;
  MS_TRY(ms_pool_print(file->pool, &dataset, "/VTKHDF/%s", name));
  return ms_hdf5_read(file->pool, file->path, dataset, list);
}

static ms_status read_at_least(ms_contents *file, const char *name, double count, ms_numbers *list)
{
  MS_TRY(read_list(file, name, list));
  if (!(count >= 0 && count <= list->count))
    return ms_fail(MS_ERROR_INPUT, "%s: %s has %.15g values, but its counts need %.15g", file->path,
                   name, list->count, count);
  return MS_OK;
}

static bool has_name(const ms_names *names, const char *name)
{
  for (int i = 0; i < names->count; i++)
    if (ms_text_equal(names->items[i], name))
      return true;
  return false;
}

/* The partitions of the first time come first. */
static ms_status count_partitions(ms_contents *file, const ms_names *members, int *count)
{
  ms_numbers list;
  ms_names steps = {0};
  MS_TRY(read_list(file, "NumberOfPoints", &list));
  *count = (int)list.count;
  if (!has_name(members, "Steps"))
    return MS_OK;
  MS_TRY(ms_hdf5_list(file->pool, file->path, "/VTKHDF/Steps", &steps));
  MS_TRY(read_at_least(file, "Steps/Values", 1, &list));
  if (list.count > 1)
    MS_TRY(ms_contents_ignore(file, "the times after the first"));
  if (!has_name(&steps, "NumberOfParts")) {
    *count = (int)fmax(1, *count / list.count);
    return MS_OK;
  }
  MS_TRY(read_at_least(file, "Steps/NumberOfParts", 1, &list));
  *count = ms_count_of(list.values[0]);
  return MS_OK;
}

static ms_status read_partitions(ms_contents *file, int count)
{
  static const char *const counters[] = {"NumberOfPoints", "NumberOfCells",
                                         "NumberOfConnectivityIds"};
  ms_numbers sizes[COUNTED], points, types, offsets, nodes;
  double totals[COUNTED] = {0};
  for (int k = 0; k < COUNTED; k++) {
    MS_TRY(read_at_least(file, counters[k], count, &sizes[k]));
    for (int p = 0; p < count; p++)
      totals[k] += ms_count_of(sizes[k].values[p]);
  }
  MS_TRY(read_at_least(file, "Points", 3 * totals[POINTS], &points));
  MS_TRY(read_at_least(file, "Types", totals[CELLS], &types));
  MS_TRY(read_at_least(file, "Offsets", totals[CELLS] + count, &offsets));
  MS_TRY(read_at_least(file, "Connectivity", totals[NODES], &nodes));
  for (int p = 0; p < count; p++) {
    ms_contents piece = {.pool = file->pool, .path = file->path};
    const int cells = ms_count_of(sizes[CELLS].values[p]),
              size = ms_count_of(sizes[NODES].values[p]);
    for (int n = ms_count_of(sizes[POINTS].values[p]); n > 0; n--, points.values += 3)
      MS_TRY(ms_error_prefix(ms_contents_add_point(&piece, points.values), "%s", file->path));
    MS_TRY(ms_error_prefix(ms_contents_add_vtk_cells(&piece, cells, offsets.values + 1,
                                                     types.values, 0, size, nodes.values),
                           "%s", file->path));
    MS_TRY(ms_contents_append(file, &piece, false));
    offsets.values += cells + 1;
    types.values += cells;
    nodes.values += size;
  }
  return MS_OK;
}

static ms_status read_array(ms_contents *file, const char *group, const char *name)
{
  const bool per_cell = ms_text_equal(group, "CellData");
  const int count = per_cell ? file->cells.count : file->points.count;
  const char *dataset;
  ms_numbers list = {0};
  MS_TRY(ms_pool_print(file->pool, &dataset, "%s/%s", group, name));
  const ms_status status = read_list(file, dataset, &list);
  if (ms_error_cause_of(status) == MS_CAUSE_MEMORY)
    return status;
  const bool has_numbers = !status; /* texts have none, and are named as unused */
  ms_error_free(status);
  if (ms_text_equal(group, "FieldData"))
    return ms_contents_add_vtk_field(file, name, list.count, has_numbers ? list.values : NULL);
  if (!has_numbers || list.rows < count || count == 0)
    return ms_contents_skip_array(file, name, per_cell);
  const int width = (int)(list.count / list.rows);
  return ms_contents_add_array(
      file, (ms_file_array){name, per_cell, width, count, .values = list.values});
}

static ms_status read_member(ms_contents *file, const char *member)
{
  const char *group;
  ms_names names = {0};
  if (ms_text_index(member, "NumberOfPoints NumberOfCells NumberOfConnectivityIds Points Types "
                            "Offsets Connectivity Steps") >= 0)
    return MS_OK;
  if (ms_text_index(member, "PointData CellData FieldData") < 0)
    return ms_contents_ignore(file, "the member '%.80s'", member);
  MS_TRY(ms_pool_print(file->pool, &group, "/VTKHDF/%s", member));
  MS_TRY(ms_hdf5_list(file->pool, file->path, group, &names));
  for (int i = 0; i < names.count; i++)
    MS_TRY(read_array(file, member, names.items[i]));
  return MS_OK;
}

ms_status ms_read_vtk_hdf(ms_contents *file)
{
  ms_names members = {0};
  int partitions, joined;
  file->format = "VTKHDF";
  MS_TRY(ms_error_prefix(ms_hdf5_list(file->pool, file->path, "/VTKHDF", &members), "VTKHDF"));
  if (!has_name(&members, "Types"))
    return ms_fail(MS_ERROR_INPUT,
                   "%s: this VTKHDF file holds no unstructured grid; save the mesh as one",
                   file->path);
  MS_TRY(count_partitions(file, &members, &partitions));
  MS_TRY(read_partitions(file, partitions));
  for (int i = 0; i < members.count; i++)
    MS_TRY(read_member(file, members.items[i]));
  if (partitions > 1)
    MS_TRY(ms_contents_weld(file, &joined));
  return ms_contents_tag_cells(file);
}
