/* Reads a short program from standard input, and prints each action as "kind line X Y Z A C value". */
#include "reading.h"

#include <stdio.h>
#include <stdlib.h>

int main(void) {
    static const char *const kinds[] = {[SP_ACT_RAPID] = "rapid",
                                        [SP_ACT_FEED] = "feed",
                                        [SP_ACT_SPINDLE] = "spindle",
                                        [SP_ACT_DWELL] = "dwell",
                                        [SP_ACT_PAUSE] = "pause"};
    static char text[1 << 20];
    const size_t size = fread(text, 1, sizeof text, stdin);
    const sp_job job = reading_job();
    const sp_runtime runtime = sp_runtime_default();
    sp_actions actions;
    sp_error error;
    const sp_status status = sp_gcode_read(text, size, &job, NULL, &runtime, &actions, &error);
    if (status != SP_OK)
        fprintf(stderr, "%s\n", error.detail);
    for (size_t i = 0; status == SP_OK && i < actions.count; i++) {
        const sp_action *action = &actions.items[i];
        const sp_pose pose = action->pose;
        printf("%s %zu %.9g %.9g %.9g %.9g %.9g %.9g\n",
               action->kind <= SP_ACT_PAUSE ? kinds[action->kind] : "other", action->line, pose.center.x,
               pose.center.y, pose.center.z, pose.tilt_deg, pose.rotation_deg, action->value);
    }
    free(actions.items);
    return status == SP_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
