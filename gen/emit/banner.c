/* The comment that says what made a file. */
#include "emit/template.h"

#include <inttypes.h>

/* As much of a line of JSON as fits, up to a comma between values; all of it if there is none. */
static size_t json_line_length(const char *line, size_t room)
{
    size_t best = 0, i = 0;
    for (bool quoted = false; line[i] && line[i] != '\n'; i += 1U + (line[i] == '\\')) {
        if (i >= room && best)
            return best;
        quoted ^= line[i] == '"';
        if (!quoted && line[i] == ',' && line[i + 1] == ' ' && strchr("\"[", line[i + 2]))
            best = i + 1;
    }
    return i;
}

static void add_json_lines(struct text *text, const char *margin, const char *json)
{
    const char *lead = "   ";
    for (const char *line = json; *line;) {
        const size_t length = json_line_length(line, LINE_WIDTH - strlen(margin) - strlen(lead));
        text_printf(text, "%s%s%.*s\n", margin, lead, (int)length, line);
        lead = line[length] == ' ' ? "       " : "   ";
        line += length + (line[length] != '\0');
    }
}

/* What was read from a file, so that the banner is the same however that was saved. */
static void add_table_read(struct text *text, const char *margin, const struct curve *curve)
{
    enum { MOST_LISTED = 256 }; /* a screen of points */
    struct text points = {0};
    points_print(&points, &curve->points);
    uint64_t sum = 0;
    for (const char *c = points.data; *c; c++) {
        sum += (unsigned char)*c;
        sum = random_next(&sum);
    }
    text_printf(text, "%s\n%s The file of %s had %zu points", margin, margin, curve->callable.name,
                curve->points.count);
    if (curve->points.count > MOST_LISTED) {
        text_printf(text, ", with the fingerprint %016" PRIx64 ".\n", sum);
    } else {
        text_printf(text, ":\n%s\n", margin);
        add_json_lines(text, margin, points.data);
    }
    text_clear(&points);
}

static void add_formula_read(struct text *text, const char *margin, const struct spec *spec)
{
    const struct lowered_function *read = &spec->lowered;
    char lead[sizeof "//   "];
    (void)snprintf(lead, sizeof lead, "%s   ", margin);
    add_paragraphs(text, margin, "\nThe source was read as this formula:\n\n");
    for (size_t i = 0; i < read->step_count + (size_t)spec->output_count; i++) {
        struct text line = {0};
        const size_t output = i - read->step_count;
        if (i < read->step_count)
            text_printf(&line, "%s = %s", read->steps[i].name, read->steps[i].text);
        else if (spec->outputs[output].state_name)
            text_printf(&line, "%s becomes %s", spec->outputs[output].state_name,
                        read->formulas[output]);
        else
            text_printf(&line, "result%s%s = %s", spec->lists_outputs ? "." : "",
                        spec->lists_outputs ? spec->outputs[output].format.name : "",
                        read->formulas[output]);
        add_comment_lines(text, lead, line.data);
        text_clear(&line);
    }
    for (size_t i = 0, shown = 0; i < read->remark_count; i++) {
        if (read->remarks[i].kind != REMARK_ASSUMPTION)
            continue;
        add_paragraphs(text, margin, shown++ ? "" : "\nThat assumes:\n\n");
        add_comment_lines(text, lead, lowered_line(read, &read->remarks[i]));
    }
}

void add_description(struct text *words, const struct spec *spec)
{
    struct text line = {0};
    text_add(&line, spec->description ? spec->description : "");
    const size_t before = words->length;
    add_line(words, &line);
    text_add(words, words->length > before ? "\n" : "");
}

void add_banner(struct text *text, const char *margin, const struct spec *spec)
{
    struct text words = {0};
    add_description(&words, spec);
    text_add(&words,
             "To change this file, edit its config and run fpgen again. The config was:\n\n");
    add_paragraphs(text, margin, words.data);
    text_clear(&words);
    add_json_lines(text, margin, spec->canonical);
    if (spec->lowered.evaluator)
        add_formula_read(text, margin, spec);
    for (size_t i = 0; i < spec->curve_count; i++)
        if (spec->curves[i]->file)
            add_table_read(text, margin, spec->curves[i]);
}
