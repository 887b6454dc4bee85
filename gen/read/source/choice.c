/* Which function of a file is read. */
#include <ctype.h>
#include <stdlib.h>

#include "read/source/evaluator.h"

bool tree_mentions(const struct tree *tree, bool (*test)(const struct tree *, const void *),
                   const void *context)
{
    if (!tree || test(tree, context))
        return tree != NULL;
    const struct tree *initial = tree->kind == TREE_DECLARATION ? tree->declaration->initial : NULL;
    const struct tree *parts[] = {tree->a, tree->b, tree->c, tree->d, tree->items, initial};
    for (size_t i = 0; i < sizeof parts / sizeof(struct tree *); i++)
        for (const struct tree *part = parts[i]; part; part = part->next)
            if (tree_mentions(part, test, context))
                return true;
    return false;
}

bool is_bare_name(const struct tree *tree, const void *text)
{
    return tree->kind == TREE_NAME && token_is(tree->token, text);
}

bool is_member_name(const struct tree *tree, const void *text)
{
    return tree->kind == TREE_MEMBER && token_is(tree->token, text);
}

bool is_named(const struct tree *tree, const void *text)
{
    return (tree->kind == TREE_NAME || tree->kind == TREE_MEMBER ||
            tree->kind == TREE_DECLARATION) &&
           token_is(tree->token, text);
}

static bool gives_value(const struct tree *tree, const void *name)
{
    if (tree->kind == TREE_ASSIGN)
        return tree_mentions(tree->a, is_named, name);
    return (tree->kind == TREE_CALL || tree->kind == TREE_DECLARATION ||
            tree->kind == TREE_KEYED) &&
           token_is(tree->token, name);
}

static bool is_return(const struct tree *tree, const void *context)
{
    (void)context;
    return tree->kind == TREE_JUMP && tree->a && tree_has_sign(tree, "return");
}

static bool is_definition(const struct declaration *function)
{
    return function->body && !has_decorator(function, "setter");
}

bool is_own_function(const struct evaluator *e, const struct declaration *function)
{
    return is_definition(function) && function->token->place.file == e->request.unit.file.path;
}

bool returns_value(const struct evaluator *e, const struct declaration *function)
{
    const struct c_type *type = function->type;
    return !is_among(function->token->name->text, "main __init__") &&
           (is_python(e) || (type->kind != C_VOID && type->kind != C_POINTER)) &&
           tree_mentions(function->body, is_return, NULL);
}

static const char *owner_name(const struct declaration *function)
{
    return function->owner && function->owner->name ? function->owner->name->text : "";
}

const char *function_label(struct evaluator *e, const struct declaration *function)
{
    const char *name = function->token->name->text;
    int twins = 0, twins_in_class = 0;
    for (const struct declaration *own = function->token->name->declarations; own;
         own = own->namesake) {
        const bool is_twin =
            own != function && own->kind == DECLARES_FUNCTION && is_definition(own);
        twins += is_twin;
        twins_in_class += is_twin && (!*owner_name(function) || own->owner == function->owner);
    }
    return twins_in_class ? PRINT(e, "%s:%d", name, function->token->place.line)
           : twins ? PRINT(e, "%s%s%s", owner_name(function), is_python(e) ? "." : "::", name)
                   : name;
}

/* As in "read", "Sensor::read", "Sensor.read" and "read:120", which has its line. */
struct label {
    struct name *name;
    const char *owner; /* may be NULL */
    int line;
};

static struct label label_of(struct evaluator *e, const char *text)
{
    const char *colon = strrchr(text, ':'),
               *end = colon && isdigit((unsigned char)colon[1]) ? colon : text + strlen(text),
               *name = end;
    while (name > text && !char_is_in(name[-1], ".:"))
        name--;
    const char *owner_end = name, *owner = NULL;
    while (owner_end > text && char_is_in(owner_end[-1], ".:"))
        owner_end--;
    for (owner = owner_end; owner > text && !char_is_in(owner[-1], ".:");)
        owner--;
    return (struct label){unit_name(&e->unit, name, (size_t)(end - name)),
                          owner < owner_end ? PRINT(e, "%.*s", (int)(owner_end - owner), owner)
                                            : NULL,
                          *end ? (int)strtol(end + 1, NULL, 10) : 0};
}

static bool has_label(const struct evaluator *e, const struct declaration *function,
                      struct label label)
{
    bool is_unclear = false;
    if (function->token->name != label.name || !is_definition(function) ||
        (label.line && label.line != function->token->place.line))
        return false;
    if (!label.owner || !function->owner || strcmp(label.owner, owner_name(function)) == 0)
        return true;
    /* A method that the class inherits. */
    const struct declaration *seen =
        e->class ? find_declaration(label.name, e->class, false, &is_unclear) : NULL;
    return seen && seen->owner == function->owner;
}

static bool is_possible(struct evaluator *e, const struct declaration *function)
{
    const char *result = e->request.results[0];
    if (e->request.function_name)
        return has_label(e, function, label_of(e, e->request.function_name));
    return is_own_function(e, function) &&
           (result && !isdigit((unsigned char)*result)
                ? tree_mentions(function->body, gives_value, result_name(result))
                : returns_value(e, function));
}

static bool refuse_choice(struct evaluator *e, int count, struct problem *problem)
{
    const char *wanted = e->request.function_name;
    struct text fix = {0};
    for (const struct declaration *own = e->unit.functions;
         own && fix.length < PROBLEM_TEXT_SIZE / 2; own = own->later)
        if (count ? is_possible(e, own) : is_own_function(e, own))
            text_printf(&fix, "%s%.64s", fix.length ? ", " : "set function_name to one of ",
                        function_label(e, own));
    problem_set(problem, STATUS_BAD_INPUT, (struct place){1, 1, .file = e->request.unit.file.path},
                "the source has %s%s%.64s", count ? "several functions" : "no function",
                wanted ? " called " : "", wanted ? wanted : "");
    problem_set_fix(problem, "%s",
                    fix.length ? fix.data
                               : "remove function_name, and name the variable that holds the "
                                 "result in \"function_result\"");
    text_clear(&fix);
    return false;
}

bool choose_function(struct attempt *attempt, struct evaluator *e, struct problem *problem)
{
    const char *owner =
        e->request.function_name ? label_of(e, e->request.function_name).owner : NULL;
    const struct c_type *class = owner ? intern(e, owner)->tag : NULL;
    const struct declaration *found = NULL, *program = NULL;
    int count = 0;
    e->class = class && !class->record->is_namespace ? class->record : NULL;
    for (const struct declaration *own = e->unit.functions; own; own = own->later) {
        found = is_possible(e, own) && ++count ? own : found;
        if (is_own_function(e, own) && !is_python(e) &&
            (!program || is_among(own->token->name->text, "loop main app_main")))
            program = own;
    }
    /* Statements in the config may have helpers before them. */
    const bool has_statements = !e->request.unit.file.path && !e->request.function_name &&
                                tree_mentions(e->unit.program, is_return, NULL);
    *attempt = (struct attempt){has_statements                        ? NULL
                                : found || !e->request.unit.file.path ? found
                                                                      : program,
                                e->request.results[0], .unrolls = e->request.unrolls};
    return has_statements || count == 1 || (!count && !e->request.function_name) ||
           refuse_choice(e, count, problem);
}
