/* The optimiser's budget is counted in work, not in seconds, so that a plan does not depend on the computer's
 * speed. One unit is about the cost of looking at one polygon corner, and these are the estimated costs of
 * the steps in planning a cut. Changing one changes how many trials fit in a budget, and so the plans. */
#ifndef SP_WORK_H
#define SP_WORK_H

enum {
    SP_WORK_PER_SHADOW_POINT = 3,
    SP_WORK_PER_SECTION_CORNER = 12, /* includes sorting the points for their hull */
    SP_WORK_PER_OBSTACLE_BOX = 20,
    SP_WORK_PER_GJK_ROUND = 6,
    SP_WORK_PER_ORIENTATION = 20,
    SP_WORK_PER_SCAN = 10, /* one geometric query on a polygon, before its corners are counted */
    SP_WORK_PER_SCANNED_CORNER = 2,
    SP_WORK_PER_EDGE = 4, /* measuring a polygon's depth from one edge, before its corners are counted */
    SP_WORK_PER_PASS = 20,
    SP_WORK_PER_PASS_CORNER = 6
};

/* The work of one query that scans a polygon. */
static inline int sp_scan_work(int corners) {
    return SP_WORK_PER_SCAN + SP_WORK_PER_SCANNED_CORNER * corners;
}

/* The work of measuring a polygon's depth from each of its edges. */
static inline int sp_width_work(int corners) {
    return corners * (SP_WORK_PER_EDGE + corners / 2);
}

#endif
