/* The folder of a run's or a study's results. Paths that are handed back belong to the pool. */
#ifndef MS_OUTPUT_FOLDER_H
#define MS_OUTPUT_FOLDER_H

#include "base/pool.h"

typedef enum { MS_FOLDER_RUN, MS_FOLDER_STUDY } ms_folder_kind;

/* The format of the files in such a folder. The case and the checkpoint have their own. */
enum { MS_FOLDER_FORMAT = 1 };

#define MS_STUDY_PROGRESS_FOLDER "study.progress"

/* Makes the folder, and keeps other runs out of it until the pool is cleared. */
ms_status ms_folder_claim(ms_pool *pool, const char *folder);
/* Claims the folder. Results already in it move to a new subfolder, whose path is given in `moved`;
 * otherwise that is NULL. A file of a result's name that no run wrote is an error. */
ms_status ms_folder_prepare(ms_pool *pool, const char *folder, ms_folder_kind kind,
                            const char **moved);
/* Moves one file to a new subfolder, whose path is given in `moved`. */
ms_status ms_folder_move_aside(ms_pool *pool, const char *folder, const char *name,
                               const char **moved);
/* Chooses "results/NAME", with a number added if that is taken. Unless `is_new`, the last such
 * folder that exists is chosen instead. */
ms_status ms_folder_choose(ms_pool *pool, const char *name, bool is_new, const char **folder);
/* Removes the files that ranks wrote, each named by its number and this ending; and then the
 * folder, unless something else is in it. */
void ms_folder_remove_pieces(const char *folder, const char *ending);

#endif
