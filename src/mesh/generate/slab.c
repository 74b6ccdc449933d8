#include "mesh/generate/blocks.h"

enum { SIDES = 6 };

typedef struct {
  const ms_slab_shape *shape;
  int tissue[3], bath[3]; /* the cells along each axis: in the tissue, and on each side of it */
} layout;

static ms_vec3 place(const void *context, ms_vec3 grid)
{
  const layout *l = context;
  ms_vec3 x = {0};
  for (int d = 0; d < l->shape->dimension; d++) {
    const double cells = round(2 * grid.at[d] * (l->tissue[d] + 2 * l->bath[d])) / 2 - l->bath[d];
    const double inside = fmin(fmax(cells, 0), l->tissue[d]);
    x.at[d] = inside / l->tissue[d] * l->shape->size.at[d] +
              (l->bath[d] ? (cells - inside) / l->bath[d] * l->shape->bath.at[d] : 0);
  }
  return x;
}

/* Marks the element as bath, or else tags those of its faces that are the tissue's sides. */
static ms_status classify(ms_pool *pool, const ms_slab_shape *shape, ms_draft_cell *cell,
                          ms_mesh_draft *draft)
{
  const ms_element *kind = draft->element;
  const int far = ms_element_node_at(kind, ms_vec3_scale(2, ms_element_centre(kind)));
  const ms_vec3 low = draft->nodes.items[cell->nodes[0]],
                high = draft->nodes.items[cell->nodes[far]];
  cell->tag = MS_REGION_TISSUE;
  for (int d = 0; d < shape->dimension; d++)
    if (low.at[d] < 0 || high.at[d] > shape->size.at[d])
      cell->tag = MS_REGION_BATH;
  if (cell->tag == MS_REGION_BATH)
    return MS_OK;
  for (int f = 0; f < kind->face_count; f++)
    if (f % 2 ? high.at[f / 2] == shape->size.at[f / 2] : low.at[f / 2] == 0)
      MS_TRY(ms_block_tag_face(pool, cell, f, f + 1, draft));
  return MS_OK;
}

ms_status ms_generate_slab(ms_pool *pool, const ms_slab_shape *shape, const ms_mesh_style *style,
                           ms_mesh_draft *draft)
{
  static const char *const names[2 * SIDES] = {"xmin",      "xmax",      "ymin",      "ymax",
                                               "zmin",      "zmax",      "bath_xmin", "bath_xmax",
                                               "bath_ymin", "bath_ymax", "bath_zmin", "bath_zmax"};
  const ms_element *const kinds[] = {&ms_line, &ms_quadrilateral, &ms_hexahedron},
                          *kind = kinds[shape->dimension - 1];
  layout l = {.shape = shape};
  ms_grid_block block = {.map = place, .context = &l};
  bool has_bath = false;
  double tissue = 1, all = 1;
  *draft =
      (ms_mesh_draft){.element = style->order == 2 ? kind->quadratic : kind, .is_lattice = true};
  for (int d = 0; d < shape->dimension; d++) {
    l.tissue[d] = ms_block_cells(shape->size.at[d], style->spacing.at[d], 1);
    l.bath[d] = ms_block_cells(shape->bath.at[d], style->spacing.at[d], shape->bath.at[d] > 0);
    block.cells[d] = l.tissue[d] + 2 * l.bath[d];
    has_bath |= l.bath[d] > 0;
    tissue *= l.tissue[d];
    all *= block.cells[d];
  }
  MS_TRY(ms_block_admit(style, draft->element, tissue, all - tissue));
  if (has_bath)
    for (int f = 0; f < SIDES; f++)
      block.tags[f / 2][f % 2] = SIDES + f + 1;
  for (int i = 0; i < MS_COUNT(names); i++)
    MS_APPEND(pool, draft->names, (ms_mesh_tag){i + 1, names[i]});
  MS_APPEND(pool, draft->region_names, (ms_mesh_tag){MS_REGION_BATH, "bath"});
  MS_TRY(ms_block_add(pool, &block, draft));
  for (int e = 0; e < draft->elements.count; e++)
    MS_TRY(classify(pool, shape, &draft->elements.items[e], draft));
  return style->simplices ? ms_block_cut_into_simplices(pool, draft) : MS_OK;
}
