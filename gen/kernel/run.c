/* Compiles a kernel for the machine of machine.h. */
#include "kernel/run.h"

#include "base/memory.h"
#include "base/vector.h"
#include "kernel/analysis.h"
#include "kernel/machine.h"

/* A step takes at most: a fetch and a check of a distance, a fetch, itself, a check, a store. */
enum { MOST_PER_STEP = 6, CACHE_LINE = 64 };

struct runner {
    struct machine machine;
    union block *blocks; /* one for each step */
    void *memory;
    int step_count;
};

struct run_compiler {
    struct runner *runner;
    const struct kernel *kernel;
    bool fits[KERNEL_MAX_STEPS];
    struct range ranges[KERNEL_MAX_STEPS];
    int owner[KERNEL_MAX_STEPS]; /* a cast that changes nothing is its operand */
    bool is_read[KERNEL_MAX_STEPS];
    int held; /* the value in the accumulator */
    size_t length;
};

static union block *block_to_read(struct run_compiler *c, int value)
{
    c->is_read[c->owner[value]] = true;
    return &c->runner->blocks[c->owner[value]];
}

static struct instruction *emit(struct run_compiler *c, enum opcode opcode, int operand, uint64_t n)
{
    struct instruction *in = &c->runner->machine.code[c->length++];
    *in = (struct instruction){.opcode = opcode, .n = n};
    in->b = operand == NO_VALUE ? NULL : block_to_read(c, operand);
    return in;
}

static void fetch(struct run_compiler *c, int value)
{
    if (c->held != c->owner[value])
        emit(c, DO_FETCH, value, 0);
    c->held = c->owner[value];
}

/* `reversed` is the opcode for when the accumulator holds the second operand. */
static void emit_binary(struct run_compiler *c, const struct step *step, enum opcode opcode,
                        enum opcode reversed, uint64_t n)
{
    if (c->held == c->owner[step->operand[1]] && reversed != DO_END) {
        emit(c, reversed, step->operand[0], n);
    } else {
        fetch(c, step->operand[0]);
        emit(c, opcode, step->operand[1], n);
    }
}

static void emit_shift(struct run_compiler *c, const struct step *step)
{
    const struct range distance = c->ranges[step->operand[1]];
    const bool left = step->op == OP_SHIFT_LEFT, is_signed = type_is_signed(step->type);
    if (distance.lo < 0 || distance.hi >= type_bits(step->type)) {
        fetch(c, step->operand[1]);
        emit(c, DO_CHECK, NO_VALUE, ~(uint64_t)(type_bits(step->type) - 1));
    } else if (distance.lo == distance.hi) {
        fetch(c, step->operand[0]);
        const enum opcode right = is_signed ? DO_RIGHT_SIGNED : DO_RIGHT;
        emit(c, left ? DO_LEFT : right, NO_VALUE, (uint64_t)distance.lo);
        return;
    }
    emit_binary(c, step, left ? DO_LEFT_BY : DO_RIGHT_BY, DO_END, is_signed ? SIGN_BIT : 0);
}

static void emit_operation(struct run_compiler *c, const struct step *step)
{
    static const enum opcode opcodes[][2] = {
        [OP_ADD] = {DO_ADD, DO_ADD},   [OP_SUBTRACT] = {DO_SUBTRACT, DO_SUBTRACT_FROM},
        [OP_AND] = {DO_AND, DO_AND},   [OP_OR] = {DO_OR, DO_OR},
        [OP_XOR] = {DO_XOR, DO_XOR},   [OP_MIN] = {DO_MIN, DO_MIN},
        [OP_MAX] = {DO_MAX, DO_MAX},   [OP_TEST] = {DO_TEST, DO_TEST},
        [OP_LESS] = {DO_LESS, DO_END},
    };
    const int *operand = step->operand;
    if (step->op == OP_CAST || step->op == OP_NEGATE || step->op == OP_SELECT)
        fetch(c, operand[0]);
    if (step->op == OP_NEGATE) {
        emit(c, DO_NEGATE, NO_VALUE, 0);
    } else if (step->op == OP_SELECT) {
        emit(c, DO_SELECT, operand[1], 0)->c = block_to_read(c, operand[2]);
    } else if (step->op == OP_SHIFT_LEFT || step->op == OP_SHIFT_RIGHT) {
        emit_shift(c, step);
    } else if (step->op == OP_MULTIPLY) {
        const struct range both = range_union(c->ranges[operand[0]], c->ranges[operand[1]]);
        const enum opcode opcode = range_fits(both, TYPE_U32)   ? DO_MULTIPLY_U32
                                   : range_fits(both, TYPE_I32) ? DO_MULTIPLY_I32
                                                                : DO_MULTIPLY;
        emit_binary(c, step, opcode, opcode, 0);
    } else if (step->op != OP_CAST) {
        emit_binary(c, step, opcodes[step->op][0], opcodes[step->op][1],
                    step->type == TYPE_U64 ? SIGN_BIT : 0);
    }
}

/*
 * For a result that may not fit its type. A uint64 needs nothing: C defines it to wrap, just as its
 * lane does, so whatever came of that is judged with the results.
 */
static void emit_limit(struct run_compiler *c, const struct step *step)
{
    const int bits = type_bits(step->type);
    const bool is_signed = type_is_signed(step->type);
    const uint64_t most = low_mask(bits - is_signed);
    const bool is_arithmetic = step->op == OP_NEGATE || step->op == OP_ADD ||
                               step->op == OP_SUBTRACT || step->op == OP_MULTIPLY;
    if (step->wraps || op_is_bitwise(step->op)) {
        if (bits < 64)
            emit(c, is_signed ? DO_WRAP_SIGNED : DO_MASK, NO_VALUE, most);
    } else if (bits < 64) {
        emit(c, is_signed ? DO_CHECK_SIGNED : DO_CHECK, NO_VALUE, is_signed ? most : ~most);
    } else if (is_signed && step->op == OP_CAST) {
        emit(c, DO_CHECK, NO_VALUE, SIGN_BIT);
    } else if (is_signed && is_arithmetic) {
        emit(c, DO_CHECK_INT64, step->operand[0], step->op)->c = block_to_read(c, step->operand[1]);
    }
}

/* C converts a bitwise step's operands to its type first, and a lane has yet to do so. */
static bool stays_in_type(const struct run_compiler *c, int index)
{
    const struct step *step = &c->kernel->steps[index];
    const bool first = range_fits(c->ranges[step->operand[0]], step->type);
    const bool second = range_fits(c->ranges[step->operand[1]], step->type);
    return step->op == OP_AND        ? first || second
           : op_is_bitwise(step->op) ? first && second
                                     : c->fits[index];
}

static void compile_step(struct run_compiler *c, int index)
{
    const struct step *step = &c->kernel->steps[index];
    union block *own = &c->runner->blocks[index];
    c->runner->step_count++;
    if (step->op == OP_LOAD || step->op == OP_LEADING_ZEROS) {
        const bool loads = step->op == OP_LOAD;
        struct instruction *in =
            emit(c, loads ? DO_LOOK_UP : DO_LEADING_ZEROS, step->operand[0], 0);
        in->c = own;
        in->column = loads ? &c->kernel->tables->columns[step->number] : NULL;
        return;
    }
    if (step->op == OP_DIVIDE) {
        fetch(c, step->operand[0]);
        emit(c, DO_STORE, index, 0);
        emit(c, DO_DIVIDE, step->operand[1], step->wraps)->c = own;
        return;
    }
    emit_operation(c, step);
    if (!stays_in_type(c, index))
        emit_limit(c, step);
    emit(c, DO_STORE, NO_VALUE, 0)->b = own;
    c->held = index;
}

static void drop_idle_stores(struct run_compiler *c)
{
    struct instruction *code = c->runner->machine.code;
    size_t kept = 0;
    for (size_t i = 0; i < c->length; i++)
        if (code[i].opcode != DO_STORE || c->is_read[code[i].b - c->runner->blocks])
            code[kept++] = code[i];
    code[kept].opcode = DO_END;
}

static void compile(struct run_compiler *c, const int *outputs)
{
    const struct kernel *kernel = c->kernel;
    struct machine *machine = &c->runner->machine;
    bool needed[KERNEL_MAX_STEPS] = {0};
    for (int i = 0; i < kernel->count; i++)
        needed[i] = kernel->steps[i].must_run;
    for (int i = 0; i < machine->output_count; i++)
        needed[outputs[i]] = true;
    for (int i = kernel->count - 1; i > 0; i--)
        for (int j = 0; needed[i] && j < op_arity(kernel->steps[i].op); j++)
            needed[kernel->steps[i].operand[j]] = true;
    for (int i = 1; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        c->owner[i] = step->op == OP_CAST && c->fits[i] ? c->owner[step->operand[0]] : i;
        if (needed[i] && step->op == OP_CONSTANT)
            runner_set_constant(c->runner, i, step->number);
        else if (needed[i] && step->op != OP_INPUT && c->owner[i] == i)
            compile_step(c, i);
    }
    for (int i = 0; i < machine->output_count; i++)
        machine->outputs[i] = block_to_read(c, outputs[i]);
    drop_idle_stores(c);
}

struct runner *runner_new(const struct kernel *kernel, const int *outputs, int output_count)
{
    const size_t count = (size_t)kernel->count, size = sizeof(union block);
    struct runner *runner = memory_new(1, sizeof *runner);
    runner->memory = memory_new(count + 1, size);
    runner->blocks =
        (void *)((char *)runner->memory + (0 - (uintptr_t)runner->memory) % CACHE_LINE);
    runner->machine = (struct machine){
        .code = memory_new(MOST_PER_STEP * count, sizeof(struct instruction)),
        .input = runner->blocks,
        .output_count = output_count,
        .avx2 = vector_use_avx2(),
    };
    struct run_compiler compiler = {.runner = runner, .kernel = kernel, .held = NO_VALUE};
    analysis_prove(compiler.fits, compiler.ranges, kernel);
    compile(&compiler, outputs);
    return runner;
}

void runner_free(struct runner *runner)
{
    if (runner) {
        free(runner->machine.code);
        free(runner->memory);
    }
    free(runner);
}

int runner_step_count(const struct runner *runner)
{
    return runner->step_count;
}

void runner_set_constant(struct runner *runner, int value, int64_t number)
{
    for (int i = 0; i < BLOCK_LANES; i++)
        runner->blocks[value].lanes[i] = number;
}

bool runner_run(struct runner *runner, int64_t *const *outputs, const int64_t *inputs, size_t count)
{
    return machine_run(&runner->machine, outputs, &(struct feed){inputs, 0, 0, count});
}

bool runner_sweep(struct runner *runner, int64_t *const *outputs, int64_t first, int64_t stride,
                  size_t count)
{
    return machine_run(&runner->machine, outputs,
                       &(struct feed){NULL, (uint64_t)first, (uint64_t)stride, count});
}
