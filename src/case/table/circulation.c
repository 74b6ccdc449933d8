/* The keys of the circulation. */
#include "circulation/circulation.h"
#include "case/table/rows.h"

/* clang-format off */
#define VENTRICLE(name, filling, arterial, compliance, resistance, venous, relaxed) \
  {"circulation." name ".filling_pressure", filling, "The pressure that fills the ventricle", NUMBER("kPa", NOT_NEGATIVE)}, \
  {"circulation." name ".imaged_pressure", NULL, "The pressure under which the mesh was imaged; the unloaded shape is then recovered", NUMBER("kPa", NOT_NEGATIVE)}, \
  {"circulation." name ".relaxed_pressure", relaxed, "In four-phase: the pressure at which filling starts", NUMBER("kPa", NOT_NEGATIVE)}, \
  {"circulation." name ".impedance", "0", "The Windkessel's third element, between the valve and the compliance", NUMBER("kPa*ms/mL", NOT_NEGATIVE)}, \
  {"circulation." name ".course", NULL, "Without valves: a formula in t that multiplies that pressure, in place of the ramp", OF_TYPE(TEXT)}, \
  {"circulation." name ".filling_resistance", "2", "Resistance of the open inflow valve", NUMBER("kPa*ms/mL", POSITIVE)}, \
  {"circulation." name ".arterial_pressure", arterial, "The Windkessel's pressure at t = 0", NUMBER("kPa", NOT_NEGATIVE)}, \
  {"circulation." name ".compliance", compliance, "The Windkessel's compliance", NUMBER("mL/kPa", POSITIVE)}, \
  {"circulation." name ".resistance", resistance, "The Windkessel's resistance", NUMBER("kPa*ms/mL", POSITIVE)}, \
  {"circulation." name ".venous_pressure", venous, "The pressure that the Windkessel drains to", NUMBER("kPa", NOT_NEGATIVE)}

#define CHAMBER(name, active, passive, rest, volume, start, rise, fall) \
  {"circulation." name ".active_elastance", active " mmHg/mL", "In the closed loop, without a mesh: what contraction adds to the elastance", NUMBER("kPa/mL", NOT_NEGATIVE)}, \
  {"circulation." name ".passive_elastance", passive " mmHg/mL", "The elastance at rest", NUMBER("kPa/mL", POSITIVE)}, \
  {"circulation." name ".rest_volume", rest, "The volume at no pressure", NUMBER("mL", NOT_NEGATIVE)}, \
  {"circulation." name ".volume", volume, "The volume at t = 0", NUMBER("mL", POSITIVE)}, \
  {"circulation." name ".contraction_start", start, "When in the cycle it starts to contract", NUMBER("ms", ANY)}, \
  {"circulation." name ".contraction_time", rise, "How long it contracts", NUMBER("ms", POSITIVE)}, \
  {"circulation." name ".relaxation_time", fall, "How long it relaxes", NUMBER("ms", POSITIVE)}

#define VESSEL(name, resistance, compliance, inductance, pressure, flow) \
  {"circulation." name "_resistance", resistance " mmHg*s/mL", "In the closed loop: the vessels' resistance", NUMBER("kPa*ms/mL", POSITIVE)}, \
  {"circulation." name "_compliance", compliance " mL/mmHg", "Their compliance", NUMBER("mL/kPa", POSITIVE)}, \
  {"circulation." name "_inductance", inductance " mmHg*s^2/mL", "The inertia of their blood", NUMBER("kPa*ms^2/mL", NOT_NEGATIVE)}, \
  {"circulation." name "_pressure", pressure " mmHg", "Their pressure at t = 0", NUMBER("kPa", ANY)}, \
  {"circulation." name "_flow", flow " mL/s", "Their outflow at t = 0", NUMBER("mL/ms", ANY)}

const ms_key ms_circulation_keys[] = {
  {"circulation.model", "none", "What loads the ventricles", CHOICE(ms_circulation_models, "none")},
  {"circulation.cycle", NULL, "The length of a beat; the stimuli's period if absent, or else 800 ms", NUMBER("ms", POSITIVE)},
  {"circulation.closure", NULL, "Ends the run once a beat changes no volume or pressure by more than this fraction", NUMBER("", TOLERANCE), RESUMABLE},
  {"circulation.prestress", "false", "Keeps the mesh as it is under the imaged pressures, or else the filling ones, by a stress in it; no unloaded shape is sought", OF_TYPE(BOOLEAN)},
  {"circulation.unloading_tolerance", "0.02", "How far a node of the unloaded shape, inflated, or of the prestressed one may be from the image", NUMBER("mm", POSITIVE)},
  {"circulation.preload_steps", "10", "Load steps that fill the ventricles before t = 0", INTEGER(POSITIVE)},
  VENTRICLE("lv", "1.3", "10.5", "10", "140", "0.7", "5 mmHg"),
  VENTRICLE("rv", "0.6", "1.8", "30", "15", "1.1", "2 mmHg"),
  {"circulation.open_resistance", "0.0075 mmHg*s/mL", "Of the closed loop's valves", NUMBER("kPa*ms/mL", POSITIVE)},
  {"circulation.closed_resistance", "75006.2 mmHg*s/mL", "Of the closed loop's valves", NUMBER("kPa*ms/mL", POSITIVE)},
  CHAMBER("la", "0.07", "0.18", "4", "87.183", "-150", "170", "170"),
  CHAMBER("lv", "4.482", "0.17", "42", "118.52", "0", "250", "400"),
  CHAMBER("ra", "0.06", "0.07", "4", "86.833", "-150", "170", "170"),
  CHAMBER("rv", "0.2", "0.029", "16", "166.177", "0", "250", "400"),
  VESSEL("systemic.arterial", "0.733", "1.372", "5e-3", "87.675", "71.104"),
  VESSEL("systemic.venous", "0.32", "11.363", "5e-4", "35.898", "94.039"),
  VESSEL("pulmonary.arterial", "0.046", "20", "5e-4", "19.545", "94.084"),
  VESSEL("pulmonary.venous", "0.0015", "16", "5e-4", "15.004", "473.279"),
  {0}};
/* clang-format on */
