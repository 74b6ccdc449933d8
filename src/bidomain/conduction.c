#include "bidomain/conduction.h"

#include "base/vector.h"

const ms_scheme *ms_tissue_models(int index)
{
  static const ms_tissue_model *const all[] = {&ms_tissue_bidomain, &ms_tissue_monodomain};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

ms_mat3 ms_conduction_frame(const ms_conduction *c, int element)
{
  const ms_mesh *tissue = ms_hierarchy_finest(c->settings.hierarchy);
  const ms_mesh_location own = {element, ms_element_centre(tissue->element)};
  const ms_mesh_location centre = c->centres ? c->centres[element] : own;
  return ms_fibres_frame(c->settings.fibres, tissue, centre.element, centre.local);
}

ms_vec3 ms_conduction_diffusivity(const ms_conduction *c, int element, ms_space space)
{
  const int fine = c->centres ? c->centres[element].element : element;
  return c->settings.diffusivities[ms_zone_of(&c->settings.zones, fine)].of[space];
}

ms_status ms_conduction_stiffness(ms_pool *pool, const ms_conduction *c, ms_space space,
                                  ms_matrix *stiffness)
{
  if (c->rest.mass.rows > 0) /* its pattern can be shared */
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, stiffness));
  else
    MS_TRY(ms_mesh_matrix(pool, c->mesh, stiffness));
  for (int e = 0; e < c->tissue_elements->element_count; e++) {
    const ms_mat3 frame = ms_conduction_frame(c, e);
    const ms_mat3 tensor = ms_mat3_congruence(1, &frame, ms_conduction_diffusivity(c, e, space));
    ms_mesh_add_stiffness(c->elements, e, c->settings.mass, &tensor, stiffness);
  }
  return MS_OK;
}

void ms_conduction_add_bath(const ms_conduction *c, ms_matrix *stiffness)
{
  const double sigma = c->settings.bath;
  const ms_mat3 bath = {{{sigma, 0, 0}, {0, sigma, 0}, {0, 0, sigma}}};
  for (int e = ms_hierarchy_finest(c->settings.hierarchy)->element_count;
       e < c->mesh->element_count; e++)
    ms_mesh_add_stiffness(c->mesh, e, c->settings.mass, &bath, stiffness);
}

ms_status ms_conduction_create(ms_pool *pool, const ms_conduction_settings *settings,
                               ms_conduction **result)
{
  const ms_mesh *tissue = ms_hierarchy_finest(settings->hierarchy);
  const ms_hierarchy *domain = settings->whole ? settings->whole : settings->hierarchy;
  MS_NEW(pool, *result, 1);
  ms_conduction *c = *result;
  *c = (ms_conduction){.settings = *settings,
                       .domain = domain,
                       .mesh = ms_hierarchy_finest(domain),
                       .tissue_elements = tissue,
                       .elements = ms_hierarchy_finest(domain),
                       .count = (size_t)tissue->node_count};
  if (!settings->propagation)
    c->settings.propagation = settings->model->propagation;
  MS_NEW(pool, c->nodes, c->count);
  MS_NEW(pool, c->spare, c->mesh->node_count);
  for (size_t i = 0; i < (size_t)tissue->element_count * tissue->element->node_count; i++)
    c->nodes[tissue->elements[i]] = c->mesh->elements[i];
  if (settings->is_quadratic) {
    ms_mesh *quadratic;
    MS_NEW(pool, quadratic, 1);
    MS_TRY(ms_hierarchy_quadratic(pool, domain, quadratic, &c->centres));
    c->tissue_elements = c->elements = quadratic;
  }
  return c->settings.propagation->create(pool, c);
}

void ms_conduction_widen(const ms_conduction *c, const double *values, double *wide)
{
  if (!c->settings.whole) {
    ms_vector_copy(c->count, values, wide);
    return;
  }
  ms_vector_fill((size_t)c->mesh->node_count, 0, wide);
  for (size_t i = 0; i < c->count; i++)
    wide[c->nodes[i]] = values[i];
}

ms_status ms_conduction_declare(const ms_conduction *c, ms_state_table *table,
                                ms_conduction_state *state)
{
  *state = (ms_conduction_state){0};
  if (c->settings.model->has_extracellular)
    MS_TRY(ms_state_declare_at(table, MS_AT_CELLS, "conduction.extracellular", "mV", c->count,
                               &state->extracellular));
  state->whole = state->extracellular;
  if (c->settings.whole)
    MS_TRY(ms_state_declare_at(table, MS_AT_WHOLE, "conduction.whole", "mV",
                               (size_t)c->mesh->node_count, &state->whole));
  if (c->settings.propagation->declare)
    MS_TRY(c->settings.propagation->declare(c, table, state));
  return ms_state_declare_at(table, MS_AT_CELLS, "conduction.diffusion", "mV/ms", c->count,
                             &state->diffusion);
}

ms_status ms_conduction_remember(ms_conduction *c, ms_state_table *table)
{
  typedef __typeof__(c->steps) solver_steps;
  static const ms_member steps[] = {
      MS_MEMBER(solver_steps, system), MS_MEMBER(solver_steps, cycle), {0}};
  static const ms_member conditioning[] = {
      MS_MEMBER(ms_conditioning, estimate), MS_MEMBER(ms_conditioning, iterations), {0}};
  MS_TRY(
      ms_state_remember_structs(table, "conduction.steps", steps, sizeof c->steps, 1, &c->steps));
  return ms_state_remember_structs(table, "conduction.conditioning", conditioning,
                                   sizeof c->conditioning, 1, &c->conditioning);
}

/* A very short step on a copy of the voltage solves the elliptic equation. */
ms_status ms_conduction_settle(ms_conduction *c, ms_conduction_state *state, const double *voltage)
{
  MS_SCRATCH(scratch);
  const double instant = 1e-5 * fmin(c->settings.longest_step, 1);
  double *copy;
  long iterations = 0;
  if (!c->settings.model->has_extracellular)
    return MS_OK;
  MS_NEW(&scratch, copy, c->count);
  ms_vector_copy(c->count, voltage, copy);
  MS_TRY(c->settings.propagation->advance(c, state, copy, 1, 0, instant, &iterations));
  ms_vector_fill(c->count, 0, state->diffusion);
  return MS_OK;
}
