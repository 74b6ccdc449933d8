/* Each batch of cells keeps its rates, their Jacobian, their derivatives by the motion and its
 * factors, with a cell in each lane as the models' kernels have them. */
#include "cell/tangent.h"

#include <math.h>
#include <string.h>

#include "cell/groups.h"

typedef struct {
  const ms_cell_group *group;
  int first, count; /* among the group's members */
  double *rates, *jacobian, *by_motion, *factors;
} batch;

struct ms_cell_tangent {
  const ms_cells *cells;
  size_t stride, room; /* `room` is the size of each thread's work space */
  ms_isa isa;
  int lanes;
  MS_LIST(batch) batches;
  double *work;
};

/* What one pass over the batches is given. */
typedef struct {
  const ms_cell_arguments *arguments;
  double *result;
  double h;
  const bool *held;
} request;

typedef void visitor(const ms_cell_tangent *t, const batch *b, const request *r, double *work);

static ms_status add_batches(ms_pool *pool, ms_cell_tangent *t, const ms_cell_group *group)
{
  const ms_model *code = group->model->code;
  const size_t lanes = (size_t)t->lanes, n = (size_t)code->state_count,
               each =
                   lanes * ((1 + MS_MOTION_INPUTS) * n + code->jacobian_count + code->factor_count),
               room = MS_WIDEST_BATCH *
                      (2 * n + code->jacobian_count +
                       ms_kernel_input_count(&code->kernels[t->isa]->split[MS_KERNEL_JACOBIAN]));
  double *memory;
  MS_NEW(pool, memory, each * ((group->count + lanes - 1) / lanes));
  t->room = room > t->room ? room : t->room;
  for (int first = 0; first < group->count; first += t->lanes, memory += each) {
    batch b = {.group = group, .first = first, .count = t->lanes, .rates = memory};
    b.count = first + b.count > group->count ? group->count - first : b.count;
    b.jacobian = b.rates + lanes * n;
    b.by_motion = b.jacobian + lanes * code->jacobian_count;
    b.factors = b.by_motion + lanes * MS_MOTION_INPUTS * n;
    MS_APPEND(pool, t->batches, b);
  }
  return MS_OK;
}

ms_status ms_cell_tangent_create(ms_pool *pool, const ms_cells *cells, size_t stride,
                                 ms_cell_tangent **result)
{
  MS_NEW(pool, *result, 1);
  ms_cell_tangent *t = *result;
  t->cells = cells;
  t->stride = stride;
  t->isa = cells->settings.total > 1 ? ms_machine_isa() : MS_ISA_PORTABLE;
  t->lanes = ms_isa_lanes(t->isa);
  for (int g = 0; g < cells->groups.count; g++)
    MS_TRY(add_batches(pool, t, &cells->groups.items[g]));
  MS_NEW(pool, t->work, t->room * cells->thread_count);
  return MS_OK;
}

static void visit(const ms_cell_tangent *t, visitor *visit_batch, const request *r)
{
#pragma omp parallel for num_threads(t->cells->thread_count)
  for (int i = 0; i < t->batches.count; i++)
    visit_batch(t, &t->batches.items[i], r, t->work + t->room * ms_machine_thread_index());
}

/* Lanes past the last cell repeat it. */
static void load(const ms_cell_tangent *t, const batch *b, const double *values, double *lanes)
{
  for (int lane = 0; lane < t->lanes; lane++)
    lanes[lane] = values ? values[ms_cell_group_member(
                               b->group, b->first + (lane < b->count ? lane : b->count - 1))]
                         : 0;
}

static void load_states(const ms_cell_tangent *t, const batch *b, const ms_cell_arguments *from,
                        double *y)
{
  const ms_model *code = b->group->model->code;
  for (int s = 0; s < code->state_count; s++) {
    const double *row = from->states ? from->states + b->group->rows[s] * t->stride : NULL;
    load(t, b, s == code->voltage ? from->voltage : row, y + s * t->lanes);
  }
}

static void store(const ms_cell_tangent *t, const batch *b, const double *y, double *table)
{
  for (int s = 0; s < b->group->model->code->state_count; s++)
    for (int lane = 0; lane < b->count; lane++)
      table[b->group->rows[s] * t->stride + ms_cell_group_member(b->group, b->first + lane)] =
          y[s * t->lanes + lane];
}

static void evaluate(const ms_cell_tangent *t, const batch *b, const request *r, double *y)
{
  const ms_cell_model *model = b->group->model;
  double *inputs = y + model->code->state_count * t->lanes;
  load_states(t, b, r->arguments, y);
  for (int i = 0; i < MS_INPUT_COUNT; i++)
    load(t, b, r->arguments->inputs[i], inputs + i * t->lanes);
  ms_cell_model_evaluate(model, t->isa, MS_KERNEL_JACOBIAN, inputs, y, b->rates);
  if (model->code->tension_name)
    model->code->kernels[t->isa]->by_motion(model->constants, inputs, y, b->by_motion);
  store(t, b, b->rates, r->result);
}

void ms_cell_tangent_evaluate(const ms_cell_tangent *tangent, const ms_cell_arguments *at,
                              double *rates)
{
  visit(tangent, evaluate, &(request){.arguments = at, .result = rates});
}

static void add_product(int lanes, const double *restrict a, const double *restrict x,
                        double *restrict sum)
{
  for (int lane = 0; lane < lanes; lane++)
    sum[lane] += a[lane] * x[lane];
}

static void apply(const ms_cell_tangent *t, const batch *b, const request *r, double *y)
{
  const ms_model *code = b->group->model->code;
  const int n = code->state_count, lanes = t->lanes;
  double *sums = y + n * lanes, *input = sums + n * lanes;
  load_states(t, b, r->arguments, y);
  memset(sums, 0, (size_t)n * lanes * sizeof *sums);
  for (int k = 0; k < code->jacobian_count; k++)
    add_product(lanes, b->jacobian + k * lanes, y + code->jacobian_columns[k] * lanes,
                sums + code->jacobian_rows[k] * lanes);
  for (int k = 0; k < MS_MOTION_INPUTS; k++) {
    const double *change = r->arguments->inputs[ms_motion_input(k)];
    if (!change || !code->tension_name)
      continue;
    load(t, b, change, input);
    for (int s = 0; s < n; s++)
      add_product(lanes, b->by_motion + (k * n + s) * lanes, input, sums + s * lanes);
  }
  store(t, b, sums, r->result);
}

void ms_cell_tangent_apply(const ms_cell_tangent *tangent, const ms_cell_arguments *change,
                           double *rates)
{
  visit(tangent, apply, &(request){.arguments = change, .result = rates});
}

static void find_scales(const ms_cell_tangent *t, const batch *b, const request *r, double *y)
{
  const ms_model *code = b->group->model->code;
  load_states(t, b, r->arguments, y);
  for (int i = 0; i < code->state_count * t->lanes; i++)
    y[i] = fabs(y[i]) + code->states[i / t->lanes].nominal;
  for (int k = 0; k < code->jacobian_count; k++)
    if (code->jacobian_rows[k] == code->jacobian_columns[k])
      for (int lane = 0; lane < t->lanes; lane++)
        y[code->jacobian_rows[k] * t->lanes + lane] *=
            1 + r->h * fabs(b->jacobian[k * t->lanes + lane]);
  store(t, b, y, r->result);
}

void ms_cell_tangent_scales(const ms_cell_tangent *tangent, const double *states, double h,
                            double *scales)
{
  visit(tangent, find_scales,
        &(request){.arguments = &(ms_cell_arguments){.states = states}, .result = scales, .h = h});
}

static void factor(const ms_cell_tangent *t, const batch *b, const request *r, double *gamma)
{
  const ms_model *code = b->group->model->code;
  double *jacobian = gamma + t->lanes;
  for (int lane = 0; lane < t->lanes; lane++)
    gamma[lane] = r->h;
  memcpy(jacobian, b->jacobian, (size_t)code->jacobian_count * t->lanes * sizeof *jacobian);
  for (int k = 0; k < code->jacobian_count; k++)
    if (r->held[b->group->rows[code->jacobian_rows[k]]])
      memset(jacobian + k * t->lanes, 0, t->lanes * sizeof *jacobian);
  code->kernels[t->isa]->factor(gamma, jacobian, b->factors);
}

void ms_cell_tangent_factor(const ms_cell_tangent *tangent, double h, const bool *held)
{
  visit(tangent, factor, &(request){.h = h, .held = held});
}

static void solve(const ms_cell_tangent *t, const batch *b, const request *r, double *y)
{
  load_states(t, b, &(ms_cell_arguments){.states = r->result}, y);
  b->group->model->code->kernels[t->isa]->solve(b->factors, y);
  store(t, b, y, r->result);
}

void ms_cell_tangent_solve(const ms_cell_tangent *tangent, double *values)
{
  visit(tangent, solve, &(request){.result = values});
}
