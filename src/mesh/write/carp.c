#include <string.h>

#include "base/io/file.h"
#include "mesh/write/write.h"

enum { POINTS, ELEMENTS, FIBRES, FIRST_SURFACE };

/* A hexahedron's second face goes round the other way. */
static void write_cell(FILE *file, const ms_element *kind, const int *nodes)
{
  fputs(kind->dimension == 1   ? "Ln"
        : kind->dimension == 2 ? (kind->is_simplex ? "Tr" : "Qd")
        : kind->is_simplex     ? "Tt"
                               : "Hx",
        file);
  for (int a = 0; a < kind->node_count; a++)
    fprintf(file, " %d", nodes[a == 5 || a == 7 ? 12 - a : a]);
}

static void write_surface(FILE *file, const ms_mesh *mesh, int tag)
{
  int count = 0;
  for (int f = 0; f < mesh->face_count; f++)
    count += mesh->face_tags[f] == tag;
  fprintf(file, "%d\n", count);
  for (int f = 0; f < mesh->face_count; f++) {
    if (mesh->face_tags[f] != tag)
      continue;
    write_cell(file, mesh->element->face, ms_mesh_face(mesh, f));
    fputc('\n', file);
  }
}

static void write_part(FILE *file, const ms_mesh *mesh, const ms_fibres *fibres, int part)
{
  fprintf(file, "%d\n",
          part == POINTS     ? mesh->node_count
          : part == ELEMENTS ? mesh->element_count
                             : 2);
  for (int n = 0; part == POINTS && n < mesh->node_count; n++)
    fprintf(file, "%.15g %.15g %.15g\n", 1e3 * mesh->nodes[n].at[0], 1e3 * mesh->nodes[n].at[1],
            1e3 * mesh->nodes[n].at[2]);
  for (int e = 0; part == ELEMENTS && e < mesh->element_count; e++) {
    write_cell(file, mesh->element, ms_mesh_element(mesh, e));
    fprintf(file, " %d\n", ms_mesh_region(mesh, e));
  }
  for (int e = 0; part == FIBRES && e < mesh->element_count; e++) {
    const ms_mat3 frame = ms_fibres_frame(fibres, mesh, e, ms_element_centre(mesh->element));
    for (int i = 0; i < 6; i++)
      fprintf(file, "%.9g%c", frame.at[i / 3][i % 3], i < 5 ? ' ' : '\n');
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
  for (const ms_mesh_tag *other = mesh->tags; is_named && other < tag; other++)
    is_named =
        !other->name || strcmp(ms_tag_plain_name(other).text, ms_tag_plain_name(tag).text) != 0;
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
    if (part < FIRST_SURFACE)
      write_part(file, mesh, fibres, part);
    else
      write_surface(file, mesh, mesh->tags[part - FIRST_SURFACE].number);
    const ms_status status = ms_file_publish(paths[part], file, MS_OK);
    for (int earlier = 0; status && earlier < part; earlier++)
      remove(paths[earlier]);
    MS_TRY(status);
  }
  return MS_OK;
}
