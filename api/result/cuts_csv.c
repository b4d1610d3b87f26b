#include "result/cuts_csv.h"

#include "json/buffer.h"

#include <stdio.h>
#include <string.h>

static bool starts_formula(const char *text) {
    /* The last four are the full-width forms, which East Asian spreadsheets take as well. */
    static const char *const signs[] = {"=", "+", "-", "@", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
    text += strspn(text, " \t\r\n\"");
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strncmp(text, signs[i], strlen(signs[i])) == 0)
            return true;
    return false;
}

/* An apostrophe keeps a cell from being a formula. A spreadsheet that splits at semicolons or tabs does not
 * see these quotes, so a cell may also start after either of those, or after a line break. */
static void put_user_text(buffer *out, const char *text) {
    buffer_add_text(out, "\"");
    if (starts_formula(text) || *text == '\t' || *text == '\r')
        buffer_add_text(out, "'");
    for (; *text; text++) {
        buffer_add(out, text, 1);
        if (*text == '"')
            buffer_add_text(out, "\"");
        if (strchr(";\t\r\n", *text) && !strchr("\t\r\n", text[1]) && starts_formula(text + 1))
            buffer_add_text(out, "'");
    }
    buffer_add_text(out, "\"");
}

static void put_number(buffer *out, double value, int decimals) {
    const bool rounds_to_zero = fabs(value) < 0.5 * pow(10, -decimals);
    buffer_format(out, ",%.*f", decimals, rounds_to_zero ? 0 : value);
}

static void put_vector(buffer *out, sp_vec3 vector, int decimals) {
    put_number(out, vector.x, decimals);
    put_number(out, vector.y, decimals);
    put_number(out, vector.z, decimals);
}

static void put_row(buffer *out, const sp_cut *cut, size_t operation, const char *reference) {
    buffer_format(out, "%lu,%zu,%s", (unsigned long)cut->number, operation, sp_cut_method_name(cut->method));
    put_vector(out, cut->plane.normal, 6);
    put_number(out, cut->plane.offset, 3);
    put_number(out, cut->tilt_deg, 4);
    put_number(out, cut->rotation_deg, 4);
    put_number(out, cut->width_mm, 3);
    put_number(out, cut->removed_mm3, 1);
    put_number(out, cut->offcut_mm3, 1);
    put_number(out, cut->offcut_kg, 3);
    buffer_format(out, ",%s", sp_offcut_fate_name(cut->offcut_fate));
    put_vector(out, cut->offcut_box.size_mm, 1);
    put_number(out, cut->cutting_min, 4);
    put_number(out, cut->cycle_min, 4);
    put_number(out, cut->elapsed_min, 4);
    put_number(out, cut->removal, 6);
    buffer_add_text(out, ",");
    put_user_text(out, reference);
}

/* A round has no one plane, so it leaves those cells empty. Its angles are those of its first kerfs. */
static void put_round(buffer *out, const sp_round *round, size_t number, size_t operation,
                      const char *reference) {
    buffer_format(out, ",%zu,comb,,,,", operation);
    put_number(out, round->sets[0].tilt_deg, 4);
    put_number(out, round->sets[0].rotation_deg, 4);
    buffer_add_text(out, ",");
    put_number(out, round->removed_mm3, 1);
    put_number(out, round->offcut.volume_mm3, 1);
    put_number(out, round->offcut.kg, 3);
    buffer_format(out, ",%s", sp_offcut_fate_name(round->offcut.fate));
    put_vector(out, round->offcut.box.size_mm, 1);
    put_number(out, round->cutting_min, 4);
    put_number(out, round->cycle_min, 4);
    put_number(out, round->elapsed_min, 4);
    buffer_add_text(out, ",,");
    put_user_text(out, reference);
    buffer_format(out, ",%zu,%zu,%zu", number, round->kerfs, round->fins);
    put_number(out, round->hand_min, 4);
    put_number(out, round->cleared, 6);
}

bool cuts_csv_write(const sp_plan *plan, sp_bytes *csv) {
    buffer out = {0};
    bool has_comb = false;
    for (size_t i = 0; i < plan->operation_count; i++)
        has_comb |= plan->operations[i].type == SP_OPERATION_COMB;
    buffer_add_text(&out, "cut,operation,method,normal_x,normal_y,normal_z,offset_mm,tilt_deg,rotation_deg,"
                          "width_mm,removed_mm3,offcut_mm3,offcut_kg,offcut_fate,box_length_mm,box_width_mm,"
                          "box_height_mm,cutting_min,cycle_min,elapsed_min,removal,reference");
    buffer_add_text(&out, has_comb ? ",round,kerfs,fins,hand_min,cleared\r\n" : "\r\n");
    for (size_t i = 0; i < plan->operation_count; i++) {
        const sp_operation_result *operation = &plan->operations[i];
        for (size_t k = 0; k < operation->cut_count; k++) {
            put_row(&out, &operation->cuts[k], i + 1, plan->job.reference);
            buffer_add_text(&out, has_comb ? ",,,,,\r\n" : "\r\n");
        }
        for (size_t k = 0; k < operation->comb.round_count; k++) {
            put_round(&out, &operation->comb.rounds[k], k + 1, i + 1, plan->job.reference);
            buffer_add_text(&out, "\r\n");
        }
    }
    return buffer_finish(&out, csv);
}
