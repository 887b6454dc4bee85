/* Within the verify stage: a survey is one sweep over a span of inputs. */
#ifndef FPGEN_VERIFY_SURVEY_H
#define FPGEN_VERIFY_SURVEY_H

#include "kernel/run.h"
#include "verify/verify.h"

enum { MAX_IMAGES = 5, MAX_SURVEYS = 2 * MAX_CHANNELS, SURVEY_BLOCK = 1024 };

struct survey {
    int channel;
    int residue; /* if not NO_VALUE, only this value is checked, to be the phase */
    struct span span;
    struct symmetry images[MAX_IMAGES];
    int image_count;
};

struct itinerary {
    const struct reference *reference;
    struct kernel kernels[MAX_CHANNELS]; /* with no calls */
    struct survey surveys[MAX_SURVEYS];
    int count;
};

/* itinerary.c: the surveys that together cover every input. */
void itinerary_init(struct itinerary *itinerary, const struct program *program,
                    const struct reference *reference);

/* What one thread has found. */
struct findings {
    enum fault fault;
    int64_t fault_input, worst_input, backstep;
    double max_error, max_relative_error;
    uint64_t calls;
    uint32_t checksum;
};

/* One thread's means. */
struct surveyor {
    const struct itinerary *itinerary;
    const struct survey *survey;
    const struct verify_options *options;
    struct runner *runners[MAX_CHANNELS];
    struct envelope *envelope; /* may be NULL */
    struct findings findings;
    bool avx2;
    int64_t results[SURVEY_BLOCK + 1], mirrored[SURVEY_BLOCK + 1];
    double truths[SURVEY_BLOCK + 1], errors[SURVEY_BLOCK + 1];
};

/* block.c: checks up to SURVEY_BLOCK inputs. The first fault stays in the findings. */
void survey_block(struct surveyor *surveyor, int64_t first, size_t count);

#endif
