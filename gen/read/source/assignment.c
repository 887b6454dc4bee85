/* Assignments and declarations. The config's input or parameter may take the place of the value. */
#include "read/source/evaluator.h"

/* How a new value came about. */
enum making { IS_NEW, IS_UPDATE, JOINS_BITS };

static bool is_zero(const struct datum *datum)
{
    return datum->kind == DATUM_NUMBER && datum->flow->is_constant && datum->flow->machine == 0;
}

/* Whether it is the first that a variable gets, but for a 0 that only makes it ready. */
static bool is_first_value(struct evaluator *e, const struct location *location,
                           const struct datum *value)
{
    const struct variable *variable = location->variable;
    if (!variable || is_zero(value))
        return false;
    const struct datum *old = store_get(e->run.store, variable->id);
    if (old && (old->is_unset || is_zero(old)))
        return old->is_unset || !variable->was_read;
    return !old && !variable->was_read && e->run.guard->is_constant;
}

/* NULL unless the config's name stands for this value of the variable. */
static const struct datum *replacement(struct evaluator *e, const struct location *location,
                                       const struct datum *value, enum making making)
{
    if (making == IS_UPDATE || location->temporary || location->condition ||
        (value->kind != DATUM_NUMBER && value->kind != DATUM_UNKNOWN))
        return NULL;
    struct origin *origin =
        origin_new(e, location->token, location_name(location), actual_type(e, location->type));
    origin->path = location_path(e, location);
    origin->name =
        location->index && location->index != e->run.star ? long_name(e, origin) : origin->name;
    const char *name = given_name(e, origin);
    if (!name || is_state_name(e, name) ||
        (origin->type->kind > C_NUMBER && !type_is_unknown(origin->type)))
        return NULL;
    const struct flow *flow = as_number(e, value, location->token)->flow;
    if (!flow->is_open && !(making == IS_NEW && is_first_value(e, location, value) &&
                            (!flow->varies || free_input(e, name) >= 0)))
        return NULL;
    /* Where the value is only the config's own, as in "self.gain = gain", nothing is replaced. */
    if (!flow->is_open && flow->origin && strcmp(flow->text, name) == 0)
        return NULL;
    const struct origin *reading = flow->origin;
    origin->source = reading && reading->is_stream ? (uint64_t)reading->event : flow->hash;
    origin->liveness = flow->is_live ? IS_LIVE : IS_STEADY;
    origin->replaces = true;
    return unknown_number(e, origin);
}

/* What is written to a name with no declaration, which may be a register. NULL if it does not give
 * that back. */
static const struct datum *written_to_undeclared(struct evaluator *e,
                                                 const struct location *location,
                                                 const struct datum *value, enum making making)
{
    const struct variable *root = root_of(location);
    const bool is_driver = is_python(e) ? location->member && root->is_undeclared
                                        : root->is_undeclared || location->type->is_volatile;
    const bool is_in_config = !e->request.unit.file.path;
    if (is_driver && !is_in_config)
        note_action(e, location_path(e, location), value, true);
    if (!is_driver || is_python(e) || location->type->kind != C_UNKNOWN || !is_in_config)
        return is_driver && !is_python(e) && location->type->kind == C_UNKNOWN &&
                       value->kind == DATUM_NUMBER && !value->flow->varies &&
                       (value->flow->is_constant || making != IS_NEW) &&
                       !(e->attempt.result &&
                         strcmp(result_name(e->attempt.result), location_name(location)) == 0)
                   ? NULL
                   : convert(e, value, location->type, location->token);
    /* Statements in the config need no declarations, and their variables are real. */
    return value->kind == DATUM_NUMBER ? number_of(e, value->flow, real_scalar(e, false)) : value;
}

/* The first variable that holds a value gives it its name. */
static const struct datum *named(struct evaluator *e, const struct location *location,
                                 const struct datum *value)
{
    struct variable *object =
        value->kind == DATUM_POINTER && value->location ? value->location->variable : NULL;
    if (value->kind == DATUM_NUMBER && !value->flow->name && !value->flow->is_constant &&
        !value->flow->origin)
        value->flow->name = location_name(location);
    if (object && object->is_nameless && !location->index) {
        object->token = location->token;
        object->is_nameless = false;
    }
    if (value->kind != DATUM_UNKNOWN || !value->origin->is_call || value->origin->holder ||
        location->index)
        return value;
    struct origin *origin = arena_copy(&e->unit.arena, value->origin, sizeof *origin);
    origin->holder = location_name(location);
    return unknown(e, origin);
}

static void assign_as(struct evaluator *e, const struct location *location,
                      const struct datum *value, enum making making)
{
    const struct datum *own = replacement(e, location, value, making);
    if (!own)
        own = root_of(location) ? written_to_undeclared(e, location, value, making)
                                : convert(e, value, location->type, location->token);
    const size_t count = e->run.write_count;
    if (own)
        store(e, location, named(e, location, own));
    if (e->run.write_count > count) {
        const struct flow *bare = own && own->kind == DATUM_NUMBER ? flow_bare(own->flow) : NULL;
        e->run.writes[count].is_update = making == IS_UPDATE;
        e->run.writes[count].joins_bits = making == JOINS_BITS || (bare && bare->joins_fields);
    }
}

void assign(struct evaluator *e, const struct location *location, const struct datum *value)
{
    assign_as(e, location, value, IS_NEW);
}

static void unpack(struct evaluator *e, const struct tree *target, const struct datum *value)
{
    const bool is_unknown = value->kind == DATUM_UNKNOWN;
    const struct location *whole =
        is_unknown ? pointee(e, value, target->token)
                   : temporary(e, python_items(e, value, target->token), target->token);
    double place = 0;
    for (const struct tree *item = target->items; item; item = item->next) {
        const struct datum *part =
            load(e, element_at(e, whole, integer_of(e, place++), item->token));
        /* The parts of a reading go by the variables that get them. */
        if (is_unknown && part->kind == DATUM_UNKNOWN && item->kind == TREE_NAME)
            part->origin->name = item->token->name->text;
        assign_tree(e, item, part);
    }
}

/* A property's setter runs in place of the store. */
static const struct location *locate_target(struct evaluator *e, const struct tree *target,
                                            const struct datum *value)
{
    if (target->kind != TREE_MEMBER || !is_python(e))
        return locate(e, target);
    const struct location *object = locate_object(e, target);
    for (const struct declaration *own = target->token->name->declarations;
         own && object->type->kind == C_RECORD; own = own->namesake) {
        if (own->kind != DECLARES_FUNCTION || !has_decorator(own, "setter") ||
            nearness(own->owner, object->type->record, false) < 0)
            continue;
        (void)call_function(e, DATUM(e, DATUM_FUNCTION, .function = own, .location = object), own,
                            &(struct call){target->token,
                                           .arguments = &(struct argument){.value = value},
                                           .count = 1});
        return NULL;
    }
    return object->temporary && object->temporary->kind == DATUM_CLASS
               ? locate_member(e, object, target->token)
               : member_at(e, object, target->token);
}

static enum making making_of(const struct tree *target, const struct tree *source)
{
    const struct tree *last = target;
    while (last->kind == TREE_INDEX || last->kind == TREE_UNARY)
        last = last->a;
    const bool joins =
        source && (tree_has_sign(source, "|") || (source->b && tree_has_sign(source->b, "|")));
    if (!source ||
        (!source->sign &&
         !tree_mentions(source->b, target->kind == TREE_NAME ? is_bare_name : is_member_name,
                        last->token->name->text)))
        return IS_NEW;
    return joins ? JOINS_BITS : IS_UPDATE;
}

static void assign_target(struct evaluator *e, const struct tree *target, const struct datum *value,
                          const struct tree *source)
{
    if (!descend(e, target))
        return;
    if (target->kind == TREE_TUPLE || target->kind == TREE_LIST) {
        unpack(e, target, value);
    } else if (target->kind == TREE_OPAQUE) {
        (void)run_opaque(e, target, true);
    } else if (target->kind == TREE_INDEX && target->b->kind == TREE_SLICE) {
        const struct location *list = pointee(e, evaluate(e, target->a), target->token);
        clobber(e, list,
                poison(e, target->token, "fpgen does not follow an assignment to a slice",
                       "assign each element"));
    } else {
        const struct location *location = locate_target(e, target, value);
        if (location)
            assign_as(e, location, value, making_of(target, source));
    }
    e->run.depth--;
}

void assign_tree(struct evaluator *e, const struct tree *target, const struct datum *value)
{
    assign_target(e, target, value, NULL);
}

/* In "a = b = value", the targets are assigned from the left. */
static const struct datum *run_chained(struct evaluator *e, const struct tree *tree)
{
    const struct tree *last = tree;
    while (last->b->kind == TREE_ASSIGN && token_is(last->b->token, "="))
        last = last->b;
    const struct datum *value = evaluate(e, last->b);
    for (; tree != last->b; tree = tree->b)
        assign_target(e, tree->a, value, last);
    return value;
}

static const struct datum *run_python_assignment(struct evaluator *e, const struct tree *tree)
{
    if (tree->b->kind == TREE_ASSIGN && token_is(tree->b->token, "="))
        return run_chained(e, tree);
    const struct datum *old = tree->sign ? evaluate(e, tree->a) : NULL,
                       *value = evaluate(e, tree->b);
    const struct datum *list = old ? python_operate(e, tree->sign, old, value, tree->token) : NULL;
    /* A list changes in place. */
    if (list && old->kind == DATUM_POINTER) {
        store(e, old->location, list->kind == DATUM_POINTER ? load(e, list->location) : list);
        return old;
    }
    value = list ? list : old ? operate(e, tree->sign, old, value, tree->token) : value;
    assign_target(e, tree->a, value, tree);
    return tree->a->kind == TREE_NAME ? peek(e, locate(e, tree->a)) : value;
}

const struct location *run_assignment(struct evaluator *e, const struct tree *tree)
{
    if (is_python(e))
        return temporary(e, run_python_assignment(e, tree), tree->token);
    const size_t first = e->run.access_count;
    const struct location *location = locate(e, tree->a);
    const struct datum *old =
        tree->sign || tree->kind != TREE_ASSIGN ? rvalue_at(e, location) : NULL;
    const size_t middle = e->run.access_count;
    const struct datum *value = !tree->b ? integer_of(e, 1)
                                : tree->b->kind == TREE_LIST
                                    ? initialize(e, tree->b, location->type, location->token)
                                    : evaluate(e, tree->b);
    const struct datum *unordered = check_order(e, first, middle, tree->token);
    if (old && !unordered)
        unordered = run_class_operator(e, location, NULL, tree->token);
    if (old)
        value = operate(e, tree->b ? tree->sign : tree->sign + 1, old, value, tree->token);
    assign_as(e, location, unordered ? unordered : value,
              tree->b ? making_of(tree->a, tree) : IS_UPDATE);
    return tree->kind == TREE_POSTFIX ? temporary(e, old, tree->token) : location;
}

const struct location *declare(struct evaluator *e, const struct token *token,
                               const struct c_type *type, const struct datum *value)
{
    struct variable *variable = variable_new(e, token, actual_type(e, type), false);
    const struct location *location = location_of(e, variable);
    variable->frame = e->run.frame;
    e->run.store = store_set(e, e->run.store, variable->id, value);
    bind_name(e, token->name, location);
    return location;
}

static void declare_variable(struct evaluator *e, const struct declaration *own)
{
    const struct token *at = own->token;
    const struct c_type *type = actual_type(e, own->type);
    const struct location *location = declare(
        e, at, type, own->initial ? unset_value(e, e->any_type, at) : unset_value(e, type, at));
    if (!own->initial)
        return;
    const struct datum *value = own->initial->kind == TREE_LIST
                                    ? initialize(e, own->initial, type, at)
                                    : evaluate(e, own->initial);
    if (type->kind == C_AUTO && value->kind == DATUM_NUMBER &&
        value->scalar.kind != SCALAR_DOUBTFUL) {
        location->variable->type =
            MAKE(e, c_type, C_NUMBER, value->scalar, .is_const = type->is_const);
        location = location_of(e, location->variable);
        bind_name(e, at->name, location);
    }
    assign(e, location, value);
}

void run_declaration(struct evaluator *e, const struct declaration *own)
{
    const bool is_pasted = !own->is_local && !e->attempt.function && !is_python(e);
    if (own->kind == DECLARES_VARIABLE && is_pasted && own->initial && !own->owner &&
        !is_constant_type(own->type) && own->initial->kind != TREE_LIST) {
        const struct location *home = global_location(e, own);
        assign(e, home, evaluate(e, own->initial));
    }
    if (own->is_extern && own->kind == DECLARES_VARIABLE && e->run.frame->function)
        bind_name(e, own->token->name,
                  locate_name(e, &(struct tree){TREE_NAME, .token = own->token,
                                                .a = &(struct tree){
                                                    TREE_NAME, .token = &(struct token){
                                                                   .name = intern(e, "::")}}}));
    if (!own->is_local)
        return;
    if (own->kind == DECLARES_FUNCTION || own->kind == DECLARES_IMPORT) {
        const struct datum *library =
            own->kind == DECLARES_IMPORT ? imported(e, own, own->token) : closure_of(e, own);
        struct origin *origin = origin_new(e, own->token, own->token->name->text, e->any_type);
        origin->is_undeclared = true;
        (void)declare(e, own->token, e->any_type, library ? library : unknown(e, origin));
    } else if (own->is_static && !(is_constant_type(own->type) && own->initial)) {
        bind_name(e, own->token->name, global_location(e, own));
    } else if (own->type->kind == C_REFERENCE && own->initial) {
        const struct location *target =
            locate(e, own->initial->kind == TREE_LIST && own->initial->items ? own->initial->items
                                                                             : own->initial);
        const struct token *callee = own->initial->kind == TREE_CALL ? own->initial->token : NULL;
        const struct declaration *function = callee ? callee->name->declarations : NULL;
        if (callee && (function ? function->type->kind == C_REFERENCE
                                : is_among(callee->name->text, "min max clamp at front back")))
            target =
                temporary(e,
                          poison(e, callee, "fpgen does not follow a reference that a call gives",
                                 "copy the value"),
                          callee);
        bind_formal(e, own, (struct argument){rvalue_at(e, target), .location = target});
    } else {
        declare_variable(e, own);
    }
}
