/* What the unit tests share. Configs in them are written with ' for ". */
#ifndef FPGEN_TESTS_UNIT_SUPPORT_H
#define FPGEN_TESTS_UNIT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/progress.h"
#include "kernel/kernel.h"
#include "reference/reference.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_near(value, expected, tolerance)                                                    \
    assert_true(fabs((value) - (expected)) <= (tolerance))
#define assert_mentions(text, word) assert_non_null(strstr((text), (word)))

bool read_config(struct spec *spec, const char *json, struct problem *problem);

struct subject {
    struct spec spec;
    struct reference reference;
};

/* `members` is a config without its braces and its name. It must be accepted. */
void subject_init(struct subject *subject, const char *members);
void subject_clear(struct subject *subject);

extern const struct progress silent;

/* One value of a kernel at one input. No step that it needs may overflow. */
int64_t value_at(const struct kernel *kernel, int value, int64_t input);

#endif
