/* The fields that a run records, read from its state and brought to the nodes. */
#ifndef MS_RECORD_SAMPLE_H
#define MS_RECORD_SAMPLE_H

#include "record/field.h"

/* One field of a run. A single cell counts as one node. */
typedef struct {
  const ms_output_field *record;
  const char *name;
  const ms_observable *variable;     /* by group of cells, if it is one of output.variables */
  const double *at_place, *at_nodes; /* these may be the state's own arrays */
  double *computed, *averaged;       /* the room behind those two; NULL where none is needed */
} ms_sampled_field;

/* One number at each node, for the probes and the report: a scalar field, or a component. */
typedef struct {
  ms_quantity quantity;
  const double *values;
  int stride;
  bool is_requested; /* by output.fields */
} ms_component;

typedef MS_LIST(const char *) ms_column_names;

typedef struct {
  const ms_simulation *simulation;
  size_t node_count, point_count;
  MS_LIST(ms_sampled_field) fields;
  MS_LIST(ms_component) components;       /* of all fields but the mapped ones */
  const double *displacement;             /* at the nodes; NULL without mechanics */
  ms_material_point *points;              /* NULL unless a field needs them */
  ms_column_names columns, usual_columns; /* of the traces: with output.fields, and without */
} ms_sampler;

/* Refuses output.fields unless the case can have them. */
ms_status ms_sampler_create(ms_pool *pool, const ms_simulation *simulation, ms_sampler *sampler);
typedef enum { MS_REFRESH_COLUMNS, MS_REFRESH_ALL } ms_refresh;
/* Brings the fields up to date: as far as the columns need, or all of them. */
ms_status ms_sampler_refresh(ms_sampler *sampler, ms_refresh extent);

/* A field's value at a probe, from all ranks; NaN in the bath, or if `nodal` is NULL. */
double ms_probe_value(const ms_simulation *simulation, const ms_probe *probe, const double *nodal);
/* This rank's part of that value, for nodal values that lie `stride` apart. */
double ms_probe_share(const ms_mesh *mesh, const ms_probe *probe, int stride, const double *nodal);
/* This rank's part of where the probe's point of the tissue has moved to. */
ms_vec3 ms_probe_position_share(const ms_simulation *simulation, const ms_probe *probe);

#endif
