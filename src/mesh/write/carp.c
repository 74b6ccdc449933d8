#include <string.h>

#include "base/io/file.h"
#include "mesh/write/write.h"

enum { POINTS, ELEMENTS, FIBRES, FIRST_SURFACE };

/* openCARP goes round a hexahedron's second face the other way, so nodes 5 and 7 change places. */
static void write_cell(FILE *file, const ms_element *kind, const int *nodes)
{
  static const char *const boxes[] = {"Ln", "Qd", "Hx"}, *const simplices[] = {"Ln", "Tr", "Tt"};
  fputs((kind->is_simplex ? simplices : boxes)[kind->dimension - 1], file);
  for (int a = 0; a < kind->node_count; a++)
    fprintf(file, " %d", nodes[a == 5 || a == 7 ? 12 - a : a]);
}

static void write_surface(FILE *file, const ms_mesh *mesh, int tag)
{
  fprintf(file, "%d\n", ms_mesh_count_faces(mesh, tag));
  for (int f = 0; f < mesh->face_count; f++) {
    if (mesh->face_tags[f] != tag)
      continue;
    write_cell(file, mesh->element->face, ms_mesh_face(mesh, f));
    fputc('\n', file);
  }
}

static void write_part(FILE *file, const ms_mesh *mesh, const ms_fibres *fibres, int part)
{
  if (part == POINTS) {
    fprintf(file, "%d\n", mesh->node_count);
    for (const ms_vec3 *x = mesh->nodes; x < mesh->nodes + mesh->node_count; x++)
      fprintf(file, "%.15g %.15g %.15g\n", 1e3 * x->at[0], 1e3 * x->at[1], 1e3 * x->at[2]);
  } else if (part == ELEMENTS) {
    fprintf(file, "%d\n", mesh->element_count);
    for (int e = 0; e < mesh->element_count; e++) {
      write_cell(file, mesh->element, ms_mesh_element(mesh, e));
      fprintf(file, " %d\n", ms_mesh_region(mesh, e));
    }
  } else if (part == FIBRES) {
    fputs("2\n", file); /* directions on each line: the fibre and the sheet */
    for (int e = 0; e < mesh->element_count; e++) {
      const ms_mat3 frame = ms_fibres_frame(fibres, mesh, e, ms_element_centre(mesh->element));
      for (int i = 0; i < 6; i++)
        fprintf(file, "%.9g%c", frame.at[i / 3][i % 3], i < 5 ? ' ' : '\n');
    }
  } else {
    write_surface(file, mesh, mesh->tags[part - FIRST_SURFACE].number);
  }
}

static ms_status name_part(ms_pool *pool, const char *path, const ms_mesh *mesh, int part,
                           const char **result)
{
  const int stem = ms_path_stem_length(path);
  if (part < FIRST_SURFACE)
    return ms_pool_print(pool, result, "%.*s%s", stem, path,
                         (const char *[]){".pts", ".elem", ".lon"}[part]);
  const ms_mesh_tag *tag = &mesh->tags[part - FIRST_SURFACE];
  bool is_named = tag->name != NULL;
  for (const ms_mesh_tag *other = mesh->tags; other < tag; other++)
    if (other->name && strcmp(ms_tag_plain_name(other).text, ms_tag_plain_name(tag).text) == 0)
      is_named = false; /* an earlier surface has taken that name */
  return is_named
             ? ms_pool_print(pool, result, "%.*s.%s.surf", stem, path, ms_tag_plain_name(tag).text)
             : ms_pool_print(pool, result, "%.*s.%d.surf", stem, path, tag->number);
}

ms_status ms_write_carp(const char *path, const ms_mesh *mesh, const ms_fibres *fibres)
{
  MS_SCRATCH(scratch);
  const int count = FIRST_SURFACE + (mesh->element->dimension > 1 ? mesh->tag_count : 0);
  const char **paths;
  MS_NEW(&scratch, paths, count);
  for (int part = 0; part < count; part++) {
    MS_TRY(name_part(&scratch, path, mesh, part, &paths[part]));
    MS_TRY(ms_file_require_new(paths[part]));
  }
  for (int part = 0; part < count; part++) {
    FILE *file;
    if (part == FIBRES && !fibres)
      continue;
    MS_TRY(ms_file_draft(paths[part], &file));
    write_part(file, mesh, fibres, part);
    const ms_status status = ms_file_publish(paths[part], file, MS_OK);
    if (status) {
      for (int earlier = 0; earlier < part; earlier++)
        remove(paths[earlier]);
      return status;
    }
  }
  return MS_OK;
}
