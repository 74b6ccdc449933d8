/* The attributes and the sets of an XDMF grid. */
#include "base/text.h"
#include "mesh/read/xdmf_data.h"

/* The lists of one of DOLFIN's functions. A cell's unknowns are those of x, then of y and of z, and
 * each of these starts with the corners'. */
enum { UNKNOWNS, VALUES, OFFSETS, LISTS };

static ms_status read_cell_function(const ms_numbers *lists, int c, int *count, ms_vec3 *vectors)
{
  const double first = lists[OFFSETS].values[c], end = lists[OFFSETS].values[c + 1];
  if (!(first >= 0 && end > first && end <= lists[UNKNOWNS].count && fmod(end - first, 3) == 0))
    return ms_fail(MS_ERROR_INPUT, "the unknowns of element %d are out of range", c);
  const size_t size = (size_t)(end - first) / 3;
  *count = size < MS_MAX_NODES ? (int)size : MS_MAX_NODES;
  for (int i = 0; i < *count; i++) {
    for (int d = 0; d < 3; d++) {
      const double unknown = lists[UNKNOWNS].values[(size_t)first + d * size + i];
      if (!(unknown >= 0 && unknown < lists[VALUES].count))
        return ms_fail(MS_ERROR_INPUT, "the unknown %.15g is out of range", unknown);
      vectors[i].at[d] = lists[VALUES].values[(size_t)unknown];
    }
  }
  return MS_OK;
}

/* A continuous function is taken at the corners, and any other as its mean in each element. */
static ms_status spread_function(const ms_contents *grid, const ms_numbers *lists,
                                 ms_file_array *array, bool *is_reduced)
{
  ms_vec3 *directions, vectors[MS_MAX_NODES];
  MS_NEW(grid->pool, directions, array->count);
  array->values = (double *)directions;
  for (int c = 0, count = 0; c < grid->cells.count; c++) {
    const ms_file_cell *cell = &grid->cells.items[c];
    MS_TRY(read_cell_function(lists, c, &count, vectors));
    const int used = array->per_cell || !cell->kind ? 1 : cell->kind->corner_count;
    *is_reduced |= count > used;
    for (int i = 0; i < count; i++) {
      if (array->per_cell)
        ms_direction_add(&directions[c], vectors[i]);
      else if (cell->kind && i < used)
        directions[grid->nodes.items[cell->first + i]] = vectors[i];
    }
  }
  return MS_OK;
}

static ms_status read_function(ms_contents *grid, const xmlNode *attribute, const char *name)
{
  const char *family = ms_xml_attribute(attribute, "ElementFamily");
  const ms_element *kind = grid->cells.count ? grid->cells.items[0].kind : NULL;
  ms_file_array array = {.name = name, .width = 3};
  ms_numbers lists[LISTS];
  bool is_reduced = false;
  xmlNode *item = ms_xml_child(attribute, "DataItem");
  if (!kind || !kind->is_simplex || grid->points.count == 0 ||
      ms_text_index(family, "CG DG Lagrange Quadrature") < 0 ||
      !ms_text_alike(ms_xdmf_either(attribute, "AttributeType", "Type"), "Vector"))
    return ms_contents_ignore(grid, "the finite element function '%.80s'", name);
  for (int i = 0; i < LISTS; i++, item = ms_xml_next(item, "DataItem")) {
    if (!item)
      return ms_xml_fail(attribute, "the function lacks a <DataItem>");
    MS_TRY(ms_xdmf_read_item(grid, item, &lists[i]));
  }
  if (lists[OFFSETS].count != grid->cells.count + 1.0)
    return ms_xml_fail(attribute, "%.15g offsets do not fit the %d elements", lists[OFFSETS].count,
                       grid->cells.count);
  array.per_cell = ms_text_index(family, "CG Lagrange") < 0 || kind->order > 1;
  array.count = array.per_cell ? grid->cells.count : grid->points.count;
  MS_TRY(ms_xml_blame(attribute, spread_function(grid, lists, &array, &is_reduced)));
  if (is_reduced)
    MS_TRY(ms_contents_note(grid, "The function '%.80s' is taken %s.", name,
                            array.per_cell ? "as its mean in each element" : "at the corners"));
  return ms_contents_add_array(grid, array);
}

ms_status ms_xdmf_read_attribute(ms_contents *grid, const xmlNode *attribute)
{
  const char *centre = ms_xml_attribute(attribute, "Center"),
             *name = ms_xml_attribute(attribute, "Name");
  ms_file_array array = {.name = name ? name : "", .per_cell = ms_text_alike(centre, "Cell")};
  xmlNode *item = ms_xml_child(attribute, "DataItem");
  ms_numbers numbers;
  if (ms_text_alike(ms_xml_attribute(attribute, "ItemType"), "FiniteElementFunction"))
    return read_function(grid, attribute, array.name);
  array.count = array.per_cell ? grid->cells.count : grid->points.count;
  if (!item || ms_xml_next(item, "DataItem") || !ms_xdmf_is_readable(item) || !array.count ||
      (centre && ms_text_index(centre, "Node Cell") < 0) || ms_contents_dimension(grid) == 0)
    return ms_contents_ignore(grid, "the attribute '%.80s'", array.name);
  MS_TRY(ms_xdmf_read_item(grid, item, &numbers));
  if (numbers.count == 0 || fmod(numbers.count, array.count) != 0)
    return ms_xml_fail(attribute, "%.15g values do not fit the %d %s", numbers.count, array.count,
                       array.per_cell ? "elements" : "nodes");
  array.values = numbers.values;
  array.width = (int)(numbers.count / array.count);
  return ms_contents_add_array(grid, array);
}

ms_status ms_xdmf_read_set(ms_contents *grid, const xmlNode *set, int tag)
{
  const char *name = ms_xml_attribute(set, "Name"), *type = ms_xdmf_either(set, "SetType", "Type");
  const bool of_nodes = ms_text_alike(type, "Node");
  const int limit = of_nodes ? grid->points.count : grid->cells.count;
  xmlNode *item = ms_xml_child(set, "DataItem");
  ms_numbers numbers;
  int *members;
  if (!name || !item || ms_text_index(type, "Node Cell") < 0)
    return ms_contents_ignore(grid, "the set '%.80s'", name ? name : "");
  MS_TRY(ms_xdmf_read_item(grid, item, &numbers));
  MS_NEW(grid->pool, members, numbers.count);
  for (size_t i = 0; i < (size_t)numbers.count; i++) {
    if (!(numbers.values[i] >= 0 && numbers.values[i] < limit))
      return ms_xml_fail(set, "the member %.15g is out of range", numbers.values[i]);
    members[i] = (int)numbers.values[i];
  }
  if (ms_xml_child(set, "Attribute"))
    MS_TRY(ms_contents_ignore(grid, "the attributes of the set '%.80s'", name));
  if (of_nodes)
    MS_APPEND(grid->pool, grid->node_sets,
              (ms_draft_node_set){.tag = tag, .count = (int)numbers.count, .nodes = members});
  return ms_contents_name_cells(grid, of_nodes ? 0 : (int)numbers.count, members, tag, name);
}
