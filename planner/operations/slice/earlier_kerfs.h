/* What the kerfs of earlier operations mean for a slice's fins. */
#ifndef SP_EARLIER_KERFS_H
#define SP_EARLIER_KERFS_H

#include "planes.h"

/* Whether the note that breaks off this slice's fins could also take stone beside a kerf that is already in
 * the program. That stone might hold some of the target. */
bool sp_earlier_kerfs_could_pair(const sp_slice_planes *planes);

#endif
