/* What can be proved about a kernel without running it. The kernel must have no calls. */
#ifndef FPGEN_KERNEL_ANALYSIS_H
#define FPGEN_KERNEL_ANALYSIS_H

#include "kernel/kernel.h"

/*
 * Marks the steps whose exact result fits their type for every input of the input's type and any
 * tunable constants. The interpreter checks the others at each input that it runs.
 */
void analysis_prove(bool fits[KERNEL_MAX_STEPS], struct range ranges[KERNEL_MAX_STEPS],
                    const struct kernel *kernel);

/*
 * If the input is clamped before any other use, narrows lo..hi to the clamp. Returns the value
 * that all later steps see in place of the input.
 */
int analysis_input_clamp(int64_t *lo, int64_t *hi, const struct kernel *kernel);

/* Doubles cannot tell the last values of a 64-bit type from the first beyond it, so those do not.
 */
bool analysis_surely_fits(struct range range, enum type type);

/* Whether operands in these ranges may stop a run at the step, whatever its result. */
bool analysis_may_fail(const struct kernel *kernel, const struct step *step,
                       const struct range operands[3]);

/* How many of the low bits of `value` can affect a result or an overflow. */
int analysis_bits_used(const struct kernel *kernel, int value);

/* Whether no step after `value` uses the input, except through `value`. */
bool analysis_hides_input(const struct kernel *kernel, int value);

/* Whether a kernel of one input reads no table and does not divide, or else first clamps that input
 * to the domain. */
bool analysis_is_guarded(const struct kernel *kernel, struct span domain);

#endif
