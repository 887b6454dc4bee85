/* C's macros. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/syntax/tokens.h"

static bool are_alike(struct token_range a, struct token_range b)
{
    bool alike = a.end - a.first == b.end - b.first;
    for (; alike && a.first < a.end; a.first++, b.first++)
        alike = a.first->name == b.first->name;
    return alike;
}

void macros_define(struct unit *unit, struct token_range line, bool is_default)
{
    const size_t count = (size_t)(line.end - line.first);
    const struct token *name = arena_copy(&unit->arena, line.first, count * sizeof *name),
                       *end = name + count, *at = name + 1;
    struct macro macro = {{at, at},
                          .takes_arguments = at < end && token_is(at, "(") && !at->is_spaced,
                          .is_default = is_default};
    while (macro.takes_arguments && at < end && !token_is(at, ")"))
        at++;
    if (macro.takes_arguments)
        macro.formals = (struct token_range){name + 2, at};
    macro.body = (struct token_range){at + (macro.takes_arguments && at < end), end};
    const struct macro *old = name->name->macro;
    macro.is_ambiguous = unit->request->takes_all_arms && old &&
                         (old->is_ambiguous || !are_alike(old->body, macro.body));
    name->name->macro = arena_copy(&unit->arena, &macro, sizeof macro);
}

struct expansion {
    struct unit *unit;
    const struct macro *macro;
    struct token name;
    struct token_range arguments; /* with their commas */
    int depth;
};

/* The first comma or closing bracket that is not within brackets. */
static const struct token *argument_end(const struct token *at, const struct token *end,
                                        bool stops_at_comma)
{
    for (int depth = 0;
         at < end && (depth || !(token_is(at, ")") || (stops_at_comma && token_is(at, ",")))); at++)
        depth += token_is(at, "(") - token_is(at, ")");
    return at;
}

/* False if the token is no formal. */
static bool find_argument(struct token_range *argument, const struct expansion *x,
                          const struct token *token)
{
    const struct token *at = x->arguments.first, *end = x->arguments.end;
    for (const struct token *formal = x->macro->formals.first; formal < x->macro->formals.end;
         formal++) {
        const bool is_rest = token_is(formal, "...") ||
                             (formal + 1 < x->macro->formals.end && token_is(formal + 1, "..."));
        if (token_is(formal, ",")) {
            at = argument_end(at, end, true);
            at += at < end;
        } else if (token_is(formal, "...") ? token_is(token, "__VA_ARGS__")
                                           : formal->name == token->name) {
            *argument = (struct token_range){at, is_rest ? end : argument_end(at, end, true)};
            return true;
        }
    }
    return false;
}

/* Joins the token at that index to the one before. */
static void paste(struct unit *unit, struct tokens *tokens, size_t at)
{
    struct token *left = &tokens->item[at - 1];
    struct tokens joined = {0};
    tokens_read(unit, &joined,
                arena_print(&unit->arena, "%.200s%.200s", left->name->text, left[1].name->text),
                left->place);
    if (joined.count == 1) {
        *left = joined.item[0];
        memmove(left + 1, left + 2, (--tokens->count - at) * sizeof *left);
    }
    free(joined.item);
}

static void substitute(struct tokens *out, const struct expansion *x)
{
    const struct token_range body = x->macro->body;
    size_t operand = 0; /* where the left side of a ## starts */
    for (const struct token *at = body.first; at < body.end && !x->unit->is_spent; at++) {
        const bool joins = token_is(at, "##") && at + 1 < body.end;
        const size_t start = out->count;
        struct token_range argument;
        at += joins;
        struct token own = *at;
        own.place = x->name.place;
        own.default_of = x->macro->is_default ? x->name.name : x->name.default_of;
        if (token_is(at, "#") && at + 1 < body.end && find_argument(&argument, x, at + 1)) {
            own.kind = TOKEN_STRING;
            own.name = unit_name(x->unit, "\"#\"", 3);
            tokens_add(x->unit, out, own);
            at++;
        } else if (!find_argument(&argument, x, at)) {
            tokens_add(x->unit, out, own);
        } else if (joins || (at + 1 < body.end && token_is(at + 1, "##"))) {
            for (; argument.first && argument.first < argument.end; argument.first++)
                tokens_add(x->unit, out, *argument.first);
        } else {
            macros_expand(x->unit, out, argument, x->depth + 1);
        }
        if (joins && start > operand && out->count > start)
            paste(x->unit, out, start);
        else if (joins && start > operand && token_is(&out->item[start - 1], ","))
            out->count--;
        operand = joins ? operand : start;
    }
}

/* The config's parameter takes the place of a macro. */
static struct macro *macro_of(const struct unit *unit, const struct token *token)
{
    struct macro *macro = token->name->macro;
    return macro && !token->is_painted && !macro->is_ambiguous &&
                   !unit_parameter(unit, token->name->text)
               ? macro
               : NULL;
}

void macros_expand(struct unit *unit, struct tokens *out, struct token_range range, int depth)
{
    const size_t start = out->count;
    if (depth > SOURCE_MAX_DEPTH && range.first < range.end)
        unit_give_up(unit, range.first->place, "macros within macros", SOURCE_MAX_DEPTH);
    for (const struct token *at = range.first; at < range.end && !unit->is_spent;) {
        struct expansion x = {unit, .name = *at++, .depth = depth};
        struct macro *macro = macro_of(unit, &x.name);
        /* The name of a macro with arguments may be the end of the last expansion. */
        if (token_is(&x.name, "(") && out->count > start) {
            macro = macro_of(unit, &out->item[out->count - 1]);
            macro = macro && macro->takes_arguments && !macro->is_expanding ? macro : NULL;
            x.arguments = (struct token_range){at, macro ? argument_end(at, range.end, false) : at};
            x.name = macro ? out->item[--out->count] : x.name;
            at = x.arguments.end + (macro && x.arguments.end < range.end);
        } else if (macro && (macro->takes_arguments || macro->is_expanding)) {
            x.name.is_painted = macro->is_expanding;
            macro = NULL;
        }
        if (!macro) {
            tokens_add(unit, out, x.name);
            continue;
        }
        struct tokens body = {0};
        x.macro = macro;
        substitute(&body, &x);
        macro->is_expanding = true;
        macros_expand(unit, out, range_of(&body), depth + 1);
        macro->is_expanding = false;
        free(body.item);
    }
}
