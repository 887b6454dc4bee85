/*
 * A loop is unrolled, or else run once for all its passes. For that, whatever a pass changes is
 * poison at its start, which rehearsals of the pass find out.
 */
#include "read/source/evaluator.h"

struct source_loop {
    struct evaluator *e;
    const struct tree *tree;
    const struct location *list; /* of a loop over elements */
    const struct token *counter; /* of one that is swept */
    const struct datum *clobbered;
    struct flow *test; /* of the last pass */
    size_t exits;      /* before it */
};

const struct datum *loop_poison(struct evaluator *e, const struct token *at, struct flow *needs)
{
    return poison_of_kind(
        e,
        (struct poison){POISON_LOOP, at->place,
                        e->attempt.unrolls ? PRINT(e,
                                                   "the result depends on this loop, whose count "
                                                   "of passes has no fixed bound of at most %d",
                                                   SOURCE_MAX_PASSES)
                                           : "the result depends on this loop",
                        e->attempt.unrolls
                            ? "give the input the name of a variable that comes after it; or for a "
                              "table, use \"curves\""
                            : "set \"unroll_loops\": true, if its count has a fixed bound; or give "
                              "the input the name of a variable that comes after it"},
        needs, NULL);
}

struct clobbering {
    struct evaluator *e;
    const struct store *store;
    const struct datum *clobbered;
    size_t variables;
    bool has_grown;
};

static void clobber_change(void *context, int id, const struct datum *old, const struct datum *new)
{
    struct clobbering *s = context;
    struct evaluator *e = s->e;
    struct variable *variable = e->run.variables[id];
    if (!spend(e, variable->token, 1) || !new ||
        (!variable->lasts && (!old || (size_t)id >= s->variables)))
        return;
    old = old ? old : initial_value(e, variable);
    const bool is_same = old->kind == DATUM_NUMBER && new->kind == DATUM_NUMBER &&
                         old->flow->hash == new->flow->hash && old->is_unset == new->is_unset;
    const struct datum *own = is_same ? new : datum_clobber(e, old, new, s->clobbered);
    s->has_grown |= !is_same && own != old;
    s->store = store_set(e, s->store, id, own);
}

bool clobber_changes(struct evaluator *e, struct checkpoint before, size_t variables,
                     const struct datum *clobbered)
{
    struct clobbering s = {e, before.store, clobbered, variables, false};
    if (!e->run.is_dead)
        store_compare(before.store, e->run.store, clobber_change, &s);
    before.store = s.store;
    rewind_to(e, before);
    return s.has_grown;
}

static void bind_element(const struct source_loop *l, const struct location *element)
{
    struct evaluator *e = l->e;
    const struct datum *value = rvalue_at(e, element);
    if (is_python(e))
        assign_tree(e, l->tree->a, value);
    else
        bind_formal(e, l->tree->a->items->declaration,
                    (struct argument){value, element, .keyword = NULL});
}

static void run_test(struct source_loop *l)
{
    struct evaluator *e = l->e;
    l->test = l->tree->kind == TREE_EACH ? l->clobbered->flow
              : l->tree->b               ? as_condition(e, evaluate(e, l->tree->b), l->tree->token)
                                         : flow_integer(&e->flows, 1);
    jump_where(e, flow_not(&e->flows, l->test), (struct exit){.jump = BREAKS});
}

static void run_body(const struct source_loop *l)
{
    const struct landing landing = landing_here(l->e);
    (void)run(l->e, l->tree->d);
    (void)land(l->e, landing, (struct exit){.jump = CONTINUES}, l->tree->token);
}

/* The sweep gives the counter its value. */
static void set_counter(const struct source_loop *l)
{
    struct evaluator *e = l->e;
    const struct location *location =
        locate_name(e, &(struct tree){TREE_NAME, .token = l->counter});
    store(e, location, e->run.counter);
}

static void run_pass(struct source_loop *l, bool has_test)
{
    struct evaluator *e = l->e;
    const struct binding *bindings = e->run.bindings;
    if (l->counter)
        set_counter(l);
    else if (has_test && !l->tree->sign)
        run_test(l);
    if (l->tree->kind == TREE_EACH && !l->counter)
        bind_element(l, l->list ? element_at(e, l->list, l->clobbered, l->tree->token)
                                : temporary(e, l->clobbered, l->tree->token));
    run_body(l);
    if (l->tree->kind == TREE_LOOP)
        (void)run(e, l->tree->c);
    if (has_test && l->tree->sign && !e->run.is_dead)
        run_test(l);
    unbind_names(e, bindings);
}

static bool has_no_test(const struct tree *loop)
{
    return !loop->b || (!loop->b->a && is_among(loop->b->token->name->text, "1 true True"));
}

/* False if it is too long, or a test is not known. */
static bool unroll(struct source_loop *l)
{
    struct evaluator *e = l->e;
    const size_t exits = e->run.exit_count;
    int choices = 0;
    for (int pass = 0;
         pass <= SOURCE_MAX_PASSES && choices <= SOURCE_MAX_CHOICES && !e->unit.is_spent; pass++) {
        const size_t before = e->run.exit_count;
        run_pass(l, true);
        if (e->run.is_dead)
            return true;
        choices += e->run.exit_count > before;
        if (l->test->is_open || (has_no_test(l->tree) && e->run.exit_count > exits &&
                                 e->run.exits[e->run.exit_count - 1].condition->is_open))
            return false;
    }
    return false;
}

static bool unroll_each(const struct source_loop *l, const struct datum *items)
{
    struct evaluator *e = l->e;
    const struct location *source =
        is_python(e) ? items->location ? items->location : l->list : NULL;
    const struct datum *original = source ? peek(e, source) : NULL;
    for (size_t i = 0; i < items->count && !e->run.is_dead && spend(e, l->tree->token, 1); i++) {
        const struct binding *bindings = e->run.bindings;
        if (source && peek(e, source) != original)
            return false;
        bind_element(l, is_python(e)
                            ? temporary(e, items->items[i], l->tree->token)
                            : element_at(e, l->list, integer_of(e, (double)i), l->tree->token));
        run_body(l);
        unbind_names(e, bindings);
    }
    (void)run(e, l->tree->c);
    return !source || e->run.is_dead || peek(e, source) == original || !items->count;
}

/* Whether a pass gives the result a value. */
static bool rehearse(struct source_loop *l)
{
    struct evaluator *e = l->e;
    const int id = e->run.result->variable->id;
    const struct datum *result = store_get(e->run.store, id);
    const size_t variables = e->run.variable_count;
    e->run.rehearsals++;
    for (bool has_grown = true; has_grown && !e->unit.is_spent;) {
        const struct checkpoint before = checkpoint_here(e);
        run_pass(l, true);
        has_grown = clobber_changes(e, before, variables, l->clobbered);
    }
    e->run.rehearsals--;
    return store_get(e->run.store, id) != result;
}

static bool is_jump(const struct tree *tree, const void *signs)
{
    return tree->kind == TREE_JUMP && is_among(tree->sign, signs);
}

static bool is_endless(const struct tree *loop)
{
    return loop->kind == TREE_LOOP && has_no_test(loop) &&
           !tree_mentions(loop->d, is_jump, "break return goto");
}

/* A main loop gives the result anew in each pass, for as long as something that is no input lets
 * it. */
static void run_once(struct source_loop *l)
{
    struct evaluator *e = l->e;
    const struct datum *result = peek(e, e->run.result);
    const bool writes_result = rehearse(l);
    const bool is_main = is_endless(l->tree) ||
                         (writes_result && l->tree->kind == TREE_LOOP && !l->tree->sign &&
                          l->test && !l->test->varies && !find_poison(e, l->test, POISON_LOOP) &&
                          (l->test->is_open || !tree_mentions(l->tree->d, is_jump, "continue")));
    if (is_main)
        result_set(e, result);
    run_pass(l, !is_main);
    if (is_endless(l->tree))
        jump_where(
            e, NULL,
            (struct exit){
                RETURNS,
                .value =
                    e->run.frame->function && returns_value(e, e->run.frame->function)
                        ? poison(e, l->tree->token, "this loop never ends",
                                 "name the variable that holds the result in \"function_result\"")
                        : no_value(e)});
    else if (!is_main)
        e->run.is_dead |= e->run.exit_count > l->exits;
}

/* NULL unless the loop counts with a name that an input has. */
static const struct token *counter_of(struct evaluator *e, const struct tree *loop)
{
    const struct tree *step = loop->kind == TREE_EACH ? loop : loop->c;
    const struct tree *name = step && (step == loop || step->kind == TREE_ASSIGN ||
                                       step->kind == TREE_POSTFIX || step->kind == TREE_UNARY)
                                  ? step->a
                                  : NULL;
    if (!name || name->kind != TREE_NAME || e->run.counter ||
        !(e->attempt.result || e->attempt.sweeps_all))
        return NULL;
    return e->attempt.sweeps_all || free_input(e, name->token->name->text) >= 0 ? name->token
                                                                                : NULL;
}

/* One pass, with the input as the counter. Two sweeps must agree. */
static void sweep(struct source_loop *l)
{
    struct evaluator *e = l->e;
    struct run *r = &e->run;
    const struct token *at = l->counter;
    const struct datum *earlier = peek(e, r->result);
    const uint64_t bound = r->bound_inputs;
    const int input = free_input(e, at->name->text);
    struct origin *origin = origin_new(
        e, at, at->name->text, locate_name(e, &(struct tree){TREE_NAME, .token = at})->type);
    origin->is_counter = true;
    r->counter = unknown_number(e, origin);
    r->bound_inputs |= input < 0 ? 0 : (uint64_t)bit(input);
    const struct landing landing = landing_here(e);
    const bool writes_result = rehearse(l);
    const struct checkpoint before = checkpoint_here(e);
    result_set(e, writes_result ? no_value(e) : earlier);
    run_pass(l, false);
    (void)land(e, landing, (struct exit){.jump = BREAKS}, at);
    const struct datum *own = peek(e, r->result);
    r->store = before.store;
    r->is_dead = false;
    const bool differs = writes_result && r->has_swept &&
                         as_number(e, own, at)->flow->hash != as_number(e, earlier, at)->flow->hash;
    result_set(e, differs ? poison(e, l->tree->token, "two loops give the result in two ways",
                                   "give one of them another counter")
                          : own);
    r->has_swept |= writes_result && !r->rehearsals;
    r->bound_inputs = bound;
    r->counter = NULL;
}

static bool try_unrolling(struct source_loop *l, const struct datum *items)
{
    struct evaluator *e = l->e;
    const struct place place = l->tree->token->place;
    struct meanings *own =
        meanings_of(e, intern(e, PRINT(e, "(loop %d %d", place.line, place.column)));
    const struct checkpoint before = checkpoint_here(e);
    const bool runs_once =
        l->tree->sign && !l->tree->b->a && is_among(l->tree->b->token->name->text, "0 false");
    if (!runs_once && (!e->attempt.unrolls || own->now.is_long_loop || is_endless(l->tree) ||
                       (items && (items->kind != DATUM_LIST || items->count > SOURCE_MAX_PASSES))))
        return false;
    if (items ? unroll_each(l, items) : unroll(l))
        return true;
    own->now.is_long_loop = l->test && !l->test->is_open;
    l->clobbered = loop_poison(
        e, l->tree->token,
        l->test && l->test->is_open && !find_poison(e, l->test, POISON_LOOP) ? l->test : NULL);
    rewind_to(e, before);
    return false;
}

/* Whether Python's `else` is run is not known. */
static void run_else(const struct source_loop *l, struct landing landing)
{
    struct fork fork;
    (void)land(l->e, landing, (struct exit){.jump = BREAKS}, l->tree->token);
    if (fork_begin(l->e, &fork, l->clobbered->flow))
        (void)run(l->e, l->tree->c);
    (void)fork_else(l->e, &fork);
    fork_end(l->e, &fork);
}

void run_loop(struct evaluator *e, const struct tree *tree)
{
    const struct binding *bindings = e->run.bindings;
    const struct datum *items = NULL;
    struct source_loop l = {e, tree, .counter = counter_of(e, tree),
                            .clobbered = loop_poison(e, tree->token, NULL)};
    if (tree->kind == TREE_LOOP) {
        (void)run(e, tree->a);
    } else {
        const struct location *whole = locate(e, tree->b);
        items = is_python(e) ? python_items(e, load(e, whole), tree->token) : load(e, whole);
        l.list = !is_python(e)                           ? whole
                 : load(e, whole)->kind == DATUM_POINTER ? load(e, whole)->location
                                                         : NULL;
        l.clobbered = is_poison(items) && e->attempt.unrolls ? items : l.clobbered;
    }
    const struct landing landing = landing_here(e);
    l.exits = landing.exits;
    if (l.counter) {
        l.clobbered = poison(
            e, tree->token,
            "this loop is run once for the input, but the result needs what another pass left",
            "compute the result from the counter alone; or give the input another name");
        sweep(&l);
    } else if (!try_unrolling(&l, items)) {
        run_once(&l);
        if (tree->kind == TREE_EACH && tree->c)
            run_else(&l, landing);
    }
    (void)land(e, landing, (struct exit){.jump = BREAKS}, tree->token);
    unbind_names(e, bindings);
}
