#include "splitting/schemes/monolithic/settings.h"

static ms_status interpolate_states(ms_pool *pool, const ms_key_reader *keys,
                                    const ms_problem *problem, ms_monolithic_settings *own)
{
  const ms_conduction *conduction = problem->conduction;
  const ms_mesh *mesh = conduction->tissue_elements;
  ms_cells_settings settings = problem->cells->settings;
  ms_cells *cells;
  for (int g = 0; g < problem->cells->groups.count; g++)
    if (problem->cells->groups.items[g].model->code != settings.model->code)
      return MS_REFUSE_KEY(keys, "monolithic.currents",
                           "the states of different membrane models cannot be interpolated");
  MS_TRY(ms_quadrature_space_lay_out(pool, mesh, &mesh->element->mass_rule, &own->quadrature));
  MS_TRY(ms_quadrature_space_zones(pool, &own->quadrature, &conduction->settings.zones,
                                   conduction->centres, &settings.zones));
  settings.count = (int)own->quadrature.count;
  settings.total = ms_ranks_sum(problem->ranks, settings.count);
  settings.halo = NULL;
  settings.uses_tables = false;
  MS_TRY(ms_cells_create(pool, &settings, &cells));
  own->interpolated = cells;
  return MS_OK;
}

ms_status ms_monolithic_read(ms_pool *pool, const ms_key_reader *keys, ms_problem *problem)
{
  ms_monolithic_settings *own;
  MS_NEW(pool, own, 1);
  problem->scheme_settings = own;
  own->order = MS_READ_IS(keys, "monolithic.order", "1") ? 1 : 2;
  if (!problem->cells)
    return MS_OK;
  if (problem->protocol.kind == MS_PROTOCOL_AFTERLOAD)
    return MS_REFUSE_KEY(keys, "splitting.scheme",
                         "an afterloaded cell switches between two equations, which monolithic "
                         "cannot follow; use another scheme");
  own->is_semi_implicit = MS_READ_IS(keys, "monolithic.treatment", "semi-implicit");
  problem->is_smoothing_implicit = !own->is_semi_implicit;
  if (!own->is_semi_implicit) {
    own->condenses = MS_READ_IS(keys, "monolithic.preconditioner", "condensed");
    own->iterations = (int)MS_READ_NUMBER(keys, "monolithic.max_iterations");
    own->tolerance = MS_READ_NUMBER(keys, "splitting.tolerance");
  }
  if (!problem->conduction)
    return MS_OK;
  const ms_conductivity_form *form = problem->conduction->settings.form;
  const bool interpolates = !problem->quadrature && MS_READ_IS(keys, "monolithic.currents", "svi");
  if (form && form->scales_membrane && (interpolates || problem->quadrature))
    return MS_REFUSE_KEY(keys, "tissue.deformation",
                         "under monolithic, this form needs cell.location = nodes and "
                         "monolithic.currents = ici");
  return interpolates ? interpolate_states(pool, keys, problem, own) : MS_OK;
}

/* No other scheme has the interpolated states, or a smoothing of the second order. */
const char *const *ms_monolithic_reference_keys(const ms_key_reader *keys)
{
  static const char *const best[] = {"monolithic.order", "2", "monolithic.treatment", "implicit",
                                     NULL};
  if (MS_READ_IS(keys, "monolithic.currents", "svi") ||
      MS_READ_NUMBER(keys, "tension.diffusion") > 0)
    return best;
  return NULL;
}
