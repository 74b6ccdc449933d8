/* Cells as parcels for another rank. A cell's result does not depend on who advances it. */
#ifndef MS_CELL_PASS_LENDING_H
#define MS_CELL_PASS_LENDING_H

#include "cell/pass/pass.h"

/* The bytes of the largest parcel. */
size_t ms_lending_room(const ms_cells *cells);
ms_work_stealing_job ms_lending_job(ms_cell_pass *pass);

#endif
