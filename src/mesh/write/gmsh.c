#include "base/io/file.h"
#include "mesh/write/write.h"

static void write_cell(FILE *file, int number, const ms_element *element, int tag, const int *nodes)
{
  fprintf(file, "%d %d 2 %d %d", number, element->gmsh_type, tag, tag);
  for (int a = 0; a < element->node_count; a++)
    fprintf(file, " %d", nodes[element->gmsh_order ? element->gmsh_order[a] : a] + 1);
  fputc('\n', file);
}

/* Writes the tags that have names, unless `file` is NULL, and returns their number. */
static int write_names(FILE *file, int dimension, int count, const ms_mesh_tag *tags)
{
  int named = 0;
  for (int t = 0; t < count; t++) {
    named += tags[t].name != NULL;
    if (file && tags[t].name)
      fprintf(file, "%d %d \"%s\"\n", dimension, tags[t].number, ms_tag_plain_name(&tags[t]).text);
  }
  return named;
}

/* Some readers want a value for every element, so the faces get zeros. */
static void write_directions(FILE *file, const ms_mesh *mesh, const ms_fibres *fibres, int faces)
{
  for (int k = 0; k < 2; k++) {
    fprintf(file, "$ElementData\n1\n\"%s\"\n1\n0\n3\n0\n3\n%d\n", k ? "sheet" : "fibre",
            faces + mesh->element_count);
    for (int e = -faces; e < mesh->element_count; e++) {
      const ms_mat3 frame =
          e < 0 ? (ms_mat3){0} : ms_fibres_frame(fibres, mesh, e, ms_element_centre(mesh->element));
      fprintf(file, "%d %.9g %.9g %.9g\n", faces + e + 1, frame.at[k][0], frame.at[k][1],
              frame.at[k][2]);
    }
    fputs("$EndElementData\n", file);
  }
}

ms_status ms_write_gmsh(const char *path, const ms_mesh *mesh, const ms_fibres *fibres)
{
  const int dimension = mesh->element->dimension;
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  const int tagged = mesh->face_count - ms_mesh_count_faces(mesh, 0);
  int number = 0;
  fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n%d\n",
          write_names(NULL, 0, mesh->tag_count, mesh->tags) +
              write_names(NULL, 0, mesh->region_count, mesh->regions));
  write_names(file, dimension - 1, mesh->tag_count, mesh->tags);
  write_names(file, dimension, mesh->region_count, mesh->regions);
  fprintf(file, "$EndPhysicalNames\n$Nodes\n%d\n", mesh->node_count);
  for (int n = 0; n < mesh->node_count; n++)
    fprintf(file, "%d %.17g %.17g %.17g\n", n + 1, mesh->nodes[n].at[0], mesh->nodes[n].at[1],
            mesh->nodes[n].at[2]);
  fprintf(file, "$EndNodes\n$Elements\n%d\n", tagged + mesh->element_count);
  for (int f = 0; f < mesh->face_count; f++)
    if (mesh->face_tags[f] != 0)
      write_cell(file, ++number, mesh->element->face, mesh->face_tags[f], ms_mesh_face(mesh, f));
  /* Gmsh drops what is in no group when it saves the mesh again. */
  for (int e = 0; e < mesh->element_count; e++)
    write_cell(file, ++number, mesh->element, mesh->region_count ? ms_mesh_region(mesh, e) : 1,
               ms_mesh_element(mesh, e));
  fputs("$EndElements\n", file);
  if (fibres)
    write_directions(file, mesh, fibres, tagged);
  return ms_file_publish(path, file, MS_OK);
}
