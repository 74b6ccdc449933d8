/* The halves of each model, and the tables that join two of them; see model/joined.h. */
#include "model/emit/emit.h"
#include "model/joined.h"

/* The stand-ins have no parameters, and their states are in the order of joined.h. */
static const char membrane_stand_in[] =
    "[[model]]\nport.voltage = 0\nport.calcium = 0\nport.occupancy = 0\nport.signal = 0\n"
    "[port]\nstimulus = 0 bind stimulus\n"
    "dot(voltage) = 0 label membrane_potential\n"
    "dot(calcium) = 0 label calcium\n";
static const char *const membrane_endings[MS_FEEDBACK_KINDS] = {
    [MS_FEEDBACK_NONE] = "dot(occupancy) = 0\ndot(signal) = 0\n",
    [MS_FEEDBACK_FLUX] = "dot(occupancy) = 0\ndot(signal) = s\ns = 0 label troponin_flux\n",
    [MS_FEEDBACK_UNBINDING] = "dot(occupancy) = 0 label troponin_occupancy\ndot(signal) = s\n"
                              "s = 1 bind troponin_unbinding\n"};
static const char tension_stand_in[] =
    "[[model]]\nplane.s0 = 0\nplane.s1 = 0\nplane.s2 = 0\nplane.s3 = 0\nplane.s4 = 0\n"
    "plane.s5 = 0\nplane.occupancy = 0\n"
    "[plane]\ncalcium = 0 bind calcium\nstretch = 1 bind stretch\nrate = 0 bind stretch_rate\n"
    "smoothing = 0 bind strain_smoothing\ntension = s0 label tension\n"
    "dot(s0) = 0\ndot(s1) = 0\ndot(s2) = 0\ndot(s3) = 0\ndot(s4) = 0\ndot(s5) = 0\n"
    "dot(occupancy) = 0 label troponin_occupancy\n"
    "s = s0 + s1 * calcium + s2 * occupancy + s3 * stretch + s4 * rate + s5 * smoothing label ";
static const char *const signal_labels[MS_FEEDBACK_KINDS] = {
    [MS_FEEDBACK_FLUX] = "troponin_flux", [MS_FEEDBACK_UNBINDING] = "troponin_unbinding"};

static ms_status compose_half(ms_pool *pool, const ms_source *source, bool is_tension,
                              ms_feedback kind, ms_system **half)
{
  const char *text;
  ms_source *stand_in;
  MS_TRY(ms_pool_print(pool, &text, "%s%s\n", is_tension ? membrane_stand_in : tension_stand_in,
                       is_tension ? membrane_endings[kind] : signal_labels[kind]));
  MS_TRY(ms_source_parse(pool, "the stand-in", text, &stand_in));
  return is_tension ? ms_system_compose(pool, stand_in, source, half)
                    : ms_system_compose(pool, source, stand_in, half);
}

ms_status ms_emit_halves(ms_pool *pool, const ms_source *source, const char *symbol, FILE *file,
                         ms_emitted_model halves[MS_FEEDBACK_KINDS])
{
  const bool is_tension = ms_source_find_label(source, "tension") >= 0;
  ms_system *system;
  MS_TRY(ms_system_compose(pool, is_tension ? NULL : source, is_tension ? source : NULL, &system));
  MS_TRY(ms_system_check_stretch_rate(system));
  MS_TRY(ms_emit_model(pool, system, symbol, MS_EMIT_WHOLE, file, &halves[MS_FEEDBACK_NONE]));
  if (!is_tension && system->calcium < 0)
    return MS_OK;
  /* Without feedback, a membrane alone is its own half. */
  for (ms_feedback kind = is_tension ? MS_FEEDBACK_NONE : MS_FEEDBACK_FLUX;
       kind < MS_FEEDBACK_KINDS; kind++) {
    const char *name;
    MS_TRY(compose_half(pool, source, is_tension, kind, &system));
    if (system->feedback != kind)
      continue;
    MS_TRY(ms_pool_print(pool, &name, "%s_half%d", symbol, kind));
    MS_TRY(ms_emit_model(pool, system, name,
                         is_tension ? MS_EMIT_TENSION_HALF : MS_EMIT_MEMBRANE_HALF, file,
                         &halves[kind]));
  }
  return MS_OK;
}

typedef struct {
  const ms_system *system;
  const ms_lu_pattern *membrane, *tension;
  int boundary;           /* the first of the tension model's states in the pair */
  ms_lu_pattern *pattern; /* of the pair */
  int *entries;           /* as in ms_joined_pair */
} joint;

/* The place of an entry in the pair's Jacobian, which gains it if it is new. */
static int entry_at(const joint *j, int row, int column)
{
  ms_lu_pattern *pattern = j->pattern;
  for (int k = 0; k < pattern->count; k++)
    if (pattern->rows[k] == row && pattern->columns[k] == column)
      return k;
  pattern->rows[pattern->count] = row;
  pattern->columns[pattern->count] = column;
  return pattern->count++;
}

/* The pair's state for one of the tension model's half. */
static int state_of_pair(const joint *j, int state)
{
  if (state >= MS_PORTS)
    return j->boundary + state - MS_PORTS;
  return state == MS_PORT_CALCIUM ? j->system->calcium : j->system->occupancy;
}

/* Finds the pair's pattern, and writes the members `chain` and `entries` of an ms_joined_pair. */
static void emit_chain_rule(const ms_writer *writer, const joint *j)
{
  const ms_lu_pattern *membrane = j->membrane, *tension = j->tension;
  const int of_membrane = 1 + membrane->size,
            of_tension = 1 + MS_MOTION_INPUTS * membrane->size + membrane->count + tension->size;
  for (int t = 0; t < tension->count; t++)
    if (tension->rows[t] >= MS_PORTS)
      j->entries[entry_at(j, state_of_pair(j, tension->rows[t]),
                          state_of_pair(j, tension->columns[t]))] = of_tension + t;
  fputs("  .chain = (const ms_term[]){", writer->file);
  for (int m = 0; m < membrane->count; m++) {
    const int row = membrane->rows[m], column = membrane->columns[m];
    if (column < j->boundary)
      j->entries[entry_at(j, row, column)] = of_membrane + m;
    if (column != j->boundary + MS_PLANE_INTERCEPT)
      continue;
    for (int t = 0; t < tension->count; t++)
      if (tension->rows[t] == MS_PORT_SIGNAL)
        ms_writer_term(writer, entry_at(j, row, state_of_pair(j, tension->columns[t])),
                       of_membrane + m, of_tension + t);
  }
  fputs("{-1, 0, 0}},\n", writer->file);
  ms_writer_indices(writer, "entries", j->pattern->count, j->entries);
}

static ms_status emit_joint(const ms_writer *writer, const ms_system *system,
                            const ms_emitted_model *membrane, const ms_emitted_model *tension,
                            ms_emitted_model *pair)
{
  const int n = pair->pattern.size = system->states.count;
  joint j = {system,
             &membrane->pattern,
             &tension->pattern,
             n - system->tension_state_count,
             &pair->pattern,
             NULL};
  MS_NEW(writer->pool, pair->pattern.rows, n * n);
  MS_NEW(writer->pool, pair->pattern.columns, n * n);
  MS_NEW(writer->pool, j.entries, n * n);
  MS_NEW(writer->pool, pair->initial_constants, n);
  for (int i = 0; i < j.boundary; i++)
    pair->initial_constants[i] = membrane->initial_constants[i];
  for (int i = j.boundary; i < n; i++) {
    const int own = tension->initial_constants[MS_PORTS + i - j.boundary];
    pair->initial_constants[i] = own < 0 ? -1 : membrane->constant_count + own;
  }
  fprintf(writer->file,
          "extern const ms_model %s, %s, %s;\nconst ms_joined_pair %s_joined = {\n"
          "  .pair = &%s, .membrane = &%s, .tension = &%s,\n",
          pair->symbol, membrane->symbol, tension->symbol, pair->symbol, pair->symbol,
          membrane->symbol, tension->symbol);
  emit_chain_rule(writer, &j);
  fputs("  .lu = ", writer->file);
  MS_TRY(ms_lu_emit_program(writer, &pair->pattern, &pair->factor_count));
  fprintf(writer->file,
          "};\nstatic void %s_prepare(const double *parameters, double *out)\n"
          "{\n  %s.prepare(parameters, out);\n  %s.prepare(parameters + %d, out + %d);\n}\n",
          pair->symbol, membrane->symbol, tension->symbol,
          system->parameters.count - system->tension_parameter_count, membrane->constant_count);
  return MS_OK;
}

/* A kernel has no argument that says whose it is, so each gets a function that adds one. */
static void emit_kernel(const ms_writer *writer, const char *name, const char *ending,
                        const char *callee, int kind)
{
  fprintf(writer->file,
          "static void %s_%s%s(const double *c, const double *u, const double *y, double *out)\n"
          "{\n  MS_FOR_ISA(ms_joined_%s)(&%s_joined, %d, c, u, y, out);\n}\n",
          writer->symbol, name, ending, callee, writer->symbol, kind);
}

ms_status ms_emit_joined(const ms_system *system, const ms_emitted_model *membrane,
                         const ms_emitted_model *tension, const char *symbol, FILE *file)
{
  MS_SCRATCH(scratch);
  const ms_writer writer = {.pool = &scratch, .symbol = symbol, .file = file};
  ms_emitted_model pair = {.symbol = symbol,
                           .constant_count = membrane->constant_count + tension->constant_count};
  fprintf(file, "extern const ms_joined_pair %s_joined;\n#if MS_LANES == 1\n", symbol);
  MS_TRY(emit_joint(&writer, system, membrane, tension, &pair));
  fputs("#endif\n", file);
  for (int kind = 0; kind < MS_KERNEL_KINDS; kind++) {
    pair.columns[kind] = membrane->columns[kind];
    pair.operations[kind] = membrane->operations[kind] + tension->operations[kind];
    emit_kernel(&writer, ms_kernel_names[kind], "_columns", "columns", kind);
    emit_kernel(&writer, ms_kernel_names[kind], "_rest", "rest", kind);
  }
  emit_kernel(&writer, "by_motion", "", "rest", MS_KERNEL_BY_MOTION);
  fprintf(file,
          "static void %s_factor(const double *gamma, const double *jacobian, double *factors)\n"
          "{\n  MS_FOR_ISA(ms_joined_factor)(&%s_joined, gamma, jacobian, factors);\n}\n"
          "static void %s_solve(const double *factors, double *vector)\n"
          "{\n  MS_FOR_ISA(ms_joined_solve)(&%s_joined, factors, vector);\n}\n",
          symbol, symbol, symbol, symbol);
  ms_emit_kernel_table(&writer, &pair);
  fputs("#if MS_LANES == 1\n", file);
  ms_emit_record(&writer, system, &pair);
  fputs("#endif\n\n", file);
  return MS_OK;
}
