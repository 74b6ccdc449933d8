#include "output/vtu.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/io/base64.h"
#include "base/io/file.h"
#include "mesh/write/write.h"

/* Writes the data as one zlib block. VTK's header before it has the number of blocks, their size,
 * the last one's size, and the compressed size. */
static ms_status write_array(FILE *file, const char *type, const char *name, int width,
                             const void *data, size_t size)
{
  MS_SCRATCH(scratch);
  uLongf packed_size = compressBound(size);
  unsigned char *packed;
  MS_NEW(&scratch, packed, packed_size);
  if (compress2(packed, &packed_size, data, size, Z_BEST_SPEED) != Z_OK)
    return ms_fail_memory();
  unsigned char header[4 * sizeof(uint64_t)] = {0};
  memcpy(header, (const uint64_t[]){1, size, size, packed_size}, sizeof header);
  fprintf(file, "<DataArray type=\"%s\" Name=\"%s\" format=\"binary\"", type, name);
  fprintf(file, width > 1 ? " NumberOfComponents=\"%d\">" : ">", width);
  char *head, *body;
  MS_TRY(ms_base64_encode(&scratch, header, sizeof header, &head));
  MS_TRY(ms_base64_encode(&scratch, packed, packed_size, &body));
  fputs(head, file);
  fputs(body, file);
  fputs("</DataArray>\n", file);
  return MS_OK;
}

static ms_status write_geometry(FILE *file, const ms_vtu *vtu)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = vtu->mesh;
  const size_t count = (size_t)mesh->element_count + vtu->face_count;
  int32_t *offsets, *nodes, size = 0;
  uint8_t *types;
  MS_NEW(&scratch, offsets, count);
  MS_NEW(&scratch, types, count);
  MS_NEW(&scratch, nodes, count * mesh->element->node_count);
  for (int c = 0, written = 0; written < (int)count; c++) {
    const int face = c - mesh->element_count; /* negative for an element */
    if (face >= 0 && mesh->face_tags[face] == 0)
      continue;
    const ms_element *kind = face < 0 ? mesh->element : mesh->element->face;
    memcpy(nodes + size, face < 0 ? ms_mesh_element(mesh, c) : ms_mesh_face(mesh, face),
           kind->node_count * sizeof *nodes);
    offsets[written] = size += kind->node_count;
    types[written++] = (uint8_t)kind->vtk_type;
  }
  fputs("<Points>\n", file);
  MS_TRY(write_array(file, "Float64", "position_mm", 3, mesh->nodes,
                     mesh->node_count * sizeof *mesh->nodes));
  fputs("</Points>\n<Cells>\n", file);
  MS_TRY(write_array(file, "Int32", "connectivity", 1, nodes, size * sizeof *nodes));
  MS_TRY(write_array(file, "Int32", "offsets", 1, offsets, count * sizeof *offsets));
  MS_TRY(write_array(file, "UInt8", "types", 1, types, count));
  fputs("</Cells>\n", file);
  return MS_OK;
}

static ms_status encode(ms_pool *pool, ms_vtu *vtu)
{
  FILE *memory = open_memstream(&vtu->geometry, &vtu->geometry_size);
  if (!memory)
    return ms_fail_memory();
  ms_status status = write_geometry(memory, vtu);
  status = ms_error_first(status, ms_file_close("the mesh's geometry", memory));
  return ms_error_first(status, ms_pool_defer(pool, free, vtu->geometry));
}

ms_status ms_vtu_create(ms_pool *pool, const ms_mesh *mesh, ms_vtu *vtu)
{
  *vtu = (ms_vtu){.mesh = mesh};
  return encode(pool, vtu);
}

static ms_status write_tags(FILE *file, const ms_vtu *vtu)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = vtu->mesh;
  int32_t *tags;
  int count = 0;
  MS_NEW(&scratch, tags, mesh->element_count + vtu->face_count);
  for (; count < mesh->element_count; count++)
    tags[count] = ms_mesh_region(mesh, count);
  for (int f = 0; count < mesh->element_count + vtu->face_count; f++)
    if (mesh->face_tags[f])
      tags[count++] = mesh->face_tags[f];
  return write_array(file, "Int32", "tag", 1, tags, count * sizeof *tags);
}

/* Each named tag becomes field data with its number and dimension, as meshio writes Gmsh's. */
static void write_names(FILE *file, const ms_vtu *vtu)
{
  const ms_mesh *mesh = vtu->mesh;
  bool opened = false;
  for (int t = 0; t < mesh->region_count + (vtu->face_count ? mesh->tag_count : 0); t++) {
    const ms_mesh_tag *tag =
        t < mesh->region_count ? &mesh->regions[t] : &mesh->tags[t - mesh->region_count];
    if (tag->name)
      fprintf(file,
              "%s<DataArray type=\"Int32\" Name=\"%s\" NumberOfTuples=\"2\" format=\"ascii\">%d "
              "%d</DataArray>\n",
              opened ? "" : "<FieldData>\n", ms_tag_plain_name(tag).text, tag->number,
              mesh->element->dimension - (t >= mesh->region_count));
    opened |= tag->name != NULL;
  }
  fputs(opened ? "</FieldData>\n" : "", file);
}

static ms_status write_field(FILE *file, const ms_vtu *vtu, const ms_field *field)
{
  MS_SCRATCH(scratch);
  const size_t count = (size_t)(field->per_element ? vtu->mesh->element_count + vtu->face_count
                                                   : vtu->mesh->node_count) *
                       field->width;
  float *values;
  MS_NEW(&scratch, values, count);
  for (size_t i = 0; i < count; i++)
    values[i] = (float)field->values[i];
  return write_array(file, "Float32", field->name, field->width, values, count * sizeof *values);
}

static ms_status write_grid(FILE *file, const ms_vtu *vtu, int count, const ms_field *fields)
{
  fprintf(file,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%s\" "
          "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
          "<UnstructuredGrid>\n",
          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
  if (vtu->has_tags)
    write_names(file, vtu);
  fprintf(file, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", vtu->mesh->node_count,
          vtu->mesh->element_count + vtu->face_count);
  fwrite(vtu->geometry, 1, vtu->geometry_size, file);
  for (int per_element = 0; per_element < 2; per_element++) {
    fputs(per_element ? "<CellData>\n" : "<PointData>\n", file);
    for (int f = 0; f < count; f++)
      if (fields[f].per_element == per_element)
        MS_TRY(write_field(file, vtu, &fields[f]));
    if (per_element && vtu->has_tags)
      MS_TRY(write_tags(file, vtu));
    fputs(per_element ? "</CellData>\n" : "</PointData>\n", file);
  }
  fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
  return MS_OK;
}

ms_status ms_vtu_write(const ms_vtu *vtu, const char *path, int count, const ms_field *fields)
{
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  return ms_file_publish(path, file, write_grid(file, vtu, count, fields));
}

ms_status ms_vtu_frame_fields(ms_pool *pool, const ms_vtu *vtu, const ms_fibres *fibres,
                              ms_field *fields)
{
  static const char *const names[] = {"fibre", "sheet", "normal"};
  const ms_mesh *mesh = vtu->mesh;
  ms_vec3 *directions[3];
  for (int k = 0; k < 3; k++) {
    MS_NEW(pool, directions[k], mesh->element_count + vtu->face_count);
    fields[k] = (ms_field){names[k], 3, true, (const double *)directions[k]};
  }
  for (int e = 0; e < mesh->element_count; e++) {
    const ms_mat3 frame = ms_fibres_frame(fibres, mesh, e, ms_element_centre(mesh->element));
    for (int k = 0; k < 3; k++)
      directions[k][e] = ms_mat3_row(&frame, k);
  }
  return MS_OK;
}

ms_status ms_vtu_write_mesh(const char *path, const ms_mesh *mesh, const ms_fibres *fibres,
                            bool faces)
{
  MS_SCRATCH(scratch);
  ms_vtu vtu = {.mesh = mesh, .has_tags = true};
  ms_field frames[3] = {0};
  if (faces)
    for (int f = 0; f < mesh->face_count; f++)
      vtu.face_count += mesh->face_tags[f] != 0;
  if (fibres)
    MS_TRY(ms_vtu_frame_fields(&scratch, &vtu, fibres, frames));
  MS_TRY(encode(&scratch, &vtu));
  return ms_vtu_write_shared(&vtu, path, fibres ? 3 : 0, frames);
}
