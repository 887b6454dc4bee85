/* Reads the format of an input, a setting or an output. */
#include "read/config/document.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

enum { MAX_FRACTION_BITS = 62 };

static struct entry *member(const struct reader *reader, enum key side, const char *leaf)
{
    return &reader->entries[key_in(side, leaf)];
}

static bool read_type(struct format *format, const struct reader *reader, enum key side)
{
    const struct entry *entry = member(reader, side, "type");
    if (!entry->text) {
        problem_set(reader->problem, STATUS_BAD_INPUT, format->place, "%s.type is missing",
                    key_path(side));
        return key_is_list(side)
                   ? problem_fix(reader->problem,
                                 "add it beside the name, as in \"type\": \"int16\"")
                   : problem_fix(reader->problem, "add it, as in \"%s\": { \"type\": \"int16\" }",
                                 key_path(side));
    }
    char *word = word_fold(entry->text);
    const size_t length = strlen(word);
    if (length > 2 && strcmp(word + length - 2, "_t") == 0)
        word[length - 2] = '\0';
    const char *q = word + (word[0] == 'u' || word[0] == 'i');
    const char *choices[TYPE_U64 + 1] = {0};
    for (int type = 0; type < TYPE_U64; type++)
        choices[type] = type_name((enum type)type);
    int index = 0;
    const bool ok = read_choice(&index, reader, key_in(side, "type"), word, choices);
    if (!ok && q[0] == 'q' && isdigit((unsigned char)q[1])) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place,
                    "%s.type cannot be \"%.80s\": libraries disagree on the width of a Q format",
                    key_path(side), entry->text);
        problem_set_fix(reader->problem, "give the type and the fraction bits separately, as in "
                                         "\"type\": \"int16\", \"fraction_bits\": 15");
    }
    format->type = (enum type)index;
    free(word);
    return ok;
}

static bool read_scale(struct format *format, const struct reader *reader, enum key side)
{
    struct entry *scale = member(reader, side, "scale");
    if (scale->text && member(reader, side, "fraction_bits")->text) {
        problem_set(reader->problem, STATUS_BAD_INPUT, scale->key_place,
                    "%s has both scale and fraction_bits", key_path(side));
        return problem_fix(reader->problem, "keep one; fraction_bits f means scale 2^f");
    }
    int64_t bits = 0;
    if (!(side == KEY_OUTPUT && read_auto(reader, KEY_OUTPUT_FRACTION_BITS)) &&
        !read_integer(&bits, reader, key_in(side, "fraction_bits"), -MAX_FRACTION_BITS,
                      MAX_FRACTION_BITS))
        return false;
    constant_set_power_of_two(&format->scale, (int)bits);
    if (!read_constant(&format->scale, reader, scale, key_path(key_in(side, "scale"))))
        return false;
    if (format->scale.value != 0)
        return true;
    problem_set(reader->problem, STATUS_BAD_INPUT, scale->place, "%s.scale is 0", key_path(side));
    return problem_fix(reader->problem, "give the code that stands for 1.0");
}

bool format_is_integer(const struct entry *entries, enum key side)
{
    const char *scale = entries[key_in(side, "scale")].text,
               *bits = entries[key_in(side, "fraction_bits")].text,
               *offset = entries[key_in(side, "offset")].text;
    return !entries[key_in(side, "period")].text && (!scale || strcmp(scale, "1") == 0) &&
           (!bits || strcmp(bits, "0") == 0) && (!offset || !offset[strspn(offset, "-0123456789")]);
}

/* An end that is "auto" stays the type's until the formula has been read. */
static bool read_end(int64_t *end, const struct reader *reader, enum key key, int64_t lo,
                     int64_t hi)
{
    if (!read_auto(reader, key))
        return read_integer(end, reader, key, lo, hi);
    return key_parent(key) == KEY_INPUT ||
           refuse_key(reader, key, "cannot be \"auto\"",
                      "give a code; only a function of one input finds its own domain");
}

bool read_format(struct format *format, const struct reader *reader, enum key side)
{
    format->place = reader->entries[side].key_place;
    free(format->unit);
    format->unit = read_text(reader, key_in(side, "unit"));
    if (!read_type(format, reader, side) || !read_scale(format, reader, side))
        return false;
    constant_set_integer(&format->offset, 0);
    const int64_t lo = format->min = type_min(format->type);
    const int64_t hi = format->max = type_max(format->type);
    if (!read_constant(&format->offset, reader, member(reader, side, "offset"),
                       key_path(key_in(side, "offset"))) ||
        !read_end(&format->min, reader, key_in(side, "min"), lo, hi) ||
        !read_end(&format->max, reader, key_in(side, "max"), lo, hi))
        return false;
    if (format->min < format->max)
        return true;
    problem_set(reader->problem, STATUS_BAD_INPUT,
                member(reader, side, member(reader, side, "min")->text ? "min" : "max")->place,
                "%s.min (%" PRId64 ") is not below %s.max (%" PRId64 ")", key_path(side),
                format->min, key_path(side), format->max);
    return problem_fix(reader->problem, "give both in codes, the lower as min");
}

static bool read_period(struct spec *spec, const struct reader *reader,
                        const struct auto_rules *rules)
{
    const struct entry *entries = reader->entries;
    if (!entries[KEY_INPUT_PERIOD].text)
        return true;
    spec->x_is_angle = true;
    if (spec->kind != KIND_SINUSOID && read_auto(reader, KEY_INPUT_PERIOD))
        return refuse_key(reader, KEY_INPUT_PERIOD, "can be \"auto\" only for \"sin\" and \"cos\"",
                          "give the number of codes per turn");
    if (entries[KEY_INPUT_SCALE].text || entries[KEY_INPUT_FRACTION_BITS].text)
        return refuse_key(reader, KEY_INPUT_PERIOD,
                          "and the input's scale both give the angle's unit",
                          "keep period for codes per turn, or the scale for radians");
    if (!spec->input.offset.is_integer)
        return refuse_key(reader, KEY_INPUT_OFFSET,
                          "must be a whole number when input.period is given",
                          "round it, or replace the period P with \"scale\": \"P/(2*pi)\"");
    if (!read_auto(reader, KEY_INPUT_PERIOD))
        return read_integer(&spec->period, reader, KEY_INPUT_PERIOD, LEAST_PERIOD,
                            bit(MOST_PERIOD_BITS));
    const int quarter_bits = rules->quarter_turn_bits(spec->output.format.scale.value);
    spec->period = bit(int_min(quarter_bits + 2, MOST_PERIOD_BITS));
    return true;
}

bool read_turn(struct format *format, const struct reader *reader, enum key side, int64_t least)
{
    const enum key key = key_in(side, "period");
    if (!reader->entries[key].text)
        return true;
    if (member(reader, side, "scale")->text || member(reader, side, "fraction_bits")->text)
        return refuse_key(reader, key,
                          side >= KEY_OUTPUT ? "and the output's scale both give the angle's unit"
                                             : "and the input's scale both give the angle's unit",
                          "keep period for codes per turn, or the scale for radians");
    if (!read_integer(&format->period, reader, key, least, bit(MOST_PERIOD_BITS)))
        return false;
    constant_set_turn(&format->scale, format->period);
    return true;
}

bool read_formats(struct spec *spec, const struct reader *reader, const struct auto_rules *rules)
{
    for (int i = 0; i < spec->arity && !spec->lists_inputs; i++)
        if (!read_format(&spec->inputs[i], reader, KEY_INPUT))
            return false;
    if ((spec->lists_inputs && !read_input_formats(spec, reader)) ||
        !read_output_formats(spec, reader))
        return false;
    if (read_auto(reader, KEY_OUTPUT_FRACTION_BITS)) {
        if (spec->kind != KIND_SINUSOID)
            return refuse_key(reader, KEY_OUTPUT_FRACTION_BITS,
                              "can be \"auto\" only for \"sin\" and \"cos\"", "give a number");
        constant_set_power_of_two(&spec->output.format.scale, rules->fraction_bits());
    }
    bool clamps = true;
    if (!read_boolean(&clamps, reader, KEY_CLAMP_INPUTS))
        return false;
    spec->trusts_inputs = !clamps;
    return read_period(spec, reader, rules);
}
