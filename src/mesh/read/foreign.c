/* Formats that are not read, named for what they are. */
#include "base/text.h"
#include "mesh/read/formats.h"

static const char convert[] = "convert it to .vtu or .msh, as 'meshio convert' does for most",
                  resave[] = "convert it with 'gmsh FILE -save -o NEW.msh'",
                  export[] = "export the mesh as Abaqus .inp, .vtu or .msh",
                  fill[] = "it has no volume elements, so mesh it first, as Gmsh or TetGen can";

typedef struct {
  const char *name, *remedy;
  const char *endings;
  const char *start;    /* the bytes with which the file starts, or NULL */
  const char *marks[2]; /* either of them, anywhere in a file with that start */
} foreign_format;

static const foreign_format formats[] = {
    {"a MED mesh", convert, ".med", "\x89HDF", {"ENS_MAA"}},
    {"a CGNS mesh", convert, ".cgns", "\x89HDF", {"CGNSLibraryVersion"}},
    {"a MOAB mesh", convert, ".h5m", "\x89HDF", {"tstt"}},
    {"an Exodus mesh", convert, ".e .exo .ex2 .exii .g", "\x89HDF", {"num_el_blk", "connect1"}},
    {"an Exodus mesh", convert, "", "CDF", {"num_nodes"}},
    {"HDF5 data", "give the .xdmf file that describes it", "", "\x89HDF", {NULL}},
    {"a pointer of Git LFS",
     "fetch the file with 'git lfs pull'",
     "",
     "version https://git-lfs",
     {0}},
    {"a zip archive", "unpack it first", "", "PK\3\4", {NULL}},
    {"a Medit mesh", convert, ".meshb", NULL, {"MeshVersionFormatted"}},
    {"a Nastran deck", convert, ".bdf .nas .fem", NULL, {"BEGIN BULK", "\nGRID"}},
    {"an LS-DYNA deck", export, ".k .key .dyn", NULL, {"*KEYWORD", "*ELEMENT_SOLID"}},
    {"an ANSYS archive", export, ".cdb", NULL, {"NBLOCK,", "/PREP7"}},
    {"a Fluent mesh", convert, ".cas", "(", {"(10 "}},
    {"an I-DEAS universal file", resave, ".unv", "    -1", {0}},
    {"a Netgen mesh", convert, ".vol", "mesh3d", {NULL}},
    {"an MFEM mesh", "export it as .vtu", "", "MFEM ", {NULL}},
    {"an SU2 mesh", convert, ".su2", NULL, {"NDIME="}},
    {"a Tecplot file", convert, ".tec .plt", NULL, {"ZONETYPE"}},
    {"a COMSOL mesh", "export it as Nastran's, and convert that", ".mphtxt .mphbin", NULL, {0}},
    {"an FEBio model", export, ".feb", NULL, {"<febio_spec"}},
    {"an Abaqus database", export, ".odb .cae", NULL, {NULL}},
    {"a mesh in Gmsh's first format", resave, "", "$NOD", {0}},
    {"an STL surface", fill, ".stl", "solid", {"facet"}},
    {"a PLY surface", fill, ".ply", "ply", {NULL}},
    {"an OFF surface", fill, ".off", "OFF", {NULL}},
    {"an OBJ surface", fill, ".obj", NULL, {NULL}},
    {"a Gmsh geometry", fill, ".geo", NULL, {NULL}},
    {"a CAD model", fill, ".step .stp .iges .igs .brep", "ISO-10303", {NULL}},
    {"an image", fill, ".nii .nrrd .mha .mhd .dcm .inr", "NRRD", {NULL}}};

static bool has_content(const foreign_format *format, const ms_cursor *cursor)
{
  if (format->start && !ms_text_starts_with(cursor->start, format->start))
    return false;
  if (!format->marks[0])
    return format->start != NULL;
  return ms_cursor_holds(cursor, format->marks[0]) ||
         (format->marks[1] && ms_cursor_holds(cursor, format->marks[1]));
}

/* The content is surer than the ending, so it is tried first. */
ms_status ms_refuse_foreign(const ms_cursor *cursor, const char *ending)
{
  for (int by_ending = 0; by_ending < 2; by_ending++)
    for (const foreign_format *format = formats; format < formats + MS_COUNT(formats); format++)
      if (by_ending ? ms_text_index(ending, format->endings) >= 0 : has_content(format, cursor))
        return ms_fail(MS_ERROR_INPUT, "%s: this is %s, which is not read; %s", cursor->path,
                       format->name, format->remedy);
  return MS_OK;
}
