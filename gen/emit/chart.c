#include "emit/chart.h"

enum { TITLE_BYTES = 100 };

double axis_place(const struct axis *axis, double value)
{
    return axis->from +
           (value - axis->range.lo) / (axis->range.hi - axis->range.lo) * (axis->to - axis->from);
}

static void add_markup_free(struct text *text, const char *words)
{
    struct text plain = {0};
    text_add_printable(&plain, words);
    for (const char *c = text_string(&plain); *c; c++) {
        if (c - plain.data >= TITLE_BYTES && (*c & 0xC0) != 0x80) {
            text_add(text, "...");
            break;
        }
        if (strchr("<>&\"'", *c))
            text_printf(text, "&#%d;", *c);
        else
            text_add_char(text, *c);
    }
    text_clear(&plain);
}

/* 1, 2 or 5 times a power of ten, giving at most `most` ticks. */
static double tick_step(double length, int most)
{
    double step = 1;
    while (step * most > length)
        step /= 10;
    for (int i = 0; step * most < length; i++)
        step *= i % 3 == 1 ? 2.5 : 2;
    return step;
}

void add_ticks(struct text *text, const struct axis *axis, enum ticks ticks, int top)
{
    const double lo = real_min(axis->range.lo, axis->range.hi),
                 hi = real_max(axis->range.lo, axis->range.hi);
    const double step = tick_step(hi - lo, ticks == TICKS_UP ? 6 : 9), first = ceil(lo / step);
    for (int i = 0; i < 12 && (first + i) * step <= hi + step * 1e-9; i++) {
        const double value = (first + i) * step + 0.0, at = axis_place(axis, value);
        if (ticks == TICKS_UP)
            text_printf(text,
                        "<path class=\"grid\" d=\"M%d %.1fh%d\"/><text x=\"%d\" y=\"%.1f\" "
                        "text-anchor=\"end\">%.6g</text>\n",
                        LEFT, at, WIDTH, LEFT - 8, at + 4, value);
        else
            text_printf(text, "<path class=\"grid\" d=\"M%.1f %dv%d\"/>\n", at, top, HEIGHT);
        if (ticks == TICKS_ACROSS)
            text_printf(text, "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%.8g</text>\n", at,
                        top + HEIGHT + 18, value);
    }
}

void add_band(struct text *text, const struct range *band, int columns, const struct axis *axis,
              double scale, double offset)
{
    for (int i = 0; i < 2 * columns; i++) {
        const int column = i < columns ? i : 2 * columns - 1 - i;
        const double value = ((i < columns ? band[column].hi : band[column].lo) - offset) / scale;
        text_printf(text, "%c%.1f %.1f%s", i ? 'L' : 'M',
                    LEFT + (double)WIDTH * column / (columns - 1), axis_place(axis, value),
                    i % 8 == 7 ? "\n" : "");
    }
    text_add_char(text, 'Z');
}

struct axis add_limits(struct text *path, struct text *ticks, double limit, int top)
{
    const struct axis axis = {{-1.2 * limit, 1.2 * limit}, top + HEIGHT, top};
    add_ticks(ticks, &axis, TICKS_UP, top);
    text_printf(path, "M%d %.1fh%dM%d %.1fh%d", LEFT, axis_place(&axis, limit), WIDTH, LEFT,
                axis_place(&axis, -limit), WIDTH);
    return axis;
}

void chart_begin(struct fields *fields, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    fields_init(fields, outcome);
    struct text names = {0};
    for (int i = 0; i < spec_result_count(spec) && spec->lists_outputs; i++)
        text_printf(&names, "%s%s", i ? ", " : "", spec->outputs[i].format.name);
    add_markup_free(fields_add(fields, "formula"),
                    names.length ? names.data : spec->output.function_text);
    text_clear(&names);
    add_markup_free(fields_add(fields, "description"), spec->description ? spec->description : "");
}
