#include "mech/formulation.h"

#include "base/error.h"

static const char textbook[] = "Hughes 1987, The Finite Element Method";
static const char dilatation[] =
    "Simo, Taylor and Pister 1985, Comput Methods Appl Mech Eng 51:177";

static const ms_formulation all[] = {
    {{"linear", "Linear displacement alone. It locks where the bulk modulus is high", textbook},
     1,
     MS_PRESSURE_NONE},
    {{"linear-p0",
      "With a constant pressure in each element, which unlocks hexahedra but not tetrahedra",
      dilatation},
     1,
     MS_PRESSURE_CONSTANT},
    {{"stabilised",
      "Linear displacement and pressure, stabilised by projection; cheap, and may be "
      "incompressible",
      "Dohrmann and Bochev 2004, Int J Numer Methods Fluids 46:183"},
     1,
     MS_PRESSURE_LINEAR},
    {{"quadratic", "Quadratic displacement alone, on curved elements", textbook},
     2,
     MS_PRESSURE_NONE},
    {{"quadratic-p0", "With a constant pressure in each element", dilatation},
     2,
     MS_PRESSURE_CONSTANT},
    {{"taylor-hood",
      "Quadratic displacement and linear pressure; the most accurate, and may be incompressible",
      "Taylor and Hood 1973, Comput Fluids 1:73"},
     2,
     MS_PRESSURE_LINEAR}};

const ms_scheme *ms_formulations(int index)
{
  return index < MS_COUNT(all) ? &all[index].scheme : NULL;
}

const ms_formulation *ms_formulation_named(const char *name)
{
  return &all[ms_family_index(ms_formulations, name)];
}
