/* Writing a plan's program in a controller's dialect. See docs/posts.md. */
#ifndef SAWPLAN_POST_H
#define SAWPLAN_POST_H

#include "sawplan/plan.h"

/* "linuxcnc", "siemens", "fanuc", "heidenhain", "kuka" or "apt". */
const char *sp_post_name(sp_post post);

/* The usual file ending without its dot, such as "ngc". No two posts share one. */
const char *sp_post_extension(sp_post post);

/* Reports each of a machine's post settings that its dialect cannot write, with pointers such as
 * "/machine/posts/fanuc/axes/a/letter". Returns how many there were. */
size_t sp_post_check(const sp_machine *machine, sp_fault_handler *report, void *context);

/* Writes the program with the settings in plan->job.machine. The caller frees `text`, which is empty after
 * a failure. */
sp_status sp_post_write(const sp_plan *plan, sp_post post, sp_bytes *text, sp_error *error);

#endif
