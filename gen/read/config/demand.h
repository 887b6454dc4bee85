/* Whether formulas stay within limits. Boxes of codes are halved until
 * each is clear. */
#ifndef FPGEN_READ_CONFIG_DEMAND_H
#define FPGEN_READ_CONFIG_DEMAND_H

#include "read/config/document.h"

enum { MOST_BOXES = 100000 }; /* for one question: a second or so */

/* From best to worst. */
enum containment { FITS, MAY_FIT, DOES_NOT_FIT };

/* A formula whose value must lie within two limits. */
struct demand {
    struct formula formula;
    double lo, hi;
    bool is_result; /* the limits are output codes, and it must have a value */
};

struct question {
    const struct spec *spec;
    struct demand *demands;
    size_t count;
    long boxes;
};

/* demand.c: a box has a span for each input. A single code is never left in doubt. */
enum containment judge_demand(const struct spec *spec, const struct demand *demand,
                              const struct span *box);
enum containment judge(struct question *q, const struct span *box);
/* On DOES_NOT_FIT, the box has become a part of itself that shows it. */
enum containment judge_all(struct question *q, struct span *box);

/* integers.c: settles each limit of a source's integers, and warns of its float rounding. `given`
 * is the domain before "auto". */
MUST_CHECK bool check_integers(struct spec *spec, const struct reader *reader, struct span given);

#endif
