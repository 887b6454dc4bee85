/* Runs statements. */
#include "read/source/evaluator.h"

static bool is_run(const struct evaluator *e)
{
    return !e->run.is_dead && !e->unit.is_spent;
}

static const struct datum *run_block(struct evaluator *e, const struct tree *block)
{
    const struct binding *bindings = e->run.bindings;
    const struct landing landing = landing_here(e);
    const struct datum *last = NULL;
    for (const struct tree *item = block->items; item; item = item->next) {
        if (item->kind == TREE_LABEL)
            (void)land(e, landing, (struct exit){GOES_TO, .label = item->token->name}, item->token);
        else
            last = run(e, item);
    }
    if (block->sign)
        unbind_names(e, bindings);
    return last;
}

/* A chain of `else if` is no nesting. */
static void run_if(struct evaluator *e, const struct tree *tree)
{
    struct arm {
        struct fork fork;
        const struct arm *earlier;
    } *last = NULL;
    bool goes_on = true;
    for (const struct tree *item = tree->items; item && goes_on && is_run(e); item = item->next) {
        struct flow *condition = as_condition(e, evaluate(e, item->a), item->token);
        last = MAKE(e, arm, .earlier = last);
        if (fork_begin(e, &last->fork, condition))
            (void)run(e, item->b);
        goes_on = fork_else(e, &last->fork);
    }
    if (goes_on)
        (void)run(e, tree->c);
    for (const struct arm *arm = last; arm; arm = arm->earlier)
        fork_end(e, &arm->fork);
}

static struct flow *matches(struct evaluator *e, const struct datum *value,
                            const struct tree *label)
{
    const struct token *at = label->token;
    struct flow *first =
        as_condition(e, operate(e, label->b ? ">=" : "==", value, evaluate(e, label->a), at), at);
    return label->b
               ? flow_and(&e->flows, first,
                          as_condition(e, operate(e, "<=", value, evaluate(e, label->b), at), at))
               : first;
}

static bool has_inner_label(const struct tree *tree)
{
    const struct tree *parts[] = {tree->b, tree->c, tree->d, tree->items};
    bool has = tree->kind == TREE_CASE;
    for (size_t i = 0; i < sizeof parts / sizeof(struct tree *) && tree->kind != TREE_SWITCH; i++)
        for (const struct tree *part = parts[i]; part && !has; part = part->next)
            has = has_inner_label(part);
    return has;
}

/* Each run of statements is entered by its labels, or from the one before. */
static void run_cases(struct evaluator *e, const struct datum *value, const struct tree *items)
{
    struct flows *g = &e->flows;
    struct flow *any = flow_integer(g, 0), *enters = any;
    for (const struct tree *item = items; item; item = item->next)
        any = item->kind == TREE_CASE && item->a ? flow_or(g, any, matches(e, value, item)) : any;
    for (const struct tree *item = items; item && is_run(e);) {
        for (; item && item->kind == TREE_CASE; item = item->next)
            enters = flow_or(g, enters, item->a ? matches(e, value, item) : flow_not(g, any));
        struct fork fork;
        const bool is_entered = fork_begin(e, &fork, enters);
        for (; item && item->kind != TREE_CASE; item = item->next) {
            if (is_entered)
                (void)run(e, item);
        }
        enters = e->run.is_dead ? flow_integer(g, 0) : enters;
        (void)fork_else(e, &fork);
        fork_end(e, &fork);
    }
}

static void run_switch(struct evaluator *e, const struct tree *tree)
{
    const struct datum *value = as_number(e, evaluate(e, tree->a), tree->token);
    const struct binding *bindings = e->run.bindings;
    const struct landing landing = landing_here(e);
    bool is_plain = tree->d->kind == TREE_BLOCK;
    for (const struct tree *item = is_plain ? tree->d->items : NULL; item; item = item->next)
        is_plain &= item->kind == TREE_CASE ||
                    !(has_inner_label(item) ||
                      (item->kind == TREE_OPAQUE && token_is(item->token, "case")));
    if (!is_plain) {
        const struct datum *clobbered =
            poison(e, tree->token, "a case of this switch stands within a block",
                   "move it out of the block");
        clobber_all(e, EVERYTHING, clobbered);
        jump_where(e, clobbered->flow, (struct exit){RETURNS, .value = clobbered});
        return;
    }
    /* A variable that one case declares is seen by the later ones. */
    for (const struct tree *item = tree->d->items; item; item = item->next)
        for (const struct tree *own = item->kind == TREE_BLOCK && !item->sign ? item->items : NULL;
             own; own = own->next)
            if (own->declaration && own->declaration->is_local)
                (void)declare(e, own->token, own->declaration->type,
                              unset_value(e, e->any_type, own->token));
    run_cases(e, value, tree->d->items);
    (void)land(e, landing, (struct exit){.jump = BREAKS}, tree->token);
    unbind_names(e, bindings);
}

static void run_jump(struct evaluator *e, const struct tree *tree)
{
    const struct declaration *function = e->run.frame->function;
    struct exit exit = {*tree->sign == 'b'             ? BREAKS
                        : *tree->sign == 'c'           ? CONTINUES
                        : *tree->sign == 'g'           ? GOES_TO
                        : tree_has_sign(tree, "raise") ? RAISES
                                                       : RETURNS,
                        .at = tree->token};
    if (exit.jump == GOES_TO)
        exit.label = tree->a->token->name;
    else if (exit.jump == RAISES || exit.jump == RETURNS)
        exit.value = no_value(e);
    exit.exception = exit.jump == RAISES && tree->a ? tree->a->token->name : NULL;
    if (exit.jump == RETURNS && tree->a && function && function->type->kind == C_REFERENCE) {
        const struct location *location = locate(e, tree->a);
        (void)address_of(e, location);
        exit.value = rvalue_at(e, location);
    } else if (exit.jump == RETURNS && tree->a) {
        exit.value = initialize(e, tree->a, function ? function->type : e->any_type, tree->token);
    }
    jump_where(e, NULL, exit);
}

/* Of "stream >> a >> b". */
static void fill_from_stream(struct evaluator *e, const struct tree *tree)
{
    for (; tree->kind == TREE_BINARY && tree_has_sign(tree, ">>"); tree = tree->a) {
        const struct location *location = locate(e, tree->b);
        struct origin *origin = origin_new(e, tree->token, location_name(location), location->type);
        origin->source = (uint64_t)origin->event;
        if (root_of(location))
            store(e, location, unknown(e, origin));
    }
}

static const struct datum *run_expression(struct evaluator *e, const struct tree *tree)
{
    const bool is_in_config = !e->request.unit.file.path && !e->run.frame->function;
    if (tree->kind == TREE_BINARY && tree_has_sign(tree, ">>") &&
        e->unit.language == LANGUAGE_CPP && !is_in_config) {
        fill_from_stream(e, tree);
        return NULL;
    }
    const struct location *location =
        tree->kind == TREE_CALL
            ? temporary(e, run_call(e, tree, !is_in_config || tree->next), tree->token)
            : locate(e, tree);
    if (tree->kind == TREE_NAME && location->variable && location->variable->is_undeclared &&
        !is_python(e) && !is_in_config)
        assume(e, tree->token,
               PRINT(e, "%.64s is no macro that returns or assigns", tree->token->name->text));
    const struct datum *value = peek(e, location);
    /* Statements in the config need not return their last value. */
    if (is_in_config && !e->attempt.result && value->kind != DATUM_STRING)
        result_set(e, value);
    return value;
}

static const struct datum *run_any(struct evaluator *e, const struct tree *tree)
{
    static void (*const RULES[])(struct evaluator *, const struct tree *) = {
        [TREE_IF] = run_if,     [TREE_SWITCH] = run_switch, [TREE_LOOP] = run_loop,
        [TREE_EACH] = run_loop, [TREE_JUMP] = run_jump,     [TREE_TRY] = run_try,
        [TREE_GLOBAL] = NULL};
    if (tree->kind == TREE_BLOCK)
        return run_block(e, tree);
    if (tree->kind == TREE_DECLARATION)
        run_declaration(e, tree->declaration);
    else if (tree->kind == TREE_OPAQUE)
        (void)run_opaque(e, tree, true);
    else if (tree->kind < TREE_BLOCK)
        return run_expression(e, tree);
    else if (RULES[tree->kind])
        RULES[tree->kind](e, tree);
    return NULL;
}

const struct datum *run(struct evaluator *e, const struct tree *tree)
{
    if (!tree || !is_run(e) || !descend(e, tree))
        return NULL;
    const struct datum *value = run_any(e, tree);
    e->run.depth--;
    return value;
}
