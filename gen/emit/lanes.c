/* The main function once more, for the array form in 16-bit lanes. Its constants come from an
 * array. */
#include "emit/template.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "kernel/build.h"

enum { EACH_LINE = 8 }; /* constants */

/* The printer takes a tunable constant from the array. */
static int hide(struct kernel *kernel, int64_t number)
{
    for (int i = 0; i < kernel->count; i++)
        if (kernel->steps[i].tunable && kernel->steps[i].number == number)
            return i;
    return build_tunable(kernel, number);
}

/* A compiler joins two shifts into one of 32 bits, unless a sum stands between them. */
static int split_shift(struct kernel *kernel, const struct step *shift)
{
    const enum type narrow = type_of(16, type_is_signed(shift->type));
    struct step high = *shift, rest = *shift;
    high.operand[1] = build_constant(kernel, 16);
    high.range = range_of_type(narrow);
    high.name = NULL;
    const int half =
        build_name(kernel, build_cast(kernel, kernel_push(kernel, &high), narrow), "high", NULL);
    const struct step sum = {OP_ADD, narrow, .operand = {half, hide(kernel, 0)},
                             .range = high.range, .fraction_bits = NO_FRACTION_BITS};
    rest.type = narrow;
    rest.operand[0] = kernel_push(kernel, &sum);
    rest.operand[1] = build_constant(kernel, kernel->steps[shift->operand[1]].number - 16);
    return build_cast(kernel, kernel_push(kernel, &rest), shift->type);
}

static void hide_constants(struct kernel *kernel, const struct kernel *source)
{
    int map[KERNEL_MAX_STEPS] = {0};
    kernel_copy(kernel, source);
    kernel->count = kernel->input_count;
    for (int i = source->input_count; i < source->count; i++) {
        struct step step = source->steps[i];
        step.note = step.heading = step.subheading = NULL;
        for (int j = 0; j < op_arity(step.op); j++) {
            const struct step *operand = &source->steps[step.operand[j]];
            const bool hides = operand->op == OP_CONSTANT && !op_is_shift(step.op) &&
                               step.op != OP_TEST && step.op != OP_LOAD &&
                               range_fits(operand->range, TYPE_U16) &&
                               range_fits(operand->range, step.type);
            step.operand[j] = hides ? hide(kernel, operand->number) : map[step.operand[j]];
        }
        const struct step *distance = &kernel->steps[step.operand[1]];
        const bool splits = step.op == OP_SHIFT_RIGHT && type_bits(step.type) == 32 &&
                            distance->op == OP_CONSTANT && distance->number > 16;
        map[i] = splits ? split_shift(kernel, &step) : kernel_push(kernel, &step);
    }
    kernel->results[0] = map[source->results[0]];
}

static void add_lane_constants(struct fields *fields, const struct kernel *kernel,
                               const char *hidden)
{
    struct text *numbers = fields_add(fields, "numbers"), *copies = fields_add(fields, "copies");
    int count = 0;
    for (int i = 0; i < kernel->count; i++) {
        const char *gap = !count ? "        " : count % EACH_LINE ? ", " : ",\n        ";
        if (!kernel->steps[i].tunable)
            continue;
        text_printf(numbers, "%s%" PRId64 "u", gap, kernel->steps[i].number);
        text_printf(copies, "%s%s[%d]", gap, hidden, count++);
    }
    text_printf(fields_add(fields, "length"), "%d", count);
}

/* The caller frees it. NULL if there is no constant to hide. */
static struct function *lane_function(const struct program *program)
{
    struct function *lane =
        memory_copy(program->functions[program_find(program, ROLE_MAIN)], 1, sizeof *lane);
    struct kernel *unrolled = memory_new(1, sizeof *unrolled);
    program_unroll(unrolled, program, ROLE_MAIN);
    hide_constants(&lane->kernel, unrolled);
    free(unrolled);
    for (int i = 0; i < lane->kernel.count && !lane->kernel.invalid; i++)
        if (lane->kernel.steps[i].tunable)
            return lane;
    free(lane);
    return NULL;
}

bool has_lane_function(const struct outcome *outcome)
{
    if (!inlines_main(outcome->reference->spec) ||
        !target_has_narrow_lanes(outcome->program->main->target))
        return false;
    struct function *lane = lane_function(outcome->program);
    const bool has = lane != NULL;
    free(lane);
    return has;
}

void add_lane_fields(struct fields *fields, const struct symbols *symbols)
{
    static const char *const spellings[MAX_SPELLINGS] = {"hidden", "unseen", "stored", "opaque",
                                                         "veiled"};
    const struct spec *spec = symbols->outcome->reference->spec;
    struct function *lane = lane_function(symbols->outcome->program);
    struct text *text = fields_add(fields, "lane");
    add_prototype(text, spec, lane, symbols->of[SYMBOL_INLINED], true);
    text->data[--text->length] = '\0';
    text_printf(text, ", const uint16_t *%s)\n", symbols->lane_constants);
    add_function_body(text, symbols, lane);
    text_add(fields_add(fields, "k"), symbols->lane_constants);
    text_add(fields_add(fields, "hidden"), spec_free_name(spec, spellings));
    add_lane_constants(fields, &lane->kernel, spec_free_name(spec, spellings));
    free(lane);
}
