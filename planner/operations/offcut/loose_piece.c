#include "loose_piece.h"

#include "enclose.h"
#include "offcut.h"
#include "reuse_box.h"

/* A reuse box is tried at its full size, and then this much smaller each time. */
#define SHRINK_STEP 0.1
enum { SHRINK_STEPS = 6 };

void sp_shrink_into_piece(const sp_stock *piece, sp_reuse_box *box) {
    for (int step = 0; step < SHRINK_STEPS && box->size_mm.z > 0; step++) {
        const sp_vec3 size = sp_scale(box->size_mm, 1 - SHRINK_STEP * step);
        sp_plane faces[SP_BOX_FACES];
        for (int face = 0; face < SP_BOX_FACES; face++) {
            const sp_vec3 normal = sp_scale(box->axes[face / 2], face % 2 ? 1 : -1);
            faces[face] = (sp_plane){normal, sp_dot(normal, box->center) + sp_component(size, face / 2) / 2};
        }
        if (sp_stock_fills(piece, faces, SP_BOX_FACES)) {
            box->size_mm = size;
            return;
        }
    }
    *box = (sp_reuse_box){0};
}

/* The box is sought in a convex stone round the piece, and then shrunk into the piece itself. */
static sp_status find_box(sp_stock *piece, const sp_plane *faces, int face_count, sp_reuse_box *box) {
    for (int i = 0; i < face_count; i++)
        sp_stock_cut_plane(piece, faces[i]);
    sp_convex_stone convex = {0};
    sp_status status = piece->status == SP_OK ? sp_enclose_stock(&convex, piece, 0) : piece->status;
    if (status == SP_OK && convex.solid.volume > 0 && !sp_find_reuse_box(&convex, box))
        status = SP_NO_MEMORY;
    if (status == SP_OK)
        sp_shrink_into_piece(piece, box);
    sp_convex_stone_free(&convex);
    return status;
}

sp_status sp_describe_loose_piece(const sp_operation_context *context, const sp_plane *faces, int face_count,
                                  sp_plane last_kerf, sp_offcut *offcut) {
    sp_stock piece = {0};
    *offcut = (sp_offcut){0};
    sp_stock_copy(&piece, context->stock);
    sp_stock_keep_largest_loose(&piece);
    if (piece.status == SP_OK && piece.mass.volume > 0) {
        const sp_vec3 center = sp_scale(piece.mass.moment, 1 / piece.mass.volume);
        const sp_vec3 into_piece =
            sp_scale(last_kerf.normal, sp_dot(last_kerf.normal, center) > last_kerf.offset ? 1 : -1);
        offcut->volume_mm3 = piece.mass.volume;
        offcut->kg = sp_mass_kg(piece.mass.volume, context->job->blank.density_kg_m3);
        offcut->fate = sp_offcut_fate_of(context->head, piece.mass.volume,
                                         sp_stock_stability(&piece, context->bed), into_piece);
        piece.status = find_box(&piece, faces, face_count, &offcut->box);
    }
    const sp_status status = piece.status;
    sp_stock_free(&piece);
    return status;
}
