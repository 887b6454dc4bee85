/* C's directives. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/syntax/tokens.h"

struct conditional {
    bool is_active, is_settled; /* the second says that no later arm is taken */
    bool is_doubtful;           /* more than one of its arms may be taken */
    int hidden_from;            /* a line */
};

struct preprocessor {
    struct unit *unit;
    struct tokens *out;
    struct source_file file;
    int depth;
    struct tokens pending; /* a macro's arguments may have an #if among them */
    const struct token *end;
    struct conditional open[SOURCE_MAX_DEPTH + 1];
    int open_count;
    const struct name *guarded; /* by the #ifndef just before */
};

static void flush(struct preprocessor *p)
{
    p->unit->token_count -= p->pending.count;
    macros_expand(p->unit, p->out, range_of(&p->pending), 0);
    free(p->pending.item);
    p->pending = (struct tokens){0};
}

static void include(struct preprocessor *p, struct token_range line)
{
    struct unit *unit = p->unit;
    const struct unit_request *request = unit->request;
    struct tokens expanded = {0};
    struct text name = {0};
    if (line.first < line.end && line.first->kind == TOKEN_NAME) {
        macros_expand(unit, &expanded, line, 0);
        line = range_of(&expanded);
    }
    for (const struct token *at = line.first; at < line.end; at++)
        text_add(&name, at->name->text);
    if (name.length > 2) {
        const bool is_quoted = *name.data == '"';
        const char *own = arena_copy(&unit->arena, name.data + 1, strcspn(name.data + 1, "\">"));
        unit->is_sketch |= is_among(own, "Arduino.h arduino.h WProgram.h");
        unit->is_int_known |= unit->is_sketch || text_starts_with(own, "avr/");
        const struct source_file *header =
            request->find_header
                ? request->find_header(request->context, own, is_quoted ? p->file.path : NULL)
                : NULL;
        if (header && !header->text)
            unit_give_up(unit, line.first->place, "headers", SOURCE_MAX_HEADERS);
        else if (header)
            preprocess(unit, p->out, *header, p->depth + 1);
        else if (is_quoted && !unit->missing_header &&
                 !is_among(own, "Arduino.h math.h stdint.h stdio.h stdlib.h"))
            unit->missing_header = own;
    }
    text_clear(&name);
    free(expanded.item);
}

/* The X of "#ifndef X" or "#if !defined(X)", if the next line defines it. That is a guard, or a
 * default. */
static const struct name *guarded_by(const struct preprocessor *p, struct token_range line)
{
    const ptrdiff_t count = line.end - line.first;
    const bool is_if = token_is(line.first, "if") && (count == 4 || count == 6) &&
                       token_is(line.first + 1, "!") && token_is(line.first + 2, "defined");
    const struct name *name = is_if ? line.first[3 + (count == 6)].name
                              : token_is(line.first, "ifndef") && count == 2 ? line.first[1].name
                                                                             : NULL;
    return name && !name->macro && !unit_parameter(p->unit, name->text) &&
                   !condition_knows(p->unit, name->text) && p->end - line.end > 2 &&
                   token_is(line.end, "#") && token_is(line.end + 1, "define") &&
                   line.end[2].name == name
               ? name
               : NULL;
}

static void leave_out(const struct preprocessor *p, int first, int last)
{
    struct unit *unit = p->unit;
    if (p->depth || p->file.text != unit->request->file.text)
        return;
    unit->left_out = memory_grow(unit->left_out, unit->left_out_count, sizeof *unit->left_out);
    unit->left_out[unit->left_out_count++] = (struct span){first, last};
}

static void take_conditional(struct preprocessor *p, struct token_range line)
{
    struct unit *unit = p->unit;
    const bool opens = text_starts_with(line.first->name->text, "if"),
               closes = token_is(line.first, "endif");
    if (opens && p->open_count == SOURCE_MAX_DEPTH)
        unit_give_up(unit, line.first->place, "levels of #if", SOURCE_MAX_DEPTH);
    if (unit->is_spent || (!opens && !p->open_count))
        return;
    if (opens) {
        p->open[p->open_count + 1] =
            (struct conditional){.is_settled = !p->open[p->open_count].is_active};
        p->open_count++;
    }
    struct conditional *own = &p->open[p->open_count];
    if (own->hidden_from)
        leave_out(p, own->hidden_from, line.first->place.line - 1);
    p->open_count -= closes;
    p->guarded = own->is_settled || closes ? NULL : guarded_by(p, line);
    const enum verdict_of_if verdict = own->is_settled || closes ? IF_FAILS
                                       : p->guarded || token_is(line.first, "else")
                                           ? IF_HOLDS
                                           : condition_judge(unit, line);
    own->is_doubtful |= verdict == IF_MAY_HOLD;
    if (!own->is_doubtful && own[-1].is_active)
        leave_out(p, line.first->place.line, line.end[-1].place.line);
    own->is_active = verdict != IF_FAILS;
    own->is_settled |= verdict == IF_HOLDS;
    own->hidden_from =
        !own->is_active && own[-1].is_active && !closes ? line.end[-1].place.line + 1 : 0;
}

/* False if the rest of the file is not to be read. */
static bool take_directive(struct preprocessor *p, struct token_range line)
{
    const char *word = line.first->name->text;
    const struct token_range rest = {line.first + 1, line.end};
    const bool has_name = rest.first < rest.end && rest.first->kind == TOKEN_NAME;
    if (is_among(word, "if ifdef ifndef elif elifdef elifndef else endif"))
        take_conditional(p, line);
    if (!p->open[p->open_count].is_active || !is_among(word, "define undef include error pragma"))
        return true;
    flush(p);
    if (token_is(line.first, "include")) {
        include(p, rest);
    } else if (token_is(line.first, "define") && has_name) {
        macros_define(p->unit, rest, rest.first->name == p->guarded);
    } else if (token_is(line.first, "undef") && has_name) {
        rest.first->name->macro = NULL;
        rest.first->name->is_undefined = true;
    } else if (has_name && token_is(rest.first, "pop_macro") && rest.end - rest.first > 2) {
        /* Its earlier body is not kept, so the name is unknown from here on. */
        const char *quoted = rest.first[2].name->text;
        struct name *name = unit_name(p->unit, quoted + 1, strcspn(quoted + 1, "\""));
        name->macro = NULL;
        name->is_undefined = false;
    } else if (token_is(line.first, "pragma") && has_name && token_is(rest.first, "once")) {
        const char *mark =
            arena_print(&p->unit->arena, "#once %s", p->file.path ? p->file.path : "");
        struct name *seen = unit_name(p->unit, mark, strlen(mark));
        const bool is_first = !seen->is_undefined;
        seen->is_undefined = true;
        return is_first;
    }
    p->unit->meets_error |= token_is(line.first, "error");
    return true;
}

void preprocess(struct unit *unit, struct tokens *out, struct source_file file, int depth)
{
    struct tokens raw = {0};
    const struct place start = {1, 1, .file = file.path};
    if (depth > SOURCE_MAX_DEPTH)
        unit_give_up(unit, start, "headers within headers", SOURCE_MAX_DEPTH);
    tokens_read(unit, &raw, file.text, start);
    const struct token_range all = range_of(&raw);
    struct preprocessor p = {unit, out, file, depth, .end = all.end, .open = {{.is_active = true}}};
    for (const struct token *at = all.first; at < all.end && !unit->is_spent;) {
        struct token_range line = {at, at + 1};
        while (line.end < all.end && !line.end->starts_line)
            line.end++;
        if (token_is(at, "#") && line.end > at + 1 &&
            !take_directive(&p, (struct token_range){at + 1, line.end}))
            break;
        for (const bool is_text = !token_is(at, "#") && p.open[p.open_count].is_active;
             at < line.end; at++) {
            unit->token_count -= is_text;
            if (is_text)
                tokens_add(unit, &p.pending, *at);
        }
    }
    flush(&p);
    free(raw.item);
}
