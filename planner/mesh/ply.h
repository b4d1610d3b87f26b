/* What a PLY file's header says of its body. */
#ifndef SP_PLY_H
#define SP_PLY_H

#include "scanner.h"

enum { SP_PLY_MAX_ELEMENTS = 16, SP_PLY_MAX_PROPERTIES = 256 };

typedef struct {
    unsigned char size; /* 0 for none */
    bool is_signed, is_real;
} sp_ply_type;

typedef enum { SP_PLY_X, SP_PLY_Y, SP_PLY_Z, SP_PLY_CORNERS, SP_PLY_UNUSED } sp_ply_role;

typedef struct {
    sp_ply_type type, count_type; /* the latter for a list */
    sp_ply_role role;
} sp_ply_property;

typedef struct {
    size_t count;
    bool is_vertex, is_face;
    const sp_ply_property *properties;
    size_t property_count;
} sp_ply_element;

/* Points into itself, so it must not move. */
typedef struct {
    bool is_binary, is_big_endian;
    sp_ply_element elements[SP_PLY_MAX_ELEMENTS];
    sp_ply_property properties[SP_PLY_MAX_PROPERTIES];
    size_t element_count, property_count, vertices, faces;
} sp_ply_header;

/* Leaves the scanner's words on the whole body. */
sp_status sp_read_ply_header(sp_scanner *in, sp_ply_header *header);

#endif
