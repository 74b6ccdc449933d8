/* XML through libxml2, which is kept from reading anything but the bytes that it is given. */
#ifndef MS_BASE_IO_XML_H
#define MS_BASE_IO_XML_H

#include <libxml/tree.h>

#include "base/pool.h"

/* The pool owns the document. `path` is for messages. A file that declares entities is refused. */
ms_status ms_xml_parse(ms_pool *pool, const char *path, const char *bytes, size_t size,
                       xmlNode **root);
ms_status ms_xml_read(ms_pool *pool, const char *path, xmlNode **root);

/* Names are compared without their namespaces, and a NULL name matches any element. */
bool ms_xml_is(const xmlNode *node, const char *name);
/* The first child, next sibling or attribute of that name, or NULL. `parent` may be NULL. */
xmlNode *ms_xml_child(const xmlNode *parent, const char *name);
xmlNode *ms_xml_next(const xmlNode *node, const char *name);
const char *ms_xml_attribute(const xmlNode *node, const char *name);
/* The child element <kind name="NAME">, or NULL. */
xmlNode *ms_xml_named(const xmlNode *parent, const char *kind, const char *name);

#define MS_FOR_CHILDREN(child, parent, name)                                                       \
  for (xmlNode * (child) = ms_xml_child(parent, name); (child); (child) = ms_xml_next(child, name))

/* For these, a missing child or attribute is an error. */
ms_status ms_xml_need_child(const xmlNode *parent, const char *name, xmlNode **child);
ms_status ms_xml_need_attribute(const xmlNode *node, const char *name, const char **value);
ms_status ms_xml_number(const xmlNode *node, const char *name, double *value);
/* An attribute that is a whole number from 0 to 2^31 - 1. */
ms_status ms_xml_count(const xmlNode *node, const char *name, int *value);
/* The element's own text, without that of its children, trimmed. */
ms_status ms_xml_text(ms_pool *pool, const xmlNode *node, char **text);
/* The first `room` elements that an XPath selects in the node's document. */
ms_status ms_xml_select(const xmlNode *node, const char *path, int room, xmlNode **found,
                        int *count);

/* The path of the node's file. */
const char *ms_xml_path(const xmlNode *node);
/* Puts the file and the line before an error. */
ms_status ms_xml_blame(const xmlNode *node, ms_status status);
ms_status ms_xml_fail(const xmlNode *node, const char *format, ...) MS_PRINTF(2, 3)
    __attribute__((returns_nonnull));

#endif
