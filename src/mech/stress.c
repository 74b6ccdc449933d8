#include "mech/stress.h"

#include "base/vector.h"

/* The lags that give the last step's strain rate as 0 E - lag. BDF1's rate is the first divided
 * difference, and BDF2 adds the step times the second. */
static void recover_strain_lags(int order, const ms_mech_state *state, ms_mat3 *lags)
{
  const ms_differences *strain = &state->strain;
  ms_vector_combine(strain->count, -1, strain->slopes, 1, (double *)lags);
  if (order > 1 && strain->curvatures)
    ms_vector_combine(strain->count, -*state->last_step, strain->curvatures, 1, (double *)lags);
}

/* The Cauchy stress is F S F^T / J. Both F and S refer to the tissue's frame. */
static ms_material_point describe_point(const ms_mat3 *frame, const ms_mat3 *F, const ms_mat3 *S)
{
  const ms_mat3 into_frame = ms_mat3_transpose(frame), directions = ms_mat3_transpose(F);
  const ms_mat3 P = ms_mat3_multiply(F, S), kirchhoff = ms_mat3_multiply(&P, &directions);
  ms_material_point point = {.deformation_gradient = ms_mat3_multiply(F, &into_frame),
                             .jacobian = ms_mat3_determinant(F)};
  const ms_mat3 transpose = ms_mat3_transpose(&point.deformation_gradient);
  const ms_mat3 C = ms_mat3_multiply(&transpose, &point.deformation_gradient);
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++) {
      point.green_strain.at[i][j] = (C.at[i][j] - (i == j)) / 2;
      point.cauchy_stress.at[i][j] = kirchhoff.at[i][j] / point.jacobian;
    }
  }
  const ms_vec3 fibre = ms_vec3_unit(ms_mat3_row(&directions, 0));
  point.fibre_stress = ms_vec3_dot(fibre, ms_mat3_apply(&point.cauchy_stress, fibre));
  return point;
}

ms_status ms_mech_recover_stress(const ms_mech_equations *equations, const ms_mech_state *state,
                                 const ms_mech_loads *loads, ms_material_point *points)
{
  MS_SCRATCH(scratch);
  const ms_body *body = &equations->body;
  ms_body_request request = {.unknowns = state->unknowns,
                             .active = &loads->active,
                             .prestresses = (const ms_point_prestress *)state->prestresses};
  MS_NEW(&scratch, request.residual, equations->size);
  MS_NEW(&scratch, request.stretch, body->point_count);
  MS_NEW(&scratch, request.stresses, body->point_count);
  if (state->strain.count > 0 && loads->time > 0) {
    ms_mat3 *lags;
    MS_NEW(&scratch, lags, body->point_count);
    recover_strain_lags(equations->model.time_order, state, lags);
    request.strain_lags = lags;
  }
  const int failed = ms_body_assemble(body, &request);
  if (failed >= 0) {
    const ms_vec3 x = ms_mesh_element_centre(body->mesh, failed);
    return ms_fail(MS_ERROR_NUMERICAL, "there is no finite stress at (%.4g, %.4g, %.4g) mm",
                   x.at[0], x.at[1], x.at[2]);
  }
#pragma omp parallel for if (body->point_count > MS_THREADED_LENGTH)
  for (int p = 0; p < body->point_count; p++) {
    const ms_mat3 F = ms_body_deformation(body, p, state->unknowns);
    points[p] = describe_point(&body->frames[p], &F, &request.stresses[p]);
  }
  return MS_OK;
}
