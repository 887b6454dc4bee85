/* Refuses a function that is undefined in its domain or leaves the output range. */
#include "reference/sources.h"

#include <inttypes.h>

/* The narrowest type that holds least..most, give or take the 1 LSB that is clamped. */
static const char *type_that_holds(double least, double most)
{
    for (int i = 0; i < TYPE_U64; i++) {
        const enum type type = (enum type)i;
        if (least >= (double)type_min(type) - 1 && most <= (double)type_max(type) + 1 &&
            (type_is_signed(type) || least > -0.5))
            return type_name(type);
    }
    return NULL;
}

static void suggest_range(struct text *fix, const struct spec *spec, double least, double most)
{
    const struct format *output = &spec->output.format;
    const char *type = type_that_holds(least, most);
    if (least >= (double)type_min(output->type) && most <= (double)type_max(output->type))
        text_add(fix, "widen output.min and output.max, ");
    else if (type && strcmp(type, type_name(output->type)) != 0)
        text_printf(fix, "set output.type to %s, ", type);
    text_add(fix, "lower the output's scale");
}

bool limits_check_sinusoid(struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const struct format *output = &spec->output.format;
    const double offset = output->offset.value, peak = fabs(output->scale.value);
    const double above = (double)output->max - offset, below = offset - (double)output->min;
    const double reach = real_min(above, below);
    if (above > below)
        reference->hi = offset + reach;
    if (below > above)
        reference->lo = offset - reach;
    reference->clamps = peak > reach;
    /* Saturation needs the wave in a double to within a small part of an LSB. */
    const bool can_saturate = reach >= 0.5 && peak <= 0x1p36;
    if (reach >= 0.5 && (peak <= reach + 1 || (spec->output.saturate && can_saturate))) {
        reference->min = (int64_t)ceil(reference->lo);
        reference->max = (int64_t)floor(reference->hi);
        return true;
    }
    problem_set(problem, STATUS_BAD_INPUT, output->place,
                "the wave runs from %.10g to %.10g, but this %s output holds %" PRId64
                " to %" PRId64,
                offset - peak, offset + peak, type_name(output->type), output->min, output->max);
    struct text fix = {0};
    suggest_range(&fix, spec, offset - peak, offset + peak);
    text_add(&fix, can_saturate ? ", or set output.saturate to true"
                                : ", or centre it with output.offset");
    problem_set_fix(problem, "%s", fix.data);
    text_clear(&fix);
    return false;
}

static bool is_usable(const struct spec *spec, const struct piece *piece)
{
    return piece->kind == PIECE_INSIDE || (piece->kind == PIECE_BEYOND && spec->output.saturate);
}

/* Names the longest stretch of inputs that would work, if there is one. */
static void suggest_domain(struct text *fix, const struct spec *spec, const struct pieces *pieces)
{
    int64_t first = 0, last = 0, start = spec->input.min;
    for (size_t i = 0; i < pieces->count; i++) {
        const struct piece *piece = &pieces->piece[i];
        if (!is_usable(spec, piece)) {
            start = piece->last + 1;
        } else if (piece->last - start > last - first) {
            first = start;
            last = piece->last;
        }
    }
    if (first == last) {
        text_add(fix, "check the formula against input.min, input.max and the input's scale");
        return;
    }
    text_add(fix, spec->x_is_angle ? "set " : "set input.min and input.max to \"auto\", or set ");
    if (first != spec->input.min)
        text_printf(fix, "input.min to %" PRId64 "%s", first,
                    last != spec->input.max ? " and " : "");
    if (last != spec->input.max)
        text_printf(fix, "input.max to %" PRId64, last);
}

static double value_at(const struct spec *spec, int64_t code)
{
    MPFR_DECL_INIT(value, 53);
    return reference_round(value, spec, 0, code) ? mpfr_get_d(value, MPFR_RNDN) : INFINITY;
}

/* Probes the pieces for the values that a wider type would have to hold. */
static void find_extremes(double *least, double *most, const struct spec *spec,
                          const struct pieces *pieces)
{
    enum { PROBES = 1024 };
    const size_t each = PROBES / pieces->count + 1, stride = pieces->count / PROBES + 1;
    *least = *most = value_at(spec, spec->input.max);
    for (size_t i = 0; i < pieces->count; i += stride) {
        const struct piece *piece = &pieces->piece[i];
        for (size_t j = 0; j <= each; j++) {
            const int64_t along = (piece->last - piece->first) * (int64_t)j / (int64_t)each;
            const double value = value_at(spec, piece->first + along);
            *least = real_min(*least, value);
            *most = real_max(*most, value);
        }
    }
}

static bool refuse_piece(const struct reference *reference, const struct piece *piece,
                         struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const double x = spec_x(spec, (double)piece->first);
    struct text fix = {0};
    suggest_domain(&fix, spec, reference_pieces(reference));
    if (piece->kind == PIECE_UNDEFINED) {
        problem_set(problem, STATUS_BAD_INPUT, spec->output.function_place,
                    "the function is undefined at input %" PRId64 " (%s = %.9g)", piece->first,
                    spec_input_name(spec, 0), x);
        if (pole_sign(spec, piece->first))
            text_add(&fix, ", or set output.saturate to true");
        else if (spec->lowered.evaluator)
            text_printf(&fix,
                        ", or make the source give a result there, or leave out each gap, as in "
                        "\"where\": \"%s != %.9g\"",
                        spec_input_name(spec, 0), x);
        else
            text_add(&fix, ", or give it a value there with ? :");
    } else {
        problem_set(
            problem, STATUS_BAD_INPUT, spec->output.format.place,
            "at input %" PRId64 " (%s = %.9g) the result is %.10g, but this %s output holds "
            "%" PRId64 " to %" PRId64,
            piece->first, spec_input_name(spec, 0), x, value_at(spec, piece->first),
            type_name(spec->output.format.type), spec->output.format.min, spec->output.format.max);
        double least, most;
        find_extremes(&least, &most, spec, reference_pieces(reference));
        text_add(&fix, ", ");
        suggest_range(&fix, spec, least, most);
        text_add(&fix, ", or set output.saturate to true");
    }
    problem_set_fix(problem, "%s", fix.data);
    text_clear(&fix);
    return false;
}

bool limits_check_formula(const struct reference *reference, struct problem *problem)
{
    const struct pieces *pieces = reference_pieces(reference);
    for (size_t i = 0; i < pieces->count; i++)
        if (!is_usable(reference->spec, &pieces->piece[i]))
            return refuse_piece(reference, &pieces->piece[i], problem);
    if (pieces->complete)
        return true;
    problem_set(problem, STATUS_UNMET, reference->spec->output.function_place,
                "the function is too irregular: it has too many jumps, poles or oscillations, and "
                "fpgen stopped at input %" PRId64,
                pieces->count ? pieces->piece[pieces->count - 1].last : reference->spec->input.min);
    return problem_fix(
        problem,
        "narrow input.min and input.max; or leave out a floor or round that only turns the result "
        "into a code; or write mod for fmod or %%, which do not repeat across 0");
}
