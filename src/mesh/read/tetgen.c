/* TetGen's files, with Chaste's fibres (.ortho, .axi) and CardioMechanics' surfaces (.sur) and
 * frames (.bases). */
#include <string.h>

#include "base/text.h"
#include "mesh/read/formats.h"

enum { LONGEST_ROW = 64, SAMPLES = 1000 };

typedef struct {
  int count;
  double values[LONGEST_ROW];
  ms_cursor place;
} row;

static ms_status read_row(ms_cursor *cursor, const char *what, int least, row *r)
{
  *r = (row){.place = ms_cursor_line(cursor)};
  ms_cursor line = r->place;
  while (r->count < least || (r->count < LONGEST_ROW && ms_cursor_more(&line)))
    MS_TRY(ms_cursor_real(&line, what, &r->values[r->count++]));
  return MS_OK;
}

static ms_status read_header(ms_cursor *cursor, int least, row *header)
{
  ms_cursor ahead = *cursor, line = ms_cursor_line(&ahead);
  *header = (row){0};
  if (memmem(line.at, (size_t)(line.end - line.at), "\tBIN", strlen("\tBIN")))
    return ms_cursor_fail(&line,
                          "this is Chaste's binary format, which is not read; write it as text");
  MS_TRY(read_row(cursor, "a count", least, header));
  return ms_cursor_check_count(cursor, "the count above", header->values[0], 2);
}

static ms_status read_nodes(ms_contents *file, ms_cursor *cursor)
{
  row header, r;
  MS_TRY(read_header(cursor, 1, &header));
  bool has_more = false;
  const int dimension = header.values[1] == 1 || header.values[1] == 2 ? (int)header.values[1] : 3;
  for (int p = 0; p < header.values[0]; p++) {
    double position[3] = {0};
    MS_TRY(read_row(cursor, "a node's number and coordinates", 1 + dimension, &r));
    memcpy(position, r.values + 1, dimension * sizeof *position);
    for (int i = 1 + dimension; i < r.count; i++)
      has_more |= r.values[i] != 0;
    MS_APPEND(file->pool, file->point_labels, (ms_label){ms_count_of(r.values[0]), p});
    MS_TRY(ms_cursor_blame(&r.place, ms_contents_add_point(file, position)));
  }
  if (has_more)
    MS_TRY(ms_contents_ignore(file, "the attributes and markers of the nodes"));
  return ms_cursor_blame(cursor, ms_labels_sort(&file->point_labels, "node"));
}

static ms_status add_cell(ms_contents *file, const ms_element *kind, row *r, double tag)
{
  const ms_contents *mesh = file->host ? file->host : file;
  const long label = ms_count_of(r->values[0]);
  if (mesh->point_labels.count)
    MS_TRY(ms_cursor_blame(&r->place,
                           ms_contents_find_points(mesh, label, kind->node_count, r->values + 1)));
  if (tag != floor(tag))
    MS_TRY(ms_contents_ignore(file, "the fractions of tags that are not whole"));
  return ms_cursor_blame(&r->place,
                         ms_contents_add_cell(file, kind, r->values + 1, ms_tag_of(tag), label));
}

/* TetGen, Chaste and CardioMechanics each put the nodes of the edges in their own order. So each
 * edge takes the node that is nearest to its middle, summed over a sample of the elements. */
static ms_status sort_middle_nodes(ms_contents *file)
{
  const ms_element *kind = &ms_tetrahedron10;
  double distances[10][10] = {{0}};
  int order[10] = {0, 1, 2, 3}, used = 0;
  for (int c = 0; c < file->cells.count; c += 1 + file->cells.count / SAMPLES) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_gather(file->points.items, 10, file->nodes.items + file->cells.items[c].first, x);
    for (int a = 4; a < 10; a++)
      for (int b = 4; b < 10; b++)
        distances[a][b] +=
            ms_vec3_distance(ms_element_interpolate(kind->linear, x, kind->locals[a]), x[b]);
  }
  for (int a = 4; a < 10; a++) {
    order[a] = 4;
    for (int b = 5; b < 10; b++)
      order[a] = distances[a][b] < distances[a][order[a]] ? b : order[a];
    used |= 1 << order[a];
  }
  if (file->cells.count && used != 63 << 4)
    return ms_fail(
        MS_ERROR_INPUT,
        "%s: the last six nodes of the elements do not lie on their edges in any one order",
        file->path);
  for (int c = 0; c < file->cells.count; c++) {
    int *nodes = file->nodes.items + file->cells.items[c].first, stored[10];
    memcpy(stored, nodes, sizeof stored);
    for (int a = 0; a < 10; a++)
      nodes[a] = stored[order[a]];
  }
  return MS_OK;
}

/* The region is the last of the attributes. */
static ms_status read_elements(ms_contents *file, ms_cursor *cursor)
{
  row header, r;
  MS_TRY(read_header(cursor, 2, &header));
  const double size = header.values[1];
  const int attributes = ms_count_of(header.values[2]);
  bool has_more = false;
  const ms_element *const kinds[] = {&ms_tetrahedron, &ms_tetrahedron10, &ms_triangle, &ms_line},
                          *kind = NULL;
  for (int k = 0; k < MS_COUNT(kinds); k++)
    if (kinds[k]->node_count == size)
      kind = kinds[k];
  if (!kind || attributes > LONGEST_ROW - 11)
    return ms_cursor_fail(&header.place, "elements with %g nodes and %d attributes are not read",
                          size, attributes);
  for (int e = 0; e < header.values[0]; e++) {
    MS_TRY(read_row(cursor, "an element's number, nodes and attributes",
                    1 + kind->node_count + attributes, &r));
    MS_TRY(add_cell(file, kind, &r, attributes ? r.values[kind->node_count + attributes] : 0));
    has_more |= attributes > 1 || r.count > 1 + kind->node_count + attributes;
  }
  if (has_more && attributes)
    MS_TRY(ms_contents_ignore(file, "the elements' attributes other than the last"));
  else if (has_more)
    MS_TRY(ms_contents_ignore(
        file, "the numbers after the elements' nodes, for which the header counts no attributes"));
  return size == 10 ? sort_middle_nodes(file) : MS_OK;
}

/* CardioMechanics may list a quadratic face as four small triangles. The edges that one of those
 * halves end at the face's corners. */
static ms_status restore_whole_faces(ms_contents *file, int first_face)
{
  MS_SCRATCH(scratch);
  const ms_contents *mesh = file->host ? file->host : file;
  ms_draft_parents *ends;
  MS_NEW(&scratch, ends, mesh->points.count);
  for (int p = 0; p < mesh->points.count; p++)
    ends[p] = (ms_draft_parents){{p, p}};
  for (int c = 0; c < mesh->cells.count; c++) {
    const int *nodes = mesh->nodes.items + mesh->cells.items[c].first;
    if (mesh->cells.items[c].kind == &ms_tetrahedron10)
      for (int e = 0; e < 6; e++)
        ends[nodes[4 + e]] =
            (ms_draft_parents){{nodes[ms_simplex_edges[e][0]], nodes[ms_simplex_edges[e][1]]}};
  }
  for (int f = first_face; f < file->cells.count; f++) {
    int *nodes = file->nodes.items + file->cells.items[f].first, corners[6];
    for (int i = 0; i < 6; i++)
      corners[i] = ends[nodes[i / 2]].nodes[i % 2];
    if (ms_indices_sort_distinct(6, corners) == 3)
      memcpy(nodes, corners, 3 * sizeof *nodes);
  }
  return MS_OK;
}

/* In .face a marker follows the three or six nodes. In .sur the surface's number ends the line. */
static ms_status read_faces(ms_contents *file, ms_cursor *cursor, bool is_sur)
{
  const ms_contents *mesh = file->host ? file->host : file;
  const bool quadratic = mesh->cells.count && mesh->cells.items[0].kind == &ms_tetrahedron10;
  row header, r;
  if (!cursor->path)
    return MS_OK;
  MS_TRY(read_header(cursor, 1, &header));
  const int first_face = file->cells.count;
  const bool marked = is_sur || header.values[1] != 0;
  for (int f = 0; f < header.values[0]; f++) {
    MS_TRY(read_row(cursor, "a face's number, nodes and marker", 4 + marked, &r));
    if (!marked && r.count == (quadratic && r.count >= 7 ? 8 : 5) && r.values[r.count - 1] != 0)
      MS_TRY(
          ms_contents_ignore(file, "the faces' markers, since their header says there are none"));
    const int after_nodes = quadratic && r.count >= 8 ? 7 : 4;
    const double marker = r.values[is_sur ? r.count - 1 : after_nodes];
    MS_TRY(add_cell(file, &ms_triangle, &r, marked ? marker : 0));
  }
  return quadratic ? restore_whole_faces(file, first_face) : MS_OK;
}

/* A row for each element, with `skipped` numbers before its `count` directions. */
static ms_status read_frames(ms_contents *file, ms_cursor *cursor, int skipped, int count)
{
  row header, r;
  if (!cursor->path)
    return MS_OK;
  MS_TRY(read_header(cursor, 1, &header));
  ms_vec3 *directions[2];
  for (int k = 0; k < count; k++) {
    MS_NEW(file->pool, directions[k], header.values[0]);
    MS_TRY(ms_contents_add_directions(file, k, true, (int)header.values[0], directions[k]));
  }
  for (size_t e = 0; e < (size_t)header.values[0]; e++) {
    MS_TRY(read_row(cursor, "a direction", skipped + 3 * count, &r));
    for (int k = 0; k < count; k++)
      directions[k][e] = ms_vec3_of(r.values + skipped + 3 * k);
    if (e == 0 && r.count > skipped + 9)
      MS_TRY(ms_contents_ignore(file, "the frames after each element's first"));
  }
  return MS_OK;
}

ms_status ms_read_tetgen(ms_contents *file, const char *ending)
{
  static const char *const endings[] = {".node",  ".ele", ".face", ".sur",
                                        ".ortho", ".axi", ".bases"};
  enum { NODES, ELEMENTS, FACES, SURFACES, ORTHOTROPIC, AXISYMMETRIC, BASES };
  ms_cursor parts[MS_COUNT(endings)];
  file->format = "TetGen";
  if (ms_text_index(ending, ".node .ele") >= 0)
    file->host = NULL;
  MS_TRY(ms_cursor_open_parts(file, ending, "a TetGen", MS_COUNT(endings), endings, parts));
  if (!file->host) {
    MS_TRY(read_nodes(file, &parts[NODES]));
    MS_TRY(read_elements(file, &parts[ELEMENTS]));
  }
  MS_TRY(read_faces(file, &parts[FACES], false));
  MS_TRY(read_faces(file, &parts[SURFACES], true));
  MS_TRY(read_frames(file, &parts[ORTHOTROPIC], 0, 2));
  MS_TRY(read_frames(file, &parts[AXISYMMETRIC], 0, 1));
  MS_TRY(read_frames(file, &parts[BASES], 1, 2));
  for (int i = 0; i < MS_COUNT(parts); i++)
    MS_TRY(ms_cursor_finish(file, &parts[i]));
  if (!file->host)
    MS_TRY(ms_contents_ignore_siblings(file, ".epi .endo .lv .rv .cable"));
  return ms_contents_drop_signs(file);
}
