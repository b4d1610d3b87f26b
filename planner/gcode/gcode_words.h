/* One line of a program, taken apart. RS274 calls it a block. */
#ifndef SP_GCODE_WORDS_H
#define SP_GCODE_WORDS_H

#include "gcode_controller.h"

/* The largest value of a word: ten kilometres, in mm. It keeps every later sum and product finite. */
#define SP_LARGEST_WORD 1e7

enum { SP_LETTER_COUNT = 26 };

typedef struct {
    int codes[SP_GROUP_COUNT];     /* SP_NO_CODE where the line has none of the group */
    double words[SP_LETTER_COUNT]; /* by letter; SP_NONE where there is none */
    sp_gcode_text comment;         /* the last one in round brackets; its `at` is NULL if there is none */
} sp_block;

static inline double sp_word(const sp_block *block, char letter) {
    return block->words[letter - 'A'];
}

static inline bool sp_has_word(const sp_block *block, char letter) {
    return sp_given(sp_word(block, letter));
}

/* Bit N is set if the block has a word for sp_axis N. */
static inline unsigned sp_block_axes(const sp_controller *controller, const sp_block *block) {
    unsigned axes = 0;
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
        if (sp_has_word(block, controller->letters[axis]))
            axes |= 1U << axis;
    return axes;
}

/* Where the block's words for `axes` lead, in the distance mode in force. The other axes stay. */
static inline sp_position sp_block_target(const sp_controller *controller, const sp_block *block,
                                          unsigned axes) {
    sp_position target = controller->position;
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        if (!(axes & 1U << axis))
            continue;
        const double value = sp_word(block, controller->letters[axis]) * sp_axis_unit(controller, axis);
        if (controller->modes[SP_GROUP_DISTANCE] == SP_G91_INCREMENTAL)
            target.axes[axis] += value;
        else
            target.axes[axis] = value;
    }
    return target;
}

#endif
