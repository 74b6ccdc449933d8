#include "mesh/read/account.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/io/file.h"
#include "base/notice.h"
#include "base/text.h"
#include "base/units.h"
#include "mesh/read/cursor.h"

enum { MOST_REMARKS = 100, LONGEST_LIST = 600 };

/* Arrays that other programs keep for themselves, and those that follow from the geometry. */
static const char bookkeeping[] =
    "gmsh:geometrical gmsh:dim_tags gmsh:bounding_entities GlobalNodeID GlobalElementID "
    "GlobalCellIds GlobalPointIds GlobalNodeIds GlobalElementIds PointMergeMap HigherOrderDegrees "
    "Normals _global-point-ids _global-cell-ids";

static ms_status add_remark(ms_contents *file, ms_file_remark remark)
{
  for (int i = 0; i < file->remarks.count; i++)
    if (ms_text_equal(file->remarks.items[i].text, remark.text) &&
        ms_text_equal(file->remarks.items[i].path, remark.path))
      return MS_OK;
  if (file->remarks.count == MOST_REMARKS)
    remark = (ms_file_remark){file->path, "more than can be listed", true};
  if (file->remarks.count > MOST_REMARKS)
    return MS_OK;
  MS_TRY(ms_pool_print(file->pool, &remark.text, "%s", remark.text));
  MS_APPEND(file->pool, file->remarks, remark);
  return MS_OK;
}

ms_status ms_contents_remark(ms_contents *file, bool is_omission, const char *format, ...)
{
  char text[LONGEST_LIST];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, is_omission ? sizeof text / 2 : sizeof text, format, arguments);
  va_end(arguments);
  for (char *c = text; *c; c++)
    if (iscntrl((unsigned char)*c))
      *c = '?';
  return add_remark(file, (ms_file_remark){file->path, text, is_omission});
}

ms_status ms_contents_inherit_remarks(ms_contents *file, const ms_contents *other)
{
  for (int i = 0; i < other->remarks.count; i++)
    MS_TRY(add_remark(file, other->remarks.items[i]));
  return MS_OK;
}

/* The length of a unit in mm; 0 if it is not one of length. */
static double length_of(const char *unit)
{
  static const double lengths[] = {1000, 10, 1, 1e-3, 1e-3};
  static const char *const words[] = {
      "meter meters metre metres", "centimeter centimeters centimetre centimetres",
      "millimeter millimeters millimetre millimetres",
      "micrometer micrometers micrometre micrometres", "micron microns"};
  double length = 0;
  for (int i = 0; i < MS_COUNT(words); i++)
    if (ms_text_index(unit, words[i]) >= 0)
      return lengths[i];
  const ms_status status = ms_unit_factor(unit, "mm", &length);
  ms_error_free(status);
  return status ? 0 : length;
}

ms_status ms_contents_take_information(ms_contents *file, const char *label, const char *value)
{
  const bool is_unit =
      ms_text_index(label, "unit units UNITS_LABEL length_unit length_units LengthUnit") >= 0;
  const double length = is_unit ? length_of(value) : 0;
  if (!(length > 0) || (file->stated_unit > 0 && file->stated_unit != length))
    return ms_contents_ignore(file, "the information '%.60s' (%.40s)", label, value);
  file->stated_unit = length;
  return MS_OK;
}

ms_status ms_contents_ignore_siblings(ms_contents *file, const char *endings)
{
  char *rest;
  MS_TRY(ms_text_copy(file->pool, endings, &rest));
  while (rest) {
    const char *path;
    MS_TRY(ms_path_sibling(file->pool, file->path, strsep(&rest, " "), &path));
    if (path)
      MS_TRY(ms_contents_ignore(file, "the file %s beside it", ms_path_name(path)));
  }
  return MS_OK;
}

static bool is_harmless(const ms_contents *file, const ms_file_array *array)
{
  if (ms_text_starts_with(array->name, "vtk") || ms_text_index(array->name, bookkeeping) >= 0)
    return true;
  /* A frame's third direction follows from the two that are used. */
  int directions = 0;
  for (int i = 0; i < file->arrays.count; i++)
    directions += file->arrays.items[i].is_used && file->arrays.items[i].width == 3;
  return directions == 2 && ms_text_index(array->name, "normal n0 n sheet_normal") >= 0;
}

static bool is_all_zero(const ms_file_array *array)
{
  for (size_t i = 0; i < (size_t)array->count * array->width; i++)
    if (array->values[i] != 0 && !isnan(array->values[i]))
      return false;
  return array->width > 0;
}

ms_status ms_contents_account_for_arrays(ms_contents *file)
{
  for (int i = 0; i < file->arrays.count && file->remarks.count <= MOST_REMARKS; i++) {
    const ms_file_array *array = &file->arrays.items[i];
    const char *remedy = "";
    if (array->is_used || is_harmless(file, array) || is_all_zero(array))
      continue;
    if (array->width == 3)
      remedy = " (fibres.array or fibres.sheet_array would take it)";
    else if (ms_contents_could_be_tags(file, array))
      remedy = " (mesh.tag_arrays would take it)";
    MS_TRY(ms_contents_ignore(file, "the %s array '%.80s'%s", array->per_cell ? "cell" : "point",
                              array->name, remedy));
  }
  return MS_OK;
}

static ms_word title_of(int tag, int count, const ms_mesh_tag *names)
{
  ms_word title = {""};
  for (int i = 0; i < count && !*title.text; i++)
    if (names[i].number == tag)
      ms_text_append(title.text, sizeof title.text, "'%.80s'", ms_path_name(names[i].name));
  if (!*title.text)
    ms_text_append(title.text, sizeof title.text, "%d", tag);
  return title;
}

/* The loops end once no more remarks fit, since each remark looks through all the names. */
static ms_status account_for_faces(ms_contents *file, const ms_mesh_draft *draft)
{
  MS_SCRATCH(scratch);
  int *tags, count = 0;
  MS_NEW(&scratch, tags, draft->faces.count);
  for (int f = 0; f < draft->faces.count; f++)
    if (!draft->faces.items[f].is_used)
      tags[count++] = draft->faces.items[f].tag;
  ms_sort_indices(count, tags);
  for (int first = 0, end; first < count && file->remarks.count <= MOST_REMARKS; first = end) {
    end = ms_count_below(count, tags, tags[first] + 1L);
    MS_TRY(ms_contents_ignore(file, "the faces of tag %s that are not on the boundary (%d)",
                              title_of(tags[first], draft->names.count, draft->names.items).text,
                              end - first));
  }
  for (int s = 0; s < draft->node_sets.count && file->remarks.count <= MOST_REMARKS; s++)
    if (!draft->node_sets.items[s].is_used)
      MS_TRY(ms_contents_ignore(
          file, "the set of nodes %s, which covers no face of the boundary",
          title_of(draft->node_sets.items[s].tag, draft->names.count, draft->names.items).text));
  return MS_OK;
}

static ms_status account_for_overlaps(ms_contents *file, const ms_mesh_draft *draft)
{
  const int count = draft->region_names.count;
  const ms_mesh_tag *names = draft->region_names.items;
  char list[LONGEST_LIST / 2] = "";
  for (int i = 0; i < draft->overlaps.count; i++) {
    const ms_draft_overlap *overlap = &draft->overlaps.items[i];
    if (overlap->keeps_name)
      continue;
    if (strlen(list) > sizeof list / 2) {
      ms_text_append(list, sizeof list, ", and so on");
      break;
    }
    ms_text_append(list, sizeof list, "%s%s loses %d to %s", *list ? ", " : "",
                   title_of(overlap->loser, count, names).text, overlap->count,
                   title_of(overlap->winner, count, names).text);
  }
  if (!*list)
    return MS_OK;
  return ms_contents_note(file,
                          "Regions overlap, and each element stays in its smallest: %s. To mean "
                          "all of a region, list its parts too.",
                          list);
}

ms_status ms_contents_account_for_draft(ms_contents *file, const ms_mesh_draft *draft)
{
  MS_TRY(account_for_faces(file, draft));
  return account_for_overlaps(file, draft);
}

static void report_list(const ms_observer *observer, const char *path, char *list)
{
  if (*list)
    ms_notify(observer, "%s: Not used: %s.", ms_path_name(path), list);
  *list = '\0';
}

void ms_contents_report(ms_contents *file, const ms_observer *observer)
{
  char list[LONGEST_LIST * 3 / 2] = "";
  const char *path = file->path;
  for (int i = 0; i < file->remarks.count; i++) {
    const ms_file_remark *remark = &file->remarks.items[i];
    if (!remark->is_omission) {
      ms_notify(observer, "%s: %s", ms_path_name(remark->path), remark->text);
      continue;
    }
    if (!ms_text_equal(remark->path, path) || strlen(list) > LONGEST_LIST - 100)
      report_list(observer, path, list);
    path = remark->path;
    ms_text_append(list, sizeof list, "%s%s", *list ? "; " : "", remark->text);
  }
  report_list(observer, path, list);
  file->remarks.count = 0;
}
