/* What an expression names, and what it gives. */
#include "read/source/evaluator.h"

/* A few hundred bytes of stack each. Only calls within long chains of operators reach it. */
enum { MOST_DEPTH = 2 * SOURCE_MAX_HEIGHT };

bool descend(struct evaluator *e, const struct tree *tree)
{
    if (e->run.depth >= MOST_DEPTH)
        unit_give_up(&e->unit, tree->token->place, "operations and calls within one another",
                     MOST_DEPTH);
    const bool goes_on = spend(e, tree->token, 1);
    e->run.depth += goes_on;
    return goes_on;
}

const struct datum *address_of(struct evaluator *e, const struct location *location)
{
    if (location->condition) {
        const struct datum *yes = address_of(e, location->parent);
        return datum_choose(e, location->condition, yes, address_of(e, location->other),
                            location->token);
    }
    if (root_of(location))
        root_of(location)->is_pointed_at = true;
    const bool is_function = location->temporary && (location->temporary->kind == DATUM_FUNCTION ||
                                                     is_poison(location->temporary));
    return is_function && !location->other ? location->temporary
                                           : DATUM(e, DATUM_POINTER, .location = location);
}

const struct datum *closure_of(struct evaluator *e, const struct declaration *function)
{
    return DATUM(e, DATUM_FUNCTION, .function = function, .frame = e->run.frame,
                 .copies = function->copies_captures ? e->run.store : NULL,
                 .made_at = is_python(e) ? INT32_MAX : e->run.events);
}

/* It is not run: it has no effect, and only its type counts. */
static const struct location *locate_unrun(struct evaluator *e, const struct tree *tree,
                                           const struct datum **value)
{
    const struct checkpoint before = checkpoint_here(e);
    const struct store *hardware = e->run.hardware;
    const size_t accesses = e->run.access_count;
    const bool was_sizing = e->run.is_sizing;
    e->run.is_sizing = true;
    const struct location *location = locate(e, tree);
    *value = peek(e, location);
    e->run.is_sizing = was_sizing;
    e->run.access_count = accesses;
    e->run.hardware = hardware;
    rewind_to(e, before);
    return location;
}

/* -1 if the compiler decides. `value` may be NULL. */
static double size_of(struct evaluator *e, const struct c_type *type, const struct datum *value)
{
    type = actual_type(e, type);
    if (type->kind == C_ARRAY) {
        const bool is_list = value && value->kind == DATUM_LIST && value->count;
        const double each = size_of(e, type->of, is_list ? value->items[0] : NULL);
        const double count = is_list ? (double)value->count : (double)array_length(e, type);
        return each < 0 || count < 0 ? -1 : each * count;
    }
    const struct scalar *scalar = type->kind == C_NUMBER ? &type->scalar
                                  : type->kind == C_AUTO && value && value->kind == DATUM_NUMBER
                                      ? &value->scalar
                                      : NULL;
    return scalar && scalar->kind != SCALAR_DOUBTFUL && !scalar->is_enum ? ceil(scalar->bits / 8.0)
                                                                         : -1;
}

static const struct datum *as_size(struct evaluator *e, double size, const struct token *at)
{
    return size < 0
               ? poison(e, at, "the compiler decides this size", "write the number")
               : number_of(e, flow_integer(&e->flows, size),
                           (struct scalar){SCALAR_INTEGER, e->unit.int_bits, .is_unsigned = true});
}

static const struct datum *evaluate_size(struct evaluator *e, const struct tree *tree)
{
    const struct datum *value = NULL;
    const struct c_type *type = tree->type ? tree->type : locate_unrun(e, tree->a, &value)->type;
    return as_size(e, size_of(e, type, value), tree->token);
}

/* "sizeof a / sizeof a[0]" needs no size. NULL for any other expression. */
static const struct datum *count_of(struct evaluator *e, const struct tree *tree)
{
    if (!tree_has_sign(tree, "/") || tree->a->kind != TREE_SIZEOF || tree->b->kind != TREE_SIZEOF ||
        !tree->a->a)
        return NULL;
    const struct datum *list = NULL, *element = NULL;
    const struct c_type *whole = locate_unrun(e, tree->a->a, &list)->type;
    const struct c_type *part =
        tree->b->type ? tree->b->type : locate_unrun(e, tree->b->a, &element)->type;
    if (whole->kind != C_ARRAY ||
        (part != whole->of && !(part->kind == C_RECORD && part->record == whole->of->record)))
        return NULL;
    return as_size(e,
                   list->kind == DATUM_LIST ? (double)list->count : (double)array_length(e, whole),
                   tree->token);
}

static const struct datum *evaluate_logical(struct evaluator *e, const struct tree *tree)
{
    struct flows *g = &e->flows;
    const bool is_and = *tree->sign == '&';
    const struct datum *left = evaluate(e, tree->a), *right = left;
    struct flow *holds = as_condition(e, left, tree->token),
                *goes_on = is_and ? holds : flow_not(g, holds);
    struct fork fork;
    if (fork_begin(e, &fork, goes_on))
        right = evaluate(e, tree->b);
    (void)fork_else(e, &fork);
    fork_end(e, &fork);
    const bool are_truths = left->kind == DATUM_NUMBER && left->flow->is_truth &&
                            right->kind == DATUM_NUMBER && right->flow->is_truth;
    if (is_python(e) && !are_truths)
        return datum_choose(e, goes_on, right, left, tree->token);
    return truth_of(e,
                    (is_and ? flow_and : flow_or)(g, holds, as_condition(e, right, tree->token)));
}

static const struct datum *evaluate_binary(struct evaluator *e, const struct tree *tree)
{
    if (is_among(tree->sign, "&& ||"))
        return evaluate_logical(e, tree);
    const struct datum *own = count_of(e, tree);
    if (own)
        return own;
    const size_t first = e->run.access_count;
    const struct location *left = locate(e, tree->a);
    const struct datum *a = rvalue_at(e, left);
    const size_t middle = e->run.access_count;
    const struct location *right = locate(e, tree->b);
    const struct datum *b = rvalue_at(e, right);
    if (*tree->sign == ',')
        return b;
    if ((own = run_class_operator(e, left, right, tree->token)) != NULL)
        return own;
    if (is_python(e) && e->run.tries && is_among(tree->sign, "/ // %"))
        raise_where(e, as_condition(e, operate(e, "==", b, e->run.star, tree->token), tree->token),
                    "ZeroDivisionError");
    own = is_python(e) ? python_operate(e, tree->sign, a, b, tree->token)
                       : check_order(e, first, middle, tree->token);
    return own ? own : operate(e, tree->sign, a, b, tree->token);
}

static bool is_number(const struct datum *datum)
{
    return datum->kind == DATUM_NUMBER ||
           (datum->kind == DATUM_UNKNOWN && datum->origin->type->kind < C_NUMBER);
}

/* In C both arms have one type, though only one is run. */
static const struct location *locate_conditional(struct evaluator *e, const struct tree *tree)
{
    struct flow *condition = as_condition(e, evaluate(e, tree->a), tree->token);
    const struct location *arms[2] = {0};
    const struct datum *values[2] = {e->run.star, e->run.star};
    struct fork fork;
    for (int i = 0; i < 2; i++) {
        if (i ? fork_else(e, &fork) : fork_begin(e, &fork, condition))
            values[i] = rvalue_at(e, arms[i] = locate(e, i ? tree->c : tree->b));
        else if (!is_python(e))
            (void)locate_unrun(e, i ? tree->c : tree->b, &values[i]);
    }
    fork_end(e, &fork);
    if (!is_python(e) && is_number(values[0]) && is_number(values[1]) &&
        (values[0]->kind == DATUM_NUMBER || values[1]->kind == DATUM_NUMBER)) {
        const struct datum *a = as_number(e, values[0], tree->token),
                           *b = as_number(e, values[1], tree->token);
        const bool are_alike = a->scalar.kind == b->scalar.kind &&
                               a->scalar.bits == b->scalar.bits &&
                               a->scalar.is_unsigned == b->scalar.is_unsigned;
        const struct scalar type = common_scalar(e, a->scalar, b->scalar);
        for (int i = 0; i < 2 && !are_alike; i++) {
            values[i] = DATUM(e, DATUM_NUMBER,
                              converted(e, i ? b : a, type, LIMIT_WRAPS, tree->token)->flow, type,
                              .text = a->text ? a->text : b->text);
            arms[i] = NULL;
        }
    }
    if (fork.decided >= 0)
        return arms[!fork.decided] ? arms[!fork.decided]
                                   : temporary(e, values[!fork.decided], tree->token);
    if (e->unit.language == LANGUAGE_CPP && arms[0] && arms[1] && arms[0]->variable &&
        arms[1]->variable && arms[0]->type->kind != C_ARRAY)
        return MAKE(e, location, .parent = arms[0], .other = arms[1], .condition = condition,
                    .type = arms[0]->type, .token = tree->token);
    return temporary(e, datum_choose(e, condition, values[0], values[1], tree->token), tree->token);
}

static const struct datum *evaluate_cast(struct evaluator *e, const struct tree *tree)
{
    if (tree->type->kind != C_REFERENCE)
        return initialize(e, tree->a, tree->type, tree->token);
    const struct datum *clobbered = poison(
        e, tree->token, "fpgen does not follow a cast to a reference", "use the variable itself");
    clobber(e, locate(e, tree->a), clobbered);
    return clobbered;
}

static const struct datum *evaluate_list(struct evaluator *e, const struct tree *tree)
{
    size_t count = 0;
    for (const struct tree *item = tree->items; item; item = item->next)
        count++;
    struct datum *list = list_new(e, count, tree->token);
    count = 0;
    for (const struct tree *item = tree->items; item; item = item->next)
        note_leaf(e, item, list->items[count++] = evaluate(e, item));
    return tree->kind == TREE_LIST && is_python(e) ? object_new(e, list, tree->token)
           : count == 1 && !is_python(e)           ? list->items[0]
                                                   : list;
}

static const struct datum *string_of(struct evaluator *e, const struct token *token)
{
    const char *text = token->name->text;
    const bool is_plain = char_is_in(*text, "\"'") && text[1] && token[1].kind != TOKEN_STRING;
    for (const struct token *own = token; is_python(e) && own->kind == TOKEN_STRING; own++)
        if (char_is_in(*own->name->text, "fF") && strstr(own->name->text, ":="))
            clobber_all(e, EVERYTHING,
                        poison(e, own, "fpgen does not follow an assignment within a string",
                               "move it to a line of its own"));
    if (is_plain || !is_python(e))
        return DATUM(e, DATUM_STRING,
                     .text = is_plain ? PRINT(e, "%.*s", (int)strlen(text) - 2, text + 1) : text);
    return DATUM(e, DATUM_UNKNOWN,
                 .origin = MAKE(e, origin, "text", text, .place = token->place, .type = e->any_type,
                                .cause = "fpgen does not compute with text"));
}

/* Of an expression that names no location. */
static const struct datum *compute(struct evaluator *e, const struct tree *tree)
{
    const struct datum *own = is_python(e) ? python_evaluate(e, tree) : NULL;
    if (own)
        return own;
    switch (tree->kind) {
    case TREE_NUMBER:
        return literal(e, tree->token);
    case TREE_STRING:
        return string_of(e, tree->token);
    case TREE_CALL:
        return run_call(e, tree, false);
    case TREE_UNARY:
        return *tree->sign == '&' ? address_of(e, locate(e, tree->a))
                                  : operate_unary(e, tree->sign, evaluate(e, tree->a), tree->token);
    case TREE_BINARY:
        return evaluate_binary(e, tree);
    case TREE_CAST:
        return evaluate_cast(e, tree);
    case TREE_SIZEOF:
        return evaluate_size(e, tree);
    case TREE_LIST:
    case TREE_TUPLE:
        return evaluate_list(e, tree);
    case TREE_LAMBDA:
        return closure_of(e, tree->declaration);
    case TREE_BLOCK:
        own = run(e, tree);
        return own ? own : no_value(e);
    default:
        return run_opaque(e,
                          &(struct tree){TREE_OPAQUE, .token = tree->token,
                                         .end = tree->end ? tree->end : tree->token + 1},
                          false);
    }
}

static const struct location *offset_location(struct evaluator *e, const struct datum *pointer,
                                              const struct datum *index, const struct token *at)
{
    const struct location *first = pointer->kind == DATUM_UNKNOWN || pointer->kind == DATUM_POINTER
                                       ? pointee(e, pointer, at)
                                       : NULL;
    if (first && first->index == e->run.star)
        return element_at(e, first->parent, index, at);
    if (first && index->kind == DATUM_NUMBER && index->flow->is_constant &&
        index->flow->machine == 0)
        return first;
    return pointee(e, is_poison(pointer) ? pointer : operate(e, "+", pointer, index, at), at);
}

static const struct location *locate_element(struct evaluator *e, const struct tree *tree)
{
    const struct location *whole = locate(e, tree->a);
    const bool is_array =
        !is_python(e) && (whole->type->kind == C_ARRAY ||
                          (whole->temporary && whole->temporary->kind == DATUM_LIST));
    const struct datum *pointer = is_array ? NULL : rvalue_at(e, whole),
                       *index = evaluate(e, tree->b);
    const struct datum *clobbered =
        is_array ? NULL : run_class_operator(e, whole, NULL, tree->token);
    if (clobbered)
        return temporary(e, clobbered, tree->token);
    if (is_array || is_python(e)) {
        const struct location *element =
            element_at(e, is_array ? whole : pointee(e, pointer, tree->token), index, tree->token);
        if (is_python(e) && e->run.tries)
            raise_if_missing(e, element);
        return element;
    }
    return offset_location(e, pointer, index, tree->token);
}

const struct location *locate_object(struct evaluator *e, const struct tree *member)
{
    return is_python(e) ? pointee(e, evaluate(e, member->a), member->a->token)
                        : locate(e, member->a);
}

static const struct location *locate_any(struct evaluator *e, const struct tree *tree)
{
    if (tree->kind == TREE_NAME)
        return locate_name(e, tree);
    if (tree->kind == TREE_MEMBER) {
        const struct location *member = locate_member(e, locate_object(e, tree), tree->token);
        const struct datum *method = member->temporary;
        const bool is_property = method && method->kind == DATUM_FUNCTION && method->location &&
                                 has_decorator(method->function, "property cached_property setter");
        return is_property
                   ? temporary(e, call_datum(e, method, &(struct call){.token = tree->token}),
                               tree->token)
                   : member;
    }
    if (tree->kind == TREE_INDEX && tree->b->kind != TREE_SLICE)
        return locate_element(e, tree);
    if (tree->kind == TREE_UNARY && tree_has_sign(tree, "*"))
        return pointee(e, evaluate(e, tree->a), tree->token);
    if (tree->kind == TREE_ASSIGN || tree_has_sign(tree, "++") || tree_has_sign(tree, "--"))
        return run_assignment(e, tree);
    return tree->kind == TREE_CONDITIONAL ? locate_conditional(e, tree)
                                          : temporary(e, compute(e, tree), tree->token);
}

const struct location *locate(struct evaluator *e, const struct tree *tree)
{
    if (!descend(e, tree))
        return temporary(e, e->run.star, tree->token);
    const struct location *location = locate_any(e, tree);
    e->run.depth--;
    return location;
}

const struct datum *evaluate(struct evaluator *e, const struct tree *tree)
{
    return rvalue_at(e, locate(e, tree));
}
