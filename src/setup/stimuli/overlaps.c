/* Stimuli that reach one cell at one time, where their currents add. */
#include "setup/stimuli/region.h"

static const double most_excess = 1.25; /* of the sum, over the strongest stimulus */
enum { EDGES_OF_TRAINS = 2000 };

typedef struct {
  double sum, strongest;
  int edge;  /* the edge of a pulse, counted from 1, for which those were found */
  int first; /* the first stimulus in the sum */
} tally;

typedef struct {
  double time, current;
  int first, second;
} overlap;

/* Adds a stimulus to its cells' tallies, and keeps the largest sum that is in excess. */
static void add_stimulus(const ms_cells_settings *cells, int index, int edge, tally *tallies,
                         overlap *found)
{
  const ms_stimulus *stimulus = &cells->stimuli[index];
  const int count = stimulus->cells ? stimulus->count : cells->count;
  for (int i = 0; i < count; i++) {
    tally *t = &tallies[stimulus->cells ? stimulus->cells[i] : i];
    if (t->edge != edge)
      *t = (tally){.edge = edge, .first = index};
    t->sum += stimulus->pulse.amplitude * (stimulus->shares ? stimulus->shares[i] : 1);
    t->strongest = fmax(t->strongest, stimulus->pulse.amplitude);
    if (t->first != index && t->sum > most_excess * t->strongest && t->sum > found->current)
      *found = (overlap){found->time, t->sum, t->first, index};
  }
}

/* The earliest overlap among this rank's cells; its current is 0 if there is none. */
static ms_status find_overlap(const ms_cells_settings *cells, double end, overlap *found)
{
  MS_SCRATCH(scratch);
  ms_schedule *schedule;
  tally *tallies;
  MS_TRY(ms_schedule_create(&scratch, cells->stimulus_count, cells->stimuli, sizeof *cells->stimuli,
                            &schedule));
  MS_NEW(&scratch, tallies, cells->count);
  for (int edge = 1; edge <= 2 * cells->stimulus_count + EDGES_OF_TRAINS && found->time < end;
       edge++) {
    const ms_flowing flowing = ms_schedule_flowing(schedule, found->time, found->time);
    for (int i = 0; flowing.count > 1 && i < flowing.count; i++)
      if (cells->stimuli[flowing.indices[i]].pulse.amplitude > 0)
        add_stimulus(cells, flowing.indices[i], edge, tallies, found);
    if (found->current > 0)
      break;
    found->time = ms_schedule_next_edge(schedule, found->time);
  }
  return MS_OK;
}

ms_status ms_stimuli_note_overlap(const ms_simulation *simulation, const ms_cells_settings *cells,
                                  const char *const *names)
{
  ms_ranks *ranks = simulation->problem.ranks;
  overlap found = {0};
  if (cells->stimulus_count < 2)
    return MS_OK;
  MS_TRY(find_overlap(cells, simulation->problem.clock.end, &found));
  const double earliest = ms_ranks_least(ranks, found.current > 0 ? found.time : INFINITY);
  if (!isfinite(earliest))
    return MS_OK;
  ms_ranks_take_best(ranks, found.time == earliest ? found.current : 0, sizeof found, &found);
  if (names[found.first] == names[found.second])
    ms_notify(simulation->observer,
              "Pulses of the stimulus '%s' overlap from %g ms, and add up to %.3g A/F. If that is "
              "not meant, move them apart in time or in space.",
              names[found.first], found.time, found.current);
  else
    ms_notify(simulation->observer,
              "The stimuli '%s' and '%s' overlap from %g ms, and add up to %.3g A/F. If that is "
              "not meant, move them apart in time or in space.",
              names[found.first], names[found.second], found.time, found.current);
  return MS_OK;
}
