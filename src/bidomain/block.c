#include "bidomain/block.h"

#include "base/vector.h"

ms_status ms_conduction_block_create(ms_pool *pool, ms_conduction *c, ms_conduction_block *b)
{
  MS_SCRATCH(scratch);
  const size_t count = (size_t)c->mesh->node_count;
  double *volumes;
  *b = (ms_conduction_block){.conduction = c, .width = 1 + c->settings.model->has_extracellular};
  b->size = count * b->width;
  MS_NEW(pool, b->volumes, b->size);
  MS_NEW(pool, b->inside, count);
  MS_NEW(pool, b->product, count);
  MS_TRY(ms_mesh_node_volumes(&scratch, c->mesh, &volumes));
  ms_halo_sum(c->mesh->halo, 1, volumes);
  for (size_t i = 0; i < c->count; i++)
    b->inside[c->nodes[i]] = 1;
  ms_halo_sum(c->mesh->halo, 1, b->inside);
  for (size_t n = 0; n < count; n++) {
    b->volumes[n * b->width] = b->inside[n] > 0 ? volumes[n] : 0;
    if (b->width > 1)
      b->volumes[2 * n + 1] = c->settings.grounded && c->settings.grounded[n] ? 0 : volumes[n];
  }
  return c->settings.form ? ms_sensitivity_create(pool, c, &b->sensitivity) : MS_OK;
}

ms_status ms_conduction_block_begin(ms_conduction_block *b, double dt)
{
  b->dt = dt;
  return b->conduction->settings.model->multigrid(b->conduction, dt, &b->multigrid);
}

/* Adds the matrix times x to the equations from `first` to `last` of each node. */
static void add_product(const ms_conduction_block *b, const ms_matrix *matrix, const double *x,
                        int first, int last, double *currents)
{
  ms_matrix_apply(matrix, x, b->product);
#pragma omp parallel for if (matrix->rows > MS_THREADED_LENGTH)
  for (int n = 0; n < matrix->rows; n++)
    for (int equation = first; equation <= last; equation++)
      currents[(size_t)n * b->width + equation] += b->product[n];
}

static void clear_held(const ms_conduction_block *b, double *x)
{
  const ms_conduction_settings *settings = &b->conduction->settings;
  if (!settings->whole && !settings->grounded)
    return;
  for (size_t i = 0; i < b->size; i++)
    x[i] = b->volumes[i] > 0 ? x[i] : 0;
}

void ms_conduction_block_balance(const ms_conduction_block *b, const ms_conduction_terms *terms,
                                 double *currents)
{
  const ms_conduction *c = b->conduction;
  const bool is_bidomain = b->width > 1;
  ms_vector_fill(b->size, 0, currents);
  for (int equation = 0; terms->stage && equation < b->width; equation++)
    ms_conduction_add_sources(c, terms->stage, equation, (size_t)b->width, currents + equation,
                              b->product);
  for (size_t i = 0; terms->loads && i < c->count; i++)
    currents[(size_t)c->nodes[i] * b->width] += terms->loads[i];
  if (terms->stage || terms->loads)
    ms_vector_combine(b->size, 0, currents, -1, currents);
  ms_conduction_widen(c, terms->rate, b->inside);
  add_product(b, &c->now.mass, b->inside, 0, 0, currents);
  ms_conduction_widen(c, terms->voltage, b->inside);
  if (is_bidomain && terms->extracellular) {
    ms_vector_combine((size_t)c->mesh->node_count, 1, terms->extracellular, 1, b->inside);
    add_product(b, &c->now.stiffness[MS_EXTRACELLULAR], terms->extracellular, 1, 1, currents);
  }
  add_product(b, &c->now.stiffness[is_bidomain ? MS_INTRACELLULAR : MS_MONODOMAIN], b->inside, 0,
              is_bidomain, currents);
  if (terms->displacement)
    ms_sensitivity_add(b->sensitivity, terms->displacement, currents);
  ms_halo_sum(c->mesh->halo, b->width, currents);
  clear_held(b, currents);
}

void ms_conduction_block_precondition(const ms_conduction_block *b, const double *r, double *z)
{
  ms_multigrid_cycle(b->multigrid, r, z);
  if (b->width == 1) /* a monodomain's cycle is for dt times this block */
    ms_vector_combine(b->size, 0, z, b->dt, z);
  clear_held(b, z);
}

void ms_conduction_block_split(const ms_conduction_block *b, const double *x, double *voltage,
                               double *extracellular)
{
  const ms_conduction *c = b->conduction;
  for (size_t i = 0; i < c->count; i++)
    voltage[i] = x[(size_t)c->nodes[i] * b->width];
  for (size_t n = 0; b->width > 1 && n < b->size / 2; n++)
    extracellular[n] = x[2 * n + 1];
}
