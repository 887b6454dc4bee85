/*
 * The verify stage: every promise, at every input of the input's type. An input is either run, or
 * proved to give the same result as one that is. docs/verification.md gives the arguments.
 */
#ifndef FPGEN_VERIFY_VERIFY_H
#define FPGEN_VERIFY_VERIFY_H

#include "base/progress.h"
#include "kernel/program.h"
#include "reference/pair.h"
#include "reference/reference.h"

enum fault {
    FAULT_NONE,
    FAULT_OVERFLOW,
    FAULT_REDUCTION,
    FAULT_RANGE,
    FAULT_INEXACT,
    FAULT_ASYMMETRY,
    FAULT_BACKSTEP,
    FAULT_FLAT_END,
    FAULT_ERROR,
    FAULT_UNPROVED, /* the steps are not of a form that a proof covers, and too many pairs to run */
    FAULT_TABLE_SIZE,
    FAULT_FORBIDDEN,
    FAULT_IDLE_TABLE,
    FAULT_ILL_TYPED,
};

enum { ENVELOPE_COLUMNS = 600, MAX_WALKS = 2 };

/* The extremes of the main function in each of some equal parts of a span. */
struct envelope {
    struct span span;
    int columns;
    int64_t worst_input; /* of the main function alone */
    struct range result[ENVELOPE_COLUMNS];
    struct range error[ENVELOPE_COLUMNS]; /* in LSB, or as a share of the limit where that varies */
};

static inline struct range envelope_results(const struct envelope *envelope)
{
    struct range all = envelope->result[0];
    for (int i = 1; i < envelope->columns; i++)
        all = range_union(all, envelope->result[i]);
    return all;
}

/* The generated test draws so many pairs, from this seed. */
enum { WALK_PAIRS = 32768, WALK_SEED = 1 };

/* The next tuple of that test's walk. Half lie in the domain, and the rest wherever a call is safe.
 */
struct tuple walk_tuple(const struct spec *spec, uint32_t *state);
/* A true value clamped to its output, or in the turn of a result. */
double truth_beside(const struct output *output, double truth, int64_t result);
/* A result less the true value, which is then given clamped; NaN where nothing is promised. */
double tuple_error(double *truth, const struct spec *spec, const struct output *output,
                   const struct tuple *tuple, int64_t result);

/* The inputs first, first + step, and so on. */
struct walk {
    int64_t first, step, count;
};

/* What is known of one output's results. */
struct accuracy {
    double max_error;
    double max_relative_error; /* where that is the limit */
    struct range results;      /* of the main function */
    /* With several inputs. */
    struct range promised_results; /* with `where`: those where it holds */
    struct tuple worst_tuple;      /* of those that were run */
    double worst_run;              /* its error */
    double limit_share;            /* the most of its limit that the proof needed anywhere */
    bool may_clamp;                /* the proof allowed for true values beyond the output range */
};

struct verdict {
    enum fault fault; /* with one, the rest holds only if the options said to finish */
    int64_t fault_input;
    union {
        struct accuracy outputs[MAX_OUTPUTS], output;
    };
    int64_t worst_input;
    int worst_channel;
    int64_t backstep;      /* the largest step against the true function, or where that is flat */
    double inputs_checked; /* up to 2^64 pairs */
    uint64_t calls_run;
    /* With two arguments. The fault's input is then the value of the kernel's cut. */
    struct pair fault_pair, worst_pair;

    /* max_error and the results are proved bounds, and the worst pair is only near the worst. */
    bool is_bound;
    /* For the generated test: all results on the walks, and the main function's on `swept`. */
    struct walk walks[MAX_WALKS];
    int walk_count;
    struct span swept;
    uint32_t walk_checksum, swept_checksum;
    struct envelope envelope;
};

struct verify_options {
    int jobs;
    bool monotonic;
    bool finishes; /* goes on after a fault, to measure the error */
    const struct progress *progress;
};

/* The verdict is the same for any number of jobs. */
MUST_CHECK bool verify(struct verdict *verdict, const struct program *program,
                       const struct reference *reference, const struct verify_options *options);

/* The part of that which needs no run. */
enum fault verify_limits(const struct program *program, const struct spec *spec);
const char *fault_words(enum fault fault);

/*
 * A checksum is the sum of these, so any order gives the same. This is for `count` inputs with one
 * result, since odd numbers sum to a difference of squares. The generated test adds them singly.
 */
static inline uint32_t checksum_term(uint32_t input, uint32_t count, uint32_t result)
{
    const uint32_t mixed = (result + 1) * UINT32_C(0x85EBCA6B);
    return (mixed ^ (mixed >> 15)) * count * (2 * input + count);
}

#endif
