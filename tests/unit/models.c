/* The generated kernels of every built-in model. */
#include "cell/loading/load.h"
#include "cell/model.h"
#include "check.h"
#include "model/emit/emit.h"
#include "model/emit/steps.h"

enum { ROOM = 2048, WIDEST = 8, TRIALS = 20 };

typedef struct {
  ms_cell_model model;
  double inputs[ROOM], y[ROOM];
} sample;

static sample random_sample(ms_pool *pool, const ms_model *code)
{
  sample s = {.inputs = {10, 1 + 0.2 * noise(), 0.002 * noise(), 0.6 + 0.5 * noise()}};
  OK(ms_cell_model_create(pool, code, &s.model));
  for (int i = 0; i < code->state_count; i++)
    s.y[i] = code->states[i].initial + code->states[i].nominal * (0.3 + 0.2 * noise());
  if (code->voltage >= 0)
    s.y[code->voltage] = -25 + 70 * noise();
  return s;
}

static void evaluate(sample *s, double *rates_then_jacobian)
{
  ms_cell_model_evaluate(&s->model, MS_ISA_PORTABLE, MS_KERNEL_JACOBIAN, s->inputs, s->y,
                         rates_then_jacobian);
}

static double entry(const ms_model *code, const double *result, int row, int column)
{
  for (int n = 0; n < code->jacobian_count; n++)
    if (code->jacobian_rows[n] == row && code->jacobian_columns[n] == column)
      return result[code->state_count + n];
  return 0;
}

static void check_jacobian(sample s)
{
  const ms_model *code = s.model.code;
  double exact[ROOM], above[ROOM], below[ROOM];
  evaluate(&s, exact);
  for (int j = 0; j < code->state_count; j++) {
    const double held = s.y[j], h = 1e-6 * (fabs(held) + code->states[j].nominal);
    s.y[j] = held + h;
    ms_cell_model_evaluate(&s.model, MS_ISA_PORTABLE, MS_KERNEL_RATES, s.inputs, s.y, above);
    s.y[j] = held - h;
    ms_cell_model_evaluate(&s.model, MS_ISA_PORTABLE, MS_KERNEL_RATES, s.inputs, s.y, below);
    s.y[j] = held;
    for (int i = 0; i < code->state_count; i++) {
      const double difference = (above[i] - below[i]) / (2 * h),
                   rounding = 1e-13 * (fabs(exact[i]) + code->states[i].nominal) / h;
      NEAR(entry(code, exact, i, j), difference, 1e-5 * fabs(difference) + rounding);
    }
  }
}

TEST(jacobians_match_differences)
{
  MS_SCRATCH(pool);
  for (int m = 0; ms_model_at(m); m++)
    for (int trial = 0; trial < TRIALS; trial++)
      check_jacobian(random_sample(&pool, ms_model_at(m)));
}

static void check_motion_derivatives(sample s)
{
  const ms_model *code = s.model.code;
  const int n = code->state_count;
  double exact[ROOM], above[ROOM], below[ROOM];
  code->kernels[MS_ISA_PORTABLE]->by_motion(s.model.constants, s.inputs, s.y, exact);
  for (int k = 0; k < MS_MOTION_INPUTS; k++) {
    double *input = &s.inputs[ms_motion_input(k)];
    const double held = *input, h = 1e-7;
    *input = held + h;
    ms_cell_model_evaluate(&s.model, MS_ISA_PORTABLE, MS_KERNEL_RATES, s.inputs, s.y, above);
    *input = held - h;
    ms_cell_model_evaluate(&s.model, MS_ISA_PORTABLE, MS_KERNEL_RATES, s.inputs, s.y, below);
    *input = held;
    for (int i = 0; i < n; i++) {
      const double difference = (above[i] - below[i]) / (2 * h),
                   rounding = 1e-13 * (fabs(above[i]) + code->states[i].nominal) / h;
      NEAR(exact[k * n + i], difference, 1e-5 * fabs(difference) + rounding);
    }
  }
}

TEST(derivatives_by_the_motion_match_differences)
{
  MS_SCRATCH(pool);
  for (int m = 0; ms_model_at(m); m++)
    for (int trial = 0; trial < TRIALS; trial++)
      check_motion_derivatives(random_sample(&pool, ms_model_at(m)));
}

/* A node of the fused equations, evaluated from their graph and so without any kernel. */
static double fused_value(const ms_system *system, int node, const sample *s)
{
  MS_SCRATCH(pool);
  ms_node *steps;
  int count;
  OK(ms_graph_extract(&pool, system->graph, node, &steps, &count));
  return ms_steps_evaluate(count, steps, s->model.parameters, s->inputs, s->y,
                           ARRAY(&pool, double, count));
}

static void check_against_fused(ms_pool *pool, const ms_system *system, sample s)
{
  const ms_model *code = s.model.code;
  const int n = code->state_count;
  double result[ROOM];
  int stage[ROOM];
  ms_lu_pattern fused;
  OK(ms_system_jacobian(pool, system, &fused));
  s.inputs[MS_INPUT_STEP] = 0.02;
  s.inputs[MS_INPUT_SMOOTHING] = 0.01;
  s.inputs[MS_INPUT_WITHHELD_RATE] = 1e-3;
  for (int i = 0; i < n; i++)
    s.y[n + i] = s.y[i] + 0.01 * code->states[i].nominal * noise();
  evaluate(&s, result);
  for (int k = 0; k < n + fused.count; k++) {
    const double wanted = fused_value(system, fused.nodes[k], &s);
    NEAR(k < n ? result[k] : entry(code, result, fused.rows[k - n], fused.columns[k - n]), wanted,
         1e-10 * fabs(wanted) + 1e-20);
  }
  for (ms_kernel_kind kind = MS_KERNEL_RUSH_LARSEN; kind <= MS_KERNEL_GENERAL; kind++) {
    OK(ms_stage_nodes(system, &fused, kind == MS_KERNEL_GENERAL, stage));
    ms_cell_model_evaluate(&s.model, MS_ISA_PORTABLE, kind, s.inputs, s.y, result);
    for (int i = 0; i < n; i++)
      NEAR(result[i], fused_value(system, stage[i], &s),
           1e-12 * (fabs(result[i]) + code->states[i].nominal));
  }
}

TEST(every_pair_computes_its_fused_equations)
{
  bool has_feedback[MS_FEEDBACK_KINDS] = {false};
  for (int m = 0; ms_model_at(m); m++) {
    MS_SCRATCH(pool);
    const ms_model *code = ms_model_at(m);
    const ms_source *membrane, *tension;
    ms_system *system;
    if (!code->membrane_name || !code->tension_name)
      continue;
    OK(ms_model_read(&pool, code->membrane_name, false, NULL, NULL, &membrane));
    OK(ms_model_read(&pool, code->tension_name, true, NULL, NULL, &tension));
    OK(ms_system_compose(&pool, membrane, tension, &system));
    has_feedback[system->feedback] = true;
    sample s = random_sample(&pool, code);
    /* A half that read another's parameter would show. */
    for (int p = 0; p < code->parameter_count; p++)
      ms_cell_model_set(&s.model, p, s.model.parameters[p] * (1 + 0.01 * noise()));
    check_against_fused(&pool, system, s);
  }
  for (int kind = 0; kind < MS_FEEDBACK_KINDS; kind++)
    assert_true(has_feedback[kind]);
}

TEST(the_sparse_lu_solves)
{
  MS_SCRATCH(pool);
  for (int m = 0; ms_model_at(m); m++) {
    const ms_model *code = ms_model_at(m);
    sample s = random_sample(&pool, code);
    const double gamma = 0.05;
    double result[ROOM], factors[ROOM], wanted[ROOM] = {0}, x[ROOM] = {0};
    evaluate(&s, result);
    for (int i = 0; i < code->state_count; i++)
      x[i] = wanted[i] = code->states[i].nominal * noise();
    for (int n = 0; n < code->jacobian_count; n++)
      x[code->jacobian_rows[n]] -=
          gamma * result[code->state_count + n] * wanted[code->jacobian_columns[n]];
    code->kernels[MS_ISA_PORTABLE]->factor(&gamma, result + code->state_count, factors);
    code->kernels[MS_ISA_PORTABLE]->solve(factors, x);
    for (int i = 0; i < code->state_count; i++)
      NEAR(x[i], wanted[i], 1e-10 * code->states[i].nominal);
  }
}

static void check_lanes(ms_pool *pool, const ms_model *code, ms_isa isa, int lanes)
{
  double *inputs = ARRAY(pool, double, WIDEST *ROOM), *y = ARRAY(pool, double, WIDEST *ROOM);
  double *result = ARRAY(pool, double, WIDEST *ROOM), plain[WIDEST][ROOM] = {{0}};
  sample s = {0};
  for (int lane = 0; lane < lanes; lane++) {
    s = random_sample(pool, code);
    evaluate(&s, plain[lane]);
    for (int i = 0; i < MS_INPUT_COUNT; i++)
      inputs[i * lanes + lane] = s.inputs[i];
    for (int i = 0; i < code->state_count; i++)
      y[i * lanes + lane] = s.y[i];
  }
  ms_cell_model_evaluate(&s.model, isa, MS_KERNEL_JACOBIAN, inputs, y, result);
  for (int i = 0; i < (code->state_count + code->jacobian_count) * lanes; i++)
    NEAR(result[i], plain[i % lanes][i / lanes], 1e-10 * fabs(result[i]) + 1e-15);
}

TEST(vector_kernels_match_the_plain_ones)
{
  MS_SCRATCH(pool);
  const int lanes[MS_ISA_COUNT] = {1, 4, 8};
  for (int m = 0; ms_model_at(m); m++)
    for (ms_isa isa = MS_ISA_PORTABLE; isa < MS_ISA_COUNT && isa <= ms_machine_isa(); isa++)
      check_lanes(&pool, ms_model_at(m), isa, lanes[isa]);
}

TEST(models_are_smooth_at_their_singular_voltages)
{
  MS_SCRATCH(pool);
  const struct {
    const char *name;
    double voltage;
  } places[] = {{"winslow1999", 0},      {"winslow1999", 10}, {"winslow1999", -47.13},
                {"tentusscher2006", 15}, {"grandi2010", 0},   {"grandi2010", -5}};
  for (int v = 0; v < MS_COUNT(places); v++) {
    sample s = random_sample(&pool, ms_model_find(places[v].name, NULL));
    const ms_model *code = s.model.code;
    double at[ROOM], beside[ROOM];
    s.y[code->voltage] = places[v].voltage;
    evaluate(&s, at);
    s.y[code->voltage] += 1e-9;
    evaluate(&s, beside);
    for (int i = 0; i < code->state_count + code->jacobian_count; i++)
      NEAR(at[i], beside[i], 1e-6 * fabs(beside[i]));
  }
}

RUN_TESTS(T(jacobians_match_differences), T(derivatives_by_the_motion_match_differences),
          T(every_pair_computes_its_fused_equations), T(the_sparse_lu_solves),
          T(vector_kernels_match_the_plain_ones), T(models_are_smooth_at_their_singular_voltages))
