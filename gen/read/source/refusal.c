/* One message for all that a result lacks, so that the user mends it in one go. */
#include <stdlib.h>

#include "read/source/evaluator.h"

/* Adds a name to a list, unless it is there or the list is long. */
static void add_once(struct text *list, const char *first, const char *name)
{
    if (!text_mentions(text_string(list), name) && list->length < PROBLEM_TEXT_SIZE / 4)
        text_printf(list, "%s%.40s", list->length ? ", " : first, name);
}

static bool is_usable(const char *name)
{
    return *name &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")];
}

/* The variables that got a reading, each of which an input could replace. */
static void add_holders(struct text *fix, struct evaluator *e)
{
    struct text names = {0};
    for (const struct written *own = e->run.writes; own && own < e->run.writes + e->run.write_count;
         own++) {
        const struct flow *flow = as_number(e, own->value, e->unit.program->token)->flow;
        if (own->location && flow->is_live &&
            (flow->mark == e->flows.marks ||
             flow_bare((struct flow *)flow)->mark == e->flows.marks) &&
            is_usable(own->name) && !own->location->index)
            add_once(&names, "", own->name);
    }
    if (names.length)
        text_printf(fix,
                    ". An input can also take the name of a variable, and replace its value: %s",
                    names.data);
    text_clear(&names);
}

static bool refuse_untyped(struct evaluator *e, struct flow *flow, struct problem *problem)
{
    size_t count = 0;
    struct place place = find_poison(e, flow, POISON_UNTYPED)->place;
    struct flow **list = flow_walk(&count, &e->flows, flow);
    struct text names = {0}, declarations = {0};
    for (size_t i = 0; i < count; i++) {
        const size_t before = names.length;
        if (list[i]->poison && list[i]->poison->kind == POISON_UNTYPED)
            add_once(&names, "", list[i]->poison->cause);
        if (names.length > before)
            text_printf(&declarations, "%s%s", before ? " " : "", list[i]->poison->fix);
    }
    problem_set(problem, STATUS_BAD_INPUT, place, "the type of %s is not known",
                text_string(&names));
    problem_set_fix(problem,
                    "put the header that declares it beside the source or in \"include_paths\"; or "
                    "declare each with its true type, as in \"declarations\": \"%s\"",
                    text_string(&declarations));
    text_clear(&names);
    text_clear(&declarations);
    free(list);
    return false;
}

static void add_advice(struct text *fix, struct evaluator *e, const struct origin *unknowns,
                       int count)
{
    const struct scope *scope = e->request.unit.scope;
    const struct origin *constant = NULL, *computed = NULL, *twin = NULL;
    for (const struct origin *own = unknowns; own < unknowns + count; own++) {
        const bool computes = own->is_call && own->arguments;
        computed = computes && !computed ? own : computed;
        constant = !computes && (!constant || !own->is_call) ? own : constant;
        for (const struct origin *other = unknowns; other < own; other++)
            twin = strcmp(own->name, other->name) == 0 ? own : twin;
    }
    if (computed)
        text_printf(fix,
                    "%scopy %.64s into this file, or put the header that defines it in "
                    "\"include_paths\"; or give it as a curve of that name",
                    fix->length ? ". Also " : "", computed->name);
    if (constant && constant->filler && !computed)
        text_printf(fix,
                    "%sif %.64s only computes, copy it into this file or into \"declarations\"",
                    fix->length ? ". Also, " : "", constant->filler->text);
    if (twin)
        text_printf(fix,
                    "%sthe name %.64s stands for several values, so name the variables that get "
                    "them in \"inputs\" or \"parameters\"",
                    fix->length ? ". Also, " : "", twin->name);
    if (constant && !(twin && strcmp(twin->name, constant->name) == 0))
        text_printf(fix,
                    "%sgive %s in \"parameters\", as in \"%.40s\": %s; or if it varies, list it in "
                    "\"inputs\"%s",
                    !fix->length                    ? ""
                    : constant->filler && !computed ? ". Or else "
                                                    : ". Also ",
                    count > 1 ? "each fixed value" : "its value", constant->name,
                    constant->type->scalar.kind == SCALAR_INTEGER ? "1" : "1.0",
                    scope->input_count == 1 && !scope->inputs->name && !e->run.input_name &&
                            count > 1
                        ? ". If one name is left, it is the input"
                        : "");
    if (constant && e->unit.missing_header && constant->is_undeclared)
        text_printf(fix, ". The header %.64s was not found; \"include_paths\" lists more folders",
                    e->unit.missing_header);
}

bool refuse_open(struct evaluator *e, struct flow *flow, struct problem *problem)
{
    if (find_poison(e, flow, POISON_UNTYPED))
        return refuse_untyped(e, flow, problem);
    const struct poison *hard = find_poison(e, flow, POISON_OTHER);
    hard = hard ? hard : find_poison(e, flow, POISON_LOOP);
    struct origin unknowns[SOURCE_MAX_NAMES];
    const int count = list_unknowns(unknowns, e, flow);
    /* A reading is likely the input, so the message starts with another name. */
    for (int i = 1; i < count && unknowns->is_call && unknowns->may_be_input; i++) {
        const struct origin first = *unknowns;
        *unknowns = unknowns[i];
        unknowns[i] = first;
    }
    struct text others = {0}, fix = {0};
    const char *cause = hard ? hard->cause
                        : unknowns->cause
                            ? unknowns->cause
                            : PRINT(e, "%.100s has no value in this file", unknowns->path);
    e->lacks_only_names = !hard;
    for (int i = 0; i < count; i++)
        e->lacks_only_names &= unknowns[i].is_undeclared || unknowns[i].is_call;
    for (int i = 0; i < count; i++)
        if (!text_mentions(cause, unknowns[i].name))
            add_once(&others,
                     i      ? "; also not known: "
                     : hard ? "; also not known: "
                            : "; here it is called ",
                     unknowns[i].name);
    text_add(&fix, hard ? hard->fix : "");
    add_advice(&fix, e, unknowns, count);
    add_holders(&fix, e);
    problem_set(problem, STATUS_BAD_INPUT, hard ? hard->place : unknowns->place, "%s%s", cause,
                text_string(&others));
    problem_set_fix(problem, "%s", text_string(&fix));
    text_clear(&others);
    text_clear(&fix);
    return false;
}

void add_variables(struct text *names, struct evaluator *e)
{
    for (int takes_all = 0; takes_all <= 1 && !names->length; takes_all++) {
        for (const struct written *own = e->run.writes;
             own && own < e->run.writes + e->run.write_count; own++) {
            const struct flow *flow = as_number(e, own->value, e->unit.program->token)->flow;
            if ((takes_all || ((flow->varies || flow->is_open) && !own->is_helpers)) &&
                is_usable(own->name))
                add_once(names, ": one of ", own->name);
        }
    }
}

bool refuse_no_result(struct evaluator *e, struct problem *problem)
{
    const struct declaration *function = e->attempt.function;
    const char *result = e->attempt.result;
    struct text names = {0};
    add_variables(&names, e);
    problem_set(problem, STATUS_BAD_INPUT,
                (function ? function->token : e->unit.program->token)->place, "%.64s %s%.64s",
                function ? function->token->name->text : "the source",
                result ? "gives no value to " : "returns nothing", result ? result : "");
    problem_set_fix(problem, "name the variable that holds the result in \"function_result\"%s%s",
                    text_string(&names),
                    e->request.function_name ? "" : "; \"function_name\" chooses another function");
    text_clear(&names);
    return false;
}
