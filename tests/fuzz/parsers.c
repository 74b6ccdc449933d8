#include "parsers.h"

#include <stdlib.h>
#include <string.h>

#include "base/io/columns.h"
#include "base/io/file.h"
#include "base/text.h"
#include "case/case.h"
#include "cell/loading/load.h"
#include "mesh/read/account.h"
#include "model/formula/formula.h"
#include "output/checkpoint.h"

#ifdef MS_HAVE_HDF5
#include <hdf5.h>
#endif

static void close_sink(void *sink)
{
  fclose(sink);
}

static ms_status open_sink(ms_pool *pool, FILE **sink)
{
  MS_TRY(ms_file_create("/dev/null", sink));
  return ms_pool_defer(pool, close_sink, *sink);
}

static ms_status read_case(ms_pool *pool, const char *path)
{
  ms_case *settings;
  FILE *sink;
  MS_TRY(ms_case_load(path, &settings));
  MS_TRY(ms_pool_defer(pool, ms_case_release, settings));
  for (int i = 0; i < settings->entries.count; i++)
    settings->entries.items[i].used = true;
  MS_TRY(open_sink(pool, &sink));
  return ms_case_write(settings, sink);
}

static ms_status read_table(ms_pool *pool, const char *path)
{
  ms_column columns[] = {{"t time", "ms", NULL}, {"p pressure", "kPa", NULL}, {"x", "mm", NULL}};
  return ms_columns_read(
      pool, path, &(ms_columns){.count = MS_COUNT(columns), .required = 2, .columns = columns});
}

/* The first line defines a, the second is the rate of b, and the rest may use both. */
static ms_status read_formula(ms_pool *pool, const char *path)
{
  ms_definition definitions[] = {{"a", "1", "a", false}, {"b", "1", "b", true}};
  ms_formulas *formulas;
  ms_function functions[4];
  char *text;
  MS_TRY(ms_file_read_text(pool, path, &text));
  for (int i = 0; i < MS_COUNT(definitions) && strchr(text, '\n'); i++)
    definitions[i].text = strsep(&text, "\n");
  MS_TRY(ms_formulas_create(pool, MS_COUNT(definitions), definitions, 1, &formulas));
  return ms_formulas_compile(formulas, text, "formula", MS_FORMULA_FIELD_AND_GRADIENT, functions);
}

static ms_status emit_model(ms_pool *pool, const char *path, bool is_tension)
{
  const ms_source *source;
  ms_system *system;
  FILE *sink;
  MS_TRY(ms_model_read(pool, path, is_tension, &(ms_role_hints){0}, NULL, &source));
  MS_TRY(ms_system_compose(pool, is_tension ? NULL : source, is_tension ? source : NULL, &system));
  MS_TRY(open_sink(pool, &sink));
  return ms_system_emit(system, "fuzzed", sink);
}

static ms_status read_model(ms_pool *pool, const char *path)
{
  const ms_status as_membrane = emit_model(pool, path, false);
  ms_error_free(as_membrane);
  return as_membrane ? emit_model(pool, path, true) : MS_OK;
}

static ms_status read_mesh(ms_pool *pool, const char *path)
{
  ms_contents file = {.pool = pool, .path = path};
  ms_mesh_draft draft = {0};
  ms_mesh mesh;
  MS_TRY(ms_contents_read(&file));
  MS_TRY(ms_contents_account_for_arrays(&file));
  MS_TRY(ms_contents_draft(&file, 1, &draft));
  MS_TRY(ms_mesh_finish(pool, &draft, &mesh));
  return ms_contents_account_for_draft(&file, &draft);
}

#ifdef MS_HAVE_HDF5
/* One line of the listing: a dataset's path, the length of its rows, and its values. */
static void write_dataset(hid_t file, hid_t links, char *line)
{
  enum { MOST_VALUES = 4096 };
  double values[MOST_VALUES];
  const char *name = strsep(&line, " ");
  const unsigned long width = line ? strtoul(line, &line, 10) : 0;
  hsize_t count = 0;
  for (char *end = line; width > 0 && count < MOST_VALUES; line = end, count++) {
    values[count] = strtod(line, &end);
    if (end == line)
      break;
  }
  if (width == 0 || width > MOST_VALUES)
    return;
  const hid_t space = H5Screate_simple(width > 1 ? 2 : 1, (hsize_t[]){count / width, width}, NULL);
  const hid_t set =
      H5Dcreate2(file, name, H5T_NATIVE_DOUBLE, space, links, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
  H5Dclose(set);
  H5Sclose(space);
}

/* Changed bytes of an HDF5 file would test that library, and seldom reach our reader. So the input
 * lists the datasets as text, and the file is made from it. */
static ms_status read_listed_hdf5(ms_pool *pool, const char *listing)
{
  const char *path;
  char *text;
  MS_TRY(ms_file_read_text(pool, listing, &text));
  MS_TRY(ms_pool_print(pool, &path, "%s.vtkhdf", listing));
  MS_TRY(ms_pool_defer(pool, ms_file_remove_tree, (char *)path));
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  while (text)
    write_dataset(file, links, strsep(&text, "\n"));
  H5Pclose(links);
  H5Fclose(file);
  return read_mesh(pool, path);
}
#else
static ms_status read_listed_hdf5(ms_pool *pool, const char *listing)
{
  (void)pool, (void)listing;
  return MS_OK; /* this build has no such reader */
}
#endif

static ms_status read_checkpoint(ms_pool *pool, const char *path)
{
  return ms_checkpoint_read(pool, path, &(ms_blocks){0});
}

/* An input for several files has a form feed between them. Formats with one reader are told apart
 * by their contents, and so by their seeds. */
static const struct {
  const char *name, *endings[5];
  ms_status (*read)(ms_pool *pool, const char *path);
} parsers[] = {{"case", {".ini"}, read_case},
               {"table", {".csv"}, read_table},
               {"formula", {".txt"}, read_formula},
               {"mmt", {".mmt"}, read_model},
               {"ode", {".ode"}, read_model},
               {"cellml", {".cellml"}, read_model},
               {"checkpoint", {".gz"}, read_checkpoint},
               {"gmsh", {".msh"}, read_mesh},
               {"vtk", {".vtk"}, read_mesh},
               {"vtu", {".vtu"}, read_mesh},
               {"pvtu", {".pvtu", "-0.vtu", "-1.vtu"}, read_mesh},
               {"vtkhdf", {".txt"}, read_listed_hdf5},
               {"xdmf", {".xdmf"}, read_mesh},
               {"dolfin", {".xml"}, read_mesh},
               {"abaqus", {".inp"}, read_mesh},
               {"carp", {".pts", ".elem", ".lon", ".surf"}, read_mesh},
               {"carp-binary", {".bpts", ".belem", ".blon"}, read_mesh},
               {"tetgen", {".node", ".ele", ".face", ".ortho"}, read_mesh}};

static ms_status write_files(ms_pool *pool, const char *folder, const char *const *endings,
                             const char *data, size_t size, const char **first)
{
  for (int i = 0; data && endings[i]; i++) {
    const char *path, *feed = endings[i + 1] ? memchr(data, '\f', size) : NULL;
    const size_t length = feed ? (size_t)(feed - data) : size;
    FILE *file;
    MS_TRY(ms_pool_print(pool, &path, "%s/input%s", folder, endings[i]));
    MS_TRY(ms_pool_defer(pool, ms_file_remove_tree, (char *)path));
    MS_TRY(ms_file_create(path, &file));
    fwrite(data, 1, length, file);
    MS_TRY(ms_file_close(path, file));
    *first = i ? *first : path;
    data = feed ? feed + 1 : NULL;
    size -= feed ? length + 1 : 0;
  }
  return MS_OK;
}

bool fuzz_parse(const char *parser, const char *folder, const char *data, size_t size,
                bool *is_accepted)
{
  for (int p = 0; p < MS_COUNT(parsers); p++) {
    if (!ms_text_equal(parsers[p].name, parser))
      continue;
    MS_SCRATCH(pool);
    const char *path = NULL;
    if (write_files(&pool, folder, parsers[p].endings, data, size, &path))
      abort();
    const ms_status status = parsers[p].read(&pool, path);
    *is_accepted = !status;
    ms_error_free(status);
    return true;
  }
  return false;
}
