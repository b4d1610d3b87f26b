/* The moves that saw one stretch of a step-down. */
#ifndef SP_STRETCH_H
#define SP_STRETCH_H

#include "kerf_section.h"
#include "plane_passes.h"

/* Adds passes that take the blade's centre all along a polyline, and cuts them out of the section. The
 * polyline must lie no more than the saw's pass depth below what is already cut. */
void sp_saw_stretch(sp_kerf_section *section, const sp_vec2 *vertices, size_t count, sp_plane_passes *passes);

#endif
