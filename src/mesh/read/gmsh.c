#include "mesh/read/gmsh.h"

#include <string.h>

#include "base/text.h"
#include "mesh/read/join.h"

enum { MOST_TAGS = 64, SEVERAL = -1 };

/* Gmsh's node at each of VTK's, as far as those are used. */
static const int of_wedge[] = {0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11},
                 of_pyramid[] = {0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12};

/* Gmsh's types that are no kind of element of ours, with VTK's type and their counts of nodes. */
static const struct {
  int type, count, vtk_type, vtk_count;
  const int *order;
} other_types[] = {{6, 6, 13, 6, NULL},          {7, 5, 14, 5, NULL},  {13, 18, 26, 15, of_wedge},
                   {14, 14, 27, 13, of_pyramid}, {16, 8, 23, 8, NULL}, {18, 15, 26, 15, of_wedge},
                   {19, 13, 27, 13, of_pyramid}};

static const ms_number_type integer = {'i', 4}, real = {'f', 8};

typedef ms_gmsh_reader reader;

ms_status ms_gmsh_integer(const reader *r, const char *what, ms_number_type type, long *value)
{
  double number = 0;
  if (!r->cursor->binary)
    return ms_cursor_integer(r->cursor, what, value);
  MS_TRY(ms_cursor_values(r->cursor, what, type, 1, &number));
  *value = (long)fmin(number, 0x1p62);
  return MS_OK;
}

ms_status ms_gmsh_count(const reader *r, const char *what, ms_number_type type, long *count)
{
  MS_TRY(ms_gmsh_integer(r, what, type, count));
  return ms_cursor_check_count(r->cursor, what, (double)*count, 1);
}

ms_status ms_gmsh_count_line(const reader *r, const char *what, int *count)
{
  MS_TRY(ms_cursor_count(r->cursor, what, count));
  ms_cursor_finish_line(r->cursor);
  return MS_OK;
}

static ms_status read_format(reader *r)
{
  double version, one;
  long binary, size;
  MS_TRY(ms_cursor_real(r->cursor, "the format's version", &version));
  MS_TRY(ms_cursor_integer(r->cursor, "0 for text or 1 for binary", &binary));
  MS_TRY(ms_cursor_integer(r->cursor, "the size of a number", &size));
  r->in_blocks = version >= 4.1 && version < 5;
  r->file->format = r->in_blocks ? "Gmsh 4.1" : "Gmsh 2.2";
  if (!r->in_blocks && !(version >= 2 && version < 3))
    return ms_cursor_fail(r->cursor,
                          "this is MSH %g, and 2.2 and 4.1 are read; convert it with 'gmsh FILE "
                          "-save -format msh41 -o NEW.msh'",
                          version);
  r->size = (ms_number_type){'u', size == 4 ? 4 : 8};
  ms_cursor_finish_line(r->cursor);
  r->cursor->binary = binary != 0;
  if (!binary)
    return MS_OK;
  MS_TRY(ms_cursor_values(r->cursor, "the number 1", integer, 1, &one));
  r->cursor->big_endian = one != 1;
  return MS_OK;
}

ms_word ms_gmsh_quoted(ms_cursor *cursor)
{
  ms_cursor line = ms_cursor_line(cursor);
  ms_word word = {""};
  ms_text_append(word.text, sizeof word.text, "%.*s", (int)(line.end - line.at),
                 line.at + (*line.at == '"'));
  word.text[strcspn(word.text, "\"\r\n")] = '\0';
  return word;
}

static ms_status read_names(reader *r)
{
  int count;
  MS_TRY(ms_gmsh_count_line(r, "the number of names", &count));
  for (int i = 0; i < count; i++) {
    long dimension, tag;
    MS_TRY(ms_cursor_integer(r->cursor, "a dimension", &dimension));
    MS_TRY(ms_cursor_integer(r->cursor, "a tag", &tag));
    MS_TRY(ms_contents_add_name(r->file, (int)dimension,
                                ms_tag_of(r->in_blocks ? fabs((double)tag) : (double)tag),
                                ms_gmsh_quoted(r->cursor).text));
  }
  return MS_OK;
}

static ms_status read_list(const reader *r, const char *what, int *count, double **values)
{
  long length;
  MS_TRY(ms_gmsh_count(r, "a count", r->size, &length));
  *count = (int)length;
  return ms_cursor_array(r->file->pool, r->cursor, what, integer, *count, values);
}

/* A part of a partitioned mesh also names its parent and its partitions. */
static ms_status read_entity(reader *r, int dimension, bool partitioned)
{
  double box[6], *unused;
  long number;
  int count;
  MS_TRY(ms_gmsh_integer(r, "an entity's number", integer, &number));
  ms_gmsh_entity e = {.dimension = dimension, .number = (int)number};
  if (partitioned) {
    MS_TRY(ms_cursor_values(r->cursor, "an entity's parent", integer, 2, box));
    e.dimension = box[0] == dimension ? dimension : -1;
    MS_TRY(read_list(r, "a partition", &count, &unused));
    e.partition = count == 1 ? ms_count_of(unused[0]) : 0;
  }
  MS_TRY(ms_cursor_values(r->cursor, "a coordinate", real, dimension ? 6 : 3, box));
  MS_TRY(read_list(r, "a physical group", &e.count, &e.groups));
  MS_APPEND(r->file->pool, r->entities, e);
  return dimension ? read_list(r, "a bounding entity", &count, &unused) : MS_OK;
}

static ms_status read_partitions(reader *r)
{
  long count, partitions;
  double *ghosts;
  MS_TRY(ms_gmsh_integer(r, "the number of partitions", r->size, &partitions));
  MS_TRY(ms_gmsh_count(r, "the number of ghosts", r->size, &count));
  r->is_partitioned = partitions > 1;
  return ms_cursor_array(r->file->pool, r->cursor, "a ghost", integer, 2.0 * (double)count,
                         &ghosts);
}

static ms_status read_entities(reader *r)
{
  const bool partitioned = ms_text_alike(r->section, "$PartitionedEntities");
  long counts[4];
  if (partitioned)
    MS_TRY(read_partitions(r));
  for (int d = 0; d < 4; d++)
    MS_TRY(ms_gmsh_count(r, "the number of entities", r->size, &counts[d]));
  for (int d = 0; d < 4; d++)
    for (long i = 0; i < counts[d]; i++)
      MS_TRY(read_entity(r, d, partitioned));
  return MS_OK;
}

static void meet_partition(reader *r, int partition)
{
  if (partition && r->partition != partition)
    r->partition = r->partition ? SEVERAL : partition;
}

/* Reads the number of the node that will be added `ahead` places after the next one. */
static ms_status read_label(const reader *r, int ahead)
{
  ms_label label = {.index = r->file->points.count + ahead};
  MS_TRY(ms_gmsh_integer(r, "a node's number", r->in_blocks ? r->size : integer, &label.label));
  MS_APPEND(r->file->pool, r->file->point_labels, label);
  return MS_OK;
}

static ms_status read_position(const reader *r, int extra)
{
  double position[6];
  MS_TRY(ms_cursor_values(r->cursor, "a coordinate", real, 3 + (size_t)extra, position));
  return ms_cursor_blame(r->cursor, ms_contents_add_point(r->file, position));
}

/* A section of version 4 is a count of blocks and three totals, and then each block's entity, one
 * more number, and its count. */
static ms_status read_blocks(reader *r,
                             ms_status (*read_block)(reader *, const double *header, int count))
{
  long blocks, count;
  double header[3];
  MS_TRY(ms_gmsh_count(r, "the number of blocks", r->size, &blocks));
  MS_TRY(ms_gmsh_count(r, "the section's count", r->size, &count));
  MS_TRY(ms_cursor_values(r->cursor, "the range of numbers", r->size, 2, header));
  for (long b = 0; b < blocks; b++) {
    MS_TRY(ms_cursor_values(r->cursor, "a block's header", integer, 3, header));
    MS_TRY(ms_gmsh_count(r, "a block's count", r->size, &count));
    MS_TRY(read_block(r, header, (int)count));
  }
  return MS_OK;
}

static ms_status read_node_block(reader *r, const double *header, int count)
{
  for (int i = 0; i < count; i++)
    MS_TRY(read_label(r, i));
  for (int i = 0; i < count; i++)
    MS_TRY(read_position(r, header[2] != 0 ? ms_count_of(header[0]) % 4 : 0));
  return MS_OK;
}

/* In version 2, a parametric node has its entity's dimension and number, and its place on that. */
static ms_status skip_parameters(const reader *r)
{
  double values[2];
  MS_TRY(ms_cursor_values(r->cursor, "a node's entity", integer, 2, values));
  return ms_cursor_values(r->cursor, "a parameter", real, (size_t)ms_count_of(values[0]) % 3,
                          values);
}

static ms_status read_nodes(reader *r)
{
  const bool is_parametric = ms_text_alike(r->section, "$ParametricNodes");
  int count = 0;
  if (r->in_blocks)
    MS_TRY(read_blocks(r, read_node_block));
  else
    MS_TRY(ms_gmsh_count_line(r, "the number of nodes", &count));
  for (int i = 0; i < count; i++) {
    MS_TRY(read_label(r, 0));
    MS_TRY(read_position(r, 0));
    if (is_parametric)
      MS_TRY(skip_parameters(r));
  }
  return ms_cursor_blame(r->cursor, ms_labels_sort(&r->file->point_labels, "node"));
}

/* Reads the numbers of an element's nodes, and gives their indices, in Gmsh's order. */
static ms_status read_cell_nodes(reader *r, long label, int count, double *nodes)
{
  MS_TRY(ms_cursor_values(r->cursor, "a node's number", r->in_blocks ? r->size : integer,
                          (size_t)count, nodes));
  MS_APPEND(r->file->pool, r->cell_labels, (ms_label){label, r->file->cells.count});
  return ms_cursor_blame(r->cursor, ms_contents_find_points(r->file, label, count, nodes));
}

static ms_status read_cell(reader *r, double type, long label, int tag)
{
  double stored[MS_MAX_NODES], nodes[MS_MAX_NODES];
  for (int k = 0; ms_elements[k]; k++) {
    const ms_element *kind = ms_elements[k];
    if (kind->gmsh_type != type)
      continue;
    MS_TRY(read_cell_nodes(r, label, kind->node_count, stored));
    for (int a = 0; a < kind->node_count; a++)
      nodes[kind->gmsh_order ? kind->gmsh_order[a] : a] = stored[a];
    return ms_contents_add_cell(r->file, kind, nodes, tag, label);
  }
  for (int k = 0; k < MS_COUNT(other_types); k++) {
    if (other_types[k].type != type)
      continue;
    MS_TRY(read_cell_nodes(r, label, other_types[k].count, stored));
    for (int a = 0; a < other_types[k].vtk_count; a++)
      nodes[a] = stored[other_types[k].order ? other_types[k].order[a] : a];
    return ms_contents_add_vtk_cell(r->file, other_types[k].vtk_type, other_types[k].vtk_count,
                                    nodes, tag, label);
  }
  return ms_cursor_fail(r->cursor, "element %ld has Gmsh type %g; %s", label, type, MS_KINDS_READ);
}

static ms_status read_element_block(reader *r, const double *header, int count)
{
  ms_gmsh_entity owner = {0};
  for (int i = 0; i < r->entities.count; i++)
    if (r->entities.items[i].dimension == header[0] && r->entities.items[i].number == header[1])
      owner = r->entities.items[i];
  meet_partition(r, count ? owner.partition : 0);
  if (owner.count > MOST_TAGS)
    return ms_cursor_fail(r->cursor, "an entity may be in at most %d groups", MOST_TAGS);
  for (int i = 0; i < count; i++) {
    const int cell = r->file->cells.count;
    long label;
    MS_TRY(ms_gmsh_integer(r, "an element's number", r->size, &label));
    MS_TRY(read_cell(r, header[2], label, 0));
    for (int g = 0; g < owner.count; g++) /* a sign only says which way it faces */
      MS_TRY(ms_contents_repeat_cell(r->file, cell, ms_tag_of(fabs(owner.groups[g]))));
  }
  return MS_OK;
}

/* In binary, a run of elements shares its type and its number of tags. */
static ms_status read_element_run(reader *r, int *left)
{
  double run[3] = {0, 1, 0}, tags[MOST_TAGS] = {0}; /* type, length, tags */
  if (r->cursor->binary)
    MS_TRY(ms_cursor_values(r->cursor, "a header of elements", integer, 3, run));
  if (run[1] < 1 || run[1] > *left)
    return ms_cursor_fail(r->cursor, "a run of %g elements does not fit the count", run[1]);
  for (int i = 0; i < run[1]; i++, --*left) {
    long label;
    MS_TRY(ms_gmsh_integer(r, "an element's number", integer, &label));
    if (!r->cursor->binary) {
      MS_TRY(ms_cursor_real(r->cursor, "an element's type", &run[0]));
      MS_TRY(ms_cursor_real(r->cursor, "the number of tags", &run[2]));
    }
    if (!(run[2] >= 0 && run[2] <= MOST_TAGS))
      return ms_cursor_fail(r->cursor, "element %ld has %g tags", label, run[2]);
    MS_TRY(ms_cursor_values(r->cursor, "a tag", integer, (size_t)run[2], tags));
    /* The third tag counts the element's partitions, which follow with its own first. */
    meet_partition(r, run[2] > 3 ? ms_count_of(tags[3]) : 0);
    r->is_partitioned |= run[2] > 3 && (tags[2] > 1 || tags[3] > 1);
    MS_TRY(read_cell(r, run[0], label, ms_tag_of(tags[0])));
  }
  return MS_OK;
}

static ms_status read_elements(reader *r)
{
  int left = 0;
  if (r->in_blocks)
    MS_TRY(read_blocks(r, read_element_block));
  else
    MS_TRY(ms_gmsh_count_line(r, "the number of elements", &left));
  while (left > 0)
    MS_TRY(read_element_run(r, &left));
  return ms_labels_sort(&r->cell_labels, NULL);
}

static ms_status read_section(reader *r, const char *name)
{
  static const struct {
    const char *names;
    ms_status (*read)(reader *);
  } sections[] = {{"$MeshFormat", read_format},
                  {"$PhysicalNames", read_names},
                  {"$Entities $PartitionedEntities", read_entities},
                  {"$Nodes $ParametricNodes", read_nodes},
                  {"$Elements", read_elements},
                  {"$NodeData $ElementData $ElementNodeData", ms_gmsh_read_data}};
  char end[sizeof(ms_word) + 4] = "";
  ms_text_append(end, sizeof end, "$End%s", name + 1);
  for (int s = 0; s < MS_COUNT(sections); s++) {
    if (ms_text_index(name, sections[s].names) < 0)
      continue;
    if (s > 0 && !r->file->format)
      return ms_cursor_fail(r->cursor, "a Gmsh file starts with $MeshFormat");
    r->section = name;
    MS_TRY(sections[s].read(r));
    return ms_cursor_expect(r->cursor, end);
  }
  if (ms_text_index(name, "$Comments $InterpolationScheme $GhostElements $Parametrizations") < 0)
    MS_TRY(ms_contents_ignore(r->file, "the section %.60s", name));
  const char *found =
      memmem(r->cursor->at, (size_t)(r->cursor->end - r->cursor->at), end, strlen(end));
  r->cursor->at = found ? found : r->cursor->end;
  return ms_cursor_expect(r->cursor, end);
}

ms_status ms_read_gmsh(ms_contents *file, ms_cursor *cursor)
{
  reader r = {.file = file, .cursor = cursor};
  file->has_outlines = file->has_own_tags = true;
  while (ms_cursor_more(cursor)) {
    if (*cursor->at != '$')
      return ms_cursor_expected(cursor, "a section, such as $Nodes");
    const ms_word name = ms_cursor_word(cursor);
    ms_cursor_finish_line(cursor);
    MS_TRY(read_section(&r, name.text));
  }
  if (r.is_partitioned && r.partition > 0)
    MS_TRY(ms_contents_note(
        file, "It holds only partition %d of a mesh; save the whole in one file.", r.partition));
  /* Version 2 lists an element anew for each of its groups, and its data under one of them. */
  MS_TRY(ms_contents_share_among_duplicates(file));
  MS_TRY(ms_contents_drop_signs(file));
  return ms_contents_tag_cells(file);
}
