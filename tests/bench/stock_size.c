/* Samples a block of the size given in mm, and saws level and upright kerfs into it until most rays hold many
 * spans. Prints the bytes of the stock when it is whole and when it is sawn. */
#include "stock.h"

#include <stdio.h>
#include <stdlib.h>

#define KERF_MM 7.0
#define KERF_SPACING_MM 40.0

/* The blade comes in from +Y to the block's middle, in every plane across the axis. */
static void comb(sp_stock *stock, sp_vec3 size, sp_vec3 normal) {
    const double radius = sp_length(size);
    const int count = (int)(sp_dot(normal, size) / KERF_SPACING_MM);
    for (int kerf = 1; kerf < count; kerf++) {
        const double offset = kerf * KERF_SPACING_MM;
        const sp_vec3 hub = sp_add_scaled((sp_vec3){0, size.y / 2 + radius, 0}, normal, offset);
        const sp_segment move = {.from = hub, .to = sp_add(hub, sp_cross(normal, (sp_vec3){0, 1, 0}))};
        sp_stock_cut_kerf(stock, &(sp_kerf_path){.plane = {normal, offset},
                                                 .radius = radius,
                                                 .thickness = KERF_MM,
                                                 .moves = &move,
                                                 .move_count = 1});
    }
}

int main(int count, char **words) {
    if (count != 4)
        return 2;
    const sp_vec3 size = {strtod(words[1], NULL), strtod(words[2], NULL), strtod(words[3], NULL)};
    const sp_vec3 anchor = {1, 1, 1};
    sp_convex_stone block;
    sp_stock stock;
    if (!sp_convex_stone_from_box(&block, (sp_box){.max = size}, 0) ||
        sp_stock_create(&stock, &block, KERF_MM, (sp_anchors){.points = &anchor, .count = 1}) != SP_OK ||
        !sp_stock_sample(&stock))
        return 1;
    const size_t whole = sp_stock_bytes(&stock);
    comb(&stock, size, (sp_vec3){0, 0, 1});
    comb(&stock, size, (sp_vec3){1, 0, 0});
    printf("%zu %zu\n", whole, sp_stock_bytes(&stock));
    const bool has_failed = stock.status != SP_OK;
    sp_stock_free(&stock);
    sp_convex_stone_free(&block);
    return has_failed;
}
