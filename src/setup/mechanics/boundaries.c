/* The body's boundaries: their supports and their loads. */
#include "base/text.h"
#include "setup/mechanics.h"

static ms_key_name key_of(const char *name, const char *field)
{
  return ms_key_in("boundary", name, field);
}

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
  const ms_case_entry *first = ms_case_given(settings, key_of(names[0], "course").text);
  const ms_case_entry *second = ms_case_given(settings, key_of(names[1], "course").text);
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
  const ms_vec3 first = held_part(mesh, looser, pair[0]->displacement);
  const ms_vec3 second = held_part(mesh, looser, pair[1]->displacement);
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

/* Two supports that share nodes must ask the same motion of them. */
static ms_status check_supports(const ms_case *settings, const ms_mech_model *model,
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
          settings, key_of(names[moved], "displacement").text,
          "boundary.%s holds the nodes at (%.4g, %.4g, %.4g) mm too, and gives them "
          "another displacement; give both the same, with one ramp or course, or "
          "let one slide",
          names[a + b - moved], x.at[0], x.at[1], x.at[2]);
    }
  }
  return MS_OK;
}

static ms_status read_loads(ms_simulation *simulation, const char *name, ms_boundary *boundary)
{
  ms_case *settings = simulation->settings;
  boundary->pressure = ms_case_number(settings, key_of(name, "pressure").text);
  if (boundary->support != MS_SUPPORT_FIXED) {
    ms_case_numbers(settings, key_of(name, "traction").text, 3, boundary->traction.at);
    boundary->spring = ms_case_number(settings, key_of(name, "spring").text);
    boundary->dashpot = ms_case_number(settings, key_of(name, "dashpot").text);
  }
  if (boundary->support != MS_SUPPORT_FREE)
    ms_case_numbers(settings, key_of(name, "displacement").text, 3, boundary->displacement.at);
  if (boundary->spring > 0 || boundary->dashpot > 0)
    boundary->only_normal = ms_case_is(settings, key_of(name, "directions").text, "normal");
  if (boundary->pressure == 0 && ms_vec3_norm(boundary->traction) == 0 &&
      ms_vec3_norm(boundary->displacement) == 0)
    return MS_OK;
  MS_TRY(ms_setup_formula(simulation, key_of(name, "course").text, MS_FORMULA_COURSE,
                          &boundary->course));
  if (!boundary->course.evaluate)
    boundary->ramp = ms_case_number(settings, key_of(name, "ramp").text);
  return MS_OK;
}

/* A support bears some loads itself, and a sliding one prescribes no motion along its surface. */
static void note_idle_loads(const ms_simulation *simulation, const ms_mesh *mesh, const char *name,
                            const ms_boundary *boundary)
{
  const double distance = ms_vec3_norm(boundary->displacement);
  if (boundary->support != MS_SUPPORT_FREE && boundary->pressure != 0)
    ms_notify(simulation->observer,
              "The boundary '%s' is held along its normal, so the support bears its pressure. Set "
              "its type to free, for the tissue to feel it.",
              name);
  if (boundary->support != MS_SUPPORT_SLIDING || distance == 0)
    return;
  const ms_vec3 normal = ms_vec3_unit(ms_surface_measure(&boundary->surface, mesh->nodes).normal);
  const double along = ms_vec3_norm(ms_vec3_cross(boundary->displacement, normal));
  if (along > 0.05 * distance)
    ms_notify(simulation->observer,
              "The boundary '%s' slides, so the %.3g mm of its displacement that lie along it are "
              "passed over. With 'type = fixed' it takes all.",
              name, along);
}

static ms_status read_boundary(ms_simulation *simulation, const ms_mesh *mesh, const char *name,
                               ms_boundary *boundary)
{
  ms_case *settings = simulation->settings;
  const ms_key_name where = key_of(name, "surface"), type = key_of(name, "type");
  const char *names = ms_case_text(settings, where.text), *blamed = names ? where.text : type.text;
  MS_TRY(ms_case_blame(settings, blamed,
                       ms_geometry_surface(simulation->pool, simulation->geometry, mesh,
                                           names ? names : name, &boundary->surface)));
  if (!boundary->surface.exists)
    return ms_case_fail(settings, blamed, "the boundary's surface is absent");
  if (ms_case_is(settings, type.text, "fixed"))
    boundary->support = MS_SUPPORT_FIXED;
  else if (ms_case_is(settings, type.text, "sliding"))
    boundary->support = MS_SUPPORT_SLIDING;
  /* A heart's base is seldom flat. A cut faces one way, and valve rings do not. */
  const bool is_base = ms_text_equal(names ? names : name, "base");
  if (is_base && simulation->geometry->anatomy.has_rings)
    boundary->axis = simulation->geometry->anatomy.up;
  if (boundary->support == MS_SUPPORT_SLIDING && !is_base &&
      ms_vec3_norm(ms_surface_measure(&boundary->surface, mesh->nodes).normal) < 0.98)
    return ms_case_fail(settings, type.text,
                        "a sliding surface, other than 'base', must be flat; give each flat side a "
                        "boundary of its own");
  MS_TRY(read_loads(simulation, name, boundary));
  note_idle_loads(simulation, mesh, name, boundary);
  return MS_OK;
}

ms_status ms_setup_boundaries(ms_simulation *simulation, ms_mech_model *model)
{
  const char **names;
  ms_boundary *boundaries;
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "boundary.", false, &names,
                       &model->boundary_count));
  MS_NEW(simulation->pool, boundaries, model->boundary_count);
  model->boundaries = boundaries;
  for (int b = 0; b < model->boundary_count; b++)
    MS_TRY(read_boundary(simulation, model->mesh, names[b], &boundaries[b]));
  return check_supports(simulation->settings, model, names);
}
