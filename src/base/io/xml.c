#include "base/io/xml.h"

#include <libxml/SAX2.h>
#include <libxml/xpath.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"

enum { DEEPEST = 256, MOST_PATH_OPERATIONS = 1000000 };

#if LIBXML_VERSION >= 21200
typedef const xmlError reported_error;
#else
typedef xmlError reported_error;
#endif

typedef struct {
  const char *path;
  int depth;        /* the number of open elements */
  ms_status status; /* the first error */
} parse;

static void refuse(xmlParserCtxt *parser, int line, const char *reason)
{
  parse *p = parser->_private;
  if (!p->status)
    p->status =
        ms_fail(MS_ERROR_INPUT, "%s:%d: %.*s", p->path, line, (int)strcspn(reason, "\n"), reason);
  xmlStopParser(parser);
}

/* Entities could read other files, or expand without bound. */
static void on_entity(void *parser, const xmlChar *name, int type, const xmlChar *public_id,
                      const xmlChar *system_id, xmlChar *content)
{
  (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
  refuse(parser, xmlSAX2GetLineNumber(parser),
         "the file declares an XML entity, which is not allowed; write its value out");
}

static void on_element(void *context, const xmlChar *name, const xmlChar *prefix,
                       const xmlChar *uri, int namespace_count, const xmlChar **namespaces,
                       int attribute_count, int defaulted, const xmlChar **attributes)
{
  xmlParserCtxt *parser = context;
  parse *p = parser->_private;
  if (p->depth++ >= DEEPEST)
    refuse(parser, xmlSAX2GetLineNumber(parser), "elements are nested over 256 deep");
  else
    xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count,
                          defaulted, attributes);
}

static void on_element_end(void *context, const xmlChar *name, const xmlChar *prefix,
                           const xmlChar *uri)
{
  const xmlParserCtxt *parser = context;
  parse *p = parser->_private;
  p->depth--;
  xmlSAX2EndElementNs(context, name, prefix, uri);
}

static void on_error(void *context, reported_error *error)
{
  const xmlParserCtxt *parser = context;
  parse *p = parser->_private;
  const bool at_end = parser->input && parser->input->cur >= parser->input->end;
  if (error->level == XML_ERR_FATAL && !p->status && error->message)
    p->status = ms_fail(MS_ERROR_INPUT, "%s:%d: the XML is broken: %.*s%s", p->path, error->line,
                        (int)strcspn(error->message, "\n"), error->message,
                        at_end ? "; was the file cut short?" : "");
}

static void free_document(void *document)
{
  xmlFreeDoc(document);
}

ms_status ms_xml_parse(ms_pool *pool, const char *path, const char *bytes, size_t size,
                       xmlNode **root)
{
  parse p = {.path = path};
  char *kept_path;
  MS_TRY(ms_text_copy(pool, path, &kept_path));
  if (size > INT_MAX)
    return ms_fail(MS_ERROR_INPUT, "%s: XML text is limited to 2 GB", path);
#pragma omp critical(xml_start)
  xmlInitParser();
  xmlParserCtxt *parser = xmlNewParserCtxt();
  if (!parser)
    return ms_fail_memory();
  parser->_private = &p;
  parser->sax->entityDecl = on_entity;
  parser->sax->startElementNs = on_element;
  parser->sax->endElementNs = on_element_end;
  parser->sax->serror = on_error;
  const size_t blank = strspn(bytes, " \t\r\n");
  xmlDoc *document =
      xmlCtxtReadMemory(parser, bytes + blank, (int)(size - blank), NULL, NULL,
                        XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_BIG_LINES | XML_PARSE_NOCDATA |
                            XML_PARSE_IGNORE_ENC | XML_PARSE_COMPACT);
  xmlFreeParserCtxt(parser);
  MS_TRY(ms_error_first(p.status, ms_pool_defer(pool, free_document, document)));
  *root = document ? xmlDocGetRootElement(document) : NULL;
  if (!*root)
    return ms_fail(MS_ERROR_INPUT, "%s: the file holds no XML", path);
  document->_private = kept_path;
  return MS_OK;
}

ms_status ms_xml_read(ms_pool *pool, const char *path, xmlNode **root)
{
  MS_SCRATCH(scratch);
  char *text;
  MS_TRY(ms_file_read_text(&scratch, path, &text));
  return ms_xml_parse(pool, path, text, strlen(text), root);
}

bool ms_xml_is(const xmlNode *node, const char *name)
{
  return node && node->type == XML_ELEMENT_NODE &&
         (!name || ms_text_equal((const char *)node->name, name));
}

static xmlNode *first_from(xmlNode *node, const char *name)
{
  while (node && !ms_xml_is(node, name))
    node = node->next;
  return node;
}

xmlNode *ms_xml_child(const xmlNode *parent, const char *name)
{
  return parent ? first_from(parent->children, name) : NULL;
}

xmlNode *ms_xml_next(const xmlNode *node, const char *name)
{
  return first_from(node->next, name);
}

const char *ms_xml_attribute(const xmlNode *node, const char *name)
{
  for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
    const xmlNode *value = attribute->children;
    if (ms_text_equal((const char *)attribute->name, name))
      return value && value->content ? (const char *)value->content : "";
  }
  return NULL;
}

ms_status ms_xml_need_child(const xmlNode *parent, const char *name, xmlNode **child)
{
  *child = ms_xml_child(parent, name);
  if (!*child && !name)
    return ms_xml_fail(parent, "<%s> is empty", parent->name);
  return *child ? MS_OK : ms_xml_fail(parent, "<%s> has no <%s>", parent->name, name);
}

ms_status ms_xml_need_attribute(const xmlNode *node, const char *name, const char **value)
{
  *value = ms_xml_attribute(node, name);
  return *value ? MS_OK : ms_xml_fail(node, "<%s> has no attribute '%s'", node->name, name);
}

ms_status ms_xml_number(const xmlNode *node, const char *name, double *value)
{
  const char *text;
  char *end;
  MS_TRY(ms_xml_need_attribute(node, name, &text));
  *value = strtod(text, &end);
  if (end == text || end[strspn(end, " ")] || !isfinite(*value))
    return ms_xml_fail(node, "%s should be a number, not '%.30s'", name, text);
  return MS_OK;
}

ms_status ms_xml_count(const xmlNode *node, const char *name, int *value)
{
  double number = 0;
  MS_TRY(ms_xml_number(node, name, &number));
  if (number < 0 || number > INT_MAX || number != floor(number))
    return ms_xml_fail(node, "%s should be a whole number from 0 to %d, not %.15g", name, INT_MAX,
                       number);
  *value = (int)number;
  return MS_OK;
}

ms_status ms_xml_text(ms_pool *pool, const xmlNode *node, char **text)
{
  size_t size = 1;
  for (const xmlNode *child = node->children; child; child = child->next)
    size += child->type == XML_TEXT_NODE ? strlen((const char *)child->content) : 0;
  MS_NEW(pool, *text, size);
  char *end = *text;
  for (const xmlNode *child = node->children; child; child = child->next)
    if (child->type == XML_TEXT_NODE)
      end = stpcpy(end, (const char *)child->content);
  *text = ms_text_trim(*text);
  return MS_OK;
}

static void ignore_error(void *context, reported_error *error)
{
  (void)context, (void)error;
}

ms_status ms_xml_select(const xmlNode *node, const char *path, int room, xmlNode **found,
                        int *count)
{
  xmlXPathContext *context = xmlXPathNewContext(node->doc);
  if (!context)
    return ms_fail_memory();
  context->error = ignore_error;
  context->opLimit = MOST_PATH_OPERATIONS;
  xmlXPathObject *result = xmlXPathEval((const xmlChar *)path, context);
  const xmlNodeSet *nodes = result ? result->nodesetval : NULL;
  *count = 0;
  for (int i = 0; i < xmlXPathNodeSetGetLength(nodes); i++)
    if (*count < room && ms_xml_is(nodes->nodeTab[i], NULL))
      found[(*count)++] = nodes->nodeTab[i];
  xmlXPathFreeObject(result);
  xmlXPathFreeContext(context);
  return *count ? MS_OK : ms_xml_fail(node, "'%.100s' refers to nothing in this file", path);
}

const char *ms_xml_path(const xmlNode *node)
{
  return node->doc->_private;
}

ms_status ms_xml_blame(const xmlNode *node, ms_status status)
{
  return status ? ms_error_prefix(status, "%s:%ld", ms_xml_path(node), xmlGetLineNo(node)) : MS_OK;
}

ms_status ms_xml_fail(const xmlNode *node, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const ms_status blamed = ms_xml_blame(node, ms_fail_list(MS_ERROR_INPUT, format, arguments));
  va_end(arguments);
  return blamed ? blamed : ms_fail_memory();
}

xmlNode *ms_xml_named(const xmlNode *parent, const char *kind, const char *name)
{
  MS_FOR_CHILDREN(node, parent, kind)
    if (ms_text_equal(ms_xml_attribute(node, "name"), name))
      return node;
  return NULL;
}
