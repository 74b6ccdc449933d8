/* The quantities that a run reports, read from its state. */
#ifndef MS_SIMULATION_RECORD_SAMPLE_H
#define MS_SIMULATION_RECORD_SAMPLE_H

#include "simulation/simulation.h"

enum { MS_MAX_NODAL_FIELDS = 8 };

/* One value at each cell, or at each node of the finest mesh. */
typedef struct {
  const char *name;
  const double *values;
} ms_nodal_field;

typedef struct {
  const ms_simulation *simulation;
  double *stretch, *tension; /* at the nodes */
  MS_LIST(const char *) columns;
} ms_sampler;

ms_status ms_sampler_create(ms_pool *pool, const ms_simulation *simulation, ms_sampler *sampler);
/* A value for each column. */
void ms_sampler_row(const ms_sampler *sampler, double *row);
/* Those that change with time, valid until the next call. Returns their number. */
int ms_sampler_fields(const ms_sampler *sampler, ms_nodal_field *fields);

double ms_probe_value(const ms_simulation *simulation, const ms_probe *probe, const double *nodal);
/* Where the probe's point of the tissue has moved to. */
ms_vec3 ms_probe_position(const ms_simulation *simulation, const ms_probe *probe);

#endif
