/* Cleaning a scanned point cloud. */
#ifndef SP_OUTLIERS_H
#define SP_OUTLIERS_H

#include "sawplan/mesh.h"

/* Drops the points of a scan that float alone, and returns how many; SIZE_MAX without memory. A cloud in
 * which many do is only sparse, and keeps them. */
size_t sp_drop_outliers(sp_mesh *cloud);

#endif
