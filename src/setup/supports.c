/* Two supports that share nodes must ask the same motion of them. */
#include "base/text.h"
#include "setup/mechanics.h"

/* The part of a displacement that the boundary holds. */
static ms_vec3 held_part(const ms_mesh *mesh, const ms_boundary *boundary, ms_vec3 displacement)
{
  if (boundary->support == MS_SUPPORT_FIXED)
    return displacement;
  const ms_vec3 axis = ms_boundary_axis(boundary, mesh->nodes);
  return ms_vec3_scale(ms_vec3_dot(displacement, axis), axis);
}

static bool have_one_course(const ms_case *settings, const char *const *names,
                            const ms_boundary *const *pair)
{
  const ms_case_entry *first =
                          ms_case_given(settings, ms_key_in("boundary", names[0], "course").text),
                      *second =
                          ms_case_given(settings, ms_key_in("boundary", names[1], "course").text);
  if (first && second)
    return ms_text_equal(first->text, second->text);
  return !first && !second && pair[0]->ramp == pair[1]->ramp;
}

/* Two sliding planes that meet at an angle leave room for any motion of both. */
static bool agree(const ms_case *settings, const ms_mesh *mesh, const char *const *names,
                  const ms_boundary *const *pair)
{
  const ms_boundary *looser = pair[pair[1]->support == MS_SUPPORT_SLIDING];
  if (pair[0]->support == MS_SUPPORT_SLIDING && pair[1]->support == MS_SUPPORT_SLIDING &&
      ms_vec3_norm(ms_vec3_cross(ms_boundary_axis(pair[0], mesh->nodes),
                                 ms_boundary_axis(pair[1], mesh->nodes))) > 1e-6)
    return true;
  const double rounding =
      1e-6 * (ms_vec3_norm(pair[0]->displacement) + ms_vec3_norm(pair[1]->displacement));
  const ms_vec3 first = held_part(mesh, looser, pair[0]->displacement),
                second = held_part(mesh, looser, pair[1]->displacement);
  return ms_vec3_distance(first, second) <= rounding &&
         (ms_vec3_norm(first) <= rounding || have_one_course(settings, names, pair));
}

/* Both lists of nodes are in order. */
static bool find_common_node(const ms_mesh *mesh, const ms_surface *a, const ms_surface *b,
                             ms_vec3 *position)
{
  int i = 0, j = 0;
  while (i < a->node_count && j < b->node_count && a->nodes[i] != b->nodes[j]) {
    if (a->nodes[i] < b->nodes[j])
      i++;
    else
      j++;
  }
  const bool found = i < a->node_count && j < b->node_count;
  *position = found ? mesh->nodes[a->nodes[i]] : (ms_vec3){{0}};
  ms_ranks_take_best(ms_mesh_ranks(mesh), found, sizeof *position, position);
  return ms_ranks_any(ms_mesh_ranks(mesh), found);
}

ms_status ms_setup_check_supports(const ms_case *settings, const ms_mech_model *model,
                                  const char *const *names)
{
  for (int a = 0; a < model->boundary_count; a++) {
    for (int b = 0; b < a; b++) {
      const ms_boundary *const pair[] = {&model->boundaries[a], &model->boundaries[b]};
      ms_vec3 x;
      if (pair[0]->support == MS_SUPPORT_FREE || pair[1]->support == MS_SUPPORT_FREE ||
          agree(settings, model->mesh, (const char *[]){names[a], names[b]}, pair) ||
          !find_common_node(model->mesh, &pair[0]->surface, &pair[1]->surface, &x))
        continue;
      const int moved = ms_vec3_norm(pair[0]->displacement) > 0 ? a : b;
      return ms_case_fail(
          settings, ms_key_in("boundary", names[moved], "displacement").text,
          "boundary.%s holds the nodes at (%.4g, %.4g, %.4g) mm too, and gives them "
          "another displacement; give both the same, with one ramp or course, or "
          "let one slide",
          names[a + b - moved], x.at[0], x.at[1], x.at[2]);
    }
  }
  return MS_OK;
}
