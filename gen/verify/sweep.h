/* Within the verify stage: a sweep checks a span of inputs. */
#ifndef FPGEN_VERIFY_SWEEP_H
#define FPGEN_VERIFY_SWEEP_H

#include "kernel/run.h"
#include "kernel/specialise.h"
#include "verify/verify.h"

enum { MAX_IMAGES = 5, MAX_SWEEPS = 2 * MAX_CHANNELS, SWEEP_BLOCK = 1024 };

struct sweep {
    int channel;
    int residue; /* if not NO_VALUE, only this value is checked, to be the phase */
    struct span span;
    struct symmetry images[MAX_IMAGES];
    int image_count;
};

struct coverage {
    const struct reference *reference;
    struct kernel kernels[MAX_CHANNELS]; /* with no calls */
    struct sweep sweeps[MAX_SWEEPS];
    int count;
};

/* coverage.c: the sweeps that together cover every input. */
void coverage_init(struct coverage *coverage, const struct program *program,
                   const struct reference *reference);

/* What one thread has found. */
struct findings {
    enum fault fault;
    int64_t fault_input, worst_input, backstep;
    double max_error, max_relative_error;
    struct range results; /* of channel 0 */
    uint64_t calls;
    uint32_t checksum;
};

/* What is right only for a span of inputs. */
struct window {
    struct span span;
    struct runner *runner;
    /* For an image: where it maps the inputs, and how its results follow from theirs, if that is
     * known. */
    struct reflection inputs, results;
};

/* One thread's means. */
struct checker {
    const struct coverage *coverage;
    const struct sweep *sweep;
    const struct verify_options *options;
    struct runner *runners[MAX_CHANNELS];
    struct window windows[1 + MAX_IMAGES]; /* for the sweep's inputs, and then for each image */
    struct envelope *envelope;             /* may be NULL */
    struct findings findings;
    bool avx2;
    int64_t inputs[SWEEP_BLOCK + 1], results[SWEEP_BLOCK + 1], mirrored[SWEEP_BLOCK + 1];
    double truths[SWEEP_BLOCK + 1], errors[SWEEP_BLOCK + 1];
    struct kernel specialised;
};

/*
 * Up to SWEEP_BLOCK inputs that are checked together. They are neighbours, or else both ends of
 * each of some neighbouring plateaus.
 */
struct block_of_inputs {
    int64_t first;
    size_t count;
    int64_t plateau; /* the inputs in one; 0 for neighbours */
    bool is_level; /* the true value may reverse within a plateau, though by less than its bound */
};

/* With i at the count, this is the input after the last. */
static inline int64_t input_at(const struct block_of_inputs *block, size_t i)
{
    const int64_t at = (int64_t)i;
    return block->first +
           (block->plateau ? at / 2 * block->plateau + at % 2 * (block->plateau - 1) : at);
}

/* chunk.c: checks a part of the sweep's span. The first fault stays in the findings. */
void check_chunk(struct checker *checker, struct span chunk);

/* block.c */
void check_block(struct checker *checker, const struct block_of_inputs *block);
void checker_note_fault(struct checker *checker, enum fault fault, int64_t input);

/* windows.c: runs the block's inputs, or else their images, which start at `first`. */
bool checker_run(struct checker *checker, const struct symmetry *image, int64_t *results,
                 const struct block_of_inputs *block, int64_t first);

/* How the results at a block's images follow from its own, with no run. The sign is 0 if they must
 * be run. */
struct reflection checker_reflection(struct checker *checker, const struct symmetry *image,
                                     const struct block_of_inputs *block, int64_t first);

/* image.c */
/* How many codes from this one have neighbouring images, or else have none, as a negative count. */
int64_t image_reach(int64_t *at, const struct checker *checker, const struct symmetry *image,
                    int64_t code);
/* The block's results must be in the checker. The images of plateaus must be plateaus. */
void image_check(struct checker *checker, const struct symmetry *image,
                 const struct block_of_inputs *block, struct range results);

#endif
