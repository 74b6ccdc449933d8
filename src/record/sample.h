/* The quantities that a run reports, read from its state. */
#ifndef MS_RECORD_SAMPLE_H
#define MS_RECORD_SAMPLE_H

#include "output/vtu.h"
#include "setup/simulation.h"

typedef struct {
  const ms_simulation *simulation;
  size_t node_count;
  double *calcium, *stretch, *tension, **variables; /* at the nodes */
  double *work;
  double *displacement; /* NULL without mechanics */
  /* At one cell, or at each node of the finest mesh. Probes have the first; the maps of times and
   * the displacement follow. */
  int field_count, probed_count;
  ms_field *fields;
  MS_LIST(const char *) columns;
} ms_sampler;

ms_status ms_sampler_create(ms_pool *pool, const ms_simulation *simulation, ms_sampler *sampler);
/* A value for each column. */
void ms_sampler_row(const ms_sampler *sampler, double *row);
/* Brings the fields up to date. */
ms_status ms_sampler_refresh(const ms_sampler *sampler);

double ms_probe_value(const ms_simulation *simulation, const ms_probe *probe, const double *nodal);
/* Where the probe's point of the tissue has moved to. */
ms_vec3 ms_probe_position(const ms_simulation *simulation, const ms_probe *probe);

#endif
