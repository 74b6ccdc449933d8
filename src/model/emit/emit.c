#include "model/emit/emit.h"

#include "model/derive.h"
#include "model/emit/steps.h"
#include "model/joined.h"

const char *const ms_kernel_names[MS_KERNEL_KINDS] = {"rates", "jacobian", "rush_larsen",
                                                      "general"};

static int state_leaf(const ms_system *system, int state)
{
  return ms_graph_leaf(system->graph, MS_OP_STATE, state);
}

ms_status ms_system_jacobian(ms_pool *pool, const ms_system *system, ms_lu_pattern *pattern)
{
  const int n = system->states.count;
  int *nodes, *column;
  *pattern = (ms_lu_pattern){.size = n};
  MS_NEW(pool, nodes, n + n * n);
  MS_NEW(pool, column, n);
  MS_NEW(pool, pattern->rows, n * n);
  MS_NEW(pool, pattern->columns, n * n);
  for (int j = 0; j < n; j++) {
    nodes[j] = system->rates[j];
    MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT, state_leaf(system, j), n, system->rates,
                           column));
    for (int i = 0; i < n; i++) {
      if (column[i] == MS_NODE_ZERO)
        continue;
      pattern->rows[pattern->count] = i;
      pattern->columns[pattern->count] = j;
      nodes[n + pattern->count++] = column[i];
    }
  }
  pattern->nodes = nodes;
  return MS_OK;
}

static ms_status emit_by_motion(const ms_system *system, ms_writer *writer)
{
  const int n = system->states.count;
  int *nodes;
  MS_NEW(writer->pool, nodes, MS_MOTION_INPUTS * n);
  for (int k = 0; k < MS_MOTION_INPUTS; k++)
    MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT,
                           ms_graph_leaf(system->graph, MS_OP_INPUT, ms_motion_input(k)), n,
                           system->rates, nodes + k * n));
  return ms_writer_function(writer, "by_motion", MS_MOTION_INPUTS * n, nodes);
}

/* A stage of a tension model's half gives the signal in place of its ports; see model/joined.h. */
static ms_status show_signal(const ms_system *system, ms_kernel_kind kind, int *nodes)
{
  const int signal = nodes[MS_PORT_SIGNAL] = system->rates[MS_PORT_SIGNAL];
  if (kind == MS_KERNEL_GENERAL)
    for (int port = MS_PORT_CALCIUM; port <= MS_PORT_OCCUPANCY; port++)
      MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT, state_leaf(system, port), 1, &signal,
                             &nodes[port]));
  return MS_OK;
}

static ms_status emit_kernels(const ms_system *system, ms_writer *writer, ms_emit_form form,
                              ms_emitted_model *model)
{
  const ms_lu_pattern *pattern = &model->pattern;
  const int n = system->states.count;
  int *nodes;
  MS_NEW(writer->pool, nodes, n);
  for (int kind = 0; kind < MS_KERNEL_KINDS; kind++) {
    const bool is_stage = kind >= MS_KERNEL_RUSH_LARSEN;
    if (is_stage)
      MS_TRY(ms_stage_nodes(system, pattern, kind == MS_KERNEL_GENERAL, nodes));
    if (is_stage && form == MS_EMIT_TENSION_HALF)
      MS_TRY(show_signal(system, kind, nodes));
    MS_TRY(ms_emit_split(system, writer, ms_kernel_names[kind],
                         kind == MS_KERNEL_JACOBIAN ? n + pattern->count : n,
                         is_stage ? nodes : pattern->nodes, &model->columns[kind]));
    model->operations[kind] = writer->operations;
  }
  return emit_by_motion(system, writer);
}

void ms_emit_kernel_table(const ms_writer *writer, const ms_emitted_model *model)
{
  const char *symbol = model->symbol;
  fprintf(writer->file, "const ms_model_kernels MS_FOR_ISA(%s) = {.split = {\n", symbol);
  for (int kind = 0; kind < MS_KERNEL_KINDS; kind++)
    fprintf(writer->file, "  {%d, %d, %s_%s_columns, %s_%s_rest},\n", model->columns[kind],
            model->operations[kind], symbol, ms_kernel_names[kind], symbol, ms_kernel_names[kind]);
  fputs("  },\n", writer->file);
  if (model->factor_count > 0)
    fprintf(writer->file, "  .factor = %s_factor, .solve = %s_solve,\n", symbol, symbol);
  fprintf(writer->file, "  .by_motion = %s_by_motion};\n\n", symbol);
}

/* A tension model's fast and slow states, and the nodes of two functions of ms_model_tension. */
typedef struct {
  int fast_count, slow_count;
  int fast[MS_MAX_TENSION_STATES], slow[MS_MAX_TENSION_STATES];
  int system[MS_MAX_FAST_STATES * (2 + MS_MAX_FAST_STATES)];
  int tension[2 + MS_MAX_FAST_STATES];
} split;

static ms_status find_fast_states(const ms_system *system, split *s)
{
  const int n = system->states.count;
  const int rate = ms_graph_leaf(system->graph, MS_OP_INPUT, MS_INPUT_STRETCH_RATE);
  int drive[MS_MAX_TENSION_STATES];
  if (n > MS_MAX_TENSION_STATES)
    return ms_fail(MS_ERROR_INPUT, "a tension model may have at most %d states",
                   MS_MAX_TENSION_STATES);
  MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT, rate, n, system->rates, drive));
  for (int i = 0; i < n; i++)
    if (drive[i] != MS_NODE_ZERO)
      s->fast[s->fast_count++] = i;
  if (s->fast_count > MS_MAX_FAST_STATES)
    return ms_fail(MS_ERROR_INPUT, "at most %d states may depend on the stretch rate",
                   MS_MAX_FAST_STATES);
  for (int i = 0; i < s->fast_count; i++) {
    s->system[i] = system->rates[s->fast[i]];
    s->system[s->fast_count + i] = drive[s->fast[i]];
  }
  return MS_OK;
}

static ms_status derive_by_fast_states(const ms_system *system, split *s)
{
  const int m = s->fast_count,
            stretch = ms_graph_leaf(system->graph, MS_OP_INPUT, MS_INPUT_STRETCH);
  s->tension[0] = system->tension;
  MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT, stretch, 1, s->tension, &s->tension[1]));
  for (int j = 0; j < m; j++) {
    const int leaf = state_leaf(system, s->fast[j]);
    MS_TRY(
        ms_graph_derive(system->graph, MS_DERIVE_EXACT, leaf, 1, s->tension, &s->tension[2 + j]));
    for (int i = 0; i < m; i++)
      MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_FROZEN_RATES, leaf, 1, &s->system[i],
                             &s->system[(2 + i) * m + j]));
  }
  return MS_OK;
}

static ms_status find_slow_states(const ms_system *system, split *s)
{
  MS_SCRATCH(scratch);
  const int calcium = ms_graph_leaf(system->graph, MS_OP_INPUT, MS_INPUT_CALCIUM);
  bool *read;
  MS_TRY(ms_graph_mark_needs(&scratch, system->graph, system->tension, &read));
  for (int i = 0; i < s->fast_count; i++)
    read[s->system[i]] = true;
  ms_graph_mark_operands(system->graph, read);
  if (read[calcium])
    return ms_fail(MS_ERROR_INPUT,
                   "tension and the fast states may depend on calcium only through other states");
  for (int i = 0; i < s->fast_count; i++)
    read[state_leaf(system, s->fast[i])] = false;
  for (int i = 0; i < system->states.count; i++)
    if (read[state_leaf(system, i)])
      s->slow[s->slow_count++] = i;
  return MS_OK;
}

/* The tangent's derivatives are by the stretch, its rate, the fast states and the slow ones. */
static int tangent_leaf(const ms_system *system, const split *s, int index)
{
  if (index < 2)
    return ms_graph_leaf(system->graph, MS_OP_INPUT, ms_motion_input(index));
  const int state = index - 2;
  return state_leaf(system,
                    state < s->fast_count ? s->fast[state] : s->slow[state - s->fast_count]);
}

static ms_status emit_tangent(const ms_system *system, ms_writer *writer, const split *s)
{
  const int m = s->fast_count, width = 3 + m + s->slow_count;
  int *nodes;
  MS_NEW(writer->pool, nodes, (m + 1) * width);
  for (int i = 0; i <= m; i++) {
    int *row = nodes + i * width;
    row[0] = i < m ? s->system[i] : system->tension;
    for (int j = 1; j < width; j++)
      MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT, tangent_leaf(system, s, j - 1), 1, row,
                             &row[j]));
  }
  return ms_writer_function(writer, "tangent", (m + 1) * width, nodes);
}

static ms_status emit_tension(const ms_system *system, ms_writer *writer)
{
  split s = {0};
  MS_TRY(find_fast_states(system, &s));
  MS_TRY(derive_by_fast_states(system, &s));
  MS_TRY(find_slow_states(system, &s));
  MS_TRY(ms_writer_function(writer, "fast_system", s.fast_count * (2 + s.fast_count), s.system));
  MS_TRY(ms_writer_function(writer, "tension", 2 + s.fast_count, s.tension));
  MS_TRY(emit_tangent(system, writer, &s));
  fprintf(writer->file, "static const ms_model_tension %s_mechanics = {\n", writer->symbol);
  ms_writer_indices(writer, "fast", s.fast_count, s.fast);
  ms_writer_indices(writer, "slow", s.slow_count, s.slow);
  fprintf(writer->file,
          "  .fast_count = %d, .slow_count = %d, .slack_length = %d, .reference = %d,\n"
          "  .reference_unit = %.17g, .is_stress = %d, .strain = %d, .phase = %d,\n"
          "  .fast_system = %s_fast_system, .tension = %s_tension, .tangent = %s_tangent};\n\n",
          s.fast_count, s.slow_count, system->slack_length, system->reference,
          system->reference_unit, system->is_stress, system->strain, system->phase, writer->symbol,
          writer->symbol, writer->symbol);
  return MS_OK;
}

static void emit_tables(const ms_system *system, const ms_writer *writer,
                        const int *initial_constants)
{
  fputs("  .states = (const ms_model_state[]){\n", writer->file);
  for (int i = 0; i < system->states.count; i++) {
    const ms_model_state *state = &system->states.items[i];
    fputs("  {", writer->file);
    ms_writer_string(writer, state->name);
    fprintf(writer->file, ", %.17g, %.17g, %d},\n", state->initial, state->nominal,
            initial_constants[i]);
  }
  fputs("  {0}},\n  .parameters = (const ms_model_parameter[]){\n", writer->file);
  for (int i = 0; i < system->parameters.count; i++) {
    fputs("  {", writer->file);
    ms_writer_string(writer, system->parameters.items[i].name);
    fputs(", ", writer->file);
    ms_writer_string(writer, system->parameters.items[i].unit);
    fprintf(writer->file, ", %.17g},\n", system->parameters.items[i].value);
  }
  fputs("  {0}},\n  .variants = (const ms_model_variant[]){\n", writer->file);
  for (int i = 0; i < system->variants.count; i++) {
    const ms_model_variant *variant = &system->variants.items[i];
    fprintf(writer->file, "  {%d, %d, %d, %.17g},\n", variant->type, variant->is_state,
            variant->index, variant->value);
  }
  fputs("  {0}},\n", writer->file);
}

static void emit_names(const ms_system *system, const ms_writer *writer)
{
  const ms_source *main = system->membrane ? system->membrane : system->tension_model;
  const char *const fields[][2] = {
      {"scheme.name", main->name},
      {"scheme.summary", main->summary},
      {"scheme.citation", main->citation},
      {"membrane_name", system->membrane ? system->membrane->name : NULL},
      {"tension_name", system->tension_model ? system->tension_model->name : NULL}};
  for (int i = 0; i < MS_COUNT(fields); i++) {
    fprintf(writer->file, "  .%s = ", fields[i][0]);
    ms_writer_string(writer, fields[i][1]);
    fputs(",\n", writer->file);
  }
}

void ms_emit_record(const ms_writer *writer, const ms_system *system, const ms_emitted_model *model)
{
  const char *symbol = model->symbol;
  const ms_lu_pattern *pattern = &model->pattern;
  FILE *file = writer->file;
  fprintf(file, "extern const ms_model_kernels %s_avx2, %s_avx512;\nconst ms_model %s = {\n",
          symbol, symbol, symbol);
  emit_names(system, writer);
  emit_tables(system, writer, model->initial_constants);
  ms_writer_indices(writer, "jacobian_rows", pattern->count, pattern->rows);
  ms_writer_indices(writer, "jacobian_columns", pattern->count, pattern->columns);
  if (!system->membrane)
    fprintf(file, "  .tension = &%s_mechanics,\n", symbol);
  fprintf(file,
          "  .state_count = %d, .parameter_count = %d, .constant_count = %d,\n"
          "  .jacobian_count = %d, .factor_count = %d,\n"
          "  .tension_state_count = %d, .tension_parameter_count = %d,\n"
          "  .voltage = %d, .calcium = %d, .occupancy = %d, .prepare = %s_prepare,\n"
          "  .kernels = {&%s_portable,\n#ifdef MS_HAVE_X86_KERNELS\n    &%s_avx2, "
          "&%s_avx512\n#endif\n}};\n",
          system->states.count, system->parameters.count, model->constant_count, pattern->count,
          model->factor_count, system->tension_state_count, system->tension_parameter_count,
          system->voltage, system->calcium, system->occupancy, symbol, symbol, symbol, symbol);
}

void ms_emit_prelude(FILE *file)
{
  fputs("/* Generated by the model compiler. */\n#include \"base/lanes.h\"\n"
        "#include \"model/compiled.h\"\n\n#define ZERO ms_broadcast(0)\n"
        "#define ONE ms_broadcast(1)\n#define LOG_TEN log10\n\n",
        file);
}

ms_status ms_emit_model(ms_pool *pool, const ms_system *system, const char *symbol,
                        ms_emit_form form, FILE *file, ms_emitted_model *result)
{
  ms_writer writer = {.pool = pool, .graph = system->graph, .file = file, .symbol = symbol};
  *result = (ms_emitted_model){.symbol = symbol};
  MS_TRY(ms_system_jacobian(pool, system, &result->pattern));
  if (form == MS_EMIT_WHOLE)
    MS_TRY(ms_lu_emit(&writer, &result->pattern, &result->factor_count));
  MS_TRY(emit_kernels(system, &writer, form, result));
  ms_emit_kernel_table(&writer, result);
  fputs("#if MS_LANES == 1\n", file);
  if (!system->membrane)
    MS_TRY(ms_error_prefix(emit_tension(system, &writer), "%s", system->tension_model->path));
  MS_NEW(pool, result->initial_constants, system->states.count);
  for (int i = 0; i < system->states.count; i++) {
    const int node = system->states.items[i].initial_constant;
    result->initial_constants[i] = -1;
    if (node >= 0)
      MS_TRY(ms_writer_constant(&writer, node, &result->initial_constants[i]));
  }
  MS_TRY(ms_writer_prepare(&writer));
  result->constant_count = writer.constants.count;
  ms_emit_record(&writer, system, result);
  fputs("#endif\n\n", file);
  return ms_graph_check(system->graph);
}

ms_status ms_system_emit(const ms_system *system, const char *symbol, FILE *file)
{
  MS_SCRATCH(scratch);
  ms_emitted_model emitted;
  MS_TRY(ms_system_check_stretch_rate(system));
  ms_emit_prelude(file);
  return ms_emit_model(&scratch, system, symbol, MS_EMIT_WHOLE, file, &emitted);
}
