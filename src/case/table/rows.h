/* The parts of the table of keys, each of which ends with an empty row, and how rows are written.
 */
#ifndef MS_CASE_TABLE_ROWS_H
#define MS_CASE_TABLE_ROWS_H

#include "case/keys.h"

extern const ms_key ms_run_keys[], ms_mesh_keys[], ms_cells_keys[], ms_tissue_keys[],
    ms_mechanics_keys[], ms_circulation_keys[];

#define NUMBERS(how_many, in_unit, within)                                                         \
  .type = MS_KEY_NUMBER, .unit = (in_unit), .range = MS_RANGE_##within, .count = (how_many)
#define NUMBER(in_unit, within) NUMBERS(1, in_unit, within)
#define INTEGER(within) .type = MS_KEY_INTEGER, .unit = "", .range = MS_RANGE_##within, .count = 1
#define CHOICE(methods, others) OF_TYPE(CHOICE), .family = (methods), .choices = (others)
#define MODEL(methods) OF_TYPE(MODEL), .family = (methods), .choices = "none"
#define OF_TYPE(kind) .type = MS_KEY_##kind, .unit = ""

#define BY_REGION .may_differ_by_region = true
#define RESUMABLE .may_change_on_resume = true
#define NUMERICAL .is_numerical = true

/* clang-format off */
#define PULSE(section) \
  {section ".NAME.start", "0", "When the first pulse starts", NUMBER("ms", NOT_NEGATIVE)}, \
  {section ".NAME.duration", "2", "A pulse's length", NUMBER("ms", POSITIVE)}, \
  {section ".NAME.period", "0", "The time between pulses; 0 gives one pulse", NUMBER("ms", NOT_NEGATIVE)}, \
  {section ".NAME.count", NULL, "The number of pulses in the train; it is endless if absent", INTEGER(POSITIVE)}, \
  {section ".NAME.extra", NULL, "Further pulses after the train, S2, S3 and so on: the time from the pulse before", NUMBERS(-6, "ms", POSITIVE)}, \
  {section ".NAME.table", NULL, "A table of start times, in place of a train; a stimulus's may have x, y and z too", OF_TYPE(PATH)}

#define REGION(section) \
  {section ".NAME.box", NULL, "Acts between two corners: x, y, z, x, y, z", NUMBERS(6, "mm", ANY)}, \
  {section ".NAME.centre", NULL, "Acts in a sphere about this point", NUMBERS(3, "mm", ANY)}, \
  {section ".NAME.tags", NULL, "Acts in the mesh's elements with these tags or names", OF_TYPE(TEXT)}, \
  {section ".NAME.radius", NULL, "The sphere's radius", NUMBER("mm", POSITIVE)}, \
  {section ".NAME.surface", NULL, "Acts on a surface: lv, rv, epi, base, the mesh's tags or names, or files", OF_TYPE(SURFACES)}
/* clang-format on */

#endif
