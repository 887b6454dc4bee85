/* The specs of the stages that are designed by themselves. */
#include "kernel/stage/stage.h"

static enum type type_holding(struct bounds codes, int bits)
{
    enum type type = TYPE_I64;
    (void)range_type(&type, (struct range){codes.lo, codes.hi}, bits);
    return type;
}

enum type stage_part_type(const struct stage *stage, const struct spec *outer)
{
    return type_holding((struct bounds){(double)stage->limits.first, (double)stage->limits.last},
                        stage->routine != ROUTINE_PART ? 16 : outer->target->word_bits);
}

bool stage_spec(struct spec *spec, const struct stages *stages, int index, const struct spec *outer,
                int64_t table_bytes_taken, struct problem *problem)
{
    const struct stage *stage = &stages->at[index], *first = &stages->at[stage->operand[0]];
    struct spec own = *outer;
    own.runs_once = !(stages->graph->at[stage->quantity].inputs & spec_arguments(outer));
    own.optimize = own.runs_once ? OPTIMIZE_SIZE : outer->optimize;
    own.max_table_bytes =
        own.optimize == outer->optimize ? outer->max_table_bytes : spec_table_cap(outer);
    outer = &own;
    const struct bounds codes =
        stage->routine == ROUTINE_PART
            ? (struct bounds){(double)stage->domain.first, (double)stage->domain.last}
            : bounds_hull(bounds_hull(first->range, stages->at[stage->operand[1]].range),
                          exactly(-1));
    const enum type input = type_holding(codes, 16), output = stage_part_type(stage, outer);
    if (type_bits(input) > 32 || type_bits(output) > 32) {
        problem_set(problem, STATUS_UNMET, outer->output.function_place,
                    "it needs more than 32 bits");
        return problem_fix(problem, "narrow the domain, or raise max_error");
    }
    if (stage->routine != ROUTINE_PART) {
        const bool is_length = stage->routine == ROUTINE_LENGTH;
        const struct pair_request request = {
            is_length,
            input,
            output,
            is_length ? stage->coding.scale / first->coding.scale : stage->coding.scale,
            stage->period,
            stage->limits.last,
            stage->max_error,
            table_bytes_taken};
        return spec_of_pair(spec, outer, &request, problem);
    }
    struct formula formula;
    formula_in_codes(&formula, &stages->graph->at[stage->quantity].formula, first->coding,
                     stage->coding);
    const struct part_request request = {{&formula, formula.count - 1, NO_NODE},
                                         {(int64_t)codes.lo, (int64_t)codes.hi},
                                         stage->limits,
                                         stage->max_error,
                                         .table_bytes_taken = table_bytes_taken,
                                         .max_relative_error = stage->max_relative_error};
    const bool ok = spec_of_part(spec, outer, &request, problem);
    formula_clear(&formula);
    return ok;
}

static bool have_one_coding(const struct stage *a, const struct stage *b)
{
    return a->coding.scale == b->coding.scale && a->coding.offset == b->coding.offset;
}

bool stages_are_twins(const struct stages *stages, const struct stage *a, const struct stage *b)
{
    return a->routine == ROUTINE_PART && b->routine == ROUTINE_PART && have_one_coding(a, b) &&
           have_one_coding(&stages->at[a->operand[0]], &stages->at[b->operand[0]]) &&
           a->domain.first == b->domain.first && a->domain.last == b->domain.last &&
           a->limits.first == b->limits.first && a->limits.last == b->limits.last &&
           a->max_error == b->max_error && a->max_relative_error == b->max_relative_error &&
           formulas_are_equal(&stages->graph->at[a->quantity].formula,
                              &stages->graph->at[b->quantity].formula);
}

uint64_t stage_unclamped_inputs(const struct stages *stages, int index, const struct spec *spec)
{
    bool is_needed[MAX_STAGES] = {false};
    uint64_t inputs = 0;
    is_needed[index] = true;
    for (int i = index; i >= 0; i--) {
        const struct stage *stage = &stages->at[i];
        for (int j = 0; j < stage->count && is_needed[i]; j++)
            is_needed[stage->operand[j]] = true;
        if (is_needed[i] && i < spec_argument_count(spec) && spec->trusts_inputs &&
            stage->is_trusted && format_is_narrowed(&spec->inputs[i]))
            inputs |= (uint64_t)bit(i);
    }
    return inputs;
}

bool stage_divides(const struct stage *stage)
{
    return (stage->routine == ROUTINE_DIVIDE || stage->routine == ROUTINE_WRAP) &&
           stage->division == DIVISION_IN_HARDWARE;
}
