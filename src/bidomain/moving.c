#include "bidomain/moving.h"

#include "base/vector.h"

enum { BATCH = 2048, MOST_PARTS = 1000 };

/* The matrices that an element adds to. A monodomain has only the first of the spaces. */
enum { FIRST_SPACE, SECOND_SPACE, MASS, CONVECTION, KINDS };

struct ms_moving {
  ms_mat3 *frames;       /* of the elements */
  int *entries;          /* where each element's numbers go in a matrix */
  double *bath;          /* its part of the extracellular stiffness; or NULL */
  double *values[KINDS]; /* of the matrices; NULL for those that do not change */
  double *locals;        /* for a batch of elements, by element and then by kind */
  int area;              /* the entries of one element matrix */
  ms_matrix convection;
  double *inverse_volumes, *sums; /* at the nodes of the whole */
  double fastest;                 /* the convection's greatest rate, in 1/ms */
};

static ms_space space_of(const ms_conduction *c, int kind)
{
  return c->settings.model->has_extracellular ? (ms_space)kind : MS_MONODOMAIN;
}

static ms_status create_matrices(ms_pool *pool, ms_conduction *c, ms_moving *m)
{
  const ms_conductivity_form *form = c->settings.form;
  for (int kind = 0; form && kind <= c->settings.model->has_extracellular; kind++) {
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, &c->now.stiffness[space_of(c, kind)]));
    m->values[kind] = c->now.stiffness[space_of(c, kind)].values;
  }
  if (form && c->settings.whole) {
    ms_matrix bath;
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, &bath));
    ms_conduction_add_bath(c, &bath);
    m->bath = bath.values;
  }
  if (form && form->scales_membrane) {
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, &c->now.mass));
    m->values[MASS] = c->now.mass.values;
  }
  if (!c->settings.convects)
    return MS_OK;
  MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, &m->convection));
  m->values[CONVECTION] = m->convection.values;
  MS_NEW(pool, m->inverse_volumes, c->mesh->node_count);
  MS_NEW(pool, m->sums, c->mesh->node_count);
  ms_vector_fill((size_t)c->mesh->node_count, 1, c->spare);
  ms_matrix_apply(&c->rest.mass, c->spare, m->sums);
  ms_halo_sum(c->mesh->halo, 1, m->sums);
  for (int n = 0; n < c->mesh->node_count; n++)
    m->inverse_volumes[n] = m->sums[n] > 0 ? 1 / m->sums[n] : 0;
  return MS_OK;
}

ms_status ms_moving_create(ms_pool *pool, ms_conduction *c)
{
  const ms_mesh *tissue = c->tissue_elements;
  const int size = tissue->element->node_count;
  MS_NEW(pool, c->moving, 1);
  ms_moving *m = c->moving;
  MS_NEW(pool, m->frames, tissue->element_count);
  MS_NEW(pool, m->entries, (size_t)tissue->element_count * size * size);
  m->area = size * size;
  MS_NEW(pool, m->locals, (size_t)BATCH * KINDS * m->area);
#pragma omp parallel for
  for (int e = 0; e < tissue->element_count; e++) {
    const int *nodes = ms_mesh_element(c->elements, e);
    m->frames[e] = ms_conduction_frame(c, e);
    for (int i = 0; i < size * size; i++)
      m->entries[(size_t)e * size * size + i] =
          ms_matrix_find(&c->rest.mass, nodes[i / size], nodes[i % size]);
  }
  c->shape = -1;
  return create_matrices(pool, c, m);
}

/* The new serial number is one that no earlier shape has had, even in a step that was undone. */
void ms_moving_note(const ms_conduction *c, ms_conduction_state *state)
{
  *state->shape = fmax(*state->shape, c->shape) + 1;
}

/* The N-scheme of Roe 1987 for dv/dt = drift . grad v. Each node that the flow leaves by relaxes
 * to the mean of those that it enters by, so in a cable it is the upwind difference. */
static void upwind(int size, const ms_shape *shape, double volume, ms_vec3 drift, double *local)
{
  double outflows[MS_MAX_CORNERS], inflow = 0;
  for (int a = 0; a < size; a++) {
    outflows[a] = -volume * ms_vec3_dot(drift, shape->gradient[a]);
    inflow += fmin(outflows[a], 0);
  }
  for (int a = 0; a < size; a++)
    for (int b = 0; b < size; b++)
      local[a * size + b] =
          inflow < 0 ? fmax(outflows[a], 0) * (fmin(outflows[b], 0) / inflow - (a == b)) : 0;
}

void ms_moving_tensors(const ms_conduction *c, int element, const ms_mat3 *C, ms_mat3 *tensors)
{
  const ms_mat3 *frame = &c->moving->frames[element];
  const ms_mat3 columns = ms_mat3_transpose(frame), turned = ms_mat3_multiply(C, &columns);
  const ms_conduction_strain strain = {ms_mat3_multiply(frame, &turned),
                                       sqrt(ms_mat3_determinant(C)), c->settings.theta};
  for (int kind = 0; kind <= c->settings.model->has_extracellular; kind++) {
    const ms_vec3 sigma = ms_conduction_diffusivity(c, element, space_of(c, kind));
    const ms_mat3 own = c->settings.form->tensor(&strain, sigma);
    const ms_mat3 half = ms_mat3_multiply(&own, frame);
    tensors[kind] = ms_mat3_multiply(&columns, &half);
  }
}

ms_element_motion ms_moving_element(const ms_conduction *c, const double *displacement, int element,
                                    ms_shape *shape)
{
  const ms_element *kind = c->tissue_elements->element;
  const int *nodes = ms_mesh_element(c->tissue_elements, element);
  ms_vec3 x[MS_MAX_NODES];
  ms_element_motion motion = {.F = ms_mat3_identity()};
  ms_mesh_element_nodes(c->tissue_elements, element, x);
  motion.volume =
      ms_element_map(kind, x, ms_element_centre(kind), shape) / (kind->is_simplex ? 6 : 1);
  for (int a = 0; a < kind->node_count; a++)
    ms_mat3_add_outer(&motion.F, 1, ms_vec3_of(displacement + 3 * (size_t)nodes[a]),
                      shape->gradient[a]);
  const ms_mat3 transposed = ms_mat3_transpose(&motion.F);
  motion.C = ms_mat3_multiply(&transposed, &motion.F);
  motion.J = ms_mat3_determinant(&motion.F);
  return motion;
}

static void find_diffusion(const ms_conduction *c, int element, const ms_element_motion *motion,
                           double *local)
{
  const ms_conduction_settings *settings = &c->settings;
  const int area = c->moving->area;
  ms_mat3 tensors[2];
  ms_moving_tensors(c, element, &motion->C, tensors);
  ms_mesh_element_stiffness(c->elements, element, settings->mass,
                            1 + settings->model->has_extracellular, tensors,
                            (double *[]){local + FIRST_SPACE * area, local + SECOND_SPACE * area});
  if (!settings->form->scales_membrane)
    return;
  ms_mesh_element_mass(c->elements, element, settings->mass, local + MASS * area);
  for (int i = 0; i < area; i++)
    local[MASS * area + i] *= motion->J;
}

/* Fills in the element's matrices, or returns false if it is inside out. */
static bool find_element(const ms_conduction *c, const ms_conduction_state *state, int element,
                         double *local)
{
  const int size = c->elements->element->node_count;
  const int *nodes = ms_mesh_element(c->tissue_elements, element);
  ms_shape shape;
  const ms_element_motion motion = ms_moving_element(c, state->displacement, element, &shape);
  if (!(motion.J > 0))
    return false;
  if (c->settings.form)
    find_diffusion(c, element, &motion, local);
  if (!c->settings.convects)
    return true;
  const ms_mat3 transposed = ms_mat3_transpose(&motion.F);
  const ms_mat3 inverse = ms_mat3_inverse_transpose(&transposed);
  ms_vec3 velocity = {0};
  for (int a = 0; a < size; a++)
    velocity =
        ms_vec3_add(velocity, shape.value[a], ms_vec3_of(state->velocity + 3 * (size_t)nodes[a]));
  upwind(size, &shape, motion.volume, ms_mat3_apply(&inverse, velocity),
         local + CONVECTION * c->moving->area);
  return true;
}

static double *local_of(const ms_moving *m, int index)
{
  return m->locals + (size_t)index * KINDS * m->area;
}

/* Each matrix is added up by one thread, in the order of the elements. */
static void add_batch(const ms_moving *m, int first, int last)
{
  const int area = m->area;
#pragma omp parallel for schedule(static, 1)
  for (int kind = 0; kind < KINDS; kind++)
    for (int e = first; m->values[kind] && e < last; e++)
      for (int i = 0; i < area; i++)
        m->values[kind][m->entries[(size_t)e * area + i]] +=
            local_of(m, e - first)[kind * area + i];
}

static ms_status assemble(const ms_conduction *c, const ms_conduction_state *state)
{
  const ms_moving *m = c->moving;
  const ms_mesh *tissue = c->tissue_elements;
  const size_t entries = ms_matrix_value_count(&c->rest.mass);
  const int count = tissue->element_count;
  for (int kind = 0; kind < KINDS; kind++)
    if (m->values[kind])
      ms_vector_fill(entries, 0, m->values[kind]);
  if (m->bath)
    ms_vector_copy(entries, m->bath, m->values[SECOND_SPACE]);
  for (int first = 0; first < count; first += BATCH) {
    const int last = first + BATCH < count ? first + BATCH : count;
    int bad = count;
#pragma omp parallel for reduction(min : bad)
    for (int e = first; e < last; e++)
      if (!find_element(c, state, e, local_of(m, e - first)) && e < bad)
        bad = e;
    if (bad < count) {
      const ms_vec3 x = ms_mesh_element_centre(tissue, bad);
      return ms_fail(MS_ERROR_NUMERICAL,
                     "the tissue is inside out at (%.4g, %.4g, %.4g) mm, so conduction cannot "
                     "follow it; refine the mechanics' mesh there",
                     x.at[0], x.at[1], x.at[2]);
    }
    add_batch(m, first, last);
  }
  return MS_OK;
}

ms_status ms_moving_follow(ms_conduction *c, const ms_conduction_state *state)
{
  ms_moving *m = c->moving;
  if (!m || c->shape == *state->shape)
    return MS_OK;
  c->shape = -1;
  MS_TRY(ms_ranks_agree(ms_mesh_ranks(c->mesh), assemble(c, state)));
  c->shape = *state->shape;
  c->assemblies++;
  if (!c->settings.convects)
    return MS_OK;
  ms_matrix_diagonal(&m->convection, m->sums);
  m->fastest = 0;
  for (int n = 0; n < c->mesh->node_count; n++)
    m->fastest = fmax(m->fastest, -m->sums[n] * m->inverse_volumes[n]);
  m->fastest = ms_ranks_greatest(ms_mesh_ranks(c->mesh), m->fastest);
  return MS_OK;
}

void ms_moving_add_convection(const ms_conduction *c, const double *voltage, double factor,
                              double *sum)
{
  const ms_moving *m = c->moving;
  if (!c->settings.convects)
    return;
  ms_conduction_widen(c, voltage, c->spare);
  ms_matrix_apply_whole(&m->convection, c->spare, m->sums);
#pragma omp parallel for if (c->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < c->count; i++)
    sum[i] += factor * m->sums[c->nodes[i]] * m->inverse_volumes[c->nodes[i]];
}

void ms_moving_convect(const ms_conduction *c, double *voltage, double dt)
{
  const int parts = c->settings.convects ? (int)fmin(ceil(dt * c->moving->fastest), MOST_PARTS) : 0;
  for (int part = 0; part < parts; part++)
    ms_moving_add_convection(c, voltage, dt / parts, voltage);
}
