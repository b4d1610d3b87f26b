#include "request/job_request.h"

#include <string.h>

const char *mesh_role_name(mesh_role role) {
    return role == MESH_TARGET ? "target" : "blank";
}

const char *mesh_role_file(mesh_role role) {
    return role == MESH_TARGET ? "the target file" : "the blank file";
}

const char *mesh_role_pointer(mesh_role role) {
    return role == MESH_TARGET ? "/target/mesh" : "/blank/mesh";
}

bool is_mesh_id(const char *text) {
    return strspn(text, "0123456789abcdefABCDEF") == MESH_ID_SIZE - 1 && !text[MESH_ID_SIZE - 1];
}
