/* The float form: a conversion for each input and each result, around the integer function. */
#ifndef FPGEN_VERIFY_FLOATS_H
#define FPGEN_VERIFY_FLOATS_H

#include "kernel/floats.h"
#include "kernel/program.h"

/* With an FPU, five roundings of a float move a code by under this share of 1 + |offset| + |value x
 * scale|. */
#define FPU_CODE_MARGIN 0x1p-21
/* And four move a result by under this share of |value| + |offset / scale|. That holds with no FPU
 * too. */
#define FLOAT_RESULT_MARGIN 0x1p-22

struct conversion {
    struct float_coding coding;
    struct float_margin margin;
    struct function function; /* between the code and the float's bits */
    bool is_result;
    int variable; /* the first input or result that it serves */
};

struct float_form {
    struct conversion *conversions;
    int count;
    int of_input[CONFIG_MAX_INPUTS], of_result[CONFIG_MAX_RESULTS];
    /* The most that a result was seen to move, if each input moves by one code. It is not measured
     * with state. */
    double steps[CONFIG_MAX_RESULTS];
};

/* NULL if a conversion fails its check against doubles. */
struct float_form *float_form_new(const struct spec *spec, const struct program *program);
void float_form_free(struct float_form *form);

#endif
