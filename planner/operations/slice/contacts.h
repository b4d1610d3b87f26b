/* The drop-cutter contacts of one plane: all that the head could touch as it is lowered there. */
#ifndef SP_CONTACTS_H
#define SP_CONTACTS_H

#include "planes.h"
#include "point_list.h"

/* A disc about the blade's centre, and the points that it can touch, in order of x. */
typedef struct {
    sp_point_list points;
    double radius;
} sp_contact_set;

typedef enum {
    SP_CONTACT_TARGET,    /* the blade on the target */
    SP_CONTACT_OBSTACLES, /* the blade on obstacles, such as clamps */
    SP_CONTACT_FLANGE,    /* the flange on stone and obstacles */
    SP_CONTACT_MOTOR,     /* the motor on stone and obstacles */
    SP_CONTACT_KIND_COUNT
} sp_contact_kind;

typedef struct {
    sp_contact_set sets[SP_CONTACT_KIND_COUNT];
    double stone_top;     /* the highest stone in the kerf, or -INFINITY if there is none */
    double lowest_center; /* a limit on the blade's centre that holds all along the plane */
    sp_span x_range;      /* of the blade's centre; empty if the plane is beyond the machine's travel */
} sp_contacts;

/* Returns false without memory. The caller calls sp_contacts_free either way. */
bool sp_find_contacts(const sp_slice_planes *planes, double offset, sp_contacts *contacts);
void sp_contacts_free(sp_contacts *contacts);

#endif
