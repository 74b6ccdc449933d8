/* The tableaux' order conditions, and the forms of conductivity against their papers' formulas. */
#include "splitting/schemes/imex/imex.h"

#include "bidomain/filaments.h"
#include "check.h"
#include "mesh/generate/generate.h"

typedef const double (*matrix)[MS_MOST_STAGES];

static double row_sum(const ms_tableau *t, matrix a, int i)
{
  double sum = 0;
  for (int j = 0; j < t->count; j++)
    sum += a[i][j];
  return sum;
}

/* With one set of times for both parts, every pairing of weights and matrix must hold. */
static void check_conditions(const ms_tableau *t, int order, matrix weights, matrix inner)
{
  double sums[4] = {0};
  for (int i = 0; i < t->count; i++) {
    const double b = weights[t->count - 1][i], c = row_sum(t, t->explicit, i);
    NEAR(row_sum(t, t->implicit, i), c, 1e-15);
    sums[0] += b;
    sums[1] += b * c;
    sums[2] += b * c * c;
    for (int j = 0; j < t->count; j++)
      sums[3] += b * inner[i][j] * row_sum(t, t->explicit, j);
  }
  const double wanted[] = {1, 1. / 2, 1. / 3, 1. / 6};
  for (int k = 0; k < (order == 3 ? 4 : order); k++)
    NEAR(sums[k], wanted[k], 1e-15);
  if (order < 3)
    assert_true(fabs(sums[order] - wanted[order]) > 1e-3);
}

TEST(each_tableau_meets_the_conditions_of_its_order_and_no_more)
{
  int seen = 0;
  for (int s = 0; ms_splittings(s); s++) {
    const ms_splitting *scheme = (const ms_splitting *)ms_splittings(s);
    const ms_tableau *t = scheme->tableau;
    for (int pair = 0; t && pair < 4; pair++)
      check_conditions(t, scheme->order, pair / 2 ? t->explicit : t->implicit,
                       pair % 2 ? t->explicit : t->implicit);
    for (int i = 0; t && !t->starter && i < t->count; i++)
      NEAR(t->implicit[i][0], 0, 0);
    seen += t != NULL;
  }
  assert_int_equal(seen, 3);
}

static ms_mat3 tensor_of(const char *name, const ms_mat3 *F, ms_vec3 sigma, double theta)
{
  const ms_conductivity_form *form = (const ms_conductivity_form *)ms_conductivity_forms(
      ms_family_index(ms_conductivity_forms, name));
  const ms_mat3 rows = ms_mat3_transpose(F);
  return form->tensor(
      &(ms_conduction_strain){ms_mat3_multiply(&rows, F), ms_mat3_determinant(F), theta}, sigma);
}

/* J F^-1 D F^-T, for D along these directions of the deformed tissue. */
static ms_mat3 pulled_back(const ms_mat3 *F, const ms_mat3 *directions, ms_vec3 sigma)
{
  const ms_mat3 rows = ms_mat3_transpose(F), inverse = ms_mat3_inverse_transpose(&rows);
  ms_mat3 tensor = {0};
  for (int k = 0; k < 3; k++) {
    const ms_vec3 a = ms_mat3_apply(&inverse, ms_mat3_row(directions, k));
    ms_mat3_add_outer(&tensor, ms_mat3_determinant(F) * sigma.at[k], a, a);
  }
  return tensor;
}

static void assert_tensors_agree(ms_mat3 a, double factor, ms_mat3 b)
{
  for (int i = 0; i < 9; i++)
    NEAR(factor * a.at[i / 3][i % 3], b.at[i / 3][i % 3], 1e-12);
}

TEST(forms_are_pulled_back_from_the_deformed_tissue)
{
  const ms_mat3 U = {{{1.3, 0.2, -0.1}, {0.2, 0.8, 0.15}, {-0.1, 0.15, 1.1}}},
                identity = ms_mat3_identity();
  const ms_vec3 sigma = {{3, 2, 0.5}}, transverse = {{3, 0.5, 0.5}}, even = {{2, 2, 2}};
  const ms_vec3 fibre = ms_vec3_unit(ms_mat3_row(&U, 0)),
                across = ms_vec3_orthonormal((ms_vec3){{0, 1, 0}}, fibre);
  const ms_mat3 turned = ms_mat3_of_rows(fibre, across, ms_vec3_cross(fibre, across));
  const double J = ms_mat3_determinant(&U);
  assert_tensors_agree(tensor_of("spatial", &U, sigma, 0), 1, pulled_back(&U, &identity, sigma));
  assert_tensors_agree(tensor_of("sachse", &U, sigma, 0), J, pulled_back(&U, &identity, sigma));
  assert_tensors_agree(tensor_of("sachse", &U, sigma, 1), 1,
                       pulled_back(&identity, &identity, sigma));
  assert_tensors_agree(tensor_of("collifranzone", &U, transverse, 0), 1,
                       pulled_back(&U, &turned, transverse));
  assert_tensors_agree(tensor_of("plank", &U, even, 0), J, pulled_back(&U, &identity, even));
  assert_tensors_agree(tensor_of("goktepe", &U, even, 0), J, pulled_back(&U, &identity, even));
}

/* Two fields whose common zeros are the slanted lines x = 1.13 or 2.93, and y = 0.77 + 0.2 z. */
TEST(filaments_lie_where_both_voltages_are_at_the_level)
{
  for (int kind = 0; kind < 4; kind++) {
    MS_SCRATCH(pool);
    ms_mesh_draft draft;
    ms_mesh mesh;
    ms_filaments found;
    const ms_slab_shape shape = {.dimension = 2 + kind / 2, .size = {{4, 2, 2}}};
    OK(ms_generate_slab(
        &pool, &shape,
        &(ms_mesh_style){.spacing = {{0.5, 0.5, 0.5}}, .order = 1, .simplices = kind % 2}, &draft));
    OK(ms_mesh_finish(&pool, &draft, &mesh));
    double *now = ARRAY(&pool, double, mesh.node_count),
           *earlier = ARRAY(&pool, double, mesh.node_count);
    for (int n = 0; n < mesh.node_count; n++) {
      now[n] = -40 + 50 * (fabs(mesh.nodes[n].at[0] - 2.03) - 0.9);
      earlier[n] = -40 + 30 * (mesh.nodes[n].at[1] - 0.77 - 0.2 * mesh.nodes[n].at[2]);
    }
    OK(ms_filaments_find(&pool, &mesh, now, earlier, -40, &found));
    assert_int_equal(found.count, 2);
    double length = 0;
    for (int s = 0; s < found.segment_count; s++) {
      const ms_vec3 x = found.segments[s][1];
      NEAR(x.at[0], found.numbers[s] ? 2.93 : 1.13, 1e-12);
      NEAR(x.at[1], 0.77 + 0.2 * x.at[2], 1e-12);
      length += ms_vec3_distance(found.segments[s][0], x);
    }
    NEAR(length, kind / 2 ? 2 * hypot(2, 0.4) : 0, 1e-10);
    OK(ms_filaments_find(&pool, &mesh, now, now, -40, &found));
    assert_int_equal(found.count, 0);
  }
}

RUN_TESTS(T(each_tableau_meets_the_conditions_of_its_order_and_no_more),
          T(forms_are_pulled_back_from_the_deformed_tissue),
          T(filaments_lie_where_both_voltages_are_at_the_level))
