/* Streams an archive's entry through expat, with a budget on its memory and with no DOCTYPE. */
#include "xml.h"

#include "fail.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

/* A sound file needs a small part of this. Endless nesting, names or attributes run into it. */
#define MOST_ALLOCATED ((size_t)16 << 20)

/* expat gives its allocator no context. This holds only during a call on this thread. */
static _Thread_local size_t allocated;

static void *reallocate(void *block, size_t size) {
    allocated += size < MOST_ALLOCATED ? size : MOST_ALLOCATED;
    return allocated < MOST_ALLOCATED ? realloc(block, size) : NULL;
}

static void *allocate(size_t size) {
    return reallocate(NULL, size);
}

typedef struct {
    XML_Parser parser;
    sp_xml_handler *handle;
    void *context;
    sp_error *error;
    const char *file_name;
    int depth;
    sp_status status;
} reading;

static const char *local_name(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *sp_xml_attribute(const char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2)
        if (strcmp(local_name(attributes[0]), name) == 0 && strncmp(attributes[0], "xmlns", 5) != 0)
            return attributes[1];
    return NULL;
}

static void stop(reading *xml, sp_status status, const char *detail) {
    xml->status = sp_fail(xml->error, status, "", "%.100s, line %lu: %.380s", xml->file_name,
                          XML_GetCurrentLineNumber(xml->parser), detail);
    XML_StopParser(xml->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
    reading *xml = context;
    const sp_status status = xml->handle(xml->context, local_name(name), attributes, xml->depth++);
    if (status == SP_OK)
        return;
    const sp_error cause = *xml->error;
    stop(xml, status, cause.detail);
}

static void on_end(void *context, const char *name) {
    (void)name;
    ((reading *)context)->depth--;
}

/* 3MF forbids a DOCTYPE. Refusing it also rules out entities that expand without end. */
static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset) {
    (void)name;
    (void)system;
    (void)public;
    (void)has_subset;
    stop(context, SP_INVALID_MESH, "a DOCTYPE is not allowed");
}

static sp_status feed(void *context, const char *data, size_t size) {
    reading *xml = context;
    if (XML_Parse(xml->parser, data, (int)size, size == 0) == XML_STATUS_OK || xml->status != SP_OK)
        return xml->status;
    const enum XML_Error code = XML_GetErrorCode(xml->parser);
    if (allocated >= MOST_ALLOCATED)
        stop(xml, SP_LIMIT_EXCEEDED,
             "its tags are too long, too deep or too many in kind for the limit of 16 MiB");
    else
        stop(xml, code == XML_ERROR_NO_MEMORY ? SP_NO_MEMORY : SP_INVALID_MESH,
             size ? XML_ErrorString(code) : "the XML is truncated");
    return xml->status;
}

sp_status sp_xml_read(sp_archive *archive, size_t entry, sp_xml_handler *handle, void *context) {
    static const XML_Memory_Handling_Suite memory = {allocate, reallocate, free};
    allocated = 0;
    reading xml = {.parser = XML_ParserCreate_MM(NULL, &memory, NULL),
                   .handle = handle,
                   .context = context,
                   .error = archive->builder->error,
                   .file_name = sp_archive_name(archive, entry)};
    if (!xml.parser)
        return sp_fail_memory(xml.error);
    XML_SetUserData(xml.parser, &xml);
    XML_SetElementHandler(xml.parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(xml.parser, on_doctype);
    sp_status status = sp_archive_stream(archive, entry, feed, &xml);
    if (status == SP_OK)
        status = feed(&xml, "", 0);
    XML_ParserFree(xml.parser);
    return status;
}
