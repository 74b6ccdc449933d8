/* Whether a mesh's size suits its unit, and its surfaces a heart. */
#include "base/notice.h"
#include "setup/geometry/geometry.h"

/* Diameters in mm: from a mouse's heart to a horse's; and from a rabbit's to a large human's. */
static const double smallest_heart = 2, largest_heart = 500, small_heart = 25, large_heart = 250;
static const double smallest_tissue = 0.2, largest_tissue = 1000;
/* The tissue's volume over the cavities' is 0.5 in a dilated ventricle, and 0.2 in an atrium. */
static const double thinnest_wall = 0.3;
static const double least_lining = 0.12; /* the endocardia's area over the epicardium's */

typedef struct {
  const char *name;
  double size; /* mm */
} unit;

/* The unit that brings the mesh nearest to a human heart's size. */
static unit likeliest_unit(double raw_diameter)
{
  static const unit units[] = {{"mm", 1}, {"m", 1000}, {"um", 1e-3}, {"cm", 10}};
  static const double human = 100;
  unit best = units[0];
  for (int u = 1; u < MS_COUNT(units); u++)
    if (fabs(log(raw_diameter * units[u].size / human)) <
        fabs(log(raw_diameter * best.size / human)))
      best = units[u];
  return best;
}

ms_status ms_geometry_check_unit(const ms_case *settings, const ms_observer *observer,
                                 const ms_mesh_source *source, ms_geometry *geometry)
{
  const double size = ms_mesh_measure(&source->mesh).diameter, raw = size / source->scale;
  const unit likely = likeliest_unit(raw);
  const bool is_heart = ms_geometry_has_cavity(geometry),
             is_guessed = !ms_case_given(settings, "mesh.unit") && source->file.stated_unit == 0;
  geometry->findings.unit = source->scale;
  geometry->findings.unit_is_guessed = is_guessed;
  geometry->findings.diameter = size;
  if (is_heart && (size < smallest_heart || size > largest_heart))
    return ms_case_fail(settings, "mesh.unit",
                        "this heart would be %.3g mm across; with mesh.unit = %s it is %.3g mm",
                        size, likely.name, raw * likely.size);
  if (!is_guessed)
    return MS_OK;
  if (is_heart && (size < small_heart || size > large_heart) && likely.size != source->scale)
    ms_notify(observer,
              "The mesh's unit is not given, and as it is taken this heart is %.3g mm across; with "
              "mesh.unit = %s it is %.3g mm. Set that key.",
              size, likely.name, raw * likely.size);
  else if (size < smallest_tissue || size > largest_tissue)
    ms_notify(observer,
              "The mesh's unit is not given, and as it is taken the tissue is %.3g mm across. Set "
              "mesh.unit.",
              size);
  return MS_OK;
}

static void note_swapped_ventricles(const ms_observer *observer, const ms_geometry *geometry)
{
  const ms_vec3 *nodes = geometry->mesh.nodes;
  if (geometry->tags[MS_ROLE_LV] && geometry->tags[MS_ROLE_RV] &&
      ms_cavity_roundness(&geometry->cavities[MS_ROLE_RV], nodes) >
          1.1 * ms_cavity_roundness(&geometry->cavities[MS_ROLE_LV], nodes))
    ms_notify(observer,
              "The rv is rounder than the lv, though a right ventricle is a crescent. Are "
              "surfaces.lv and surfaces.rv swapped?");
}

void ms_geometry_note_shape(const ms_observer *observer, const ms_geometry *geometry)
{
  const ms_vec3 *nodes = geometry->mesh.nodes;
  const double tissue = ms_mesh_measure(&geometry->mesh).volume,
               outside = geometry->findings.surfaces[MS_ROLE_EPI].area;
  double volume = 0, lining = 0;
  for (ms_role role = MS_ROLE_LV; role <= MS_ROLE_RV; role++) {
    if (!geometry->tags[role])
      continue;
    const int openings = ms_cavity_openings(&geometry->cavities[role], nodes);
    volume += ms_cavity_volume(&geometry->cavities[role], nodes, NULL);
    lining += geometry->findings.surfaces[role].area;
    if (openings > MS_MOST_OPENINGS)
      ms_notify(observer,
                "The %s has %d openings, and a ventricle has one or two. Is it an atrium, or does "
                "surfaces.%s miss a part? Each opening is closed by a lid.",
                ms_role_name(role), openings, ms_role_name(role));
  }
  if (tissue < thinnest_wall * volume)
    ms_notify(
        observer,
        "The wall has %.3g mL of tissue round %.3g mL of cavity, which is too thin for a left "
        "ventricle. Is it an atrium?",
        tissue / 1000, volume / 1000);
  if (lining < least_lining * outside)
    ms_notify(
        observer,
        "The endocardium has only %.2g %% of the epicardium's area, which is too little for a "
        "ventricle. Check surfaces.lv.",
        100 * lining / outside);
  note_swapped_ventricles(observer, geometry);
}
