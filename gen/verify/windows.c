/* Runs a block of inputs. A long sweep does so on kernels that are specialised to a window each. */
#include "verify/sweep.h"

#include "kernel/specialise.h"

enum {
    /* A longer window settles fewer steps, and a shorter one does not repay its analysis. Chosen by
     * trial on the slowest configs of the grid. */
    WINDOW_BLOCKS = 16,
    LEAST_INPUTS = SWEEP_BLOCK / 4, /* of a block that opens a window; fewer are at an edge */
};

/* The window that holds a run of the block's inputs or of their images, or NULL. */
static struct window *window_for(struct checker *checker, const struct symmetry *image,
                                 const struct block_of_inputs *block, int64_t first)
{
    const struct sweep *sweep = checker->sweep;
    struct window *window = &checker->windows[image ? image - sweep->images + 1 : 0];
    const int sign = image ? image->sign : 1,
              channel = image ? image->image_channel : sweep->channel;
    const int64_t length = (input_at(block, block->count - 1) - block->first) * sign;
    const struct reflection inputs = {sign, first - sign * block->first};
    if (window->inputs.sign && window->inputs.offset == inputs.offset &&
        span_holds(window->span, first) && span_holds(window->span, first + length))
        return window;
    const enum type type = checker->coverage->reference->spec->input.type;
    if (type_bits(type) <= 16 || sweep->residue != NO_VALUE || block->count < LEAST_INPUTS)
        return NULL;
    const int64_t room = type_max(type) - block->first;
    const int64_t end = i64_clamp(first + i64_clamp(length * WINDOW_BLOCKS, -room, room),
                                  type_min(type), type_max(type));
    const struct kernel *source = &checker->coverage->kernels[channel];
    struct kernel *kernel = &checker->specialised;
    runner_free(window->runner);
    *window = (struct window){{i64_min(first, end), i64_max(first, end)}, .inputs = inputs};
    if (image && channel == sweep->channel)
        window->results = specialise_image(
            source, (struct span){block->first, block->first + i64_abs(end - first)}, inputs);
    if (!window->results.sign && specialise(kernel, source, window->span))
        window->runner = runner_new(kernel, kernel->results, 1);
    return window;
}

struct reflection checker_reflection(struct checker *checker, const struct symmetry *image,
                                     const struct block_of_inputs *block, int64_t first)
{
    const struct window *window = window_for(checker, image, block, first);
    return window ? window->results : (struct reflection){0};
}

bool checker_run(struct checker *checker, const struct symmetry *image, int64_t *results,
                 const struct block_of_inputs *block, int64_t first)
{
    const struct sweep *sweep = checker->sweep;
    const int channel = image ? image->image_channel : sweep->channel,
              sign = image ? image->sign : 1;
    const struct window *window = window_for(checker, image, block, first);
    struct runner *whole = checker->runners[channel];
    struct runner *runner = window && window->runner ? window->runner : whole;
    checker->findings.calls += sweep->residue == NO_VALUE ? block->count : 0;
    if (!block->plateau && runner_sweep(runner, &results, first, sign, block->count))
        return true;
    int64_t *inputs = checker->inputs;
    for (size_t i = 0; i < block->count; i++)
        inputs[i] = first + (input_at(block, i) - block->first) * sign;
    /* Only the whole kernel says what is a fault. */
    if (runner_run(runner, &results, inputs, block->count) ||
        runner_run(whole, &results, inputs, block->count))
        return true;
    while (runner_run(whole, &results, inputs, 1))
        inputs++;
    checker_note_fault(checker, FAULT_OVERFLOW, *inputs);
    return false;
}
