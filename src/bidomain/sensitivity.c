/* An element's currents depend on the motion only through C at its centre. Each form's derivative
 * by C is a finite difference, so that a new form needs no derivative of its own. */
#include "bidomain/block.h"
#include "bidomain/moving.h"

enum { STRAINS = 6, MOST_AREA = MS_MAX_NODES * MS_MAX_NODES };

static const int rows[STRAINS] = {0, 1, 2, 0, 0, 1}, columns[STRAINS] = {0, 1, 2, 1, 2, 2};
static const double increment = 1e-7;

struct ms_sensitivity {
  const ms_conduction *conduction;
  int size, width; /* an element's nodes, and the equations at each */
  ms_mat3 *F;
  ms_vec3 *gradients;
  double (*slopes)[STRAINS], *currents; /* by element, node and equation */
};

ms_status ms_sensitivity_create(ms_pool *pool, const ms_conduction *c, ms_sensitivity **result)
{
  const size_t count = (size_t)c->tissue_elements->element_count;
  MS_NEW(pool, *result, 1);
  ms_sensitivity *s = *result;
  *s = (ms_sensitivity){.conduction = c,
                        .size = c->elements->element->node_count,
                        .width = 1 + c->settings.model->has_extracellular};
  MS_NEW(pool, s->F, count);
  MS_NEW(pool, s->gradients, count * s->size);
  MS_NEW(pool, s->slopes, count * s->size * s->width);
  MS_NEW(pool, s->currents, count * s->size * s->width);
  return MS_OK;
}

/* The diffusivity tensors' derivatives, by component of C and then by space. */
static void differentiate(const ms_sensitivity *s, int element, const ms_mat3 *C, ms_mat3 *slopes)
{
  ms_mat3 tensors[2];
  ms_moving_tensors(s->conduction, element, C, tensors);
  for (int k = 0; k < STRAINS; k++, slopes += s->width) {
    ms_mat3 perturbed = *C;
    perturbed.at[columns[k]][rows[k]] = perturbed.at[rows[k]][columns[k]] += increment;
    ms_moving_tensors(s->conduction, element, &perturbed, slopes);
    for (int i = 0; i < 9 * s->width; i++)
      ((double *)slopes)[i] = (((double *)slopes)[i] - ((double *)tensors)[i]) / increment;
  }
}

static double row_times(const ms_sensitivity *s, const double *local, int row, const double *x)
{
  double sum = 0;
  for (int b = 0; b < s->size; b++)
    sum += local[row * s->size + b] * x[b];
  return sum;
}

/* Where the membrane goes with the volume, the mass matrix has dJ/dC = J C^-1 / 2. */
static void add_membrane(const ms_sensitivity *s, int element, const ms_element_motion *motion,
                         const double *rates, double (*slopes)[STRAINS])
{
  const ms_mat3 inverse = ms_mat3_inverse_transpose(&motion->C);
  double mass[MOST_AREA];
  ms_mesh_element_mass(s->conduction->elements, element, s->conduction->settings.mass, mass);
  for (int a = 0; a < s->size; a++)
    for (int k = 0; k < STRAINS; k++)
      slopes[a * s->width][k] += (k < 3 ? 0.5 : 1) * motion->J * inverse.at[rows[k]][columns[k]] *
                                 row_times(s, mass, a, rates);
}

static void find_element(const ms_sensitivity *s, const ms_conduction_state *state,
                         const double *voltage, const double *rate, int element)
{
  const ms_conduction *c = s->conduction;
  const int *nodes = ms_mesh_element(c->tissue_elements, element);
  double inside[MS_MAX_NODES], outside[MS_MAX_NODES], rates[MS_MAX_NODES];
  double room[2 * STRAINS][MOST_AREA], *locals[2 * STRAINS];
  double(*slopes)[STRAINS] = s->slopes + (size_t)element * s->size * s->width;
  ms_shape shape;
  ms_mat3 tensors[2 * STRAINS];
  const ms_element_motion motion = ms_moving_element(c, state->displacement, element, &shape);
  s->F[element] = motion.F;
  for (int a = 0; a < s->size; a++) {
    s->gradients[(size_t)element * s->size + a] = shape.gradient[a];
    outside[a] = s->width > 1 ? state->whole[c->nodes[nodes[a]]] : 0;
    inside[a] = voltage[nodes[a]] + outside[a];
    rates[a] = rate[nodes[a]];
  }
  for (int t = 0; t < 2 * STRAINS; t++)
    locals[t] = room[t];
  differentiate(s, element, &motion.C, tensors);
  ms_mesh_element_stiffness(c->elements, element, c->settings.mass, STRAINS * s->width, tensors,
                            locals);
  for (int a = 0; a < s->size; a++) {
    for (int k = 0; k < STRAINS; k++) {
      slopes[a * s->width][k] = row_times(s, room[k * s->width], a, inside);
      if (s->width > 1)
        slopes[2 * a + 1][k] = slopes[2 * a][k] + row_times(s, room[2 * k + 1], a, outside);
    }
  }
  if (c->settings.form->scales_membrane)
    add_membrane(s, element, &motion, rates, slopes);
}

void ms_sensitivity_find(const ms_sensitivity *s, const ms_conduction_state *state,
                         const double *voltage, const double *rate)
{
#pragma omp parallel for
  for (int e = 0; e < s->conduction->tissue_elements->element_count; e++)
    find_element(s, state, voltage, rate, e);
}

static void find_currents(const ms_sensitivity *s, const ms_vec3 *change, int element)
{
  const int *nodes = ms_mesh_element(s->conduction->tissue_elements, element);
  const ms_mat3 transposed = ms_mat3_transpose(&s->F[element]);
  ms_mat3 gradient = {0};
  for (int a = 0; a < s->size; a++)
    ms_mat3_add_outer(&gradient, 1, change[nodes[a]], s->gradients[(size_t)element * s->size + a]);
  const ms_mat3 half = ms_mat3_multiply(&transposed, &gradient);
  const size_t count = (size_t)s->size * s->width;
  for (size_t i = element * count; i < (element + 1) * count; i++) {
    s->currents[i] = 0;
    for (int k = 0; k < STRAINS; k++)
      s->currents[i] +=
          s->slopes[i][k] * (half.at[rows[k]][columns[k]] + half.at[columns[k]][rows[k]]);
  }
}

void ms_sensitivity_add(const ms_sensitivity *s, const ms_vec3 *change, double *currents)
{
  const int count = s->conduction->tissue_elements->element_count;
  const int *nodes = s->conduction->elements->elements;
#pragma omp parallel for
  for (int e = 0; e < count; e++)
    find_currents(s, change, e);
  for (size_t i = 0; i < (size_t)count * s->size; i++)
    for (int k = 0; k < s->width; k++)
      currents[(size_t)nodes[i] * s->width + k] += s->currents[i * s->width + k];
}
