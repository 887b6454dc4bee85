#include "kernel/program.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/memory.h"

struct program *program_new(void)
{
    return memory_new(1, sizeof(struct program));
}

void program_clear(struct program *program)
{
    for (int i = 0; i < program->function_count; i++)
        free(program->functions[i]);
    for (size_t i = 0; i < program->word_count; i++)
        free(program->words[i]);
    tables_clear(&program->tables);
    free(program->functions);
    free(program->parts);
    free(program->stages);
    free(program->words);
    *program = (struct program){0};
}

void program_free(struct program *program)
{
    if (program)
        program_clear(program);
    free(program);
}

struct function *program_grow(struct program *program)
{
    program->functions =
        memory_grow(program->functions, (size_t)program->function_count, sizeof(struct function *));
    return program->functions[program->function_count++] = memory_new(1, sizeof(struct function));
}

struct kernel *program_add_function(struct program *program, const struct spec *spec,
                                    enum role role)
{
    struct function *function = program_grow(program);
    struct kernel *kernel = &function->kernel;
    function->signature = signature_of(spec, role);
    kernel_init(kernel, spec->target, spec->allow_int64, spec->inputs[0].type);
    while (kernel->input_count < spec->arity)
        (void)kernel_add_input(kernel, spec->inputs[kernel->input_count].type);
    kernel->tables = &program->tables;
    kernel->result_count = role == ROLE_BOTH ? 2 : spec->output_count;
    program->main = role == ROLE_MAIN ? kernel : program->main;
    return kernel;
}

int program_find(const struct program *program, enum role role)
{
    for (int i = 0; i < program->function_count; i++)
        if (program->functions[i]->signature.role == role)
            return i;
    return NO_VALUE;
}

bool kernel_looks_up(const struct kernel *kernel)
{
    bool varies[KERNEL_MAX_STEPS] = {false}, looks_up = false;
    /* A loop's variable may depend on the inputs only from its second pass on. */
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int i = 0; i < kernel->count; i++) {
            const struct step *step = &kernel->steps[i];
            varies[i] |= step->op == OP_INPUT;
            for (int j = 0; j < op_arity(step->op); j++)
                varies[i] |= varies[step->operand[j]];
            if (step->op == OP_NEXT && varies[step->operand[1]] && !varies[step->operand[0]])
                has_grown = varies[step->operand[0]] = true;
            looks_up |= step->op == OP_LOAD && varies[i];
        }
    }
    return looks_up;
}

void program_unroll(struct kernel *unrolled, const struct program *program, enum role role)
{
    kernel_unroll(unrolled, &program->functions[program_find(program, role)]->kernel, program);
}

const char *program_keep(struct program *program, const char *format, ...)
{
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    char *words = memory_new(size, 1);
    (void)vsnprintf(words, size, format, again);
    va_end(again);
    va_end(arguments);
    program->words = memory_grow(program->words, program->word_count, sizeof(char *));
    return program->words[program->word_count++] = words;
}

/* Whether a step that some result needs passes a test. */
static bool has_step(const struct program *program,
                     bool (*test)(const struct step *step, int number), int number)
{
    for (int f = 0; f < program->function_count; f++) {
        const struct kernel *kernel = &program->functions[f]->kernel;
        int uses[KERNEL_MAX_STEPS];
        kernel_count_uses(uses, kernel);
        for (int i = 0; i < kernel->count; i++)
            if (uses[i] && test(&kernel->steps[i], number))
                return true;
    }
    return false;
}

static bool has_bits(const struct step *step, int bits)
{
    return step->op != OP_CONSTANT && type_bits(step->type) == bits;
}

static bool has_op(const struct step *step, int op)
{
    return step->op == (enum op)op;
}

static bool reads(const struct step *step, int column)
{
    return step->op == OP_LOAD && step->number == column;
}

bool program_uses_int64(const struct program *program)
{
    return has_step(program, has_bits, 64);
}

bool program_divides(const struct program *program)
{
    return has_step(program, has_op, OP_DIVIDE);
}

bool program_reads_column(const struct program *program, int column)
{
    return has_step(program, reads, column);
}

void program_drop_idle_columns(struct program *program)
{
    struct tables *tables = &program->tables;
    int *places = memory_new((size_t)tables->count + 1, sizeof *places), kept = 0;
    for (int i = 0; i < tables->count; i++) {
        if (program_reads_column(program, i))
            tables->columns[places[i] = kept++] = tables->columns[i];
        else
            free(tables->columns[i].cells);
    }
    tables->count = kept;
    for (int f = 0; f < program->function_count; f++) {
        struct kernel *kernel = &program->functions[f]->kernel;
        for (struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++)
            step->number = step->op == OP_LOAD ? places[step->number] : step->number;
    }
    free(places);
}

const char *program_name_again(struct program *program, const char *name, int repeats)
{
    static const char *const ORDINALS[] = {
        "",           "second_",   "third_", "fourth_",   "fifth_",   "sixth_",      "seventh_",
        "eighth_",    "ninth_",    "tenth_", "eleventh_", "twelfth_", "thirteenth_", "fourteenth_",
        "fifteenth_", "sixteenth_"};
    return repeats < (int)COUNT_OF(ORDINALS)
               ? program_keep(program, "%s%s", ORDINALS[repeats], name)
               : program_keep(program, "%s%d", name, repeats + 1);
}

bool kernel_may_trap(const struct kernel *kernel)
{
    bool divides = false;
    for (int i = 0; i < kernel->count; i++)
        divides |= kernel->steps[i].op == OP_DIVIDE;
    return divides || kernel_looks_up(kernel);
}
