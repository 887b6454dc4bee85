#include "design/several/describe.h"

#include "base/figure.h"

/* A scale that is this near to a power of two, as a share of it, is meant to be one. */
#define NEARLY_BINARY 0x1p-30

static const struct meaning *meaning_of(const struct stages *stages, const struct stage *stage)
{
    return &stages->graph->at[stage->quantity].meaning;
}

static void add_coding(struct text *text, const struct stages *stages, const struct stage *stage)
{
    const struct meaning *meaning = meaning_of(stages, stage);
    const double gain = stage->coding.scale * meaning->gain;
    const double zero = round(stage->coding.scale * meaning->offset + stage->coding.offset + 0.25);
    const int bits = real_bit_length(fabs(gain) * (1 + NEARLY_BINARY)) - 1;
    const bool is_binary = bits >= 0 && fabs(ldexp(fabs(gain), -bits) - 1) < NEARLY_BINARY;
    text_add(text, gain < 0 ? ", negated" : "");
    if (is_binary && bits)
        text_printf(text, ", in Q%d", bits);
    else if (!is_binary && fabs(gain) > 1)
        text_printf(text,
                    fabs(gain) < 1e6 ? ", with %.7g codes in 1.0" : ", with %.0f codes in 1.0",
                    fabs(gain));
    else if (!is_binary)
        text_printf(text, ", in units of %.7g", 1 / fabs(gain));
    if (fabs(zero) > 1)
        text_printf(text, " (code %.0f is 0)", zero);
}

static void add_range(struct text *text, const struct stages *stages, const struct stage *stage)
{
    const struct quantity *q = &stages->graph->at[stage->quantity];
    const struct bounds own = bounds_meet(stage_decode(stage, stage->range), q->reach);
    const struct bounds values =
        bounds_divide(bounds_subtract(own, exactly(q->meaning.offset)), exactly(q->meaning.gain));
    if (real_is_finite(bounds_most(values)) && !bounds_are_empty(values))
        text_printf(text, ": from %.4g to %.4g", values.lo + 0.0, values.hi + 0.0);
}

void describe_stage(struct text *text, const struct stages *stages, const struct stage *stage)
{
    const struct meaning *meaning = meaning_of(stages, stage);
    text_add(text, meaning->text);
    if (meaning->definition && !stage_is_copy(stages, stage))
        text_printf(text, " = %s", meaning->definition);
    add_coding(text, stages, stage);
    add_range(text, stages, stage);
}

void describe_part(struct text *text, const struct stages *stages, const struct stage *stage,
                   const struct program *part)
{
    text_add(text, "Returns ");
    describe_stage(text, stages, stage);
    for (int i = 0; i < stage->count; i++) {
        const struct stage *operand = &stages->at[stage->operand[i]];
        text_printf(text, ".\n`%s` is %s", part->functions[0]->signature.arguments[i],
                    meaning_of(stages, operand)->text);
        add_coding(text, stages, operand);
        add_range(text, stages, operand);
    }
    text_printf(text, ".\nThe error is under %s codes", figure_above(stage->max_error, 3).text);
    if (stage->max_relative_error > 0)
        text_printf(text, ", or %s%% if that is more",
                    figure_above(100 * stage->max_relative_error, 2).text);
    text_printf(text, ". Method: %s", part->outline);
    if (part->degree)
        text_printf(text, "; degree %d", part->degree);
    text_add_char(text, '.');
}
