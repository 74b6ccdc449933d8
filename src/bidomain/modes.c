/* Conduction in a uniform box whose fibres lie along its axes. Cosine modes make its matrices
 * diagonal, so a step of either model is solved exactly, with no matrix and no iteration. */
#include "base/vector.h"
#include "bidomain/conduction.h"
#include "linalg/cosine.h"
#include "mesh/lattice.h"

enum { LONGEST_SIDES = 1200 }; /* in nodes, together; the cost of a node grows with them */

typedef enum { MS_MODES_EULER, MS_MODES_SDIRK2, MS_MODES_TRAPEZOID, MS_MODES_EXACT } ms_modes_rule;

struct ms_modes {
  ms_lattice lattice;
  ms_cosine *cosine;
  double *gains[2]; /* from the voltage to its rate of change, and to ue */
  double dt;
  ms_modes_rule rule;
};

/* The direction of the frame that lies along each axis, or -1. */
static int direction_along(const ms_mat3 *frame, int axis)
{
  for (int k = 0; k < 3; k++)
    if (fabs(frame->at[k][axis]) > 1 - 1e-14)
      return k;
  return -1;
}

static const char *obstacle(const ms_conduction_settings *s)
{
  const ms_fibres *fibres = s->fibres;
  ms_lattice lattice;
  if (s->stepping == MS_STEPPING_EXPLICIT || s->sources[0].evaluate || s->sources[1].evaluate)
    return "explicit steps or a source";
  if (s->is_quadratic || s->is_block)
    return "quadratic elements or a fully implicit scheme";
  if (s->form || s->convects)
    return "conduction that follows the motion";
  if (s->model->is_decoupled)
    return "decoupled potentials";
  if (s->whole || s->electrode_count || s->grounded)
    return "a bath or an electrode";
  for (int z = 1; z < s->zones.count; z++)
    for (int space = 0; space < MS_SPACES; space++)
      if (ms_vec3_distance(s->diffusivities[z].of[space], s->diffusivities->of[space]) > 0)
        return "regions of different conductivity";
  if (!ms_lattice_of(ms_hierarchy_finest(s->hierarchy), &lattice))
    return "a mesh that is no box of equal boxes";
  if (lattice.counts[0] + lattice.counts[1] + lattice.counts[2] > LONGEST_SIDES)
    return "over 1,200 nodes along the sides";
  bool turns = fibres->fields || fibres->tilts || fibres->given[0] || fibres->given[1] ||
               fibres->shell.radius > 0;
  for (int axis = 0; axis < 3; axis++)
    turns |= direction_along(&fibres->uniform, axis) < 0;
  return turns ? "fibres that do not lie along the axes" : NULL;
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  MS_NEW(pool, c->modes, 1);
  ms_lattice_of(ms_hierarchy_finest(c->settings.hierarchy), &c->modes->lattice);
  MS_NEW(pool, c->modes->gains[0], c->count);
  MS_NEW(pool, c->modes->gains[1], c->settings.model->has_extracellular ? c->count : 0);
  return ms_cosine_create(pool, c->modes->lattice.counts, &c->modes->cosine);
}

/* The eigenvalues of a line's mass and stiffness matrices for one mode, each over the spacing. */
typedef struct {
  double mass, stiffness;
  double across; /* the mass as it enters another direction's stiffness */
} symbol;

static symbol symbol_of(const ms_conduction_settings *settings, const ms_lattice *lattice, int d,
                        int place)
{
  const int n = lattice->counts[d];
  if (n == 1)
    return (symbol){1, 0, 1};
  const double angle = M_PI * ms_cosine_mode(n, place) / (n - 1),
               area = lattice->spacings[d] * lattice->spacings[d];
  if (settings->is_spectral)
    return (symbol){1, angle * angle / area, 1};
  const double across =
      settings->mass == MS_MASS_BLENDED ? (5 + cos(angle)) / 6 : (2 + cos(angle)) / 3;
  return (symbol){settings->mass == MS_MASS_LUMPED ? 1 : across, (2 - 2 * cos(angle)) / area,
                  across};
}

static double decay_rate(const symbol *s, const double *diffusivities)
{
  return (diffusivities[0] * s[0].stiffness * s[1].across * s[2].across +
          diffusivities[1] * s[0].across * s[1].stiffness * s[2].across +
          diffusivities[2] * s[0].across * s[1].across * s[2].stiffness) /
         (s[0].mass * s[1].mass * s[2].mass);
}

/* R(-z) - 1, for the rule's stability function R and a mode's decay rate times the step, z. */
static double change_of(double z, ms_modes_rule rule)
{
  const double gamma = 1 - M_SQRT1_2;
  if (rule == MS_MODES_EXACT)
    return expm1(-z);
  if (rule == MS_MODES_EULER)
    return -z / (1 + z);
  if (rule == MS_MODES_TRAPEZOID)
    return -z / (1 + z / 2);
  return -z * (1 + gamma * gamma * z) / pow(1 + gamma * z, 2);
}

/* A bidomain's mode decays at the rate i e / (i + e), from those of its two spaces, and has
 * ue = -i v / (i + e). */
static void find_gains(const ms_conduction *c, ms_modes *m)
{
  const ms_conduction_settings *settings = &c->settings;
  const int *counts = m->lattice.counts;
  double along[MS_SPACES][3];
  for (int i = 0; i < 3 * MS_SPACES; i++)
    along[i / 3][i % 3] =
        settings->diffusivities->of[i / 3]
            .at[direction_along(&settings->fibres->uniform, m->lattice.axes[i % 3])];
#pragma omp parallel for if (c->count > MS_THREADED_LENGTH)
  for (int row = 0; row < counts[1] * counts[2]; row++) {
    symbol s[3] = {[1] = symbol_of(settings, &m->lattice, 1, row % counts[1]),
                   [2] = symbol_of(settings, &m->lattice, 2, row / counts[1])};
    for (int i = 0; i < counts[0]; i++) {
      const size_t n = (size_t)row * counts[0] + i;
      s[0] = symbol_of(settings, &m->lattice, 0, i);
      const double inside = decay_rate(s, along[MS_INTRACELLULAR]),
                   outside = decay_rate(s, along[MS_EXTRACELLULAR]);
      const double share = inside > 0 ? inside / (inside + outside) : 0;
      const double rate = settings->model->has_extracellular ? share * outside
                                                             : decay_rate(s, along[MS_MONODOMAIN]);
      const double change = change_of(rate * m->dt, m->rule);
      m->gains[0][n] = change / m->dt;
      if (settings->model->has_extracellular)
        m->gains[1][n] = -share * (1 + change);
    }
  }
}

static void filter(ms_conduction *c, ms_conduction_state *state, double *voltage,
                   ms_modes_rule rule, double dt)
{
  ms_modes *m = c->modes;
  dt = ms_time_rounded(dt);
  if (m->dt != dt || m->rule != rule) {
    m->dt = dt;
    m->rule = rule;
    find_gains(c, m);
  }
  ms_cosine_filter(m->cosine, voltage, state->extracellular ? 2 : 1, m->gains,
                   (double *[]){state->diffusion, state->extracellular});
  ms_vector_combine(c->count, dt, state->diffusion, 1, voltage);
}

static ms_status advance(ms_conduction *c, ms_conduction_state *state, double *voltage, int order,
                         double time, double dt, long *iterations)
{
  ms_modes_rule rule = order == 1 ? MS_MODES_EULER : MS_MODES_SDIRK2;
  (void)time, (void)iterations;
  if (c->settings.stepping == MS_STEPPING_TRAPEZOID)
    rule = MS_MODES_TRAPEZOID;
  else if (c->settings.is_spectral)
    rule = MS_MODES_EXACT;
  filter(c, state, voltage, rule, dt);
  return MS_OK;
}

static ms_status solve_stage(ms_conduction *c, ms_conduction_state *state, double *voltage,
                             const ms_conduction_stage *stage, long *iterations)
{
  (void)iterations;
  filter(c, state, voltage, MS_MODES_EULER, stage->dt);
  return MS_OK;
}

static double operations(const ms_conduction *c, long steps, long iterations)
{
  (void)iterations;
  /* A transform along a line is a dense product, which its symmetry halves. */
  const int *counts = c->modes->lattice.counts,
            transforms = c->settings.model->has_extracellular ? 3 : 2;
  return (double)steps * ((double)c->count * transforms * (counts[0] + counts[1] + counts[2]));
}

const ms_propagation ms_propagation_modes = {.obstacle = obstacle,
                                             .create = create,
                                             .advance = advance,
                                             .solve_stage = solve_stage,
                                             .operations = operations};
