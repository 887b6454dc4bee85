/* Decides what must be run. Whatever cannot be proved from the kernel's steps is swept in full. */
#include "verify/sweep.h"

#include "kernel/analysis.h"
#include "kernel/append.h"
#include "kernel/plateau.h"

static struct sweep *add_sweep(struct coverage *coverage, int channel, int residue,
                               struct span span)
{
    struct sweep *sweep = &coverage->sweeps[coverage->count++];
    *sweep = (struct sweep){.channel = channel, .residue = residue, .span = span};
    return sweep;
}

static void add_images(struct sweep *sweep, const struct reference *reference)
{
    const int64_t period = reference->spec->period;
    for (int i = 0; i < reference->symmetry_count; i++)
        if (reference->symmetries[i].channel == sweep->channel)
            sweep->images[sweep->image_count++] = reference->symmetries[i];
    if (period && sweep->span.last - sweep->span.first >= period)
        sweep->images[sweep->image_count++] =
            (struct symmetry){"periodic", sweep->channel, sweep->channel, 0, 1, 1, 0};
}

/* Whether the cosine is only a call of the sine, on the angle plus a quarter turn with wrapping. */
static bool cosine_calls_sine(const struct program *program, const struct spec *spec)
{
    const struct kernel *kernel = &program->functions[program_find(program, ROLE_COSINE)]->kernel;
    const struct step *step = &kernel->steps[kernel->results[0]];
    if (step->op != OP_CALL || step->number != program_find(program, ROLE_MAIN) ||
        !is_power_of_two(spec->period) || spec->input.min != type_min(spec->input.type) ||
        spec->input.max != type_max(spec->input.type))
        return false;
    do {
        step = &kernel->steps[step->operand[0]];
        if (!step->wraps || bit(int_min(type_bits(step->type), 32)) < spec->period)
            return false;
    } while (step->op == OP_CAST);
    const struct step *turn = &kernel->steps[step->operand[1]];
    return step->op == OP_ADD && step->operand[0] == 0 && turn->op == OP_CONSTANT &&
           turn->number == spec->period / 4;
}

static bool same_steps(const struct kernel *a, const struct kernel *b, int last)
{
    for (int i = 0; i <= last; i++) {
        const struct step *x = &a->steps[i], *y = &b->steps[i];
        if (i >= b->count || x->op != y->op || x->type != y->type || x->wraps != y->wraps ||
            x->number != y->number || memcmp(x->operand, y->operand, sizeof x->operand) != 0)
            return false;
    }
    return true;
}

/* Whether the result depends only on the phase. That may take a sweep of the reduction. */
static bool prove_periodic(struct coverage *coverage, int channel, int clamped, struct span domain)
{
    const struct kernel *kernel = &coverage->kernels[channel];
    const int64_t period = coverage->reference->spec->period;
    if (is_power_of_two(period))
        return analysis_bits_used(kernel, clamped) <= trailing_zeros((uint64_t)period);
    for (int i = 1; i < kernel->count; i++) {
        if (!kernel->steps[i].is_cut || !analysis_hides_input(kernel, i))
            continue;
        if (!channel || coverage->sweeps[0].residue != i ||
            !same_steps(kernel, coverage->kernels, i))
            (void)add_sweep(coverage, channel, i, domain);
        return true;
    }
    return false;
}

/* The least span that, with its images, covers a domain on which the result is periodic. */
static struct span least_of_period(const struct reference *reference, int channel,
                                   struct span domain)
{
    const struct spec *spec = reference->spec;
    const int parts = !reference->is_smooth || !reference_symmetry(reference, channel, -1, 0) ? 1
                      : reference_symmetry(reference, channel, 1, -1)                         ? 4
                                                                                              : 2;
    const int64_t origin = domain.first + i64_modulo(-spec_phase(spec, domain.first), spec->period);
    const int64_t length = parts == 1 ? spec->period - 1 : spec->period / parts + 1;
    /* Of the turns that fit, the one from 0 is what a reader expects to see. */
    const int64_t first =
        domain.first < 0 && -spec_phase(spec, 0) >= origin ? -spec_phase(spec, 0) : origin;
    if (first + length <= domain.last)
        return (struct span){first, first + length};
    return (struct span){domain.first, domain.first + spec->period - 1};
}

/* The domain, and each side beyond it on which the result is not proved to be that of its end. */
static struct span plan_formula(struct coverage *coverage, int channel)
{
    const struct kernel *kernel = &coverage->kernels[channel];
    const struct format *input = &coverage->reference->spec->input;
    const struct span below = {type_min(input->type), input->min},
                      above = {input->max, type_max(input->type)};
    struct span clamp = {below.first, above.last};
    (void)analysis_input_clamp(&clamp.first, &clamp.last, kernel);
    return (struct span){
        plateau_covers(kernel, below) ? input->min : i64_min(clamp.first, input->min),
        plateau_covers(kernel, above) ? input->max : i64_max(clamp.last, input->max)};
}

static struct span plan_wave(struct coverage *coverage, int channel)
{
    const struct spec *spec = coverage->reference->spec;
    const struct span domain = {spec->input.min, spec->input.max};
    struct span clamp = {type_min(spec->input.type), type_max(spec->input.type)};
    const int clamped =
        analysis_input_clamp(&clamp.first, &clamp.last, &coverage->kernels[channel]);
    if (analysis_bits_used(&coverage->kernels[channel], 0) == 0)
        clamp = domain;
    /* Beyond both the clamp and the domain, neither the result nor the true value moves. */
    if (clamp.first < domain.first || clamp.last > domain.last)
        return (struct span){i64_min(clamp.first, domain.first), i64_max(clamp.last, domain.last)};
    const int64_t length = domain.last - domain.first + 1;
    if (spec->period && length >= spec->period && clamp.first == domain.first &&
        clamp.last == domain.last && prove_periodic(coverage, channel, clamped, domain))
        return least_of_period(coverage->reference, channel, domain);
    const double origin = spec->input.offset.value;
    if (spec->period || !reference_symmetry(coverage->reference, channel, -1, 0) ||
        origin <= (double)domain.first || origin >= (double)domain.last)
        return domain;
    /* In radians, the longer side of zero covers the other. */
    return (int64_t)origin - domain.first > domain.last - (int64_t)origin
               ? (struct span){domain.first, (int64_t)origin}
               : (struct span){(int64_t)origin, domain.last};
}

/* For a 32-bit input: a span that, with its images and with what is proved, covers the type. */
static struct span plan_wide(struct coverage *coverage, int channel)
{
    const struct reference *reference = coverage->reference;
    return (reference->is_smooth || spec_repeats(reference->spec) ? plan_wave : plan_formula)(
        coverage, channel);
}

void coverage_init(struct coverage *coverage, const struct program *program,
                   const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    const enum type type = spec->input.type;
    const bool wide = type_bits(type) > 16;
    coverage->reference = reference;
    coverage->count = 0;
    for (int channel = 0; channel < reference->channels; channel++) {
        program_unroll(&coverage->kernels[channel], program, channel ? ROLE_COSINE : ROLE_MAIN);
        /* It stands for the caller, who keeps to the domain. */
        if (spec->trusts_inputs)
            kernel_clamp_input(&coverage->kernels[channel], spec_callable(spec, 0), NULL, NULL);
        /* The sine's sweep covers such a cosine, if it showed the sine to be periodic. */
        const struct span sine = coverage->sweeps[0].span;
        if (channel && wide && cosine_calls_sine(program, spec) &&
            sine.last - sine.first < spec->period)
            continue;
        const struct span span = spec->is_part ? (struct span){spec->input.min, spec->input.max}
                                 : wide        ? plan_wide(coverage, channel)
                                               : (struct span){type_min(type), type_max(type)};
        add_images(add_sweep(coverage, channel, NO_VALUE, span), reference);
    }
}
