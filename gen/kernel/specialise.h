/* On a short span of inputs most steps of a kernel are settled, so a shorter kernel does the same.
 */
#ifndef FPGEN_KERNEL_SPECIALISE_H
#define FPGEN_KERNEL_SPECIALISE_H

#include "kernel/kernel.h"

/*
 * Makes a kernel that is only for running. At each input of the span it fails if a step that the
 * unrolled source's result uses does, and else fails or gives that result. False if it has too many
 * steps.
 */
bool specialise(struct kernel *kernel, const struct kernel *source, struct span inputs);

/* sign x a value + offset */
struct reflection {
    int sign;
    int64_t offset;
};

/*
 * Proves that at the image of each input, the kernel runs the same steps on the same values, and
 * only then negates or moves the result. So it fails there only if it does at the input. This gives
 * the result at the image from that at the input; its sign is 0 if there is no proof.
 */
struct reflection specialise_image(const struct kernel *source, struct span inputs,
                                   struct reflection image);

#endif
