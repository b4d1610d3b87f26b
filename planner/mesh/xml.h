/* The elements of an XML file in an archive: the one use of expat. */
#ifndef SP_XML_H
#define SP_XML_H

#include "archive.h"

/* `name` has lost its prefix, and the root has depth 0. A refusal gets the file's name and line put before
 * it. */
typedef sp_status sp_xml_handler(void *context, const char *name, const char **attributes, int depth);

sp_status sp_xml_read(sp_archive *archive, size_t entry, sp_xml_handler *handle, void *context);

/* By its name after any prefix; NULL if there is none. */
const char *sp_xml_attribute(const char **attributes, const char *name);

#endif
