/* Files that are built into the binary. */
#include "routes/routes.h"

#include "system/digest.h"

#include <string.h>

/* The assembler looks for the file in the folders that CMakeLists.txt names. */
#define EMBED(name, file)                                                                                    \
    __asm__(".pushsection .rodata\n" #name "_text: .incbin \"" file "\"\n.byte 0\n.popsection");             \
    extern const char name##_text[] __attribute__((visibility("hidden")))

EMBED(openapi, "openapi.yaml");
EMBED(page, "server/web/index.html");
EMBED(script, "web/app.js");
EMBED(style, "web/app.css");

static const struct {
    const char *path, *type, *text;
} assets[] = {
    {"/openapi.yaml", "application/yaml", openapi_text},
    {"/", "text/html; charset=utf-8", page_text},
    {"/app.js", "text/javascript; charset=utf-8", script_text},
    {"/app.css", "text/css; charset=utf-8", style_text},
};

void get_asset(exchange *call) {
    size_t index = 0;
    while (index + 1 < COUNT_OF(assets) && strcmp(assets[index].path, call->path) != 0)
        index++;
    const char *text = assets[index].text;
    char tag[SHA256_HEX_SIZE];
    buffer copy = {0};
    reply_header(call, "Content-Security-Policy",
                 "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
                 "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    if (sha256_hex(text, strlen(text), tag) && reply_if_unchanged(call, tag))
        return;
    buffer_add_text(&copy, text);
    reply_buffer(call, 200, assets[index].type, &copy);
}
