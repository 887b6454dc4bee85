/* Cores and chips by their own names. */
#ifndef FPGEN_TARGET_CHIPS_H
#define FPGEN_TARGET_CHIPS_H

#include "target/target.h"

/* How a chip differs from its target. The faults are those of SDCC 4.2. */
enum quirk {
    QUIRK_NO_INT64 = 1, /* its compilers may have no such type, or not link it */
    QUIRK_NO_DIVIDER = 2,
    QUIRK_LEFT_SHIFT = 4,     /* of 32 bits by a constant may mix up the bytes */
    QUIRK_SIGNED_PRODUCT = 8, /* the library's signed 16 x 16 to 32 bits is wrong */
};

struct chip {
    const struct target *target; /* the nearest; NULL if the name is not known */
    unsigned quirks;
    const char *advice; /* for the summary; may be NULL */
};

/* In any letter case, with or without hyphens and spaces. A target's own name is one too. */
struct chip chip_find(const char *name);

/* The targets, by what they are. */
extern const char CHIP_CHOICES[];

#endif
