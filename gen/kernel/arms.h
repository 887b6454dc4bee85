/*
 * Arms: the steps that only one side of a choice needs. They are printed within an `if`, and only
 * the dearer side is priced. Whatever runs or proves a kernel still computes both.
 */
#ifndef FPGEN_KERNEL_ARMS_H
#define FPGEN_KERNEL_ARMS_H

#include "kernel/kernel.h"

/* An arm is named by its choice and its side, which is 0 where the condition holds. */
enum { NO_ARM = -1 };

static inline int arm_of(int choice, int side)
{
    return 2 * choice + side;
}

static inline int arm_choice(int arm)
{
    return arm / 2;
}

/*
 * The innermost arm that holds both. `arms` gives the arm in which each choice stands, and a
 * choice comes after all that is in its arms.
 */
int arms_common(const int *arms, int a, int b);

/* For each step, the innermost arm that holds all its users; NO_ARM if none does, or it has none.
 */
void arms_find(int arms[KERNEL_MAX_STEPS], const struct kernel *kernel, const int *results,
               int result_count);

/* Copies the steps that are used, so that those of each arm stand together, just before its choice.
 */
void arms_gather(struct kernel *gathered, const struct kernel *kernel);

#endif
