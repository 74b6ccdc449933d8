/* Ventricles in hexahedra, with no collapsed element at the apex.
 *
 * A panel of wall is a disc or a half disc: a square core, and a ring from the core to the rim. One
 * ventricle is a disc about the apex. Two ventricles are laid out about the x axis instead: a half
 * disc for the septum, one for the lateral wall, and U-shaped bands between them. The right free
 * wall is a third half disc, whose rim stands on the band next to the septum. */
#include "mesh/generate/blocks.h"

static const double core_size = 0.5;    /* of the disc's radius */
static const double septum_angle = 1.2; /* from the x axis to the septum's rim, in radians */

typedef struct panel {
  const ms_ventricle_shape *shape;
  /* Takes a point (a, b) of the unit disc, and a depth from 0 inside to 1 outside. */
  ms_vec3 (*place)(const struct panel *panel, double a, double b, double depth);
  double from, to;     /* angles from the x axis */
  bool whole;          /* a disc; otherwise the half with b >= 0 */
  int quarter;         /* cells along an eighth of the rim */
  double core, growth; /* the core's size; the ring's last cells over its first, in width */
  int rings, layers;
  int inner_tag, outer_tag;
} panel;

ms_vec3 ms_ventricle_point(const ms_ventricle_shape *shape, double u, double azimuth, double depth)
{
  const double radius = (shape->radius + depth * shape->wall) * sin(u),
               length = shape->length + depth * shape->apex_wall;
  return (ms_vec3){{radius * cos(azimuth), radius * sin(azimuth), -length * cos(u)}};
}

/* Takes a direction in the lower half space to the left wall. */
static ms_vec3 left_wall(const ms_ventricle_shape *shape, ms_vec3 direction, double depth)
{
  const double radius = shape->radius + depth * shape->wall,
               length = shape->length + depth * shape->apex_wall;
  const double across = hypot(direction.at[0], direction.at[1]);
  const double t = atan2(across, -direction.at[2]) / M_PI_2;
  /* Equal steps in t are nearly equal lengths from apex to base. */
  const double evening = (length - radius) / (length + radius);
  const double u = t * (1 + evening * (1 - t)) * ms_ventricle_base_angle(shape, depth);
  const double scale = across > 0 ? radius * sin(u) / across : 0;
  return (ms_vec3){{scale * direction.at[0], scale * direction.at[1], -length * cos(u)}};
}

/* The unit vector at `angle` from the x axis, on the side that (a, b) points to. */
static ms_vec3 about_x(double angle, double a, double b)
{
  const double rho = hypot(a, b), scale = rho > 0 ? sin(angle) / rho : 0;
  return (ms_vec3){{cos(angle), scale * a, -scale * b}};
}

static ms_vec3 place_about_apex(const panel *s, double a, double b, double depth)
{
  const ms_vec3 turned = about_x(M_PI_2 * hypot(a, b), a, b);
  return left_wall(s->shape, (ms_vec3){{turned.at[1], -turned.at[2], -turned.at[0]}}, depth);
}

static ms_vec3 place_about_x(const panel *s, double a, double b, double depth)
{
  return left_wall(s->shape, about_x(s->from + (s->to - s->from) * hypot(a, b), a, b), depth);
}

static ms_vec3 place_right_wall(const panel *s, double a, double b, double depth)
{
  const ms_ventricle_shape *shape = s->shape;
  const double rho = hypot(a, b),
               flattening = (shape->radius + shape->wall) / (shape->length + shape->apex_wall);
  const ms_vec3 direction = about_x(rho * (s->from + depth * (s->to - s->from)), a, b);
  /* Near the normal of the left wall, and level at the base. */
  const ms_vec3 outward =
      ms_vec3_unit((ms_vec3){{direction.at[0], direction.at[1], flattening * direction.at[2]}});
  const double height = (shape->rv_depth + depth * shape->rv_wall) * (1 - rho * rho * rho);
  return ms_vec3_add(left_wall(shape, direction, 1), height, outward);
}

/* The core's sides bulge, which opens the corners where three blocks meet. */
static void core_point(const panel *s, double p, double q, double *a, double *b)
{
  *a = s->core * p * (1 - 0.14 * q * q);
  *b = s->core * q * (1 - 0.14 * p * p);
}

static ms_vec3 map_core(const void *context, ms_vec3 grid)
{
  const panel *s = context;
  double a, b;
  core_point(s, 2 * grid.at[0] - 1, s->whole ? 2 * grid.at[1] - 1 : grid.at[1], &a, &b);
  return s->place(s, a, b, grid.at[2]);
}

/* The ring blends from the core's border, at (p, q) on the unit square, to the disc's rim. */
static ms_vec3 map_ring(const void *context, ms_vec3 grid)
{
  const panel *s = context;
  const double eighths = grid.at[0] * (s->whole ? 8 : 4), angle = eighths * M_PI_4;
  const double t = s->growth > 1 ? (pow(s->growth, grid.at[1]) - 1) / (s->growth - 1) : grid.at[1];
  const double p = fmax(-1, fmin(1, fabs(eighths - 4) - 2));
  const double q = fmax(-1, fmin(1, eighths < 6 ? 2 - fabs(eighths - 2) : eighths - 8));
  double a, b;
  core_point(s, p, q, &a, &b);
  return s->place(s, (1 - t) * a + t * cos(angle), (1 - t) * b + t * sin(angle), grid.at[2]);
}

static ms_vec3 map_band(const void *context, ms_vec3 grid)
{
  const panel *s = context;
  const double angle = s->from + (s->to - s->from) * grid.at[1];
  return left_wall(s->shape, about_x(angle, cos(M_PI * grid.at[0]), sin(M_PI * grid.at[0])),
                   grid.at[2]);
}

static double ring_cells(const panel *s)
{
  return (s->whole ? 8.0 : 4.0) * s->quarter * s->rings * s->layers;
}

static double disc_cells(const panel *s)
{
  return (s->whole ? 4.0 : 2.0) * s->quarter * s->quarter * s->layers + ring_cells(s);
}

static ms_status add_ring(ms_pool *pool, const panel *s, ms_vec3 (*map)(const void *, ms_vec3),
                          ms_mesh_draft *draft)
{
  const ms_grid_block ring = {{s->quarter * (s->whole ? 8 : 4), s->rings, s->layers},
                              map,
                              s,
                              {{MS_SURFACE_BASE, MS_SURFACE_BASE},
                               {0, s->whole ? MS_SURFACE_BASE : 0},
                               {s->inner_tag, s->outer_tag}}};
  return ms_block_add(pool, &ring, draft);
}

static ms_status add_disc(ms_pool *pool, const panel *s, ms_mesh_draft *draft)
{
  const ms_grid_block core = {{2 * s->quarter, s->quarter * (s->whole ? 2 : 1), s->layers},
                              map_core,
                              s,
                              {{0, 0}, {MS_SURFACE_BASE, 0}, {s->inner_tag, s->outer_tag}}};
  MS_TRY(ms_block_add(pool, &core, draft));
  return add_ring(pool, s, map_ring, draft);
}

static ms_status finish(ms_pool *pool, const ms_ventricle_shape *shape, const ms_mesh_style *style,
                        ms_mesh_draft *draft)
{
  static const ms_mesh_tag names[] = {{MS_SURFACE_BASE, "base"},
                                      {MS_SURFACE_RV, "rv"},
                                      {MS_SURFACE_LV, "lv"},
                                      {MS_SURFACE_EPI, "epi"},
                                      {MS_SURFACE_APEX, "apex"}};
  for (int i = 0; i < MS_COUNT(names); i++)
    MS_APPEND(pool, draft->names, names[i]);
  MS_TRY(ms_block_weld(draft));
  if (shape->atrial_height > 0)
    MS_TRY(ms_atria_add(pool, shape, style->spacing.at[1], draft));
  for (int n = 0; n < draft->nodes.count; n++) {
    const ms_vec3 upright = draft->nodes.items[n];
    for (int d = 0; d < 3; d++)
      draft->nodes.items[n].at[(d + shape->axis + 1) % 3] = upright.at[d];
  }
  return style->simplices ? ms_block_cut_into_simplices(pool, draft) : MS_OK;
}

static ms_status start(const ms_ventricle_shape *shape, const ms_mesh_style *style, panel *s,
                       ms_mesh_draft *draft)
{
  if (fabs(shape->base_height) >= shape->length ||
      fabs(shape->base_height + shape->base_rise) >= shape->length + shape->apex_wall)
    return ms_fail(MS_ERROR_INPUT, "mesh.base_height must be smaller in size than mesh.length");
  *draft = (ms_mesh_draft){.element = style->order == 2 ? &ms_hexahedron27 : &ms_hexahedron};
  *s = (panel){.shape = shape,
               .core = core_size,
               .growth = 1,
               .layers = ms_block_cells(shape->wall, style->spacing.at[2], 2 / style->order),
               .inner_tag = MS_SURFACE_LV,
               .outer_tag = MS_SURFACE_EPI};
  return MS_OK;
}

/* The length from apex to base in the middle of the wall, roughly. */
static double meridian(const ms_ventricle_shape *shape)
{
  return M_PI_2 * hypot(shape->radius + shape->wall / 2, shape->length + shape->apex_wall / 2) /
             M_SQRT2 +
         shape->base_height;
}

static ms_vec3 map_open_wall(const void *context, ms_vec3 grid)
{
  const ms_ventricle_shape *shape = ((const panel *)context)->shape;
  const double depth = grid.at[2],
               span = ms_ventricle_base_angle(shape, depth) - shape->apex_opening;
  return ms_ventricle_point(shape, shape->apex_opening + grid.at[1] * span, 2 * M_PI * grid.at[0],
                            depth);
}

static ms_status add_open_wall(ms_pool *pool, const panel *s, const ms_mesh_style *style,
                               ms_mesh_draft *draft)
{
  const ms_ventricle_shape *shape = s->shape;
  const double *spacing = style->spacing.at;
  const double left = 1 - shape->apex_opening / fmin(ms_ventricle_base_angle(shape, 0),
                                                     ms_ventricle_base_angle(shape, 1));
  if (left <= 0)
    return ms_fail(MS_ERROR_INPUT, "mesh.apex_opening reaches the base");
  const ms_grid_block wall = {
      {ms_block_cells(2 * M_PI * (shape->radius + shape->wall / 2), spacing[0], 8),
       ms_block_cells(left * meridian(shape), spacing[1], 2), s->layers},
      map_open_wall,
      s,
      {{0, 0}, {MS_SURFACE_APEX, MS_SURFACE_BASE}, {MS_SURFACE_LV, MS_SURFACE_EPI}}};
  MS_TRY(ms_block_admit(style, draft->element,
                        (double)wall.cells[0] * wall.cells[1] * wall.cells[2], 0));
  return ms_block_add(pool, &wall, draft);
}

ms_status ms_generate_ellipsoid(ms_pool *pool, const ms_ventricle_shape *shape,
                                const ms_mesh_style *style, ms_mesh_draft *draft)
{
  const double along = style->spacing.at[1],
               apex = shape->apex_spacing > 0 ? shape->apex_spacing : along;
  panel wall = {.shape = shape};
  MS_TRY(start(shape, style, &wall, draft));
  if (shape->irregular) {
    MS_TRY(ms_rings_add(pool, shape, style, draft));
    return finish(pool, shape, &(ms_mesh_style){0}, draft);
  }
  if (shape->apex_opening > 0) {
    MS_TRY(add_open_wall(pool, &wall, style, draft));
    return finish(pool, shape, style, draft);
  }
  wall.place = place_about_apex;
  wall.whole = true;
  wall.quarter = ms_block_cells(M_PI_4 * (shape->radius + shape->wall / 2), style->spacing.at[0],
                                2 / style->order);
  wall.core = fmin(core_size, wall.quarter * apex / meridian(shape));
  wall.growth = along / apex;
  wall.rings = ms_block_cells((1 - wall.core) * meridian(shape),
                              apex < along ? (along - apex) / log(wall.growth) : along, 2);
  MS_TRY(ms_block_admit(style, draft->element, disc_cells(&wall), 0));
  MS_TRY(add_disc(pool, &wall, draft));
  return finish(pool, shape, style, draft);
}

ms_status ms_generate_biventricle(ms_pool *pool, const ms_ventricle_shape *shape,
                                  const ms_mesh_style *style, ms_mesh_draft *draft)
{
  const double *spacing = style->spacing.at;
  const double outer = shape->radius + shape->wall;
  /* The free wall meets the left wall at about 45 degrees. */
  const double junction_end = septum_angle + M_SQRT2 * shape->rv_wall / outer;
  if (junction_end > 0.6 * M_PI)
    return ms_fail(MS_ERROR_INPUT, "mesh.rv_wall is too thick for a left ventricle of this radius");
  panel septum = {0};
  MS_TRY(start(shape, style, &septum, draft));
  septum.place = place_about_x;
  septum.quarter = ms_block_cells(0.4 * meridian(shape), spacing[1], 2);
  septum.rings = ms_block_cells(0.3 * meridian(shape), spacing[0], 2);
  panel junction = septum, band = septum, lateral = septum, right = septum;
  septum.to = junction.from = right.from = septum_angle;
  septum.outer_tag = right.inner_tag = MS_SURFACE_RV;
  junction.to = band.from = right.to = junction_end;
  junction.rings = right.layers = ms_block_cells(shape->rv_wall, spacing[2], 2 / style->order);
  band.to = lateral.to = fmax(M_PI - septum_angle, junction_end + 0.2);
  band.rings = ms_block_cells((band.to - band.from) * outer, spacing[0], 1);
  lateral.from = M_PI;
  right.place = place_right_wall;
  MS_TRY(ms_block_admit(style, draft->element,
                        disc_cells(&septum) + ring_cells(&junction) + ring_cells(&band) +
                            disc_cells(&lateral) + disc_cells(&right),
                        0));
  MS_TRY(add_disc(pool, &septum, draft));
  MS_TRY(add_ring(pool, &junction, map_band, draft));
  MS_TRY(add_ring(pool, &band, map_band, draft));
  MS_TRY(add_disc(pool, &lateral, draft));
  MS_TRY(add_disc(pool, &right, draft));
  return finish(pool, shape, style, draft);
}
