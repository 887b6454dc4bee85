/* Within the table stage: the unit after a number, and its SI prefix. */
#ifndef FPGEN_READ_TABLE_UNITS_H
#define FPGEN_READ_TABLE_UNITS_H

#include <stdbool.h>

/* "kohm" is 10^3 of the first base. A word may be read in two ways, as "K" and "m" are. */
struct physical_unit {
    int base; /* from 1; 0 for a prefix alone */
    int exponent;
};

enum { UNIT_READINGS = 2 };

/* The ways to read a word as a unit, and how many there are. An empty word is a bare number. */
int unit_read(struct physical_unit readings[UNIT_READINGS], const char *word);

static inline bool unit_is_known(const char *word)
{
    struct physical_unit readings[UNIT_READINGS];
    return unit_read(readings, word) > 0;
}

#endif
