/* Comments, lists and the heads of functions, as rustfmt lays them out. */
#include "emit/rust/printer.h"

#include <ctype.h>

enum { MOST_PARAMETERS = 7 }; /* that clippy takes */

void rust_add_comment(struct text *text, int indent, const char *words)
{
    struct text lead = {0};
    text_printf(&lead, "%*s// ", indent, "");
    add_comment_lines(text, lead.data, words);
    text_clear(&lead);
}

/* Markdown would take some first characters for a list, a heading or code. */
static void add_prose(struct text *text, int indent, const char *paragraph)
{
    struct text lead = {0}, lines = {0};
    text_printf(&lead, "%*s/// \\", indent, "");
    add_comment_lines(&lines, lead.data, paragraph);
    for (const char *at = text_string(&lines); *at; at += strcspn(at, "\n") + 1) {
        const char *own = at + lead.length, *mark = own + strspn(own, "0123456789");
        const bool is_marked = mark > own ? strchr(".)", *mark) && isspace((unsigned char)mark[1])
                                          : strchr("-+*>#=`~|", *mark) != NULL;
        text_printf(text, "%*s/// %.*s%s%.*s\n", indent, "", (int)(mark - own), own,
                    is_marked ? "\\" : "", (int)strcspn(mark, "\n"), mark);
    }
    text_clear(&lead);
    text_clear(&lines);
}

void rust_add_doc(struct text *text, int indent, struct text *words)
{
    struct text margin = {0};
    bool is_fenced = false;
    text_printf(&margin, "%*s///", indent, "");
    for (const char *at = text_string(words); *at; at += *at == '\n') {
        const bool is_formula = *at == MARK_FORMULA || *at == MARK_DEFINITION;
        struct text line = {0};
        text_add_bytes(&line, at, strcspn(at, "\n"));
        if (is_formula != is_fenced)
            text_printf(text, "%s ```%s\n", margin.data, is_formula ? "text" : "");
        is_fenced = is_formula;
        if (is_formula || !line.length)
            add_paragraphs(text, margin.data, line.length ? line.data : "\n");
        else
            add_prose(text, indent, line.data);
        at += line.length;
        text_clear(&line);
    }
    if (is_fenced)
        text_printf(text, "%s ```\n", margin.data);
    text_clear(&margin);
    text_clear(words);
}

static int count_items(const struct text *items)
{
    int count = 0;
    for (const char *at = text_string(items); *at; at++)
        count += *at == '\n';
    return count;
}

void rust_add_list(struct rust_text *out, int indent, const char *head, enum list_kind kind,
                   struct text *items, const char *tail)
{
    static const size_t most_widths[] = {[LIST_PARAMETERS] = LINE_WIDTH,
                                         [LIST_ARGUMENTS] = MOST_CALL_WIDTH,
                                         [LIST_FIELDS] = MOST_FIELDS_WIDTH};
    const bool has_braces = kind == LIST_FIELDS;
    const size_t width = items->length ? items->length + (size_t)count_items(items) - 2 : 0;
    const bool fits = width <= most_widths[kind] && (size_t)indent + strlen(head) + width +
                                                            strlen(has_braces ? " {  }" : "()") +
                                                            strlen(tail) <=
                                                        LINE_WIDTH;
    size_t start = out->text.length;
    text_printf(&out->text, "%*s%s%s", indent, "", head, has_braces ? (fits ? " { " : " {") : "(");
    for (const char *at = text_string(items); *at; at += strcspn(at, "\n") + 1) {
        if (!fits) {
            rust_end_line(out, start);
            start = out->text.length;
        }
        text_printf(&out->text, "%*s%s%.*s%s", fits ? 0 : indent + INDENT, "",
                    fits && at > items->data ? ", " : "", (int)strcspn(at, "\n"), at,
                    fits ? "" : ",");
    }
    if (!fits)
        rust_end_line(out, start);
    text_printf(&out->text, "%*s%s%s\n", fits ? has_braces : indent, "", has_braces ? "}" : ")",
                tail);
    text_clear(items);
}

void rust_add_function(struct text *text, struct rust_function *function)
{
    const int indent = INDENT * function->depth;
    struct rust_text head = {0};
    struct text start = {0}, end = {0};
    text_add(text, text->length > 1 && text->data[text->length - 2] == '{' ? "" : "\n");
    rust_add_doc(text, indent, &function->words);
    if (count_items(&function->parameters) > MOST_PARAMETERS)
        text_printf(text, "%*s#[allow(clippy::too_many_arguments)]\n", indent, "");
    text_printf(&start, "%sfn ", function->qualifiers);
    rust_add_name(&start, function->name);
    text_printf(&end, " -> %s {", function->result.data);
    rust_add_list(&head, indent, start.data, LIST_PARAMETERS, &function->parameters, end.data);
    /* Only names of the greatest length leave a line that cannot be split. */
    if (head.is_too_wide || function->body.is_too_wide)
        text_printf(text, "%*s#[rustfmt::skip]\n", indent, "");
    text_printf(text, "%s%s%*s}\n", head.text.data, function->body.text.data, indent, "");
    text_clear(&head.text);
    text_clear(&start);
    text_clear(&end);
    text_clear(&function->result);
    text_clear(&function->body.text);
}
