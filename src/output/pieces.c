/* A grid that ranks share: each writes its piece, and a PVTU file joins them. */
#include <string.h>

#include "base/io/file.h"
#include "output/vtu.h"

static ms_status join_pieces(const ms_vtu *vtu, const char *path, const char *folder, int count,
                             const ms_field *fields)
{
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" "
        "version=\"1.0\">\n<PUnstructuredGrid GhostLevel=\"0\">\n"
        "<PPoints>\n<PDataArray type=\"Float64\" Name=\"position_mm\" "
        "NumberOfComponents=\"3\"/>\n</PPoints>\n",
        file);
  for (int per_element = 0; per_element < 2; per_element++) {
    fputs(per_element ? "<PCellData>\n" : "<PPointData>\n", file);
    for (int f = 0; f < count; f++)
      if (fields[f].per_element == per_element)
        fprintf(file, "<PDataArray type=\"Float32\" Name=\"%s\" NumberOfComponents=\"%d\"/>\n",
                fields[f].name, fields[f].width);
    if (per_element && vtu->has_tags)
      fputs("<PDataArray type=\"Int32\" Name=\"tag\" NumberOfComponents=\"1\"/>\n", file);
    fputs(per_element ? "</PCellData>\n" : "</PPointData>\n", file);
  }
  for (int rank = 0; rank < ms_ranks_count(ms_mesh_ranks(vtu->mesh)); rank++)
    fprintf(file, "<Piece Source=\"%s/%d.vtu\"/>\n", folder, rank);
  fputs("</PUnstructuredGrid>\n</VTKFile>\n", file);
  return ms_file_publish(path, file, MS_OK);
}

static ms_status write_piece(const ms_vtu *vtu, const char *folder, int rank, int count,
                             const ms_field *fields)
{
  MS_SCRATCH(scratch);
  const char *path;
  MS_TRY(ms_file_make_folder(folder));
  MS_TRY(ms_pool_print(&scratch, &path, "%s/%d.vtu", folder, rank));
  return ms_vtu_write(vtu, path, count, fields);
}

ms_status ms_vtu_write_shared(const ms_vtu *vtu, const char *path, int count,
                              const ms_field *fields)
{
  MS_SCRATCH(scratch);
  ms_ranks *ranks = ms_mesh_ranks(vtu->mesh);
  const char *stem;
  if (!ranks)
    return ms_vtu_write(vtu, path, count, fields);
  MS_TRY(ms_pool_print(&scratch, &stem, "%.*s", (int)(strlen(path) - strlen(".vtu")), path));
  MS_TRY(ms_ranks_agree(ranks, write_piece(vtu, stem, ranks->index, count, fields)));
  MS_TRY(ms_pool_print(&scratch, &path, "%s.pvtu", stem));
  const char *slash = strrchr(stem, '/');
  return ms_ranks_is_root(ranks) ? join_pieces(vtu, path, slash ? slash + 1 : stem, count, fields)
                                 : MS_OK;
}
