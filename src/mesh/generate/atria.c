/* Atria and a cushion, extruded from the faces of two ventricles. The base's two rings rise and
 * narrow, each to the opening of a vein, and the septum goes on between them. */
#include "mesh/generate/blocks.h"

static const double vein_size = 0.4;    /* of the base's size */
static const double cushion_size = 0.5; /* of the left cavity's radius */

typedef struct extrusion {
  const ms_ventricle_shape *shape;
  /* The position of the node that starts at `foot`, at a fraction of the whole height. */
  ms_vec3 (*place)(const struct extrusion *g, ms_vec3 foot, double fraction);
  int layers, region, end_tag;
  int side_tags[3]; /* beside the left cavity, the right one and the outside */
} extrusion;

static ms_vec3 place_atria(const extrusion *g, ms_vec3 foot, double fraction)
{
  const ms_ventricle_shape *shape = g->shape;
  const double size = vein_size + (1 - vein_size) * (1 + cos(M_PI * pow(fraction, 1.3))) / 2,
               middle = shape->radius + shape->wall / 2; /* of the septum */
  return (ms_vec3){{middle / 2 + size * (foot.at[0] - middle / 2), size * foot.at[1],
                    foot.at[2] + fraction * shape->atrial_height}};
}

static ms_vec3 place_cushion(const extrusion *g, ms_vec3 foot, double fraction)
{
  const double floor = -(g->shape->length + g->shape->apex_wall + g->shape->cushion_height);
  foot.at[2] += fraction * (floor - foot.at[2]);
  return foot;
}

static bool is_extruded(const extrusion *g, const ms_mesh_draft *draft, const ms_draft_cell *face)
{
  ms_vec3 centre = {0};
  if (g->region == MS_REGION_ATRIA)
    return face->tag == MS_SURFACE_BASE;
  for (int a = 0; a < 4; a++)
    centre = ms_vec3_add(centre, 0.25, draft->nodes.items[face->nodes[a]]);
  /* The right ventricle stands on the other side of the apex. */
  return face->tag == MS_SURFACE_EPI && centre.at[0] < 1e-6 &&
         centre.at[2] < -g->shape->length / 2 &&
         hypot(centre.at[0], centre.at[1]) < cushion_size * g->shape->radius;
}

/* `sides` has a bit for each of the three surfaces that a node is on. `columns` has the first of
 * the nodes above each, or 0. ms_mesh_finish drops the faces that end up inside the mesh. */
static ms_status extrude_face(ms_pool *pool, const extrusion *g, ms_draft_cell face,
                              const int *sides, int *columns, ms_mesh_draft *draft)
{
  for (int a = 0; a < 4; a++) {
    const int foot = face.nodes[a];
    if (columns[foot])
      continue;
    columns[foot] = draft->nodes.count;
    for (int layer = 1; layer <= g->layers; layer++)
      MS_APPEND(pool, draft->nodes,
                g->place(g, draft->nodes.items[foot], (double)layer / g->layers));
  }
  for (int layer = 0; layer < g->layers; layer++) {
    ms_draft_cell cell = {.tag = g->region, .label = draft->elements.count + 1};
    const int *n = cell.nodes;
    for (int a = 0; a < 4; a++) {
      cell.nodes[a] = layer ? columns[face.nodes[a]] + layer - 1 : face.nodes[a];
      cell.nodes[4 + a] = columns[face.nodes[a]] + layer;
    }
    MS_APPEND(pool, draft->elements, cell);
    for (int a = 0; a < 4; a++) {
      const int b = (a + 1) % 4, shared = sides[face.nodes[a]] & sides[face.nodes[b]];
      for (int s = 0; s < 3; s++)
        if (shared >> s & 1 && g->side_tags[s])
          MS_APPEND(
              pool, draft->faces,
              (ms_draft_cell){.nodes = {n[a], n[b], n[4 + b], n[4 + a]}, .tag = g->side_tags[s]});
    }
    if (layer + 1 == g->layers)
      MS_APPEND(pool, draft->faces,
                (ms_draft_cell){.nodes = {n[4], n[5], n[6], n[7]}, .tag = g->end_tag});
  }
  return MS_OK;
}

static ms_status extrude(ms_pool *pool, const extrusion *g, ms_mesh_draft *draft)
{
  MS_SCRATCH(scratch);
  const int faces = draft->faces.count, elements = draft->elements.count;
  int *sides, *columns;
  MS_NEW(&scratch, sides, draft->nodes.count);
  MS_NEW(&scratch, columns, draft->nodes.count);
  for (int f = 0; f < faces; f++) {
    const ms_draft_cell *face = &draft->faces.items[f];
    for (int a = 0; a < 4; a++)
      sides[face->nodes[a]] |= (face->tag == MS_SURFACE_LV) | (face->tag == MS_SURFACE_RV) << 1 |
                               (face->tag == MS_SURFACE_EPI) << 2;
  }
  for (int f = 0; f < faces; f++)
    if (is_extruded(g, draft, &draft->faces.items[f]))
      MS_TRY(extrude_face(pool, g, draft->faces.items[f], sides, columns, draft));
  if (draft->elements.count > elements)
    return MS_OK;
  return ms_fail(MS_ERROR_INPUT, "no face is near enough to the apex to bear the cushion; "
                                 "make mesh.spacing smaller");
}

ms_status ms_atria_add(ms_pool *pool, const ms_ventricle_shape *shape, double spacing,
                       ms_mesh_draft *draft)
{
  static const ms_mesh_tag regions[] = {{MS_REGION_TISSUE, "ventricles"},
                                        {MS_REGION_ATRIA, "atria"},
                                        {MS_REGION_CUSHION, "cushion"}},
                           surfaces[] = {{MS_SURFACE_VEINS, "veins"},
                                         {MS_SURFACE_LA, "la"},
                                         {MS_SURFACE_RA, "ra"},
                                         {MS_SURFACE_ATRIAL_EPI, "atrial_epi"},
                                         {MS_SURFACE_SUPPORT, "support"}};
  const extrusion atria = {shape,
                           place_atria,
                           ms_block_cells(shape->atrial_height, spacing, 4),
                           MS_REGION_ATRIA,
                           MS_SURFACE_VEINS,
                           {MS_SURFACE_LA, MS_SURFACE_RA, MS_SURFACE_ATRIAL_EPI}},
                  cushion = {shape,
                             place_cushion,
                             ms_block_cells(shape->cushion_height, spacing, 2),
                             MS_REGION_CUSHION,
                             MS_SURFACE_SUPPORT,
                             {0}};
  for (int i = 0; i < MS_COUNT(regions); i++)
    MS_APPEND(pool, draft->region_names, regions[i]);
  for (int i = 0; i < MS_COUNT(surfaces); i++)
    MS_APPEND(pool, draft->names, surfaces[i]);
  for (int e = 0; e < draft->elements.count; e++)
    draft->elements.items[e].tag = MS_REGION_TISSUE;
  MS_TRY(extrude(pool, &atria, draft));
  return extrude(pool, &cushion, draft);
}
