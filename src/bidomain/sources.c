/* The currents that a case applies, and the constant that an ungrounded ue is left with. */
#include "base/vector.h"
#include "bidomain/diffusion.h"

void ms_conduction_integrate(const ms_conduction *c, const ms_function *source, double time,
                             double *loads)
{
  ms_vector_fill((size_t)c->mesh->node_count, 0, c->spare);
#pragma omp parallel for
  for (size_t n = 0; n < c->count; n++)
    c->spare[c->nodes[n]] = ms_function_at(source, c->mesh->nodes[c->nodes[n]], time);
  ms_matrix_apply(&c->now.mass, c->spare, loads);
}

/* Without a ground no net current may enter, and the quadrature of a source leaves a little. */
static void remove_net_current(const ms_conduction *c, double *loads)
{
  double net = 0;
  for (int n = 0; n < c->mesh->node_count; n++)
    net += loads[n];
  net = ms_ranks_sum(ms_mesh_ranks(c->mesh), net);
  for (int n = 0; n < c->mesh->node_count; n++)
    loads[n] -= net * c->shares[n];
}

void ms_conduction_add_sources(const ms_conduction *c, const ms_conduction_stage *stage,
                               int equation, size_t stride, double *r, double *work)
{
  const ms_conduction_settings *settings = &c->settings;
  if (settings->sources[equation].evaluate) {
    ms_conduction_integrate(c, &settings->sources[equation], stage->time, work);
    if (equation == 1 && !settings->grounded)
      remove_net_current(c, work);
    for (int n = 0; n < c->mesh->node_count; n++)
      r[stride * n] += work[n];
  }
  if (equation != 1)
    return;
  const ms_flowing flowing = ms_schedule_flowing(settings->schedule, stage->from, stage->to);
  for (int e = 0; e < flowing.count; e++) {
    const ms_electrode *electrode = &settings->electrodes[flowing.indices[e]];
    const double current = ms_pulse_mean(&electrode->pulse, stage->from, stage->to);
    for (int i = 0; i < electrode->count; i++)
      r[stride * electrode->nodes[i]] += current * electrode->shares[i];
  }
}

void ms_extracellular_finish(const ms_conduction *c, ms_conduction_state *state)
{
  const size_t count = (size_t)c->mesh->node_count;
  if (!c->settings.grounded) {
    const double mean =
        ms_ranks_sum(ms_mesh_ranks(c->mesh), ms_vector_dot(count, c->shares, state->whole));
    ms_vector_fill(count, mean, c->spare);
    ms_vector_combine(count, -1, c->spare, 1, state->whole);
  }
  for (size_t i = 0; c->settings.whole && i < c->count; i++)
    state->extracellular[i] = state->whole[c->nodes[i]];
}
