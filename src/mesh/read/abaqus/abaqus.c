/* Abaqus input files. A part's keywords are read once for each instance of it. */
#include "base/text.h"
#include "mesh/read/abaqus/model.h"
#include "mesh/read/join.h"

/* The items that a file may make: so many, and so many more for each of its lines. */
static const double free_items = 2e7, items_per_line = 200;

/* These say nothing of the mesh: titles, materials, and what a solver is to do and print. */
static const char harmless[] =
    "heading preprint assembly endassembly endpart endinstance material density elastic "
    "hyperelastic anisotropichyperelastic viscoelastic plastic usermaterial depvar damping "
    "conductivity electricalconductivity specificheat expansion physicalconstants amplitude "
    "sectioncontrols hourglassstiffness distributiontable restart output";

static ms_status refuse_mapping(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  (void)model;
  return ms_cursor_fail(&block->place,
                        "%.40s changes the mesh, and is not read; list the nodes and "
                        "elements as they end up",
                        block->title);
}

/* Where a keyword's parameters are listed, any other might change the mesh, and is refused. */
static const struct {
  const char *names;
  ms_abaqus_reader *read;
  const char *parameters;
} keywords[] = {
    {"node", ms_abaqus_read_nodes, "nset system input"},
    {"system", ms_abaqus_read_system, NULL},
    {"ngen", ms_abaqus_generate_nodes, "line nset system"},
    {"nfill", ms_abaqus_fill_nodes, "nset bias"},
    {"ncopy", ms_abaqus_copy_nodes, "changenumber oldset newset shift multiple reflect"},
    {"element", ms_abaqus_read_elements, "type elset input"},
    {"elgen", ms_abaqus_generate_elements, "elset allnodes"},
    {"elcopy", ms_abaqus_copy_elements, "elementshift oldset shiftnodes newset reflect"},
    {"nset elset", ms_abaqus_read_set, "nset elset generate instance internal unsorted input"},
    {"surface", ms_abaqus_read_surface, NULL},
    {"orientation distribution", ms_abaqus_read_definition, NULL},
    {"solidsection", ms_abaqus_read_section, NULL},
    {"nmap import symmetricmodelgeneration", refuse_mapping, NULL}};

static ms_status check_parameters(const ms_abaqus_block *block, const char *names)
{
  for (int i = 0; i < block->parameters.count; i++)
    if (names && ms_text_index(block->parameters.items[i].name, names) < 0)
      return ms_cursor_fail(&block->place,
                            "the parameter '%.40s' of %.40s is not read; list the nodes and "
                            "elements themselves",
                            block->parameters.items[i].name, block->title);
  return MS_OK;
}

static ms_status read_block(ms_abaqus_model *model, const ms_abaqus_block *block, bool in_step)
{
  MS_TRY(ms_cursor_blame(&block->place, ms_abaqus_spend(model, 1.0 + block->line_count)));
  for (int k = 0; k < MS_COUNT(keywords); k++) {
    if (ms_text_index(block->name, keywords[k].names) >= 0) {
      MS_TRY(check_parameters(block, keywords[k].parameters));
      return keywords[k].read(model, block);
    }
  }
  if (in_step || ms_text_index(block->name, harmless) >= 0)
    return MS_OK;
  return ms_contents_ignore(model->file, "the keyword %.40s", block->title);
}

/* The place of the keyword that closes the one at `start`; or the end of the deck. */
static int find_end(const ms_abaqus_model *model, int start, const char *name)
{
  const ms_abaqus_block *blocks = model->deck.blocks.items;
  while (start < model->deck.blocks.count && !ms_text_alike(blocks[start].name, name))
    start++;
  return start;
}

static ms_status read_inside(ms_abaqus_model *model, int start, const char *end)
{
  for (int b = start + 1, last = find_end(model, start, end); b < last; b++)
    MS_TRY(read_block(model, &model->deck.blocks.items[b], ms_text_alike(end, "endstep")));
  return MS_OK;
}

/* An instance is shifted by its first line, and then turned by its second. */
static ms_status place_instance(ms_abaqus_model *model, const ms_abaqus_block *block,
                                int first_node)
{
  ms_cursor line = ms_abaqus_line(block, 0);
  ms_vec3 shift = {0}, *points = model->file->points.items;
  ms_abaqus_motion motion;
  MS_TRY(ms_abaqus_numbers(&line, "a translation", 3, shift.at));
  MS_TRY(ms_abaqus_read_rotation(ms_abaqus_line(block, 1), &motion));
  for (int p = first_node; p < model->file->points.count; p++)
    points[p] = ms_abaqus_move(&motion, ms_vec3_add(points[p], 1, shift));
  model->scopes.items[model->scope].turn = motion.turn;
  return MS_OK;
}

/* `start` and `part` index keywords. They are equal for a part in a deck without instances. */
static ms_status read_instance(ms_abaqus_model *model, int start, int part)
{
  const ms_abaqus_block *block = &model->deck.blocks.items[start];
  const char *name = ms_abaqus_value(block, "name");
  const ms_abaqus_motion outer = model->system;
  const int first_node = model->file->points.count;
  model->scope = model->scopes.count;
  model->system = (ms_abaqus_motion){.turn = ms_mat3_identity()};
  MS_APPEND(model->pool, model->scopes, (ms_abaqus_scope){name ? name : "", 0, ms_mat3_identity()});
  MS_TRY(ms_abaqus_enter(model, (ms_abaqus_key){MS_ABAQUS_INSTANCE, 0, 0, name}, model->scope));
  MS_TRY(read_inside(model, part, "endpart"));
  if (start != part) {
    MS_TRY(read_inside(model, start, "endinstance"));
    MS_TRY(place_instance(model, block, first_node));
  }
  model->scope = 0;
  model->system = outer;
  return MS_OK;
}

static ms_status find_part(ms_abaqus_model *model, const ms_abaqus_block *instance, int *part)
{
  const char *name;
  MS_TRY(ms_abaqus_need(instance, "part", &name));
  *part = ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_PART, 0, 0, name});
  return *part >= 0 ? MS_OK : ms_cursor_fail(&instance->place, "there is no part '%.40s'", name);
}

static ms_status read_deck(ms_abaqus_model *model)
{
  const ms_abaqus_block *blocks = model->deck.blocks.items;
  const int count = model->deck.blocks.count;
  const bool has_instances = find_end(model, 0, "instance") < count;
  bool *is_placed;
  MS_NEW(model->pool, is_placed, count);
  for (int b = 0, part = 0; b < count; b++) {
    if (ms_text_alike(blocks[b].name, "part")) {
      const ms_abaqus_key key = {MS_ABAQUS_PART, 0, 0, ms_abaqus_value(&blocks[b], "name")};
      if (has_instances)
        MS_TRY(ms_abaqus_enter(model, key, b));
      else
        MS_TRY(read_instance(model, b, b));
      b = find_end(model, b, "endpart");
    } else if (ms_text_alike(blocks[b].name, "instance")) {
      MS_TRY(find_part(model, &blocks[b], &part));
      MS_TRY(read_instance(model, b, part));
      is_placed[part] = true;
      b = find_end(model, b, "endinstance");
    } else if (ms_text_alike(blocks[b].name, "step")) {
      MS_TRY(read_inside(model, b, "endstep"));
      b = find_end(model, b, "endstep");
    } else {
      MS_TRY(read_block(model, &blocks[b], false));
    }
  }
  for (int b = 0; b < count; b++) {
    const char *name = ms_abaqus_value(&blocks[b], "name");
    if (has_instances && ms_text_alike(blocks[b].name, "part") && !is_placed[b])
      MS_TRY(ms_contents_ignore(model->file, "the part '%.80s', which has no instance",
                                name ? name : ""));
  }
  return MS_OK;
}

static ms_status join_instances(const ms_abaqus_model *model)
{
  int meshed = 0, joined;
  for (int e = 0; e < model->elements.count; e++)
    meshed += e == 0 || model->elements.items[e].scope != model->elements.items[e - 1].scope;
  if (meshed < 2)
    return MS_OK;
  MS_TRY(ms_contents_weld(model->file, &joined));
  return ms_contents_note(model->file,
                          "Its instances are taken as one mesh, joined at the %d nodes "
                          "that lie on others.",
                          joined);
}

ms_status ms_read_abaqus(ms_contents *file, ms_cursor *cursor)
{
  MS_SCRATCH(scratch);
  ms_abaqus_model model = {.file = file, .pool = &scratch, .system.turn = ms_mat3_identity()};
  file->format = "Abaqus";
  MS_TRY(ms_abaqus_deck_read(&scratch, cursor, &model.deck));
  model.allowance = free_items + items_per_line * model.deck.lines.count;
  MS_APPEND(&scratch, model.scopes, (ms_abaqus_scope){"", 0, ms_mat3_identity()});
  MS_TRY(read_deck(&model));
  MS_TRY(ms_abaqus_add_cells(&model));
  MS_TRY(ms_abaqus_add_fibres(&model));
  MS_TRY(ms_abaqus_add_tags(&model));
  MS_TRY(join_instances(&model));
  return ms_labels_sort(&file->point_labels, NULL);
}
