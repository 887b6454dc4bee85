/* Try blocks. An exception that no handler plainly takes leaves no result. */
#include "read/source/evaluator.h"

void raise_where(struct evaluator *e, struct flow *condition, const char *exception)
{
    if (!condition->is_open || condition->varies)
        jump_where(e, condition,
                   (struct exit){RAISES, .value = no_value(e), .exception = intern(e, exception)});
}

void raise_if_missing(struct evaluator *e, const struct location *element)
{
    const struct datum *value = peek(e, element);
    if (value->kind == DATUM_NUMBER) {
        struct flow *is_missing = flow_is_of_sort(&e->flows, value->flow, SORT_NONE);
        raise_where(e, is_missing,
                    peek(e, element->parent)->kind == DATUM_LIST ? "IndexError" : "KeyError");
    }
}

enum taking { LEAVES, TAKES, MAY_TAKE };

static enum taking taking_of(const struct evaluator *e, const struct tree *handler,
                             const struct name *exception)
{
    const char *name = exception ? exception->text : "";
    const char *base = strcmp(name, "ZeroDivisionError") == 0  ? "ArithmeticError"
                       : is_among(name, "IndexError KeyError") ? "LookupError"
                                                               : name;
    bool takes = handler->token == handler->end;
    for (const struct token *at = handler->token; at < handler->end; at++)
        takes |= is_among(at->name->text, is_python(e) ? "Exception BaseException" : "...") ||
                 (is_python(e) && (token_is(at, name) || token_is(at, base)));
    return takes                                                                ? TAKES
           : is_among(name, "ZeroDivisionError IndexError KeyError ValueError") ? LEAVES
                                                                                : MAY_TAKE;
}

/* Each exception that is taken becomes a jump to its handler. */
static void run_handlers(struct evaluator *e, const struct tree *tree, struct landing landing,
                         size_t end)
{
    struct run *r = &e->run;
    const struct name *after = intern(e, PRINT(e, "(try %d", ++r->events));
    jump_where(e, NULL, (struct exit){GOES_TO, .label = after});
    for (size_t i = landing.exits; i < end; i++) {
        /* A driver's error is taken not to happen. */
        const struct flow *condition = r->exits[i].condition;
        r->exits[i].is_untakeable |= condition->is_open && !condition->varies;
        enum taking taking = LEAVES;
        int place = 0;
        for (const struct tree *handler = tree->items;
             handler && taking == LEAVES && r->exits[i].jump == RAISES &&
             !r->exits[i].is_untakeable;
             handler = handler->next, place++)
            taking = taking_of(e, handler, r->exits[i].exception);
        if (taking == TAKES)
            r->exits[i] = (struct exit){GOES_TO, intern(e, PRINT(e, "%s %d", after->text, place)),
                                        r->exits[i].condition, .store = r->exits[i].store};
        else if (taking == MAY_TAKE)
            r->exits[i].is_untakeable = true;
    }
    int place = 0;
    for (const struct tree *handler = tree->items; handler; handler = handler->next) {
        (void)land(
            e, landing,
            (struct exit){GOES_TO, .label = intern(e, PRINT(e, "%s %d", after->text, ++place))},
            tree->token);
        (void)run(e, handler->b);
        jump_where(e, NULL, (struct exit){GOES_TO, .label = after});
    }
    (void)land(e, landing, (struct exit){GOES_TO, .label = after}, tree->token);
}

/* It runs on each way out of the block. */
static void run_finally(struct evaluator *e, const struct tree *block, size_t first)
{
    struct run *r = &e->run;
    const size_t end = r->exit_count;
    for (size_t i = first; i < end; i++) {
        const struct checkpoint before = checkpoint_here(e);
        r->store = r->exits[i].store;
        r->is_dead = false;
        (void)run(e, block);
        if (r->exit_count > end)
            clobber_all(e, EVERYTHING,
                        r->exits[i].value =
                            poison(e, block->token, "fpgen does not follow a jump out of `finally`",
                                   "move it after the block"));
        r->exits[i].store = r->store;
        rewind_to(e, before);
    }
    (void)run(e, block);
}

void run_try(struct evaluator *e, const struct tree *tree)
{
    struct run *r = &e->run;
    const struct landing landing = landing_here(e);
    const struct store *hardware = r->hardware;
    r->tries += tree->items != NULL;
    (void)run(e, tree->a);
    r->tries -= tree->items != NULL;
    const size_t end = r->exit_count;
    bool may_fail = r->hardware != hardware;
    for (size_t i = landing.exits; i < end; i++)
        may_fail |= r->exits[i].jump == RAISES && r->exits[i].condition->is_open;
    if (tree->items && may_fail)
        assume(e, tree->token, "no call in this try block fails");
    (void)run(e, tree->b);
    if (end > landing.exits)
        run_handlers(e, tree, landing, end);
    if (tree->c)
        run_finally(e, tree->c, landing.exits);
}
