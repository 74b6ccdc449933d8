#include "base/file.h"
#include "mesh/gmsh.h"

static void write_cell(FILE *file, int number, const ms_element *element, int tag, const int *nodes)
{
  fprintf(file, "%d %d 2 %d %d", number, element->gmsh_type, tag, tag);
  for (int a = 0; a < element->node_count; a++)
    fprintf(file, " %d", nodes[element->gmsh_order ? element->gmsh_order[a] : a] + 1);
  fputc('\n', file);
}

ms_status ms_gmsh_write(const char *path, const ms_mesh *mesh)
{
  FILE *file;
  MS_TRY(ms_file_create(path, &file));
  int named = 0, tagged = 0, number = 0;
  for (int t = 0; t < mesh->tag_count; t++)
    named += mesh->tags[t].name != NULL;
  for (int f = 0; f < mesh->face_count; f++)
    tagged += mesh->face_tags[f] != 0;
  fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n%d\n", named + 1);
  for (int t = 0; t < mesh->tag_count; t++)
    if (mesh->tags[t].name)
      fprintf(file, "%d %d \"%s\"\n", mesh->element->dimension - 1, mesh->tags[t].number,
              mesh->tags[t].name);
  fprintf(file, "%d 1 \"tissue\"\n$EndPhysicalNames\n$Nodes\n%d\n", mesh->element->dimension,
          mesh->node_count);
  for (int n = 0; n < mesh->node_count; n++)
    fprintf(file, "%d %.17g %.17g %.17g\n", n + 1, mesh->nodes[n].at[0], mesh->nodes[n].at[1],
            mesh->nodes[n].at[2]);
  fprintf(file, "$EndNodes\n$Elements\n%d\n", tagged + mesh->element_count);
  for (int f = 0; f < mesh->face_count; f++)
    if (mesh->face_tags[f] != 0)
      write_cell(file, ++number, mesh->element->face, mesh->face_tags[f], ms_mesh_face(mesh, f));
  for (int e = 0; e < mesh->element_count; e++)
    write_cell(file, ++number, mesh->element, 1, ms_mesh_element(mesh, e));
  fputs("$EndElements\n", file);
  return ms_file_close(path, file);
}
