/* A run's folder. */
#ifndef MS_OUTPUT_FOLDER_H
#define MS_OUTPUT_FOLDER_H

#include "base/pool.h"

/* Makes the folder. Results already in it move to a new subfolder, whose path is given in `moved`;
 * otherwise that is NULL. A file of a result's name that no run wrote is an error. */
ms_status ms_folder_prepare(ms_pool *pool, const char *folder, const char **moved);
/* "results/NAME", with a number added if that is taken. */
ms_status ms_folder_choose(ms_pool *pool, const char *name, const char **folder);

#endif
