/* Rule-based fibres after Bayer et al. 2012. The fields, axes and angles are theirs. Their blend of
 * nearest quaternions jumps inside the free wall, so here the septum's frame and the wall's are
 * averaged as lines, each weighted by how steep its own fields are. */
#include "mesh/anatomy/fibres.h"
#include "mesh/anatomy/laplace.h"

static double clamp_to_unit(double x)
{
  return fmin(fmax(x, 0), 1);
}

/* The wall's own axes, turned by the helix angle and then by the sheet angle. */
static ms_mat3 turned_frame(ms_vec3 to_base, ms_vec3 outward, double helix, double sheet_angle)
{
  /* The transmural direction is the reliable one: the apex-to-base field is steep only near the
   * apex. Keeping it exact also keeps the fibres in the wall. */
  const ms_vec3 across =
      ms_vec3_norm(outward) > 1e-150 ? ms_vec3_unit(outward) : (ms_vec3){{0, 0, 1}};
  const ms_vec3 along = ms_vec3_orthonormal(to_base, across), around = ms_vec3_cross(along, across);
  const ms_vec3 fibre = ms_vec3_add(ms_vec3_scale(cos(helix), around), sin(helix), along);
  const ms_vec3 sheet = ms_vec3_add(ms_vec3_scale(cos(sheet_angle), across), sin(sheet_angle),
                                    ms_vec3_cross(across, fibre));
  return ms_mat3_of_rows(fibre, sheet, ms_vec3_cross(fibre, sheet));
}

/* The principal direction of a a^T + weight b b^T, which ignores the signs of both. */
static ms_vec3 mean_line(ms_vec3 a, ms_vec3 b, double weight)
{
  const ms_vec3 aside = ms_vec3_orthonormal(b, a);
  const double between = atan2(ms_vec3_dot(b, aside), ms_vec3_dot(b, a));
  const double angle = atan2(weight * sin(2 * between), 1 + weight * cos(2 * between)) / 2;
  return ms_vec3_add(ms_vec3_scale(cos(angle), a), sin(angle), aside);
}

ms_mat3 ms_wall_frame(const ms_wall_fields *fields, ms_fibre_angles angles)
{
  const double depth = clamp_to_unit(fields->epi), lv = clamp_to_unit(fields->lv),
               rv = clamp_to_unit(fields->rv);
  const ms_mat3 wall =
      turned_frame(fields->to_base, fields->to_epi,
                   angles.helix_endo + depth * (angles.helix_epi - angles.helix_endo),
                   angles.sheet_endo + depth * (angles.sheet_epi - angles.sheet_endo));
  /* Only in the septum do the two cavities' fields oppose each other. */
  const double opposition = -ms_vec3_dot(fields->to_lv, fields->to_rv) * (1 - depth) * (1 - depth);
  if (!(opposition > 0 && lv + rv > 0))
    return wall;
  const double weight =
      opposition / (ms_vec3_dot(fields->to_epi, fields->to_epi) + 1e-12 * opposition);
  const double side = (lv - rv) / (lv + rv);
  const ms_mat3 septum =
      turned_frame(fields->to_base, ms_vec3_subtract(fields->to_rv, fields->to_lv),
                   side * angles.helix_endo, side * angles.sheet_endo);
  const ms_vec3 fibre = mean_line(ms_mat3_row(&wall, 0), ms_mat3_row(&septum, 0), weight);
  const ms_vec3 sheet =
      ms_vec3_orthonormal(mean_line(ms_mat3_row(&wall, 1), ms_mat3_row(&septum, 1), weight), fibre);
  return ms_mat3_of_rows(fibre, sheet, ms_vec3_cross(fibre, sheet));
}

ms_wall_fields ms_shell_fields(const ms_shell *shell, ms_vec3 position, double depth)
{
  ms_vec3 up = {0};
  up.at[shell->axis] = 1;
  const ms_vec3 out = ms_vec3_reject(position, up);
  const double r = ms_vec3_norm(out), z = position.at[shell->axis];
  const bool given = !isnan(depth);
  double t = given ? depth : 0, a, c;
  /* Newton's method on r^2/a^2 + z^2/c^2 = 1. That is convex in t, so it cannot overshoot. */
  for (int i = 0;; i++) {
    a = shell->radius + t * shell->wall;
    c = shell->length + t * shell->apex_wall;
    const double across = r * r / (a * a), along = z * z / (c * c);
    const double step =
        (across + along - 1) / (2 * (across * shell->wall / a + along * shell->apex_wall / c));
    if (given || i == 50 || !(step > 1e-13))
      break;
    t += step;
  }
  return (ms_wall_fields){.epi = t,
                          .to_epi = ms_vec3_add(ms_vec3_scale(1 / (a * a), out), z / (c * c), up),
                          .to_base = up};
}

ms_mat3 ms_shell_imbricate(const ms_shell *shell, double factor, ms_vec3 position,
                           const ms_wall_fields *fields, const ms_mat3 *frame)
{
  const double depth = clamp_to_unit(fields->epi),
               height = position.at[shell->axis] / (shell->length + depth * shell->apex_wall),
               gamma = factor * (1 - depth) * asin(fmin(fmax(height, -1), 1));
  const ms_vec3 outward = ms_vec3_unit(fields->to_epi), flat = ms_mat3_row(frame, 0),
                around = ms_vec3_cross(ms_vec3_orthonormal(fields->to_base, outward), outward),
                fibre = ms_vec3_unit(
                    ms_vec3_add(flat, ms_vec3_dot(flat, around) * tan(gamma), outward)),
                sheet = ms_vec3_orthonormal(ms_mat3_row(frame, 1), fibre);
  return ms_mat3_of_rows(fibre, sheet, ms_vec3_cross(fibre, sheet));
}

bool ms_shell_holds(const ms_shell *shell, const ms_mesh *mesh)
{
  const ms_shell wider = {fmax(shell->radius - shell->wall, 0.1 * shell->radius),
                          fmax(shell->length - shell->apex_wall, 0.1 * shell->length), shell->wall,
                          shell->apex_wall, shell->axis};
  bool holds = true;
  for (int n = 0; n < mesh->node_count; n++)
    holds &= ms_shell_fields(shell, mesh->nodes[n], NAN).epi < 1.5 &&
             ms_shell_fields(&wider, mesh->nodes[n], NAN).epi > 0;
  return holds;
}

enum { EPI, LV, RV, BASE, FIELDS };

/* A transmural field is 1 on its surface and 0 on the other two; BASE is 0 at the apex. */
ms_status ms_wall_fields_solve(ms_pool *pool, const ms_mesh *mesh, const ms_anatomy *anatomy,
                               ms_wall_fields **fields)
{
  MS_SCRATCH(scratch);
  const size_t count = (size_t)mesh->node_count;
  const ms_surface *const surfaces[FIELDS] = {&anatomy->epi, &anatomy->lv, &anatomy->rv,
                                              &anatomy->base};
  bool *on_wall, *on_end;
  double *values;
  ms_vec3 *slopes;
  MS_NEW(&scratch, on_wall, count);
  MS_NEW(&scratch, on_end, count);
  MS_NEW(&scratch, values, FIELDS * count);
  MS_NEW(&scratch, slopes, FIELDS * count);
  ms_anatomy_mark_apex(anatomy, mesh, on_end);
  for (int f = 0; f < FIELDS; f++) {
    bool *fixed = f == BASE ? on_end : on_wall;
    for (int i = 0; i < surfaces[f]->node_count; i++) {
      fixed[surfaces[f]->nodes[i]] = true;
      values[f * count + surfaces[f]->nodes[i]] = 1;
    }
  }
  MS_TRY(ms_laplace_solve(mesh, on_wall, BASE, values));
  MS_TRY(ms_laplace_solve(mesh, on_end, 1, values + BASE * count));
  for (int f = 0; f < FIELDS; f++)
    MS_TRY(ms_laplace_gradient(mesh, values + f * count, slopes + f * count));
  MS_NEW(pool, *fields, count);
  for (size_t n = 0; n < count; n++)
    (*fields)[n] =
        (ms_wall_fields){values[EPI * count + n], values[LV * count + n], values[RV * count + n],
                         slopes[EPI * count + n], slopes[LV * count + n], slopes[RV * count + n],
                         slopes[BASE * count + n]};
  return MS_OK;
}
