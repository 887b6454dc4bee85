/* What is particular to "atan2" and "hypot". */
#include "read/config/document.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/config/limit.h"

enum kind pair_kind(const char *word, const struct document *document)
{
    static const struct {
        const char *spelling;
        enum kind kind;
    } spellings[] = {{"atan2", KIND_ANGLE},
                     {"atan2(y,x)", KIND_ANGLE},
                     {"hypot", KIND_LENGTH},
                     {"hypot(x,y)", KIND_LENGTH},
                     {"hypot(y,x)", KIND_LENGTH}};
    const size_t name_length = strcspn(word, PAIR_NAME_ENDS);
    struct text bare = {0};
    for (const char *c = word; *c; c++)
        if (!isspace((unsigned char)*c))
            text_add_char(&bare, *c);
    enum kind kind = KIND_FORMULA;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcmp(text_string(&bare), spellings[i].spelling) == 0 &&
            strcspn(spellings[i].spelling, "(") == name_length)
            kind = spellings[i].kind;
    /* A user's own name wins. */
    for (size_t i = 0; i < document->parameter_count && kind != KIND_FORMULA; i++) {
        char *name = word_fold(document->parameter_names[i]);
        if ((strlen(name) == name_length && strncmp(name, word, name_length) == 0) ||
            (word[name_length] && strcmp(name, "y") == 0))
            kind = KIND_FORMULA;
        free(name);
    }
    text_clear(&bare);
    return kind;
}

static bool refuse_strangers(const struct spec *spec, const struct reader *reader)
{
    static const char every_pair[] =
        "remove it, since every pair of the type is valid; or list both arguments in \"inputs\"";
    const bool is_angle = spec->kind == KIND_ANGLE;
    const struct {
        enum key key;
        bool is_strange;
        const char *fix;
    } keys[] = {
        {KEY_INPUT_PERIOD, true,
         is_angle ? "give output.period for the codes per turn" : "remove it"},
        {KEY_INPUT_MIN, spec->input.min != type_min(spec->input.type), every_pair},
        {KEY_INPUT_MAX, spec->input.max != type_max(spec->input.type), every_pair},
        {KEY_INPUT_OFFSET, spec->input.offset.value != 0,
         "subtract the offset before the call, or list both arguments in \"inputs\""},
        {KEY_OUTPUT_OFFSET, spec->output.format.offset.value != 0,
         "remove it, and add the offset after the call"},
        {KEY_OUTPUT_MIN, is_angle || spec->output.format.min > 0,
         "remove it, and limit the result after the call"},
        {KEY_OUTPUT_MAX, is_angle, "remove it; output.period gives the codes per turn"},
        {KEY_OUTPUT_SATURATE, is_angle && spec->output.saturate,
         "remove it, and choose a type that holds a turn"},
        {KEY_MAX_RELATIVE_ERROR, limit_varies(&spec->output),
         "remove it, and give max_error in LSB"},
        {KEY_ARRAY_NAME, true, "remove it; the array form is for functions of one argument"},
        {KEY_MONOTONIC, spec->monotonic, "remove it; pairs have no order"},
    };
    char cause[64];
    (void)snprintf(cause, sizeof cause, "cannot be used with \"%s\"", spec->output.function_text);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i].is_strange && reader->entries[keys[i].key].text)
            return refuse_key(reader, keys[i].key, cause, keys[i].fix);
    if (spec->input.scale.value < 0 || spec->output.format.scale.value < 0)
        return refuse_key(reader, spec->input.scale.value < 0 ? KEY_INPUT_SCALE : KEY_OUTPUT_SCALE,
                          "must be positive with two arguments", "remove its sign");
    return true;
}

bool read_pair(struct spec *spec, const struct reader *reader)
{
    const struct entry *entries = reader->entries;
    if (entries[KEY_OUTPUT_PERIOD].text && spec->kind != KIND_ANGLE && spec->kind != KIND_FORMULA)
        return refuse_key(reader, KEY_OUTPUT_PERIOD, "can be used only with \"atan2\" or a formula",
                          "give output.scale, or input.period if the input is the angle");
    if (spec->arity == 1)
        return read_output_turns(spec, reader);
    if (!refuse_strangers(spec, reader))
        return false;
    spec->monotonic = false;
    const double turn = 2 * M_PI * spec->output.format.scale.value;
    if (spec->kind == KIND_ANGLE && turn >= LEAST_OUTPUT_PERIOD && turn < 0x1p40 &&
        fabs(turn - round(turn)) < turn * INTEGER_TURN_TOLERANCE)
        spec->output.format.period = (int64_t)round(turn);
    return read_turn(&spec->output.format, reader, KEY_OUTPUT, LEAST_OUTPUT_PERIOD);
}
