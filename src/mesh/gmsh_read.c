#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "mesh/draft.h"
#include "mesh/gmsh.h"

static const ms_element *const kinds[] = {
    &ms_tetrahedron,   &ms_hexahedron,   &ms_triangle,  &ms_quadrilateral,  &ms_line, &ms_vertex,
    &ms_tetrahedron10, &ms_hexahedron27, &ms_triangle6, &ms_quadrilateral9, &ms_line3};

typedef struct {
  long label;
  int index;
} node_label;

typedef struct {
  ms_pool *pool;
  double scale;
  char *rest, *cursor;
  int line;
  ms_mesh_draft draft;
  MS_LIST(node_label) labels;
  MS_LIST(ms_draft_cell) faces[2]; /* triangles, quadrilaterals */
} reader;

/* Moves to the next line with anything on it. */
static bool next_line(reader *r)
{
  while (r->rest) {
    r->line++;
    r->cursor = ms_text_trim(strsep(&r->rest, "\n"));
    if (*r->cursor)
      return true;
  }
  return false;
}

static ms_status complain(const reader *r, const char *expected)
{
  const char *found = r->cursor + strspn(r->cursor, " \t");
  if (!*found)
    return ms_fail(MS_ERROR_INPUT, "expected %s, but the %s", expected,
                   r->rest ? "line ends" : "file ends: was it cut short?");
  return ms_fail(MS_ERROR_INPUT, "expected %s, not '%.30s'", expected, found);
}

static ms_status read_real(reader *r, const char *what, double *value)
{
  char *end;
  *value = strtod(r->cursor, &end);
  if (end == r->cursor || !isfinite(*value) || (*end && !isspace((unsigned char)*end)))
    return complain(r, what);
  r->cursor = end;
  return MS_OK;
}

static ms_status read_integer(reader *r, const char *what, long *value)
{
  char *end;
  *value = strtol(r->cursor, &end, 10);
  if (end == r->cursor || (*end && !isspace((unsigned char)*end)))
    return complain(r, what);
  r->cursor = end;
  return MS_OK;
}

static ms_status read_tag(reader *r, int *tag)
{
  long value;
  MS_TRY(read_integer(r, "a tag", &value));
  if (value < -INT_MAX || value > INT_MAX)
    return ms_fail(MS_ERROR_INPUT, "the tag %ld is too large", value);
  *tag = abs((int)value); /* a sign only says which way the entity faces */
  return MS_OK;
}

static ms_status read_format(reader *r)
{
  double version;
  long binary;
  if (!next_line(r) || !ms_text_equal(r->cursor, "$MeshFormat"))
    return ms_fail(MS_ERROR_INPUT,
                   "not a Gmsh mesh, which starts with $MeshFormat; convert it to MSH 2.2 text");
  next_line(r);
  MS_TRY(read_real(r, "the format's version", &version));
  MS_TRY(read_integer(r, "0 for text", &binary));
  if (version < 2 || version >= 3 || binary)
    return ms_fail(MS_ERROR_INPUT,
                   "this is MSH %g %s, and only 2.2 text is read; convert it with 'gmsh FILE -save "
                   "-format msh22 -o NEW.msh'",
                   version, binary ? "binary" : "text");
  return MS_OK;
}

static ms_status read_name(reader *r)
{
  long dimension;
  ms_mesh_tag tag;
  MS_TRY(read_integer(r, "a dimension", &dimension));
  MS_TRY(read_tag(r, &tag.number));
  char *name = ms_text_trim(r->cursor);
  name += *name == '"';
  name[strcspn(name, "\"")] = '\0';
  tag.name = name;
  if (dimension == 2)
    MS_APPEND(r->pool, r->draft.names, tag);
  if (dimension == 3)
    MS_APPEND(r->pool, r->draft.region_names, tag);
  return MS_OK;
}

static ms_status read_node(reader *r)
{
  node_label label = {.index = r->draft.nodes.count};
  ms_vec3 position;
  MS_TRY(read_integer(r, "a node's number", &label.label));
  for (int d = 0; d < 3; d++)
    MS_TRY(read_real(r, "a coordinate", &position.at[d]));
  MS_APPEND(r->pool, r->labels, label);
  MS_APPEND(r->pool, r->draft.nodes, ms_vec3_scale(r->scale, position));
  return MS_OK;
}

static int compare_labels(const void *a, const void *b)
{
  const long first = ((const node_label *)a)->label, second = ((const node_label *)b)->label;
  return (first > second) - (first < second);
}

static ms_status sort_labels(reader *r)
{
  if (r->labels.count)
    qsort(r->labels.items, (size_t)r->labels.count, sizeof *r->labels.items, compare_labels);
  for (int i = 1; i < r->labels.count; i++)
    if (r->labels.items[i].label == r->labels.items[i - 1].label)
      return ms_fail(MS_ERROR_INPUT, "the section above lists node %ld twice",
                     r->labels.items[i].label);
  return MS_OK;
}

static ms_status read_cell(reader *r, const ms_element *element, ms_draft_cell *cell)
{
  long tag_count, ignored;
  MS_TRY(read_integer(r, "the number of tags", &tag_count));
  for (long i = 0; i < tag_count; i++)
    MS_TRY(i == 0 ? read_tag(r, &cell->tag) : read_integer(r, "a tag", &ignored));
  for (int a = 0; a < element->node_count; a++) {
    node_label key;
    MS_TRY(read_integer(r, "a node's number", &key.label));
    const node_label *found =
        r->labels.count
            ? bsearch(&key, r->labels.items, (size_t)r->labels.count, sizeof key, compare_labels)
            : NULL;
    if (!found)
      return ms_fail(MS_ERROR_INPUT, "element %ld uses node %ld, which $Nodes does not list",
                     cell->label, key.label);
    cell->nodes[element->gmsh_order ? element->gmsh_order[a] : a] = found->index;
  }
  return *r->cursor ? complain(r, "the end of the line") : MS_OK;
}

static ms_status read_element(reader *r)
{
  ms_draft_cell cell = {0};
  long type;
  MS_TRY(read_integer(r, "an element's number", &cell.label));
  MS_TRY(read_integer(r, "an element's type", &type));
  for (int k = 0; k < MS_COUNT(kinds); k++) {
    if (kinds[k]->gmsh_type != type)
      continue;
    if (kinds[k]->dimension < 2)
      return MS_OK;
    MS_TRY(read_cell(r, kinds[k], &cell));
    if (kinds[k]->dimension == 2) {
      MS_APPEND(r->pool, r->faces[!kinds[k]->is_simplex], cell);
      return MS_OK;
    }
    if (r->draft.element && r->draft.element != kinds[k])
      return ms_fail(MS_ERROR_INPUT, "the mesh mixes %s; remesh it with one kind",
                     r->draft.element->linear == kinds[k]->linear ? "linear and quadratic elements"
                                                                  : "tetrahedra and hexahedra");
    r->draft.element = kinds[k];
    MS_APPEND(r->pool, r->draft.elements, cell);
    return MS_OK;
  }
  return ms_fail(MS_ERROR_INPUT,
                 "element %ld has Gmsh type %ld; only tetrahedra of 4 or 10 nodes and hexahedra of "
                 "8 or 27 are read",
                 cell.label, type);
}

static ms_status read_section(reader *r, ms_status (*read_item)(reader *), const char *end)
{
  long count;
  next_line(r);
  MS_TRY(read_integer(r, "a count", &count));
  for (long i = 0; i < count; i++) {
    next_line(r);
    MS_TRY(read_item(r));
  }
  next_line(r);
  return ms_text_equal(r->cursor, end) ? MS_OK : complain(r, end);
}

static ms_status read_sections(reader *r)
{
  MS_TRY(read_format(r));
  while (next_line(r)) {
    if (ms_text_equal(r->cursor, "$PhysicalNames")) {
      MS_TRY(read_section(r, read_name, "$EndPhysicalNames"));
    } else if (ms_text_equal(r->cursor, "$Nodes")) {
      MS_TRY(read_section(r, read_node, "$EndNodes"));
      MS_TRY(sort_labels(r));
    } else if (ms_text_equal(r->cursor, "$Elements")) {
      MS_TRY(read_section(r, read_element, "$EndElements"));
    }
  }
  return MS_OK;
}

ms_status ms_gmsh_read(ms_pool *pool, const char *path, double scale, ms_mesh_draft *draft)
{
  reader r = {.pool = pool, .scale = scale};
  MS_TRY(ms_file_read_text(pool, path, &r.rest));
  const ms_status status = read_sections(&r);
  if (status)
    return ms_error_prefix(status, "%s:%d", path, r.line);
  const int kind = r.draft.element && !r.draft.element->is_simplex;
  r.draft.faces.items = r.faces[kind].items;
  r.draft.faces.count = r.draft.faces.capacity = r.faces[kind].count;
  *draft = r.draft;
  return MS_OK;
}
