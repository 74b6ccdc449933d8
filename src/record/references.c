/* The papers behind the methods that a run used. */
#include <string.h>

#include "base/text.h"
#include "record/summary.h"

/* The records of methods cite these papers in short, with a section or an equation. */
static const char sundnes[] = "Sundnes, Wall, Osnes, Thorvaldsen and McCulloch 2014, Comput "
                              "Methods Biomech Biomed Engin 17:604";
static const char augustin[] = "Augustin et al. 2016, J Comput Phys 305:622";
static const char franzone[] = "Colli Franzone, Pavarino and Scacchi 2018, Front Physiol 9:268";
static const char gerbi[] = "Gerbi, Dede and Quarteroni 2018, Math Eng 1:1";
static const struct {
  const char *start, *paper;
} short_forms[] = {{"Sundnes et al. 2014", sundnes},
                   {"Arens et al. 2018", "Arens et al. 2018, Front Physiol 9:1431"},
                   {"Colli Franzone et al. 2018", franzone},
                   {"Gerbi, Dede and Quarteroni 2018", gerbi}};

/* Choices that have no record. */
static const struct {
  const char *key, *values, *paper;
} plain_choices[] = {{"tissue.potentials", "decoupled", augustin},
                     {"tissue.convection", "true yes on 1", franzone},
                     {"sac.currents", "nonselective potassium both", franzone},

                     {"circulation.prestress", "true yes on 1", gerbi},

                     {"fibres.model", "bayer2012",
                      "Bayer, Blake, Plank and Trayanova 2012, Ann Biomed Eng 40:2243"}};

static void cite(json_t *references, const char *paper, const char *key, const char *value)
{
  char setting[400] = "";
  json_t *found = NULL;
  if (!*paper || ms_text_starts_with(paper, "myosplit"))
    return;
  for (int i = 0; i < MS_COUNT(short_forms); i++)
    paper = ms_text_starts_with(paper, short_forms[i].start) ? short_forms[i].paper : paper;
  for (size_t i = 0; i < json_array_size(references); i++)
    if (ms_text_equal(json_string_value(json_object_get(json_array_get(references, i), "paper")),
                      paper))
      found = json_array_get(references, i);
  if (!found) {
    found = ms_json_append_object(references);
    json_object_set_new(found, "paper", ms_json_text(paper));
    ms_json_put_array(found, "settings");
  }
  ms_text_append(setting, sizeof setting, "%s = %s", key, value);
  json_array_append_new(json_object_get(found, "settings"), ms_json_text(setting));
}

/* The citation in the method's record, or in the file of a model. */
static const char *citation_of(const ms_simulation *simulation, const ms_case_entry *entry)
{
  const ms_scheme *scheme = ms_case_entry_scheme(simulation->settings, entry);
  if (scheme)
    return scheme->citation;
  for (int m = 0; m < simulation->models.count; m++) {
    const ms_system *system = simulation->models.items[m].system;
    const ms_source *sources[] = {system->membrane, system->tension_model};
    for (int s = 0; s < MS_COUNT(sources); s++)
      if (sources[s] && ms_text_equal(sources[s]->path, entry->text))
        return sources[s]->citation;
  }
  return "";
}

static const char *value_of(const ms_simulation *simulation, const ms_case_entry *entry)
{
  if (!ms_text_equal(entry->key, "fibres.model"))
    return entry->text;
  const ms_fibres *fibres = &simulation->geometry->fibres;
  if (fibres->fields && fibres->shell.radius == 0)
    return "bayer2012";
  return ms_text_equal(entry->text, "bayer2012") ? "" : entry->text;
}

/* A method may be read and not run, or run as another that has the same name. */
static const char *paper_in_force(const ms_simulation *simulation, const ms_case_entry *entry)
{
  const ms_problem *problem = &simulation->problem;
  if (ms_text_equal(entry->key, "mechanics.preconditioner")) {
    if (ms_text_equal(entry->text, "direct") && !simulation->is_on_petsc)
      return "";
    if (ms_text_equal(entry->text, "multigrid") && simulation->is_on_petsc)
      return ms_mechanics_preconditioners(ms_family_index(ms_mechanics_preconditioners, "gamg"))
          ->citation;
  }
  if (ms_text_equal(entry->key, "mechanics.element") && simulation->element)
    return simulation->element->scheme.citation;
  if (ms_text_equal(entry->key, "material.volumetric") && problem->material)
    return problem->material->volumetric->scheme.citation;
  if (ms_text_equal(entry->key, "splitting.scheme") && !problem->cells)
    return "";
  return citation_of(simulation, entry);
}

/* NULL unless the entry is a choice that has no record. */
static const char *paper_of_choice(const ms_simulation *simulation, const ms_case_entry *entry)
{
  for (int i = 0; i < MS_COUNT(plain_choices); i++)
    if (ms_text_equal(entry->key, plain_choices[i].key) &&
        ms_text_index(value_of(simulation, entry), plain_choices[i].values) >= 0)
      return plain_choices[i].paper;
  return NULL;
}

static const char *paper_of(const ms_simulation *simulation, const ms_case_entry *entry)
{
  const char *paper = paper_of_choice(simulation, entry);
  return paper ? paper : paper_in_force(simulation, entry);
}

/* The next key with a paper, by the alphabet, since the order of a case's lines must not matter. */
static const ms_case_entry *next_cited(const ms_simulation *simulation, const char *after)
{
  const ms_case_entry *next = NULL;
  for (int i = 0; i < simulation->settings->entries.count; i++) {
    const ms_case_entry *entry = &simulation->settings->entries.items[i];
    if (entry->used && strcmp(entry->key, after) > 0 &&
        (!next || strcmp(entry->key, next->key) < 0) && *paper_of(simulation, entry))
      next = entry;
  }
  return next;
}

void ms_references_list(const ms_simulation *simulation, json_t *references)
{
  for (const ms_case_entry *entry = next_cited(simulation, ""); entry;
       entry = next_cited(simulation, entry->key))
    cite(references, paper_of(simulation, entry), entry->key, value_of(simulation, entry));
}
