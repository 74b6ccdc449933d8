/* Each reader accounts for all of its file. Whatever it does not use, and does not know to be
 * harmless, becomes a remark, of which the user is told. */
#ifndef MS_MESH_READ_ACCOUNT_H
#define MS_MESH_READ_ACCOUNT_H

#include "mesh/read/contents.h"

ms_status ms_contents_remark(ms_contents *file, bool is_omission, const char *format, ...)
    MS_PRINTF(3, 4);
/* Remarks, in a whole sentence, on something that was guessed or changed. */
#define ms_contents_note(file, ...) ms_contents_remark(file, false, __VA_ARGS__)
/* Names, in a few words, a part of the file that is not used, such as "the section $Periodic". */
#define ms_contents_ignore(file, ...) ms_contents_remark(file, true, __VA_ARGS__)
/* Takes over the remarks on a file that was read for this one. */
ms_status ms_contents_inherit_remarks(ms_contents *file, const ms_contents *other);

/* Honours a unit of length that the file states under `label`. Anything else is named as unused. */
ms_status ms_contents_take_information(ms_contents *file, const char *label, const char *value);
/* Names as unused any files with the same stem and these endings, which have spaces between. */
ms_status ms_contents_ignore_siblings(ms_contents *file, const char *endings);
/* Names the arrays that are not marked as used. */
ms_status ms_contents_account_for_arrays(ms_contents *file);
/* Names the tags, faces and sets that ms_mesh_finish could not keep. */
ms_status ms_contents_account_for_draft(ms_contents *file, const ms_mesh_draft *draft);

/* Turns the remarks into notices, and forgets them. */
void ms_contents_report(ms_contents *file, const ms_observer *observer);

#endif
