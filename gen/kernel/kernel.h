/*
 * The kernel: a small typed integer program with no branches but loops of a fixed count. Every
 * method builds one, one interpreter runs it (run.h), one analysis bounds it (analysis.h) and one
 * model prices it (cost/cost.h). A value is the index of the step that makes it.
 */
#ifndef FPGEN_KERNEL_KERNEL_H
#define FPGEN_KERNEL_KERNEL_H

#include "kernel/step.h"
#include "kernel/tables.h"
#include "read/config/signature.h"

enum { KERNEL_MAX_STEPS = 1024 };

struct kernel {
    const struct target *target;

    struct tables *tables;
    bool allow_int64;
    bool invalid;   /* some step had no type to hold it, or there was no room */
    bool is_proved; /* each step's range holds, and only a step that must run may fail */
    int results[MAX_RESULTS], result_count;
    int count, input_count;
    struct step steps[KERNEL_MAX_STEPS]; /* the inputs come first */
};

void kernel_init(struct kernel *kernel, const struct target *target, bool allow_int64,
                 enum type input);
/* Gives a kernel that has only its first input a second, and returns it. */
int kernel_add_input(struct kernel *kernel, enum type type);
void kernel_copy(struct kernel *kernel, const struct kernel *source);
/* For steps that are only tried: a rewind takes back all since the checkpoint, and any fault in
 * them. */
struct kernel_checkpoint {
    int count;
};

static inline struct kernel_checkpoint kernel_checkpoint(const struct kernel *kernel)
{
    return (struct kernel_checkpoint){kernel->count};
}

static inline void kernel_rewind(struct kernel *kernel, struct kernel_checkpoint checkpoint)
{
    kernel->count = checkpoint.count;
    kernel->invalid = false;
}

/* Appends a step, or finds an equal one. */
int kernel_push(struct kernel *kernel, const struct step *step);
/* The row whose address a load uses. A piece's second knot is read beside its first. */
int kernel_row_of(const struct kernel *kernel, const struct step *load);
/* Whether it takes only the low byte of a knot, so that an AVR need not read the rest. */
bool kernel_reads_low_byte(const struct kernel *kernel, const struct step *step);
/* The signs of a product's factors. Of mixed ones, either may come first. */
enum signs { SIGNS_NONE, SIGNS_BOTH, SIGNS_SECOND, SIGNS_FIRST, SIGNS_COUNT };

/* For a product whose factors have types of half its width; else SIGNS_COUNT. */
enum signs kernel_widening_signs(const struct kernel *kernel, const struct step *product);

/* Counts how often each step is used by the steps that the results need, or as a result. */
void kernel_count_uses(int uses[KERNEL_MAX_STEPS], const struct kernel *kernel);

#endif
