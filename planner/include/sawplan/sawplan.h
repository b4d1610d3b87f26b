/* All of libsawplan. */
#ifndef SAWPLAN_SAWPLAN_H
#define SAWPLAN_SAWPLAN_H

#include "sawplan/job.h"
#include "sawplan/mesh.h"
#include "sawplan/plan.h"
#include "sawplan/post.h"
#include "sawplan/verify.h"

#endif
