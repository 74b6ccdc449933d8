/* openCARP's files, as text or binary. Nodes count from 0, and lengths are in um. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mesh/read/formats.h"

/* A binary file has a line of counts, padded to this size, and then numbers of four bytes. */
enum { BINARY_HEADER = 1024 };

static const ms_number_type integer = {'i', 4}, real = {'f', 4};

/* The types of element, at their numbers in a binary file. The octahedron is not read. */
static const char type_names[] = "Tt Hx Oc Py Pr Qd Tr Ln";
static const struct {
  int vtk_type, size;
} types[] = {{10, 4}, {12, 8}, {0, 0}, {14, 5}, {13, 6}, {9, 4}, {5, 3}, {3, 2}};
enum { HEXAHEDRON = 1, PRISM = 4 };

/* The counts are followed by 1 if the numbers are big-endian, and by a checksum that is a dummy. */
static ms_status read_header(ms_cursor *cursor, int size, int *counts)
{
  ms_cursor header = *cursor;
  long order = 0;
  if (cursor->end - cursor->start < BINARY_HEADER)
    return ms_cursor_fail(cursor, "the header of %d bytes ends early: was it cut short?",
                          BINARY_HEADER);
  header.end = cursor->start + strnlen(cursor->start, BINARY_HEADER);
  header.binary = false;
  for (int i = 0; i < size; i++) {
    long count;
    MS_TRY(ms_cursor_integer(&header, "a count", &count));
    MS_TRY(ms_cursor_check_count(cursor, "a count of the header", (double)count, 1));
    counts[i] = (int)count;
  }
  if (ms_cursor_more(&header))
    MS_TRY(ms_cursor_integer(&header, "the order of bytes", &order));
  cursor->at = cursor->start + BINARY_HEADER;
  cursor->big_endian = order == 1;
  return MS_OK;
}

static ms_status finish_line(ms_contents *file, ms_cursor *line, const char *what)
{
  if (line->binary || !ms_cursor_more(line))
    return MS_OK;
  return ms_contents_ignore(file, "what follows %s on its line", what);
}

typedef ms_status item_reader(ms_contents *file, ms_cursor *cursor, int index);

/* Reads a count of nodes or elements, and then each; as text, from a line of its own. */
static ms_status read_list(ms_contents *file, ms_cursor *cursor, const char *what, const char *noun,
                           item_reader *read_item)
{
  int count = 0;
  if (cursor->binary) {
    MS_TRY(read_header(cursor, 1, &count));
    for (int i = 0; i < count; i++)
      MS_TRY(read_item(file, cursor, i));
    return ms_cursor_finish(file, cursor);
  }
  MS_TRY(ms_cursor_count(cursor, what, &count));
  for (int i = 0; i < count; i++) {
    ms_cursor line = ms_cursor_line(cursor);
    MS_TRY(read_item(file, &line, i));
  }
  if (ms_cursor_more(cursor))
    return ms_cursor_fail(cursor, "there are more %s than the count of %d", noun, count);
  return MS_OK;
}

static ms_status read_point(ms_contents *file, ms_cursor *cursor, int index)
{
  double position[3];
  (void)index;
  MS_TRY(ms_cursor_values(cursor, "a coordinate", real, 3, position));
  MS_TRY(ms_cursor_blame(cursor, ms_contents_add_point(file, position)));
  return finish_line(file, cursor, "a node's coordinates");
}

/* openCARP's hexahedron and prism go round one face of `size` corners, and then the other way round
 * the opposite one. VTK's order is met too, so the nearer corners are paired. */
static void pair_corners(const ms_contents *file, int size, double *nodes)
{
  double top[4], least = INFINITY;
  for (int a = 0; a < 2 * size; a++)
    if (!(nodes[a] >= 0 && nodes[a] < file->points.count))
      return;
  memcpy(top, nodes + size, size * sizeof *top);
  for (int way = 1; way < size; way += size - 2) { /* a step of 1, and then one of -1 */
    double length = 0;
    for (int a = 0; a < size; a++)
      length += ms_vec3_distance(file->points.items[(int)nodes[a]],
                                 file->points.items[(int)top[way * a % size]]);
    if (length < least)
      for (int a = 0; a < size; a++)
        nodes[size + a] = top[way * a % size];
    least = fmin(least, length);
  }
}

/* Reads what follows the type. Without a `tag`, the element's own follows its nodes. */
static ms_status read_nodes(ms_contents *file, ms_cursor *cursor, int type, int tag, int label)
{
  double nodes[MS_MAX_CORNERS], own = tag;
  MS_TRY(ms_cursor_values(cursor, "a node's number", integer, (size_t)types[type].size, nodes));
  if (!tag && (cursor->binary || ms_cursor_more(cursor)))
    MS_TRY(ms_cursor_values(cursor, "a tag", integer, 1, &own));
  if (type == HEXAHEDRON || type == PRISM)
    pair_corners(file, types[type].size / 2, nodes);
  return ms_cursor_blame(cursor,
                         ms_contents_add_vtk_cell(file, types[type].vtk_type, types[type].size,
                                                  nodes, ms_tag_of(own), label));
}

static ms_status read_cell(ms_contents *file, ms_cursor line, int tag, int label)
{
  const ms_cursor start = line;
  const int type = ms_text_index(ms_cursor_word(&line).text, type_names);
  if (type < 0 || types[type].size == 0)
    return ms_cursor_expected(&start, "an element of the type Tt, Py, Pr, Hx, Tr, Qd or Ln");
  MS_TRY(read_nodes(file, &line, type, tag, label));
  return finish_line(file, &line, tag ? "a face's nodes" : "an element's tag");
}

static ms_status read_element(ms_contents *file, ms_cursor *cursor, int index)
{
  double type;
  if (!cursor->binary)
    return read_cell(file, *cursor, 0, index);
  MS_TRY(ms_cursor_values(cursor, "an element's type", integer, 1, &type));
  if (type < 0 || type >= MS_COUNT(types) || types[(int)type].size == 0)
    return ms_cursor_fail(cursor, "element %d has the type %.0f, which is not read", index, type);
  return read_nodes(file, cursor, (int)type, 0, index);
}

/* A file may hold several surfaces, each after its count and perhaps a name. */
static ms_status read_surfaces(ms_contents *file, ms_cursor *cursor, const char *fallback)
{
  while (ms_cursor_more(cursor)) {
    char *end;
    const int number = ms_tag_of(strtod(fallback, &end)),
              tag = number && !*end ? number : ms_contents_unused_tag(file);
    fallback = tag == number ? "" : fallback;
    int count;
    ms_cursor header = ms_cursor_line(cursor);
    MS_TRY(ms_cursor_count(&header, "the number of faces", &count));
    const ms_word name = ms_cursor_word(&header);
    if (*name.text || *fallback)
      MS_TRY(ms_contents_add_name(file, -1, tag, *name.text ? name.text : fallback));
    for (int f = 0; f < count; f++)
      MS_TRY(read_cell(file, ms_cursor_line(cursor), tag, f));
  }
  return MS_OK;
}

/* A .vtx file lists the nodes of a surface. */
static ms_status read_vertices(ms_contents *file, ms_cursor *cursor)
{
  ms_draft_node_set set = {0};
  MS_TRY(ms_cursor_count(cursor, "the number of nodes", &set.count));
  if (!ms_cursor_accept(cursor, "intra"))
    ms_cursor_accept(cursor, "extra");
  MS_NEW(file->pool, set.nodes, set.count);
  for (int i = 0; i < set.count; i++) {
    ms_cursor line = ms_cursor_line(cursor);
    long node;
    MS_TRY(ms_cursor_integer(&line, "a node's number", &node));
    if (node < 0 || node >= file->host->points.count)
      return ms_cursor_fail(&line, "node %ld is out of range: there are %d", node,
                            file->host->points.count);
    set.nodes[i] = (int)node;
  }
  MS_APPEND(file->pool, file->node_sets, set);
  return ms_cursor_finish(file, cursor);
}

typedef MS_LIST(ms_vec3) direction_list;

/* A line for each element, after the number of directions on it, which old files leave out. */
static ms_status read_text_fibres(ms_contents *file, ms_cursor *cursor, direction_list *directions)
{
  ms_cursor rest = *cursor, first = ms_cursor_line(&rest);
  ms_cursor_word(&first);
  if (!ms_cursor_more(&first))
    *cursor = rest;
  while (ms_cursor_more(cursor)) {
    ms_cursor line = ms_cursor_line(cursor);
    for (int k = 0; k < 2 && ms_cursor_more(&line); k++) {
      ms_vec3 direction;
      MS_TRY(ms_cursor_values(&line, "a direction", real, 3, direction.at));
      MS_APPEND(file->pool, directions[k], direction);
    }
    if (directions[1].count && directions[1].count != directions[0].count)
      return ms_cursor_fail(&line, "some lines have a sheet, and others have none");
    MS_TRY(finish_line(file, &line, "a sheet"));
  }
  return MS_OK;
}

static ms_status read_binary_fibres(ms_contents *file, ms_cursor *cursor,
                                    direction_list *directions)
{
  int counts[2] = {0}; /* of an element's directions, and of the elements */
  MS_TRY(read_header(cursor, 2, counts));
  if (counts[0] != 1 && counts[0] != 2)
    return ms_cursor_fail(cursor, "an element has 1 or 2 directions, not %d", counts[0]);
  for (int e = 0; e < counts[1]; e++) {
    for (int k = 0; k < counts[0]; k++) {
      ms_vec3 direction;
      MS_TRY(ms_cursor_values(cursor, "a direction", real, 3, direction.at));
      MS_APPEND(file->pool, directions[k], direction);
    }
  }
  return ms_cursor_finish(file, cursor);
}

static ms_status read_fibres(ms_contents *file, ms_cursor *cursor)
{
  direction_list directions[2] = {0};
  MS_TRY((cursor->binary ? read_binary_fibres : read_text_fibres)(file, cursor, directions));
  const ms_contents *mesh = file->host ? file->host : file;
  const bool per_cell =
      directions[0].count != mesh->points.count || directions[0].count == mesh->cells.count;
  if (per_cell && !file->host && directions[0].count > file->cells.count)
    MS_TRY(ms_contents_ignore(file, "the directions after the first %d", file->cells.count));
  for (int k = 0; k < 2 && directions[k].count; k++)
    MS_TRY(ms_contents_add_directions(file, k, per_cell, directions[k].count, directions[k].items));
  return MS_OK;
}

static void free_matches(void *matches)
{
  globfree(matches);
}

/* STEM.NAME.surf is the surface with that name or number. */
static ms_status read_named_surfaces(ms_contents *file)
{
  MS_SCRATCH(scratch);
  const int stem = ms_path_stem_length(file->path);
  char *pattern, *end;
  glob_t *matches;
  MS_NEW(&scratch, matches, 1);
  MS_NEW(&scratch, pattern, 2 * stem + sizeof ".*.surf");
  end = pattern;
  for (int i = 0; i < stem; i++) {
    if (strchr("*?[\\", file->path[i]))
      *end++ = '\\';
    *end++ = file->path[i];
  }
  memcpy(end, ".*.surf", sizeof ".*.surf");
  const int outcome = glob(pattern, 0, NULL, matches);
  if (outcome != 0)
    return outcome == GLOB_NOSPACE ? ms_fail_memory() : MS_OK;
  MS_TRY(ms_pool_defer(&scratch, free_matches, matches));
  for (size_t i = 0; i < matches->gl_pathc; i++) {
    const char *path = matches->gl_pathv[i], *name;
    ms_cursor cursor;
    MS_TRY(ms_pool_print(&scratch, &name, "%.*s", ms_path_stem_length(path) - stem - 1,
                         path + stem + 1));
    MS_TRY(ms_cursor_open(&scratch, path, &cursor));
    MS_TRY(read_surfaces(file, &cursor, name));
  }
  return MS_OK;
}

enum { POINTS, ELEMENTS, FIBRES, SURFACES };

/* Of a part that is there both as text and binary, the form of the file that was named is taken. */
static ms_status open_parts(ms_contents *file, const char *ending, ms_cursor *parts)
{
  static const char *const forms[][2] = {{".pts", ".bpts"}, {".elem", ".belem"}, {".lon", ".blon"}};
  const int preferred = ms_text_index(ending, ".bpts .belem .blon") >= 0;
  const char *endings[] = {[SURFACES] = ".surf"}, *paths[2];
  for (int i = 0; i < MS_COUNT(forms); i++) {
    for (int form = 0; form < 2; form++)
      MS_TRY(ms_path_sibling(file->pool, file->path, forms[i][form], &paths[form]));
    const bool is_there = paths[preferred] || ms_text_alike(ending, forms[i][preferred]);
    endings[i] = forms[i][is_there || !paths[!preferred] ? preferred : !preferred];
    if (is_there && !file->host)
      MS_TRY(ms_contents_ignore_siblings(file, forms[i][!preferred]));
  }
  MS_TRY(ms_cursor_open_parts(file, ending, "an openCARP", MS_COUNT(endings), endings, parts));
  for (int i = 0; i < MS_COUNT(forms); i++)
    parts[i].binary = parts[i].path && endings[i] == forms[i][1];
  return MS_OK;
}

ms_status ms_read_carp(ms_contents *file, const char *ending)
{
  ms_cursor parts[SURFACES + 1];
  file->format = "openCARP";
  file->unit = 1e-3;
  if (ms_text_index(ending, ".pts .elem .bpts .belem") >= 0)
    file->host = NULL;
  if (file->host && ms_text_alike(ending, ".vtx")) {
    MS_TRY(ms_cursor_open_part(file, ending, ending, parts));
    return read_vertices(file, parts);
  }
  MS_TRY(open_parts(file, ending, parts));
  if (!file->host) {
    MS_TRY(read_list(file, &parts[POINTS], "the number of nodes", "nodes", read_point));
    MS_TRY(read_list(file, &parts[ELEMENTS], "the number of elements", "elements", read_element));
  }
  MS_TRY(read_fibres(file, &parts[FIBRES]));
  MS_TRY(read_surfaces(file, &parts[SURFACES], ""));
  if (file->host)
    return MS_OK;
  MS_TRY(ms_contents_ignore_siblings(file, ".tags .btags .vtx .vec .pkje"));
  return read_named_surfaces(file);
}
