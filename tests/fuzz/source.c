/* Any bytes as a source file give a formula, or a refusal with a cause and a fix. */
#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "read/source/sketch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void lower(struct lowered_function *lowered, const struct source_limit *limit)
{
    struct formula formula;
    struct problem problem = {0};
    const struct scope scope = {.has_x = true};
    if (!limit)
        lowered_print(lowered, &scope);
    if (limit ? lowered_limit_formula(&formula, lowered, limit, NULL, &scope, &problem)
              : lowered_formula(&formula, lowered, 0, &scope, &problem))
        formula_clear(&formula);
    else if (!problem.cause[0] || !problem.fix[0])
        abort();
}

static void read_function(const struct source_request *request)
{
    struct lowered_function lowered;
    struct problem problem = {0};
    if (source_read(&lowered, request, &problem)) {
        const struct source_input input = {{-2, 2}, 1, 0};
        struct place place;
        int64_t code = 0;
        if (lowered.limit_count) {
            lower(&lowered, lowered.limits[0]);
            lowered_pass(&lowered, lowered.limits[0]);
        }
        lower(&lowered, NULL);
        (void)lowered_find_rounding(&place, &code, &lowered, &input, 1);
    } else if (!problem.status || !problem.cause[0] || !problem.fix[0]) {
        abort();
    }
    lowered_clear(&lowered);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const paths[] = {"f.c", "f.ino", "f.py", NULL}, *const results[] = {
                                                                           NULL, "t", "y", "2"};
    const struct named_input input = {size % 3 ? NULL : "i", size % 2};
    const struct scope scope = {.inputs = &input, .input_count = 1};
    struct text text = {0};
    const bool is_text = decode_text(&text, (const char *)data, size);
    for (size_t i = 0; is_text && i < sizeof paths / sizeof *paths; i++) {
        struct source_request request = {{{paths[i], text_string(&text)}, .scope = &scope},
                                         .results = {results[size / 2 % 4], results[size % 4]},
                                         .result_count = 1 + (size % 7 == 0),
                                         .unrolls = size / 8 % 4 != 0,
                                         .keeps_fraction = size % 5 == 0};
        read_function(&request);
        struct sketch sketch = {0};
        struct problem problem;
        request.unit.scope = &(struct scope){0};
        if (paths[i] && !source_sketch(&sketch, &request, &problem))
            abort();
        sketch_clear(&sketch);
    }
    text_clear(&text);
    return 0;
}
