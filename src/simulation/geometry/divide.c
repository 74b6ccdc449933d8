/* The coarse meshes shared out among the ranks. Every rank keeps them entire too, for what is found
 * once for the whole heart: its axes, its fibre rule and where a point lies. */
#include "base/notice.h"
#include "mesh/partition/partition.h"
#include "simulation/geometry/geometry.h"

/* The tissue's elements come first in the whole, and the bath's are divided apart from them, so
 * that each rank gets its share of both. */
static ms_status divide_cells(ms_pool *pool, ms_ranks *ranks, ms_mesh *tissue, ms_mesh *whole)
{
  MS_SCRATCH(scratch);
  const int count = tissue->element_count;
  int *owners;
  MS_NEW(&scratch, owners, whole ? whole->element_count : count);
  MS_TRY(ms_mesh_partition(tissue, 0, count, ranks, owners));
  MS_TRY(ms_mesh_take_part(pool, tissue, owners, ranks, tissue));
  if (!whole)
    return MS_OK;
  MS_TRY(ms_mesh_partition(whole, count, whole->element_count - count, ranks, owners));
  return ms_mesh_take_part(pool, whole, owners, ranks, whole);
}

ms_status ms_geometry_divide(ms_pool *pool, ms_ranks *ranks, const ms_observer *observer,
                             ms_geometry *geometry, ms_coarse_cells *cells)
{
  const int elements = (int)fmin(cells->tissue.element_count, geometry->mesh.element_count);
  geometry->entire_fibres = geometry->fibres;
  if (elements < ms_ranks_count(ranks))
    ms_notify(observer, "The coarse mesh has %d elements, which leaves %d of the %d ranks empty.",
              elements, ranks->count - elements, ranks->count);
  MS_TRY(ms_ranks_narrow(ranks, elements));
  if (ms_ranks_count(ranks) == 1)
    return MS_OK;
  MS_TRY(divide_cells(pool, ranks, &cells->tissue, cells->whole.element ? &cells->whole : NULL));
  if (geometry->locator)
    MS_TRY(divide_cells(pool, ranks, &geometry->mesh, NULL));
  else
    geometry->mesh = cells->tissue;
  return ms_fibres_take_part(pool, &geometry->entire_fibres, &geometry->mesh, &geometry->fibres);
}
