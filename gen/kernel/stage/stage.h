/*
 * Stages: a graph in integers. Each is one routine of a small fixed set, or one part, and its
 * result stands for a quantity. A design chooses them. The verifier builds their steps again, and
 * bounds their error.
 */
#ifndef FPGEN_KERNEL_STAGE_STAGE_H
#define FPGEN_KERNEL_STAGE_STAGE_H

#include "graph/graph.h"
#include "kernel/linear.h"
#include "kernel/truncated.h"

enum { MAX_STAGES = 448, NO_STAGE = -1 };

enum routine {
    ROUTINE_INPUT,   /* clamped to its domain, unless it is trusted */
    ROUTINE_LINE,    /* (constant + each operand times its factor) / 2^shift, rounded down */
    ROUTINE_PHASE,   /* a line of one operand, but wrapped to a signed word of log2(scale) + shift
                        bits */
    ROUTINE_PRODUCT, /* a b / 2^shift, less its loss */
    ROUTINE_DIVIDE,  /* a 2^shift / b, rounded down; anything in its range if b is 0 */
    ROUTINE_ROOT,    /* of a x 4^shift, to nearest; 0 if a is negative */
    ROUTINE_PICK,    /* the quantity's own abs, min, max or choice */
    ROUTINE_CLAMP,   /* to the limits */
    ROUTINE_WRAP,    /* into the limits, modulo the period */
    ROUTINE_CAST,    /* to an output's type; the proof of the error must show that it is within the
                        limits */
    /* These are designed and verified by themselves, and stay within the limits. */
    ROUTINE_PART,
    ROUTINE_LENGTH,
    ROUTINE_ANGLE,
};

enum divider { DIVISION_BY_DIGITS, DIVISION_IN_HARDWARE, DIVISION_BY_CONSTANT };

struct stage {
    enum routine routine;
    int quantity;
    int count, operand[3]; /* earlier stages */
    struct coding coding;  /* of the quantity */
    int64_t factor[2], constant, period;
    struct span limits;
    struct span domain;                   /* of a part; it holds the operand's range */
    bool is_trusted;                      /* an input that has no clamp */
    double max_error, max_relative_error; /* of a part or an angle, in its own codes */
    int shift;
    struct cuts cuts; /* of a product, or of a line of one operand and no constant */
    enum divider division;
    enum linear_method linear; /* for DIVISION_BY_CONSTANT */

    /* The rest follows from those. */
    enum type type;
    int value;           /* in the program's kernel */
    struct bounds range; /* at every tuple of the inputs' types */
    struct bounds loss;  /* the exact value of a line or a product, less its codes */
    bool is_exact;       /* its code is its quantity, at every tuple */
};

struct stages {
    const struct graph *graph;
    int count;
    int results[MAX_OUTPUTS]; /* the stage of each output */
    struct stage at[MAX_STAGES];
};

static inline bool stage_is_part(const struct stage *stage)
{
    return stage->routine >= ROUTINE_PART;
}

/* Whether it only gives its operand's quantity again. */
static inline bool stage_is_copy(const struct stages *stages, const struct stage *stage)
{
    return stage->count == 1 && stages->at[stage->operand[0]].quantity == stage->quantity;
}

/* The codes of an output's stage at any tuple, once its error is proved. */
static inline struct bounds stage_results(const struct stage *stage)
{
    return stage->routine == ROUTINE_CAST
               ? (struct bounds){(double)stage->limits.first, (double)stage->limits.last}
               : stage->range;
}

/* The quantity that some codes stand for. */
static inline struct bounds stage_decode(const struct stage *stage, struct bounds codes)
{
    return bounds_divide(bounds_subtract(codes, exactly(stage->coding.offset)),
                         exactly(stage->coding.scale));
}

static inline struct bounds stage_encode(const struct stage *stage, struct bounds value)
{
    return bounds_add(bounds_multiply(value, exactly(stage->coding.scale)),
                      exactly(stage->coding.offset));
}

/*
 * routines.c: finds a stage's type, range and loss. For a routine, `own` becomes its steps, with
 * the operands as inputs. False if the target or the spec allows no type for some step.
 */
MUST_CHECK bool stage_derive(struct kernel *own, struct stages *stages, int index,
                             const struct spec *spec);
/* The stages that are those inputs: its operands, and for a choice what it compares. Returns their
 * count. */
enum { MOST_ROUTINE_INPUTS = 5 };
int stage_inputs(int inputs[MOST_ROUTINE_INPUTS], const struct stages *stages,
                 const struct stage *stage);

/* Appends those steps to a kernel that has the operands' values, or finds them there. */
int stage_append(struct kernel *kernel, struct kernel *own, const struct stages *stages, int index);

/* parts.c: the job of a part or an angle. On failure there is nothing to clear. */
MUST_CHECK bool stage_spec(struct spec *spec, const struct stages *stages, int index,
                           const struct spec *outer, int64_t table_bytes_taken,
                           struct problem *problem);
/* Whether two parts have the same job, so that one function serves both. */
bool stages_are_twins(const struct stages *stages, const struct stage *a, const struct stage *b);
/*
 * The inputs, as bits, that a stage needs and that only the caller keeps in their domains. A stage
 * that reads a table or divides may have none. A later clamp would not do, since a compiler may
 * drop it if an earlier step overflows.
 */
uint64_t stage_unclamped_inputs(const struct stages *stages, int index, const struct spec *spec);
bool stage_divides(const struct stage *stage);

/* The type of its result. */
enum type stage_part_type(const struct stage *stage, const struct spec *outer);

#endif
