/* What the kerfs of one aim would meet: how deep each may go, where its stone starts, and how much lies above
 * each level. Fin i lies between the kerfs i and i + 1. */
#ifndef SP_COMB_SURVEY_H
#define SP_COMB_SURVEY_H

#include "drop.h"

enum { SP_LAYERS = 40 };

/* The stone of one kerf or fin, in layers of one thickness from `floor` up. The last layer holds all above
 * it. */
typedef struct {
    float floor;
    float above[SP_LAYERS + 1]; /* the samples that lie in this layer or a higher one */
} sp_layers;

typedef struct {
    sp_kerf_planes planes;
    double limits[SP_MOST_KERFS];     /* the lowest level of each kerf */
    double fin_limits[SP_MOST_KERFS]; /* one of a fin's two kerfs must stay at this level or above */
    double ceilings[SP_MOST_KERFS];   /* the highest level that the machine's travel and floors allow */
    double starts[SP_MOST_KERFS];     /* where the feed must start */
    double layer_mm, sample_mm3;
    sp_layers layers[2 * SP_MOST_KERFS + 1]; /* kerf i has 2i + 1, and fin i the next; both ends are spare */
} sp_survey;

/* The steps of a survey, in this order. A caller that knows better may overwrite what each has filled. */

/* Fills the planes, the ceilings, and the limits that the travel and the floors set. */
void sp_survey_start(sp_survey *survey, const sp_comb_problem *problem, const sp_aim *aim);

/* These two raise the limits. */
void sp_survey_kept(sp_survey *survey, const sp_comb_problem *problem, const sp_samples *kept);
void sp_survey_head(sp_survey *survey, const sp_comb_problem *problem, const sp_scene *scene);

/* Fills the layers and the starts. */
void sp_survey_stone(sp_survey *survey, const sp_comb_problem *problem, const sp_scene *scene);

/* The volume that goes when a kerf, or both kerfs of a fin, reach this level. */
double sp_kerf_volume(const sp_survey *survey, int kerf, double level);
double sp_fin_volume(const sp_survey *survey, int fin, double level);

/* The layers that each sample of a batch belongs to. */
void sp_find_bands(const sp_kerf_planes *planes, double kerf_mm, const sp_batch *batch, int *bands);

#endif
