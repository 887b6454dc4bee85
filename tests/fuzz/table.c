/* Any bytes as a table. The points of one that is accepted are finite, and make a curve or a
 * refusal. */
#include <stdlib.h>

#include "read/curve/curve.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct table_column choices[][2] = {
        {{NULL, 1, true}, {NULL, 2, true}},     {{"T", 0, false}, {"3", 3, false}},
        {{"index", 0, false}, {NULL, 2, true}}, {{NULL, 2, false}, {NULL, 1, false}},
        {{"T", 0, false}, {"R", 0, false}},     {{"T.2", 0, false}, {"index", 0, false}},
        {{NULL, 1, true}, {"T", 0, false}}};
    const struct table_column *columns = choices[size % (sizeof choices / sizeof *choices)];
    const struct table_file file = {
        "table", (const char *)data, size, {columns[0], columns[1]}, NULL};
    struct curve *curve = curve_new("c", (struct place){0});
    struct warnings warnings = {0};
    struct problem problem = {0};
    curve->kind = (enum curve_kind)(size % 3);
    curve->degree = curve->kind == CURVE_FITTED ? 2 : 0;
    if (formula_parse(&curve->formula, "x", &(struct scope){.has_x = true}, &problem) &&
        table_read(&curve->points, &curve->summary, &file, &warnings, &problem) &&
        curve_finish_points(curve, &warnings, &problem)) {
        for (size_t i = 1; i < curve->points.count; i++)
            if (mpq_cmp(curve->points.item[i - 1].x, curve->points.item[i].x) > 0 ||
                curve->points.item[i].place.line < 1)
                abort();
    } else if (!problem.status || !problem.cause[0] || !problem.fix[0]) {
        abort();
    }
    warnings_clear(&warnings);
    curve_free(curve);
    return 0;
}
