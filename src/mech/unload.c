#include "mech/unload.h"

#include "base/vector.h"

enum { MEMORY = 12, MOST_SOLVES = 400, MOST_CUTS = 5, PATIENCE = 25 };

/* The pressures rise in stages, each of which starts from the shapes of the two before. Here are
 * the first and the shortest rise, as shares of the full pressures. */
static const double first_stage = 0.04, shortest_stage = 1e-3;
/* An early stage is only a start for the next; this is its tolerance, in element sizes. */
static const double stage_tolerance = 0.03;

const ms_newton_tolerance ms_unloading_tolerance = {.reduction = 1e-7, .absolute = 1e-6};

typedef struct {
  const ms_mech_model *imaged;
  const ms_newton_settings *newton;
  const ms_newton_tolerance *stricter; /* NULL but in the last stage */
  ms_unloading *result;
  double pressures[MS_MAX_CAVITIES]; /* of the stage under way */
  size_t count, size;                /* of the coordinates, and of all the unknowns */
  double length;
  /* The last shape that could be inflated, its solution, and its residual: inflated less imaged. */
  double *shape, *unknowns, *residual;
  double *step, *new_residual;
  /* Anderson's history: orthonormal changes of the residual, and the steps that caused them. */
  int depth;
  double *changes[MEMORY], *moves[MEMORY];
} search;

static double dot(const search *s, const double *x, const double *y)
{
  return ms_halo_dot(s->imaged->mesh->halo, 3, s->count, x, y);
}

static ms_status inflate_model(ms_pool *scratch, search *s, const ms_mech_model *model)
{
  const double *image = (const double *)s->imaged->mesh->nodes,
               *shape = (const double *)model->mesh->nodes;
  const ms_mech_loads loads = {.cavity_context = s->pressures, .cavity_law = ms_cavity_at_pressure};
  ms_mech *mech;
  ms_mech_state state;
  MS_TRY(ms_mech_create(scratch, model, s->newton, &mech));
  MS_TRY(ms_mech_declare(mech, &(ms_state_table){.pool = scratch}, &state));
  bool is_inverted = false;
  for (int p = 0; p < mech->equations.body.point_count; p++)
    is_inverted |= !(mech->equations.body.volumes[p] > 0);
  if (ms_ranks_any(ms_mesh_ranks(model->mesh), is_inverted))
    return ms_fail(MS_ERROR_NUMERICAL, "an element turns inside out");
  s->size = mech->equations.size;
  s->length = mech->equations.length;
  ms_vector_copy(s->size, s->unknowns, state.unknowns);
  for (size_t i = 0; i < s->count; i++)
    state.unknowns[i] = image[i] - shape[i];
  ms_mech_predict(mech, &state, 1);
  MS_TRY(ms_mech_solve(mech, &state, &loads, s->stricter, &(ms_newton_counts){0}));
  ms_vector_copy(s->size, mech->trial, s->unknowns);
  for (size_t i = 0; i < s->count; i++)
    s->new_residual[i] = shape[i] + mech->trial[i] - image[i];
  return MS_OK;
}

/* Inflates the last shape plus the step, which is halved while that fails. */
static ms_status try_step(search *s, int cuts)
{
  const ms_observer *observer = s->result->observer;
  ms_mech_model model = *s->imaged;
  model.mesh = &s->result->mesh;
  model.fibres = &s->result->fibres;
  double *nodes = (double *)s->result->mesh.nodes;
  for (;; cuts--) {
    MS_SCRATCH(scratch);
    if (observer && observer->progress && !observer->progress(observer->context, 0, 0, "unloading"))
      return ms_fail_interrupted();
    ms_vector_copy(s->count, s->shape, nodes);
    ms_vector_combine(s->count, 1, s->step, 1, nodes);
    ms_halo_copy_owned(model.mesh->halo, 3, nodes);
    s->result->solves++;
    const ms_status status =
        ms_ranks_agree(ms_mesh_ranks(model.mesh), inflate_model(&scratch, s, &model));
    if (!status || ms_error_kind_of(status) != MS_ERROR_NUMERICAL)
      return status;
    ms_ranks_recover(ms_mesh_ranks(model.mesh));
    if (cuts == 0)
      return status;
    ms_error_free(status);
    ms_vector_combine(s->count, 0, s->step, 0.5, s->step);
  }
}

/* Adds the last step to the history by Gram-Schmidt, unless it brings no new direction. */
static void remember(search *s)
{
  s->depth %= MEMORY;
  double *change = s->changes[s->depth], *move = s->moves[s->depth];
  ms_vector_copy(s->count, s->new_residual, change);
  ms_vector_combine(s->count, -1, s->residual, 1, change);
  ms_vector_copy(s->count, s->step, move);
  const double whole = sqrt(dot(s, change, change));
  for (int k = 0; k < s->depth; k++) {
    const double share = dot(s, change, s->changes[k]);
    ms_vector_combine(s->count, -share, s->changes[k], 1, change);
    ms_vector_combine(s->count, -share, s->moves[k], 1, move);
  }
  const double rest = sqrt(dot(s, change, change));
  if (!(rest > 1e-3 * whole))
    return;
  ms_vector_combine(s->count, 0, change, 1 / rest, change);
  ms_vector_combine(s->count, 0, move, 1 / rest, move);
  s->depth++;
}

/* Sellier's step is minus the residual. Its part in the span of the history takes the secant step.
 */
static void choose_step(search *s)
{
  ms_vector_combine(s->count, -1, s->residual, 0, s->step);
  for (int k = 0; k < s->depth; k++) {
    const double share = dot(s, s->residual, s->changes[k]);
    ms_vector_combine(s->count, share, s->changes[k], 1, s->step);
    ms_vector_combine(s->count, -share, s->moves[k], 1, s->step);
  }
}

/* Iterates at the stage's pressures, from the shape plus the step. */
static ms_status converge(search *s, bool is_last)
{
  s->depth = 0;
  for (int round = 0; round < PATIENCE * (is_last ? 4 : 1) && s->result->solves < MOST_SOLVES;
       round++) {
    MS_TRY(try_step(s, round ? MOST_CUTS : 0));
    if (round > 0)
      remember(s);
    ms_vector_combine(s->count, 1, s->step, 1, s->shape);
    ms_vector_copy(s->count, s->new_residual, s->residual);
    s->result->distance =
        ms_ranks_greatest(ms_mesh_ranks(s->imaged->mesh), ms_vector_longest(s->count, s->residual));
    if (s->result->distance <=
        fmax(s->result->tolerance, is_last ? 0 : stage_tolerance * s->length))
      return MS_OK;
    choose_step(s);
  }
  return ms_fail(MS_ERROR_NUMERICAL, "a node stays %.3g mm from the image", s->result->distance);
}

static ms_status raise_pressures(search *s)
{
  MS_SCRATCH(scratch);
  double reached = 0, stage = first_stage, *good, *trend;
  MS_NEW(&scratch, good, s->count);
  MS_NEW(&scratch, trend, s->count);
  ms_vector_copy(s->count, (const double *)s->imaged->mesh->nodes, good);
  while (reached < 1) {
    const double goal = fmin(reached + stage, 1);
    for (int c = 0; c < MS_MAX_CAVITIES; c++)
      s->pressures[c] = goal * s->result->pressures[c];
    ms_vector_copy(s->count, good, s->shape);
    /* The tissue stiffens, so the shape changes ever less. */
    ms_vector_combine(s->count, (sqrt(goal) - sqrt(reached)) / 2, trend, 0, s->step);
    const ms_status status = converge(s, goal == 1);
    if (status && (ms_error_kind_of(status) != MS_ERROR_NUMERICAL || stage < shortest_stage ||
                   s->result->solves >= MOST_SOLVES))
      return ms_error_prefix(status,
                             "no unloaded shape was found beyond %.3g %% of the imaged pressures",
                             100 * reached);
    ms_error_free(status);
    stage = (goal - reached) * (status ? 0.3 : 2.5);
    if (status)
      continue;
    ms_vector_combine(s->count, 1, s->shape, -1, good);
    ms_vector_combine(s->count, 1 / (sqrt(goal) - sqrt(reached)), good, 0, trend);
    ms_vector_copy(s->count, s->shape, good);
    reached = goal;
  }
  return MS_OK;
}

ms_status ms_unload(ms_pool *pool, const ms_mech_model *imaged, const ms_newton_settings *newton,
                    ms_unloading *unloading)
{
  MS_SCRATCH(scratch);
  _Static_assert(MS_MAX_BORDER >= MS_MAX_CAVITIES + MS_RIGID_MOTIONS, "each borders the system");
  search s = {.imaged = imaged,
              .newton = newton,
              .result = unloading,
              .count = 3 * (size_t)imaged->mesh->node_count};
  unloading->mesh = *imaged->mesh;
  unloading->mesh.is_lattice = false;
  unloading->fibres = *imaged->fibres;
  unloading->fibres.image = imaged->mesh;
  MS_NEW(pool, unloading->mesh.nodes, imaged->mesh->node_count);
  MS_NEW(&scratch, s.unknowns, s.count + imaged->mesh->node_count + MS_MAX_BORDER);
  double **vectors[] = {&s.shape, &s.residual, &s.step, &s.new_residual};
  for (int i = 0; i < MS_COUNT(vectors); i++)
    MS_NEW(&scratch, *vectors[i], s.count);
  for (int k = 0; k < MEMORY; k++) {
    MS_NEW(&scratch, s.changes[k], s.count);
    MS_NEW(&scratch, s.moves[k], s.count);
  }
  MS_TRY(raise_pressures(&s));
  s.stricter = &ms_unloading_tolerance;
  ms_vector_fill(s.count, 0, s.step);
  return ms_error_prefix(converge(&s, true), "no unloaded shape is in equilibrium at the image");
}
