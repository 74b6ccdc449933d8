/* Tells the formats apart. */
#include <ctype.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mesh/read/formats.h"

static const char carp_endings[] = ".pts .elem .lon .surf .vtx .bpts .belem .blon",
                  tetgen_endings[] = ".node .ele .face .sur .ortho .axi .bases";

static ms_status read_xml(ms_contents *file, const ms_cursor *cursor)
{
  const size_t size = (size_t)(cursor->end - cursor->start);
  xmlNode *root;
  char *text;
  if (memmem(cursor->start, size < MS_OPENING ? size : MS_OPENING, "<VTKFile", strlen("<VTKFile")))
    return ms_read_vtk_xml(file, cursor);
  MS_SCRATCH(scratch);
  MS_TRY(ms_file_read_text(&scratch, file->path, &text));
  MS_TRY(ms_xml_parse(&scratch, file->path, text, strlen(text), &root));
  if (ms_xml_is(root, "Xdmf"))
    return ms_read_xdmf(file, root);
  if (ms_xml_is(root, "dolfin"))
    return ms_read_dolfin(file, root);
  MS_TRY(ms_refuse_foreign(cursor, ""));
  return ms_xml_fail(root, "XML with the root <%s> is no mesh; VTK's, XDMF and DOLFIN's are read",
                     root->name);
}

static int count_words(ms_cursor line)
{
  int count = 0;
  while (*ms_cursor_word(&line).text)
    count++;
  return count;
}

/* Bare lists of numbers name no format, but the lengths of their first two lines do. */
static const char *guess_ending(ms_cursor cursor)
{
  cursor.comment = "#";
  ms_cursor first = ms_cursor_line(&cursor), second = ms_cursor_line(&cursor);
  const int header = count_words(first), row = count_words(second);
  const ms_word word = ms_cursor_word(&second);
  if (!ms_cursor_more(&first) || !isdigit((unsigned char)*first.at))
    return "";
  if (ms_text_index(word.text, "intra extra") >= 0)
    return ".vtx";
  if (ms_text_index(word.text, "Tt Hx Py Pr Tr Qd Ln") >= 0)
    return ms_text_index(word.text, "Tt Hx Py Pr") >= 0 ? ".elem" : ".surf";
  if (header == 3 || header == 4)
    return header == 4 ? ".node" : ".ele";
  return header == 1 && row == 3 ? ".pts" : "";
}

/* openCARP's users give a mesh's stem. */
static ms_status complete_path(ms_contents *file)
{
  static const char *const endings[] = {".pts", ".bpts", ".node"};
  const char *whole;
  for (int i = 0; i < MS_COUNT(endings) && !ms_file_exists(file->path); i++) {
    MS_TRY(ms_pool_print(file->pool, &whole, "%s%s", file->path, endings[i]));
    if (ms_file_exists(whole))
      file->path = whole;
  }
  return MS_OK;
}

/* Formats without a mark of their own. */
static ms_status read_lists(ms_contents *file, const ms_cursor *cursor, const char *ending)
{
  const char *kind = ending;
  if (ms_text_index(kind, carp_endings) < 0 && ms_text_index(kind, tetgen_endings) < 0) {
    MS_TRY(ms_refuse_foreign(cursor, ending));
    kind = guess_ending(*cursor);
  }
  if (ms_text_index(kind, carp_endings) >= 0)
    return ms_read_carp(file, kind);
  if (ms_text_index(kind, tetgen_endings) >= 0)
    return ms_read_tetgen(file, kind);
  return ms_fail(MS_ERROR_INPUT,
                 "%s: %s; the formats are Gmsh, VTK, openCARP, TetGen, XDMF, DOLFIN XML and Abaqus",
                 file->path,
                 cursor->at == cursor->end ? "the file is empty" : "this is no known kind of mesh");
}

ms_status ms_contents_read(ms_contents *file)
{
  ms_cursor cursor;
  char ending[16] = "";
  MS_TRY(complete_path(file));
  MS_TRY(ms_cursor_open(file->pool, file->path, &cursor));
  ms_cursor_more(&cursor);
  const char *rest = file->path + ms_path_stem_length(file->path);
  ms_text_append(ending, sizeof ending, "%.*s", *rest ? 1 + (int)strcspn(rest + 1, ".") : 0, rest);
  /* The decks of Nastran and LS-DYNA start with these signs too. */
  const bool is_gmsh = *cursor.at == '$', is_abaqus = *cursor.at == '*';
  if ((is_gmsh && !ms_cursor_holds(&cursor, "$MeshFormat")) ||
      (is_abaqus && strncasecmp(cursor.at, "*KEYWORD", strlen("*KEYWORD")) == 0))
    MS_TRY(ms_refuse_foreign(&cursor, ending));
  if (is_gmsh)
    return ms_read_gmsh(file, &cursor);
  if (is_abaqus)
    return ms_read_abaqus(file, &cursor);
  if (strncasecmp(cursor.at, "# vtk", strlen("# vtk")) == 0)
    return ms_read_vtk(file, &cursor);
  if (*cursor.at == '<')
    return read_xml(file, &cursor);
  if (ms_text_starts_with(cursor.start, "\x89HDF") && ms_cursor_holds(&cursor, "VTKHDF"))
    return ms_read_vtk_hdf(file);
  return read_lists(file, &cursor, ending);
}
