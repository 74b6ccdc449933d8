/* No update: Newton sees the tension that the cell stage ended with. */
#include "tension/update.h"

const ms_tension_update ms_update_fixed = {
    .scheme = {"fixed", "Tension is held during Newton's method; unstable, and there to show it",
               "Niederer and Smith 2008, Prog Biophys Mol Biol 96:90"},
    .order = 1,
    .path = MS_PATH_LAST_RATE,
    .follows_path = true};
