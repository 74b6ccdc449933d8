/* Vectors and matrices in three dimensions, passed by value. */
#ifndef MS_BASE_TENSOR_H
#define MS_BASE_TENSOR_H

#include <math.h>

typedef struct {
  double at[3];
} ms_vec3;

typedef struct {
  double at[3][3]; /* by row, then column */
} ms_mat3;

static inline ms_vec3 ms_vec3_of(const double *values)
{
  return (ms_vec3){{values[0], values[1], values[2]}};
}

/* a + factor b */
static inline ms_vec3 ms_vec3_add(ms_vec3 a, double factor, ms_vec3 b)
{
  return (ms_vec3){
      {a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline ms_vec3 ms_vec3_subtract(ms_vec3 a, ms_vec3 b)
{
  return ms_vec3_add(a, -1, b);
}

static inline ms_vec3 ms_vec3_scale(double factor, ms_vec3 a)
{
  return (ms_vec3){{factor * a.at[0], factor * a.at[1], factor * a.at[2]}};
}

static inline double ms_vec3_dot(ms_vec3 a, ms_vec3 b)
{
  return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline ms_vec3 ms_vec3_cross(ms_vec3 a, ms_vec3 b)
{
  return (ms_vec3){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                    a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline double ms_vec3_norm(ms_vec3 a)
{
  return sqrt(ms_vec3_dot(a, a));
}

static inline double ms_vec3_distance(ms_vec3 a, ms_vec3 b)
{
  return ms_vec3_norm(ms_vec3_subtract(a, b));
}

static inline ms_vec3 ms_vec3_unit(ms_vec3 a)
{
  return ms_vec3_scale(1 / ms_vec3_norm(a), a);
}

/* The part of `a` at right angles to the unit vector `axis`. */
static inline ms_vec3 ms_vec3_reject(ms_vec3 a, ms_vec3 axis)
{
  return ms_vec3_add(a, -ms_vec3_dot(a, axis), axis);
}

/* Gram-Schmidt: the unit vector at right angles to the unit vector `axis` that is nearest to `a`.
 * Where `a` lies along the axis, any such vector. */
static inline ms_vec3 ms_vec3_orthonormal(ms_vec3 a, ms_vec3 axis)
{
  const ms_vec3 part = ms_vec3_reject(a, axis);
  if (ms_vec3_norm(part) > 1e-9 * ms_vec3_norm(a) + 1e-150)
    return ms_vec3_unit(ms_vec3_reject(part, axis));
  const ms_vec3 other = fabs(axis.at[0]) < 0.7 ? (ms_vec3){{1, 0, 0}} : (ms_vec3){{0, 1, 0}};
  return ms_vec3_unit(ms_vec3_reject(other, axis));
}

static inline ms_vec3 ms_mat3_row(const ms_mat3 *m, int row)
{
  return ms_vec3_of(m->at[row]);
}

static inline ms_mat3 ms_mat3_of_rows(ms_vec3 a, ms_vec3 b, ms_vec3 c)
{
  return (ms_mat3){
      {{a.at[0], a.at[1], a.at[2]}, {b.at[0], b.at[1], b.at[2]}, {c.at[0], c.at[1], c.at[2]}}};
}

static inline ms_mat3 ms_mat3_identity(void)
{
  return (ms_mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

static inline ms_vec3 ms_mat3_apply(const ms_mat3 *m, ms_vec3 v)
{
  return (ms_vec3){{ms_vec3_dot(ms_mat3_row(m, 0), v), ms_vec3_dot(ms_mat3_row(m, 1), v),
                    ms_vec3_dot(ms_mat3_row(m, 2), v)}};
}

static inline ms_mat3 ms_mat3_multiply(const ms_mat3 *a, const ms_mat3 *b)
{
  ms_mat3 product;
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
#pragma GCC unroll 3
    for (int j = 0; j < 3; j++)
      product.at[i][j] =
          a->at[i][0] * b->at[0][j] + a->at[i][1] * b->at[1][j] + a->at[i][2] * b->at[2][j];
  return product;
}

static inline ms_mat3 ms_mat3_transpose(const ms_mat3 *m)
{
  ms_mat3 transposed;
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
#pragma GCC unroll 3
    for (int j = 0; j < 3; j++)
      transposed.at[i][j] = m->at[j][i];
  return transposed;
}

/* m += factor a b^T */
static inline void ms_mat3_add_outer(ms_mat3 *m, double factor, ms_vec3 a, ms_vec3 b)
{
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
#pragma GCC unroll 3
    for (int j = 0; j < 3; j++)
      m->at[i][j] += factor * a.at[i] * b.at[j];
}

/* factor W^T diag(sigma) W */
static inline ms_mat3 ms_mat3_congruence(double factor, const ms_mat3 *W, ms_vec3 sigma)
{
  ms_mat3 tensor = {0};
  for (int k = 0; k < 3; k++)
    ms_mat3_add_outer(&tensor, factor * sigma.at[k], ms_mat3_row(W, k), ms_mat3_row(W, k));
  return tensor;
}

static inline double ms_mat3_determinant(const ms_mat3 *m)
{
  return ms_vec3_dot(ms_mat3_row(m, 0), ms_vec3_cross(ms_mat3_row(m, 1), ms_mat3_row(m, 2)));
}

static inline ms_mat3 ms_mat3_inverse_transpose(const ms_mat3 *m)
{
  const ms_vec3 a = ms_mat3_row(m, 0), b = ms_mat3_row(m, 1), c = ms_mat3_row(m, 2);
  const double scale = 1 / ms_mat3_determinant(m);
  return ms_mat3_of_rows(ms_vec3_scale(scale, ms_vec3_cross(b, c)),
                         ms_vec3_scale(scale, ms_vec3_cross(c, a)),
                         ms_vec3_scale(scale, ms_vec3_cross(a, b)));
}

typedef struct {
  ms_vec3 low, high;
} ms_box;

/* The bounding box of at least one point. */
static inline ms_box ms_box_of(int count, const ms_vec3 *points)
{
  ms_box b = {points[0], points[0]};
  for (int n = 1; n < count; n++) {
    for (int d = 0; d < 3; d++) {
      b.low.at[d] = points[n].at[d] < b.low.at[d] ? points[n].at[d] : b.low.at[d];
      b.high.at[d] = points[n].at[d] > b.high.at[d] ? points[n].at[d] : b.high.at[d];
    }
  }
  return b;
}

#endif
