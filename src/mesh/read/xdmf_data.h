/* The references and the data items of XDMF. */
#ifndef MS_MESH_READ_XDMF_DATA_H
#define MS_MESH_READ_XDMF_DATA_H

#include "mesh/read/formats.h"

/* The value of an attribute that has one name in version 2 and another in version 3; or NULL. */
const char *ms_xdmf_either(const xmlNode *node, const char *name, const char *other);

typedef MS_LIST(xmlNode *) ms_xdmf_nodes;

/* A node's children, with what they include or refer to, within this file, in their place. */
ms_status ms_xdmf_children(ms_pool *pool, const xmlNode *parent, ms_xdmf_nodes *children);
/* Whether ms_xdmf_read_item knows this type of item. */
bool ms_xdmf_is_readable(const xmlNode *item);
ms_status ms_xdmf_read_item(ms_contents *file, xmlNode *item, ms_numbers *numbers);

/* Adds an <Attribute> or a <Set> of the one grid that `grid` holds. */
ms_status ms_xdmf_read_attribute(ms_contents *grid, const xmlNode *attribute);
ms_status ms_xdmf_read_set(ms_contents *grid, const xmlNode *set, int tag);

#endif
