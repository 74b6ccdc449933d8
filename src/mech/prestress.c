#include "mech/prestress.h"

#include "base/vector.h"

enum { MOST_SOLVES = 300 };

/* The first and the least rise of the load, as shares of the full pressures. */
static const double first_rise = 0.01, least_rise = 1e-5;
/* In element sizes: a stage that moves no node this far is followed by a longer one. */
static const double modest_motion = 0.2;
static const double stall = 0.98; /* a distance over this share of the last one is no progress */

typedef struct {
  const ms_prestress *wanted;
  ms_mech *mech;
  ms_mech_state *state;
  ms_newton_counts *counts;
  ms_prestress_result *result;
  ms_mat3 *stresses;
} search;

/* Solves from the imaged shape, with the prestress so far and this share of the pressures. */
static ms_status inflate(const search *s, double fraction)
{
  ms_mech *mech = s->mech;
  ms_ranks *ranks = ms_mesh_ranks(mech->equations.model.mesh);
  double pressures[MS_MAX_CAVITIES];
  for (int c = 0; c < MS_MAX_CAVITIES; c++)
    pressures[c] = fraction * s->wanted->pressures[c];
  const ms_mech_loads loads = {
      .cavity_context = pressures, .cavity_law = ms_cavity_at_pressure, .stresses = s->stresses};
  ms_mech_predict(mech, s->state, 1);
  ms_vector_copy((size_t)mech->equations.model.cavity_count, pressures,
                 mech->trial + mech->equations.core_size);
  s->result->solves++;
  MS_TRY(ms_ranks_agree(ranks, ms_mech_solve(mech, s->state, &loads, NULL, s->counts)));
  s->result->distance =
      ms_ranks_greatest(ranks, ms_vector_longest(mech->equations.displacement_count, mech->trial));
  return MS_OK;
}

/* Takes the least principal stress out as a pressure, if it compresses. It is a root of a cubic
 * (Smith 1961, Commun ACM 4:168). */
static ms_point_prestress split_stress(ms_mat3 S)
{
  const double mean = (S.at[0][0] + S.at[1][1] + S.at[2][2]) / 3;
  double squares = 0;
  for (int k = 0; k < 3; k++) {
    S.at[k][k] -= mean;
    squares += ms_vec3_dot(ms_mat3_row(&S, k), ms_mat3_row(&S, k));
  }
  const double size = sqrt(squares / 6),
               cosine = fmin(fmax(ms_mat3_determinant(&S) / (2 * size * size * size), -1), 1),
               least = mean + 2 * size * cos((acos(cosine) + 2 * M_PI) / 3);
  ms_point_prestress split = {S, fmax(-least, 0)};
  for (int k = 0; k < 3; k++)
    split.tension.at[k][k] += mean + split.pressure;
  return split;
}

/* The solution's stress becomes the next prestress. Springs keep their forces only once the search
 * stalls, as when they alone bear the net load, since a loaded spring along a fixed normal would
 * make the body want to turn. */
static void absorb(const search *s, bool has_stalled)
{
  const ms_mech_equations *e = &s->mech->equations;
  for (int point = 0; point < e->body.point_count; point++)
    ((ms_point_prestress *)s->state->prestresses)[point] = split_stress(s->stresses[point]);
  ms_vector_combine(e->displacement_count, has_stalled, s->mech->trial, 1,
                    s->state->spring_extensions);
}

ms_status ms_prestress_find(const ms_prestress *wanted, ms_mech *mech, ms_mech_state *state,
                            ms_newton_counts *counts, ms_prestress_result *result)
{
  MS_SCRATCH(scratch);
  search s = {wanted, mech, state, counts, result, NULL};
  MS_NEW(&scratch, s.stresses, mech->equations.body.point_count);
  double reached = 0, rise = first_rise, last = INFINITY;
  while (result->solves < MOST_SOLVES) {
    const double fraction = fmin(reached + rise, 1);
    const ms_status status = inflate(&s, fraction);
    if (status &&
        (ms_error_kind_of(status) != MS_ERROR_NUMERICAL || fraction - reached < least_rise))
      return ms_error_prefix(status, "in finding the prestress, at %.3g %% of the pressure",
                             100 * fraction);
    if (status) {
      ms_error_free(status);
      ms_ranks_recover(ms_mesh_ranks(mech->equations.model.mesh));
      rise = (fraction - reached) / 4;
      continue;
    }
    if (fraction == 1 && result->distance <= wanted->tolerance) {
      ms_mech_accept(mech, state, 1);
      ms_mech_forget_motion(mech, state);
      return MS_OK;
    }
    absorb(&s, result->distance > stall * last);
    last = fraction == 1 ? result->distance : INFINITY;
    reached = fraction;
    rise *= result->distance < modest_motion * mech->equations.length ? 2 : 1;
  }
  return ms_fail(MS_ERROR_NUMERICAL,
                 "no prestress was found in %d solves; a node still moves %.3g mm, against "
                 "circulation.unloading_tolerance",
                 MOST_SOLVES, result->distance);
}
