#include "model/formula/program.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

static const double sample_spacing = 0.05, most_intervals = 1e6, tolerance = 1e-10;

static bool is_switch(ms_op op)
{
  return op == MS_OP_LESS || op == MS_OP_LESS_EQUAL || op == MS_OP_FLOOR || op == MS_OP_ABS;
}

/* The program's steps are the nodes that `root` needs, in the graph's order. */
static ms_status find_switches(ms_pool *pool, const ms_graph *graph, int root, ms_program *program)
{
  MS_SCRATCH(scratch);
  bool *needed, *reads_position;
  MS_TRY(ms_graph_mark_needs(&scratch, graph, root, &needed));
  MS_NEW(&scratch, reads_position, graph->nodes.count);
  for (int n = 0, step = 0; n <= root; step += needed[n++]) {
    if (!needed[n])
      continue;
    const ms_node node = ms_graph_node(graph, n);
    const bool is_input = node.op == MS_OP_INPUT;
    program->reads_states |= node.op == MS_OP_STATE;
    program->reads_time |= node.op == MS_OP_STATE || (is_input && node.value == MS_PROGRAM_TIME);
    reads_position[n] = is_input && node.value < MS_PROGRAM_TIME;
    for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
      reads_position[n] |= reads_position[node.operands[i]];
    if (is_switch(node.op) && !reads_position[n])
      MS_APPEND(pool, program->switches, step);
  }
  return MS_OK;
}

ms_status ms_program_create(ms_pool *pool, const ms_graph *graph, int node,
                            const ms_solution *solution, ms_program *program)
{
  *program = (ms_program){.solution = solution};
  MS_TRY(ms_graph_extract(pool, graph, node, &program->steps, &program->count));
  if (program->count > MS_PROGRAM_LONGEST)
    return ms_fail(MS_ERROR_INPUT, "the formula takes over %d operations", MS_PROGRAM_LONGEST);
  return find_switches(pool, graph, node, program);
}

static double run(const ms_program *program, const double *inputs, const double *states)
{
  double values[MS_PROGRAM_LONGEST];
  return ms_steps_evaluate(program->count, program->steps, NULL, inputs, states, values);
}

/* Hermite's cubic between two samples. */
static void find_states(const ms_solution *solution, double time, double *states)
{
  const int n = solution->count,
            interval = (int)fmin(fmax(floor(time / solution->spacing), 0), solution->intervals - 1);
  const double h = solution->spacing, s = time / h - interval;
  const double *start = solution->samples + (size_t)interval * 2 * n, *end = start + 2 * n;
  for (int i = 0; i < n; i++)
    states[i] = start[i] + s * s * (3 - 2 * s) * (end[i] - start[i]) +
                h * s * (1 - s) * ((1 - s) * start[n + i] - s * end[n + i]);
}

double ms_program_evaluate(const void *program, ms_vec3 position, double time)
{
  const ms_solution *solution = ((const ms_program *)program)->solution;
  double states[MS_PROGRAM_STATES] = {0};
  if (solution->count)
    find_states(solution, time, states);
  return run(program, (const double[]){position.at[0], position.at[1], position.at[2], time},
             states);
}

static uint64_t add_switches(const ms_program *program, double time, const double *states,
                             uint64_t piece)
{
  const uint64_t prime = 1099511628211U; /* of the FNV hash */
  double values[MS_PROGRAM_LONGEST];
  if (program->switches.count == 0)
    return piece;
  ms_steps_evaluate(program->switches.items[program->switches.count - 1] + 1, program->steps, NULL,
                    (const double[]){0, 0, 0, time}, states, values);
  for (int i = 0; i < program->switches.count; i++) {
    const int n = program->switches.items[i];
    const ms_node *step = &program->steps[n];
    const double side = step->op == MS_OP_ABS ? values[step->operands[0]] < 0 : values[n];
    piece = piece * prime + (fabs(side) < 1e18 ? (uint64_t)(int64_t)side : 0);
  }
  return piece;
}

uint64_t ms_program_piece(const void *context, double time)
{
  const ms_program *program = context;
  double states[MS_PROGRAM_STATES] = {0};
  uint64_t piece = 0;
  if (program->reads_states) {
    find_states(program->solution, time, states);
    for (int i = 0; i < program->solution->count; i++)
      piece = add_switches(&program->solution->rates[i], time, states, piece);
  }
  return add_switches(program, time, states, piece);
}

static int find_rates(double time, const double *states, double *rates, void *context)
{
  const ms_solution *solution = context;
  for (int i = 0; i < solution->count; i++)
    if (!isfinite(rates[i] = run(&solution->rates[i], (const double[]){0, 0, 0, time}, states)))
      return GSL_EBADFUNC;
  return GSL_SUCCESS;
}

static void release_driver(void *driver)
{
  gsl_odeiv2_driver_free(driver);
}

ms_status ms_solution_integrate(ms_pool *pool, ms_solution *solution, double end)
{
  MS_SCRATCH(scratch);
  const int n = solution->count;
  if (n > MS_PROGRAM_STATES)
    return ms_fail(MS_ERROR_INPUT, "there may be at most %d rates", MS_PROGRAM_STATES);
  solution->spacing = fmax(sample_spacing, end / most_intervals);
  solution->intervals = (int)ceil(end / solution->spacing);
  MS_NEW(pool, solution->samples, (solution->intervals + 1L) * 2 * n);
  const gsl_odeiv2_system system = {find_rates, NULL, (size_t)n, solution};
  gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(
      &system, gsl_odeiv2_step_rkck, solution->spacing, tolerance * 1e-2, tolerance);
  if (!driver)
    return ms_fail_memory();
  MS_TRY(ms_pool_defer(&scratch, release_driver, driver));
  gsl_odeiv2_driver_set_nmax(driver, 1000);
  double time = 0, states[MS_PROGRAM_STATES] = {0};
  for (int k = 0; k <= solution->intervals; k++) {
    double *sample = solution->samples + (size_t)k * 2 * n;
    if (gsl_odeiv2_driver_apply(driver, &time, k * solution->spacing, states) ||
        find_rates(time, states, sample + n, solution))
      return ms_fail(MS_ERROR_INPUT,
                     "at t = %.6g ms the rates are not finite, or too stiff to integrate", time);
    for (int i = 0; i < n; i++)
      sample[i] = states[i];
  }
  return MS_OK;
}
