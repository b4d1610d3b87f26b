/* A sheet of triangles over a point cloud, as seen from above. */
#ifndef SP_CLOUD_SHEET_H
#define SP_CLOUD_SHEET_H

#include "sawplan/mesh.h"

/* No point lies above the sheet. `*is_relief` tells whether the points form one layer, and do not go round a
 * figure. False without memory. The caller frees the sheet either way. */
bool sp_drape_cloud(const sp_mesh *cloud, sp_mesh *sheet, bool *is_relief);

#endif
