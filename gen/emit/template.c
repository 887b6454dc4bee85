#include "emit/template.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/embedded.h"
#include "base/version.h"

struct text *fields_add(struct fields *fields, const char *key)
{
    fields->field[fields->count].key = key;
    return &fields->field[fields->count++].value;
}

void add_prefix(struct text *text, const struct spec *spec)
{
    for (const char *c = spec->name; *c; c++)
        text_add_char(text, (char)toupper((unsigned char)*c));
}

void add_comment_lines(struct text *text, const char *lead, const char *words)
{
    struct text plain = {0}, safe = {0};
    text_add_printable(&plain, words);
    /* A space parts the characters of a comment mark or a trigraph, and no backslash is kept. */
    for (const char *c = text_string(&plain); *c; c++) {
        text_add_char(&safe, (char)(*c == '\\' ? '|' : *c));
        if ((*c == '*' && c[1] == '/') || (*c == '/' && (c[1] == '*' || c[1] == '/')) ||
            (*c == '?' && c[1] == '?'))
            text_add_char(&safe, ' ');
    }
    const size_t room = LINE_WIDTH - strlen(lead);
    for (const char *at = text_string(&safe); *(at += strspn(at, " "));) {
        size_t length = strcspn(at, " ");
        for (size_t next = length; next <= room && at[length]; next += strcspn(at + next, " ")) {
            length = next;
            next += strspn(at + next, " ");
            if (!at[next])
                break;
        }
        text_printf(text, "%s%.*s\n", lead, (int)length, at);
        at += length;
    }
    text_clear(&plain);
    text_clear(&safe);
}

void add_comment(struct text *text, int indent, const char *words)
{
    struct text lead = {0}, lines = {0};
    text_printf(&lead, "%*s * ", indent, "");
    add_comment_lines(&lines, lead.data, words);
    const char *first = text_string(&lines) + (lines.length ? lead.length : 0);
    const size_t length = strcspn(first, "\n");
    if (lines.length == lead.length + length + 1 &&
        lead.length + length + strlen(" */") <= LINE_WIDTH)
        text_printf(text, "%*s/* %.*s */\n", indent, "", (int)length, first);
    else
        text_printf(text, "%*s/*\n%s%*s */\n", indent, "", text_string(&lines), indent, "");
    text_clear(&lead);
    text_clear(&lines);
}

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

static void add_json_lines(struct text *text, const char *json)
{
    const char *lead = " *   ";
    for (const char *line = json; *line;) {
        const size_t length = json_line_length(line, LINE_WIDTH - strlen(lead));
        text_printf(text, "%s%.*s\n", lead, (int)length, line);
        lead = line[length] == ' ' ? " *       " : " *   ";
        line += length + (line[length] != '\0');
    }
}

/* What was read from a file, so that the banner is the same however that was saved. */
static void add_table_read(struct text *text, const struct curve *curve)
{
    enum { MOST_LISTED = 256 }; /* a screen of points */
    struct text points = {0};
    points_print(&points, &curve->points);
    uint64_t sum = 0;
    for (const char *c = points.data; *c; c++) {
        sum += (unsigned char)*c;
        sum = random_next(&sum);
    }
    text_printf(text, " *\n * The file of %s had %zu points", curve->callable.name,
                curve->points.count);
    if (curve->points.count > MOST_LISTED) {
        text_printf(text, ", with the fingerprint %016" PRIx64 ".\n", sum);
    } else {
        text_add(text, ":\n *\n");
        add_json_lines(text, points.data);
    }
    text_clear(&points);
}

static void add_formula_read(struct text *text, const struct spec *spec)
{
    const struct lowered_function *read = &spec->lowered;
    text_add(text, " *\n * The source was read as this formula:\n *\n");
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
        add_comment_lines(text, " *   ", line.data);
        text_clear(&line);
    }
    for (size_t i = 0, shown = 0; i < read->remark_count; i++) {
        if (read->remarks[i].kind != REMARK_ASSUMPTION)
            continue;
        text_add(text, shown++ ? "" : " *\n * That assumes:\n *\n");
        add_comment_lines(text, " *   ", lowered_line(read, &read->remarks[i]));
    }
}

void add_banner(struct text *text, const struct spec *spec)
{
    text_add(text, "/*\n");
    if (spec->description && spec->description[strspn(spec->description, " ")]) {
        add_comment_lines(text, " * ", spec->description);
        text_add(text, " *\n");
    }
    text_add(text,
             " * To change this file, edit its config and run fpgen again. The config was:\n *\n");
    add_json_lines(text, spec->canonical);
    if (spec->lowered.evaluator)
        add_formula_read(text, spec);
    for (size_t i = 0; i < spec->curve_count; i++)
        if (spec->curves[i]->file)
            add_table_read(text, spec->curves[i]);
    text_add(text, " */");
}

void fields_init(struct fields *fields, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    *fields = (struct fields){0};
    text_add(fields_add(fields, "name"), spec->name);
    add_prefix(fields_add(fields, "NAME"), spec);
    text_add(fields_add(fields, "stamp"), EMIT_STAMP " " FPGEN_VERSION);
}

void template_fill(struct text *text, const char *path, struct fields *fields)
{
    const char *at = embedded_text(path);
    for (const char *open; (open = strstr(at, "{{")) != NULL;) {
        const size_t length = strcspn(open + 2, "}");
        text_add_bytes(text, at, (size_t)(open - at));
        for (int i = 0; i < fields->count; i++)
            if (strlen(fields->field[i].key) == length &&
                strncmp(fields->field[i].key, open + 2, length) == 0)
                text_add(text, text_string(&fields->field[i].value));
        at = open + length + 4;
    }
    text_add(text, at);
    for (int i = 0; i < fields->count; i++)
        text_clear(&fields->field[i].value);
}

void add_literal(struct text *text, int64_t number, enum type type, bool in_hex)
{
    const int bits = type_bits(type);
    const bool is_signed = type_is_signed(type);
    if (is_signed && number == type_min(type) && bits > 8) {
        text_printf(text, "INT%d_MIN", bits);
        return;
    }
    const bool negative = is_signed && number < 0;
    const uint64_t magnitude = negative ? (uint64_t)-number : (uint64_t)number & low_mask(bits);
    text_add(text, negative ? "-" : "");
    if (bits > 16)
        text_printf(text, "%sINT%d_C(", is_signed ? "" : "U", bits);
    /* A few bits at the top of a word are plain in hex, and a riddle in decimal. */
    enum { ROUND_BITS = 24 };
    in_hex |= !(magnitude & low_mask(ROUND_BITS));
    text_printf(text, in_hex && magnitude > 9 ? "0x%" PRIX64 : "%" PRIu64, magnitude);
    text_add(text, bits > 16 ? ")" : is_signed ? "" : "u");
}
