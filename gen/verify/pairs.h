/* Within the verify stage: functions of two arguments. */
#ifndef FPGEN_VERIFY_PAIRS_H
#define FPGEN_VERIFY_PAIRS_H

#include "kernel/octant/ratio_bound.h"
#include "kernel/run.h"
#include "verify/verify.h"

enum { PAIR_BLOCK = 960 }; /* a whole number of the interpreter's blocks */

/* A pair by its octant. In a proof, `n` is the value of the cut and `d` is 0. */
struct site {
    int octant;
    int64_t n, d;
};

struct pair_findings {
    enum fault fault;
    struct site fault_at, worst_at;
    double max_error;
    struct range results; /* 0, which the origin gives, is one */
    uint64_t calls;
};

struct pair_checker;

/* Work that threads share out in chunks. The findings are the same for any number of them. */
struct pair_sweep {
    const struct reference *reference;
    const struct verify_options *options;
    enum zone zone;
    const struct kernel *kernel; /* that is run; may be NULL */
    int results[OCTANT_COUNT];   /* NO_VALUE for an octant that is left out */
    int64_t chunks;
    void (*check_chunk)(struct pair_checker *checker, int64_t chunk);
    const void *context;
};

/* One thread's means. */
struct pair_checker {
    const struct pair_sweep *sweep;
    struct runner *runner;
    struct pair_findings findings;
    double least[PAIR_BLOCK], most[PAIR_BLOCK]; /* of the first octant's true value */
    int64_t results[OCTANT_COUNT][PAIR_BLOCK];
    double unfolded[OCTANT_COUNT][PAIR_BLOCK];
};

/* pair_sweep.c: adds to the findings, and does nothing once they have a fault. */
void pair_sweep_run(struct pair_findings *findings, const struct pair_sweep *sweep);
/* Runs the kernel from `first` on, and checks each promise against `least` and `most`. */
void pair_check_block(struct pair_checker *checker, int64_t first, int64_t d, size_t count);
void findings_note_error(struct pair_findings *findings, double error, struct site site);
void findings_note_fault(struct pair_findings *findings, enum fault fault, struct site site);
/* A close call fails, unless it is a tie that doubles hold exactly. */
bool error_is_within(const struct reference *reference, double error);

/* pairs.c */
MUST_CHECK bool verify_angle(struct verdict *verdict, const struct program *program,
                             const struct reference *reference,
                             const struct verify_options *options);
MUST_CHECK bool verify_length(struct verdict *verdict, const struct program *program,
                              const struct reference *reference,
                              const struct verify_options *options);

/* angle.c and length.c: false if the kernel is not of their form. Each gives its sites as pairs. */
MUST_CHECK bool prove_angle(struct pair_findings *findings, int64_t *fault_cut,
                            const struct kernel *unrolled, const struct pair_sweep *like);
/* For every d from `least` on, which is a power of two. */
MUST_CHECK bool prove_length(struct pair_findings *findings, const struct kernel *unrolled,
                             const struct pair_sweep *like, int64_t least);

#endif
