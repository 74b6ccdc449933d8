/* Whether the fibres and sheets that a case gives make frames, and suit a heart's wall. */
#include "base/notice.h"
#include "setup/geometry/geometry.h"

enum { MOST_SAMPLES = 5000 };

static const double degree = M_PI / 180;
static const double least_sine = 0.02; /* between a fibre and its sheet */
/* The mean angle to the wall is under 15 degrees for real fibres, and 33 for random ones. */
static const double steepest_fibres = 24 * degree;

static bool are_parallel(ms_vec3 a, ms_vec3 b)
{
  return ms_vec3_norm(ms_vec3_cross(a, b)) < least_sine * ms_vec3_norm(a) * ms_vec3_norm(b);
}

/* A run's own case.ini, which states its format, spells out the defaults too. */
static bool has_default_sheet(const ms_case *settings, ms_vec3 sheet)
{
  return !ms_case_given(settings, "fibres.sheet") ||
         (ms_case_given(settings, "case.format") &&
          ms_vec3_distance(sheet, (ms_vec3){{0, 1, 0}}) == 0);
}

ms_status ms_geometry_set_uniform_frame(ms_case *settings, ms_geometry *geometry)
{
  ms_vec3 fibre, sheet;
  ms_case_numbers(settings, "fibres.direction", 3, fibre.at);
  ms_case_numbers(settings, "fibres.sheet", 3, sheet.at);
  MS_TRY(ms_case_blame(settings, "fibres.direction",
                       ms_fibres_uniform(fibre, sheet, &geometry->fibres)));
  if (ms_vec3_norm(sheet) == 0)
    return ms_case_fail(settings, "fibres.sheet", "a direction cannot be zero");
  if (!are_parallel(fibre, sheet))
    return MS_OK;
  if (!has_default_sheet(settings, sheet))
    return ms_case_fail(settings, "fibres.sheet",
                        "this lies along fibres.direction; give a direction across the fibre");
  geometry->findings.sheet_is_guessed = true;
  return MS_OK;
}

static ms_status check_parallel_sheets(const ms_case *settings, const ms_observer *observer,
                                       const ms_geometry *geometry)
{
  const ms_mesh *mesh = &geometry->mesh;
  const ms_directions *const *given = geometry->fibres.given;
  int samples = 0, parallel = 0;
  ms_vec3 first = {0};
  for (int e = 0; e < mesh->element_count; e += 1 + mesh->element_count / MOST_SAMPLES, samples++) {
    const ms_vec3 x = ms_mesh_element_centre(mesh, e);
    const ms_mat3 frame =
        ms_fibres_frame(&geometry->fibres, mesh, e, ms_element_centre(mesh->element));
    const ms_vec3 fibre = given[0] ? ms_directions_at(given[0], x) : ms_mat3_row(&frame, 0);
    if (are_parallel(fibre, ms_directions_at(given[1], x)) && parallel++ == 0)
      first = x;
  }
  const char *key =
      ms_case_given(settings, "fibres.sheet_file") ? "fibres.sheet_file" : "fibres.sheet_array";
  if (2 * parallel > samples)
    return ms_case_fail(settings, key,
                        "the file's sheets lie along the fibres in %.3g %% of the elements; give "
                        "directions across them",
                        100.0 * parallel / samples);
  if (parallel > 0)
    ms_notify(observer,
              "The file's sheets lie along the fibres in %.2g %% of the elements, as at (%.4g, "
              "%.4g, %.4g) mm. There the sheet's direction is arbitrary.",
              100.0 * parallel / samples, first.at[0], first.at[1], first.at[2]);
  return MS_OK;
}

/* The mean angle between a field and the epicardium, where the field has a value. */
static double angle_to_wall(const ms_geometry *geometry, const ms_directions *field)
{
  const ms_surface *wall = &geometry->anatomy.epi;
  double sum = 0, area = 0;
  for (int f = 0; f < wall->face_count; f += 1 + wall->face_count / MOST_SAMPLES) {
    const ms_surface_measures face = ms_surface_measure_face(wall, f, geometry->mesh.nodes);
    const ms_vec3 direction = ms_directions_at(field, face.centroid);
    if (ms_vec3_norm(direction) == 0)
      continue;
    sum += face.area * asin(fmin(fabs(ms_vec3_dot(direction, ms_vec3_unit(face.normal))), 1));
    area += face.area;
  }
  return sum / area;
}

/* The share of the boundary that faces the mesh's middle: none of a block, a third of a heart. */
static double inward_share(const ms_mesh *mesh)
{
  const ms_surface skin = {
      .face = mesh->element->face, .face_count = mesh->face_count, .faces = mesh->faces};
  const ms_surface_measures all = ms_surface_measure(&skin, mesh->nodes);
  double area = 0;
  for (int f = 0; f < skin.face_count; f++) {
    const ms_surface_measures face = ms_surface_measure_face(&skin, f, mesh->nodes);
    if (ms_vec3_dot(face.normal, ms_vec3_subtract(face.centroid, all.centroid)) < 0)
      area += face.area;
  }
  return area / all.area;
}

void ms_geometry_note_straight_fibres(const ms_case *settings, const ms_observer *observer,
                                      const ms_geometry *geometry)
{
  if (ms_case_given(settings, "fibres.model") || ms_case_given(settings, "fibres.direction") ||
      geometry->fibres.given[0] || ms_geometry_has_cavity(geometry) ||
      geometry->mesh.element->dimension < 3 || inward_share(&geometry->mesh) < 0.2)
    return;
  ms_notify(observer,
            "The mesh is hollow, but has no fibres and names no endocardium, so all fibres "
            "run along (1, 0, 0). Set fibres.model to bayer2012 for ventricles, or to "
            "uniform.");
}

ms_status ms_geometry_check_directions(const ms_case *settings, const ms_observer *observer,
                                       ms_geometry *geometry)
{
  const ms_directions *const *given = geometry->fibres.given;
  geometry->findings.sheet_angle = NAN;
  if (given[1])
    MS_TRY(check_parallel_sheets(settings, observer, geometry));
  if (!ms_geometry_has_cavity(geometry) || !geometry->tags[MS_ROLE_EPI])
    return MS_OK;
  if (given[1])
    geometry->findings.sheet_angle = 90 - angle_to_wall(geometry, given[1]) / degree;
  const double steepness = given[0] ? angle_to_wall(geometry, given[0]) : 0;
  if (given[0] && given[0]->is_uniform)
    ms_notify(observer, "The file's fibres all point one way, as a placeholder's do. "
                        "fibres.model = bayer2012, with no fibres.file, lays a heart's.");
  else if (steepness > steepest_fibres)
    ms_notify(
        observer,
        "The file's fibres leave the epicardium at %.0f degrees on average, but a heart's lie "
        "in the wall. Are they in another order or orientation than the mesh, or are they "
        "its sheets?",
        steepness / degree);
  if (given[1] && given[1]->is_uniform && given[0] && !given[0]->is_uniform)
    ms_notify(observer, "The file's sheets all point one way, as a placeholder's do.");
  return MS_OK;
}
