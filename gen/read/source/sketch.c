#include "read/source/sketch.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/type.h"
#include "read/source/evaluator.h"

enum {
    MOST_TRIED = 400, /* functions; each is run once */
    MOST_INPUTS = 16,
    MOST_SETTINGS = 32, /* that a config takes */
    MOST_ALIKE = 12, /* operations of one kind that count, so that a mean of readings is not dear */
};

struct guess {
    struct attempt attempt;
    double price;
};

static bool has_name(const struct sketched_names *names, const char *name)
{
    bool has = false;
    for (int i = 0; i < names->count; i++)
        has |= strcmp(names->item[i].name, name) == 0;
    return has;
}

static void add_name(struct sketched_names *names, struct sketched_name own)
{
    if (names->count < SOURCE_MAX_NAMES && !has_name(names, own.name))
        names->item[names->count++] = own;
}

/* In soft-float additions, roughly. */
static double price_of_node(const struct flow *f)
{
    const enum node_kind operation = f->operation;
    if (f->kind < FLOW_OPERATION || f->is_constant || f->is_truth)
        return 0;
    if (f->is_integer || operation == NODE_CHOOSE)
        return 0.1;
    if (f->kind == FLOW_CALL || operation == NODE_POW ||
        (operation > NODE_SQRT && operation <= NODE_ERF))
        return operation == NODE_POW && f->operand[1]->machine == 2 ? 2 : 30;
    return operation == NODE_SQRT || operation == NODE_DIVIDE ? 4 : 1;
}

/* What cannot be read counts for less, and what needs nothing is no function. */
static double price_of(struct evaluator *e, const struct datum *value)
{
    if (!value || (value->kind != DATUM_NUMBER && value->kind != DATUM_CHOICE) ||
        value->scalar.kind == SCALAR_BOOL)
        return 0;
    size_t count = 0;
    struct flow **list =
        flow_walk(&count, &e->flows, as_number(e, value, e->unit.program->token)->flow);
    int alike[NODE_KIND_COUNT] = {0};
    double price = 0;
    bool has_unknown = false, has_poison = false;
    for (size_t i = 0; i < count; i++) {
        const double own = price_of_node(list[i]);
        price += own > 0 && alike[list[i]->operation]++ < MOST_ALIKE ? own : 0;
        has_unknown |= list[i]->kind == FLOW_UNKNOWN;
        has_poison |= list[i]->poison && list[i]->poison->kind != POISON_UNTYPED;
    }
    free(list);
    return has_unknown || has_poison ? price / (has_poison ? 4 : 1) / (has_unknown ? 1 : 8) : 0;
}

static void consider(struct guess *best, struct evaluator *e, const char *result,
                     const struct datum *value, double weight)
{
    const double price = weight * price_of(e, value);
    if (price > best->price) {
        *best = (struct guess){e->attempt, price};
        best->attempt.result = result;
    }
}

static bool can_be_named(const char *name)
{
    return (isalpha((unsigned char)*name) || *name == '_') &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")];
}

/* The members of a struct, a tuple or a dict that is returned; else NULL. */
static const struct datum *parts_of(struct evaluator *e, const struct datum *returned)
{
    const struct datum *parts = returned && returned->kind == DATUM_POINTER && is_python(e)
                                    ? load(e, returned->location)
                                    : returned;
    /* Each way out is taken to return the same members. */
    while (parts && parts->kind == DATUM_CHOICE)
        parts = parts->items[parts->items[1]->count > parts->items[0]->count];
    return parts;
}

static const char *key_of(struct evaluator *e, const struct datum *parts, size_t i)
{
    return parts->keys                 ? parts->keys[i]->text
           : parts->kind == DATUM_DICT ? parts->items[i - i % 2]->text
                                       : PRINT(e, "%zu", i + 1);
}

static void consider_part(struct guess *best, struct evaluator *e, const char *key,
                          const struct datum *value, double weight)
{
    for (size_t i = 0; value->kind == DATUM_RECORD && i < value->count && i < SOURCE_MAX_NAMES; i++)
        consider_part(best, e, PRINT(e, "%s.%s", key, value->keys[i]->text), value->items[i],
                      weight);
    consider(best, e, key, value, weight);
}

/* A function that returns its work is meant before one that calls it and adds little. */
static void try_function(struct guess *best, struct evaluator *e,
                         const struct declaration *function, bool sweeps)
{
    const double returning = function && first_formal(e, function) ? 2 : 1.5;
    e->unit.is_spent = false;
    const struct datum *returned =
        run_attempt(e, (struct attempt){function, e->request.results[0], .unrolls = true,
                                        .sweeps_all = sweeps});
    if (e->unit.is_spent) {
        e->unit.is_spent = false;
        returned =
            run_attempt(e, (struct attempt){function, e->request.results[0], .sweeps_all = sweeps});
    }
    if (e->unit.is_spent)
        return;
    consider(best, e, e->request.results[0], returned, returning);
    const struct datum *parts = parts_of(e, returned);
    for (size_t i = 0; parts && i < parts->count && i < SOURCE_MAX_NAMES; i++)
        consider_part(best, e, key_of(e, parts, i), parts->items[i], returning);
    for (size_t i = e->run.write_count, tried = 0;
         i-- > 0 && !e->request.results[0] && tried < MOST_TRIED; tried++) {
        const struct written own = e->run.writes[i];
        if (!own.is_helpers && can_be_named(own.name))
            consider(best, e, own.name, own.value, own.location ? 1 : 0.99);
    }
}

static void find_best(struct guess *best, struct sketch *sketch, const struct declaration *chosen,
                      bool sweeps)
{
    struct evaluator *e = sketch->evaluator;
    int tried = 0;
    for (const struct declaration *own = e->unit.functions; own && tried < MOST_TRIED;
         own = own->later) {
        struct guess guess = {0};
        if (own != chosen && (!is_own_function(e, own) || token_is(own->token, "__init__")))
            continue;
        try_function(&guess, e, own, sweeps);
        tried++;
        if (guess.price >= 1)
            add_name(&sketch->other_functions,
                     (struct sketched_name){.name = function_label(e, own)});
        if (own == chosen && !(guess.price > 0) && sweeps)
            guess = (struct guess){{own, .result = e->request.results[0]}, 1};
        *best = (chosen ? own == chosen : guess.price > best->price) ? guess : *best;
    }
    if (!chosen && (is_python(e) || !tried))
        try_function(best, e, NULL, sweeps);
}

static const char *name_of_type(struct scalar type)
{
    return type.kind == SCALAR_INTEGER && type.bits && type.bits <= 32
               ? type_name(type_of(type.bits <= 8    ? 8
                                   : type.bits <= 16 ? 16
                                                     : 32,
                                   !type.is_unsigned))
               : NULL;
}

/* A raw reading is a whole number, though its type may not say so. */
static struct sketched_name name_of(const char *name, const struct origin *origin,
                                    struct scalar type)
{
    const bool is_analog = origin && text_starts_with(origin->path, "analogRead(");
    const bool is_raw = type.kind != SCALAR_REAL &&
                        (hints_at_codes(name) || (origin && hints_at_codes(origin->path)));
    return (struct sketched_name){
        name, is_analog || (is_raw && type.kind != SCALAR_INTEGER) ? "uint16" : name_of_type(type),
        .is_analog = is_analog};
}

/* Whether the config cannot give each unknown of it by itself: as for bytes of a bus, or two
 * channels of one reading. */
static bool needs_own_name(struct evaluator *e, struct flow *flow, const struct origin *unknowns,
                           int count)
{
    size_t length = 0;
    struct flow **list = flow_walk(&length, &e->flows, flow);
    bool needs = false, is_computed = false;
    for (size_t i = 0; i < length; i++) {
        const struct origin *own = list[i]->kind == FLOW_UNKNOWN ? list[i]->origin : NULL;
        is_computed |= list[i]->kind >= FLOW_OPERATION && !list[i]->is_constant &&
                       !list[i]->is_integer && length > 2 && !list[length - 1]->is_integer &&
                       price_of_node(list[i]) > 1;
        is_computed |= own && own->is_formal && !hints_at_selector(own->name);
        needs |= (list[i]->poison && list[i]->poison->kind != POISON_UNTYPED) ||
                 (own && (own->is_part || own->is_stream || (own->is_call && own->arguments) ||
                          (own->liveness == IS_LIVE && strchr(own->path, '['))));
        for (int j = 0; j < count && own; j++)
            needs |=
                own->liveness == IS_LIVE && strcmp(unknowns[j].name, own->name) == 0 &&
                (unknowns[j].source != own->source || strcmp(unknowns[j].path, own->path) != 0);
    }
    free(list);
    return needs && !is_computed;
}

static bool needs_node(struct evaluator *e, struct flow *root, struct flow *node)
{
    size_t count = 0;
    free(flow_walk(&count, &e->flows, root));
    return node->mark == e->flows.marks || flow_bare(node)->mark == e->flows.marks;
}

/* Names as an input the last integer that is only put together, or else the first variable that has
 * such a value. */
static void add_cuts(struct sketch *sketch, struct flow *result, const struct origin *unknowns,
                     int count)
{
    struct evaluator *e = sketch->evaluator;
    const struct written *cuts[MOST_INPUTS];
    struct flow *flows[MOST_INPUTS];
    int found = 0;
    for (const struct written *own = e->run.writes;
         own && own < e->run.writes + i64_min((int64_t)e->run.write_count, MOST_TRIED); own++) {
        const struct datum *value = as_number(e, own->value, e->unit.program->token);
        if (!own->location || own->location->index || own->is_update || !value->flow->is_open ||
            !can_be_named(own->name) || value->flow == result ||
            !needs_node(e, result, value->flow) || !needs_own_name(e, value->flow, unknowns, count))
            continue;
        int kept = 0;
        bool is_covered = false;
        for (int i = 0; i < found; i++) {
            const bool is_within = needs_node(e, value->flow, flows[i]);
            const bool replaces = is_within && own->joins_bits;
            is_covered |= is_within && !replaces;
            flows[kept] = flows[i];
            cuts[kept] = cuts[i];
            kept += !replaces;
        }
        found = kept;
        if (!is_covered && found < MOST_INPUTS) {
            flows[found] = value->flow;
            cuts[found++] = own;
        }
    }
    for (int i = 0; i < found; i++) {
        const struct c_type *type = cuts[i]->location->type;
        struct sketched_name own = name_of(
            cuts[i]->name, flow_bare(flows[i])->origin,
            type->kind == C_NUMBER ? type->scalar : (struct scalar){.kind = SCALAR_DOUBTFUL});
        own.type =
            !own.type && type->kind != C_NUMBER && (cuts[i]->joins_bits || flows[i]->is_integer)
                ? "uint16"
                : own.type;
        add_name(&sketch->inputs, own);
    }
}

/* Of the names that could be the input, a formal is likeliest, then a reading, and one in capitals
 * least. */
static int input_rank(const struct origin *unknown)
{
    const bool is_capitals = !strpbrk(unknown->name, "abcdefghijklmnopqrstuvwxyz");
    if (unknown->is_formal || unknown->is_counter)
        return hints_at_setting(unknown->name) ? 2 : 4;
    if (!unknown->may_be_input || !can_be_named(unknown->name))
        return 0;
    return (unknown->is_call || unknown->filler) && !hints_at_setting(unknown->name) ? 4
           : hints_at_reading(unknown->path) && !hints_at_setting(unknown->name)     ? 3
           : is_capitals || hints_at_setting(unknown->name)                          ? 1
                                                                                     : 2;
}

static int unknowns_of(struct origin unknowns[SOURCE_MAX_NAMES], struct evaluator *e,
                       struct attempt attempt, struct flow **flow)
{
    e->unit.is_spent = false;
    const struct datum *value = run_attempt(e, attempt);
    *flow = value ? as_number(e, value, e->unit.program->token)->flow : e->run.star->flow;
    /* The next value of a state may need more. */
    int count = list_unknowns(unknowns, e, *flow);
    struct flow *all = *flow;
    for (int before = 0; before < count; count = list_unknowns(unknowns, e, all)) {
        before = count;
        for (int i = 0; i < count; i++)
            all = both_needed(e, all, changed_value(e, &unknowns[i]));
    }
    return count;
}

/* A member, or a variable that the program has, is known only at run time. Any other name is likely
 * a macro. */
static bool is_stored(const struct origin *unknown)
{
    return !unknown->is_call && !unknown->is_formal && !unknown->is_undeclared &&
           unknown->may_be_input &&
           strpbrk(unknown->name, "abcdefghijklmnopqrstuvwxyz_0123456789") &&
           (unknown->home || strchr(unknown->path, '.'));
}

static bool has_parent(const struct origin *unknown, const char *parent)
{
    return parent && text_starts_with(unknown->path, parent) &&
           !strchr(unknown->path + strlen(parent), '.') && !hints_at_setting(unknown->name);
}

static const char *state_name_of(struct evaluator *e, const struct origin *state,
                                 const struct origin *unknowns, int count)
{
    bool is_shared = false;
    for (const struct origin *own = unknowns; own < unknowns + count; own++)
        is_shared |= own != state && strcmp(own->name, state->name) == 0;
    return is_shared ? member_name(e, state) : state->name;
}

/* If the function changes all that it reads, those are its inputs. */
static void add_states(struct sketch *sketch, const struct origin *unknowns, int count)
{
    bool has_input = sketch->inputs.count > 0;
    for (const struct origin *own = unknowns; own < unknowns + count; own++)
        has_input |= input_rank(own) && !changed_value(sketch->evaluator, own);
    for (const struct origin *own = unknowns; own < unknowns + count && has_input; own++)
        if (can_be_named(own->name) && changed_value(sketch->evaluator, own) &&
            sketch->states.count < SOURCE_MAX_STATES)
            add_name(&sketch->states,
                     (struct sketched_name){
                         .name = state_name_of(sketch->evaluator, own, unknowns, count)});
}

static void add_unknowns(struct sketch *sketch, struct attempt attempt)
{
    struct evaluator *e = sketch->evaluator;
    struct origin unknowns[SOURCE_MAX_NAMES];
    struct named_input inputs[SOURCE_MAX_NAMES];
    struct scope scope = *e->request.unit.scope;
    struct flow *flow = NULL;
    const int earlier = sketch->inputs.count;
    int count = unknowns_of(unknowns, e, attempt, &flow);
    add_cuts(sketch, flow, unknowns, count);
    for (; scope.input_count < sketch->inputs.count; scope.input_count++)
        inputs[scope.input_count] =
            (struct named_input){sketch->inputs.item[scope.input_count].name,
                                 sketch->inputs.item[scope.input_count].type != NULL};
    const struct scope *given = e->request.unit.scope;
    scope.inputs = inputs;
    e->request.unit.scope = &scope;
    attempt.spares_formals = true;
    count = unknowns_of(unknowns, e, attempt, &flow);
    add_states(sketch, unknowns, count);
    e->request.unit.scope = given;
    const bool had_inputs = sketch->inputs.count > earlier;
    bool has_formal = false;
    for (const struct origin *own = unknowns; own < unknowns + count; own++)
        has_formal |= input_rank(own) == 4;
    for (int rank = 4; rank >= 0; rank--) {
        const bool takes_all = rank == 4 || (rank == 3 && !had_inputs && !has_formal);
        for (const struct origin *own = unknowns; own < unknowns + count; own++) {
            if (input_rank(own) != rank || (own->is_call && own->arguments) ||
                !can_be_named(own->name) || has_name(&sketch->inputs, own->name) ||
                has_name(&sketch->states, state_name_of(e, own, unknowns, count)) ||
                has_name(&sketch->settings, own->name) || has_name(&sketch->constants, own->name))
                continue;
            const bool is_input =
                rank &&
                (takes_all || !sketch->inputs.count || (own->is_formal && sketch->outputs.count) ||
                 has_parent(own, sketch->input_parent)) &&
                sketch->inputs.count < MOST_INPUTS;
            if (is_input && !sketch->input_parent && !own->is_call && strchr(own->path, '.') &&
                !text_starts_with(own->path, "self.") && !text_starts_with(own->path, "this."))
                sketch->input_parent =
                    PRINT(e, "%.*s", (int)(strrchr(own->path, '.') + 1 - own->path), own->path);
            add_name(
                is_input                                                   ? &sketch->inputs
                : is_stored(own) && sketch->settings.count < MOST_SETTINGS ? &sketch->settings
                                                                           : &sketch->constants,
                name_of(own->name, own,
                        own->type->kind == C_NUMBER ? own->type->scalar
                                                    : (struct scalar){.kind = SCALAR_DOUBTFUL}));
        }
    }
}

static void add_output(struct sketch *sketch, const char *name, const char *result,
                       const struct datum *value)
{
    struct evaluator *e = sketch->evaluator;
    if (price_of(e, value) > 0 && sketch->outputs.count < SOURCE_MAX_RESULTS)
        add_name(&sketch->outputs,
                 (struct sketched_name){
                     name, value->kind == DATUM_NUMBER ? name_of_type(value->scalar) : NULL,
                     .result = strcmp(name, result) == 0 ? NULL : result});
}

/* Through a pointer or a reference, or in a member. A plain global is as likely to be a step on the
 * way. */
static bool reaches_caller(const struct written *own)
{
    const struct variable *root = own->location ? root_of(own->location) : NULL;
    return root && !own->is_helpers && can_be_named(own->name) &&
           (root->lasts ? own->location->parent || !root->declaration : false);
}

/* The last value that each place outside the function is given. */
static void add_written_outputs(struct sketch *sketch)
{
    struct evaluator *e = sketch->evaluator;
    const struct written *writes = e->run.writes,
                         *end = writes + i64_min((int64_t)e->run.write_count, MOST_TRIED);
    for (const struct written *own = writes; own < end; own++) {
        if (!reaches_caller(own))
            continue;
        const char *path = location_path(e, own->location);
        bool is_unique = true;
        for (const struct written *other = writes; other < end; other++)
            is_unique &= !other->location || !root_of(other->location) ||
                         strcmp(other->name, own->name) != 0 ||
                         strcmp(location_path(e, other->location), path) == 0;
        const char *name = is_unique ? own->name + strspn(own->name, "_")
                                     : long_name(e, &(struct origin){path, path, .is_call = true});
        if (!strstr(path, "[]") && !strstr(path, "[?]"))
            add_output(sketch, name, is_unique ? name : path, peek(e, own->location));
    }
}

static void add_returned_outputs(struct sketch *sketch, const struct datum *parts, const char *path)
{
    struct evaluator *e = sketch->evaluator;
    for (size_t i = 0; parts && i < parts->count && i < SOURCE_MAX_NAMES; i++) {
        const char *key = key_of(e, parts, i),
                   *own = key && path ? PRINT(e, "%s.%s", path, key) : key;
        if (key && parts->items[i]->kind == DATUM_RECORD)
            add_returned_outputs(sketch, parts->items[i], own);
        else if (key)
            add_output(sketch,
                       !can_be_named(key) ? PRINT(e, "result_%zu", i + 1)
                       : has_name(&sketch->outputs, key)
                           ? long_name(e, &(struct origin){own, own, .is_call = true})
                           : key,
                       own, parts->items[i]);
    }
}

/* An integer that is returned beside several results is taken to be a status. */
static void add_outputs(struct sketch *sketch, struct attempt attempt)
{
    struct evaluator *e = sketch->evaluator;
    e->unit.is_spent = false;
    attempt.result = NULL;
    const struct datum *returned = run_attempt(e, attempt);
    add_returned_outputs(sketch, parts_of(e, returned), NULL);
    if (!(price_of(e, returned) > 0) || returned->scalar.kind == SCALAR_INTEGER)
        add_written_outputs(sketch);
    sketch->outputs.count *= sketch->outputs.count > 1;
}

/* What a function writes only to keep it is no result. */
static void drop_state_outputs(struct sketch *sketch)
{
    struct sketched_names *outputs = &sketch->outputs;
    int kept = 0;
    for (int i = 0; i < outputs->count; i++)
        if (!has_name(&sketch->states, outputs->item[i].name))
            outputs->item[kept++] = outputs->item[i];
    /* With none left, as for an attitude, the states are the results. */
    if (kept == 1)
        sketch->result = (struct sketched_name){outputs->item->result ? outputs->item->result
                                                                      : outputs->item->name,
                                                .type = outputs->item->type};
    outputs->count = kept == 1 ? 0 : kept ? kept : outputs->count;
}

static bool can_be_replaced(const struct sketch *sketch, const struct declaration *function)
{
    if (!function || function->owner || is_python(sketch->evaluator) || sketch->result.name ||
        sketch->outputs.count || sketch->settings.count || sketch->states.count)
        return false;
    const char *result = type_spelling(sketch->evaluator, function->type);
    bool can = result && (strcmp(result, "float") == 0 || source_type_is_integer(result));
    int count = 0;
    for (const struct declaration *formal = function->formals; formal && can;
         formal = formal->next, count++) {
        const char *type = type_spelling(sketch->evaluator, formal->type);
        can = type && (strcmp(type, "float") == 0 || source_type_is_integer(type)) &&
              formal->token && has_name(&sketch->inputs, formal->token->name->text);
    }
    return can && count == sketch->inputs.count;
}

/* Callers then keep their order of arguments. */
static void order_inputs(struct sketch *sketch, const struct declaration *function)
{
    struct sketched_name *items = sketch->inputs.item;
    int placed = 0;
    for (const struct declaration *formal = function ? first_formal(sketch->evaluator, function)
                                                     : NULL;
         formal; formal = formal->next) {
        for (int i = placed; i < sketch->inputs.count && formal->token; i++) {
            const struct sketched_name own = items[i];
            if (!token_is(formal->token, own.name))
                continue;
            memmove(items + placed + 1, items + placed, (size_t)(i - placed) * sizeof own);
            items[placed++] = own;
        }
    }
}

static void describe(struct sketch *sketch, struct attempt attempt)
{
    struct evaluator *e = sketch->evaluator;
    e->unit.is_spent = false;
    const struct datum *value = run_attempt(e, attempt);
    sketch->function = attempt.function ? function_label(e, attempt.function) : NULL;
    sketch->result = (struct sketched_name){
        attempt.result,
        .type = value && value->kind == DATUM_NUMBER ? name_of_type(value->scalar) : NULL};
    for (size_t i = e->run.write_count, tried = 0; i-- > 0 && tried < MOST_TRIED; tried++) {
        const struct written own = e->run.writes[i];
        const bool is_result = attempt.result && strcmp(own.name, attempt.result) == 0;
        if (attempt.result && !is_result && !own.is_helpers && can_be_named(own.name) &&
            (own.location || habit_of(NULL, own.name) != ONLY_LOOKS) && price_of(e, own.value) > 0)
            add_name(&sketch->other_results, (struct sketched_name){.name = own.name});
    }
    if (!e->request.results[0])
        add_outputs(sketch, attempt);
    for (int i = 0; i < int_max(sketch->outputs.count, 1); i++) {
        const struct sketched_name *output = &sketch->outputs.item[i];
        attempt.result = !sketch->outputs.count ? attempt.result
                         : output->result       ? output->result
                                                : output->name;
        add_unknowns(sketch, attempt);
        struct attempt rolled = attempt;
        rolled.unrolls = false;
        value = run_attempt(e, rolled);
        sketch->unrolls |=
            value && find_poison(e, as_number(e, value, e->unit.program->token)->flow, POISON_LOOP);
    }
    drop_state_outputs(sketch);
    order_inputs(sketch, attempt.function);
    sketch->can_be_replaced = can_be_replaced(sketch, attempt.function);
}

static void add_tables(struct sketch *sketch)
{
    enum { LEAST_ITEMS = 3 };
    const struct evaluator *e = sketch->evaluator;
    for (const struct declaration *own = e->unit.lists; own; own = own->later) {
        int count = 0;
        const struct tree *list =
            own->initial->kind == TREE_CALL ? own->initial->items : own->initial;
        for (const struct tree *item = list ? list->items : NULL; item; item = item->next)
            count += item->kind != TREE_STRING && item->kind != TREE_NAME;
        if (count >= LEAST_ITEMS && own->token->place.file == e->request.unit.file.path &&
            (is_python(e) || own->type->kind == C_ARRAY))
            add_name(&sketch->tables, (struct sketched_name){.name = own->token->name->text});
    }
}

bool source_sketch(struct sketch *sketch, const struct source_request *request,
                   struct problem *problem)
{
    struct evaluator *e = evaluator_new(request);
    struct attempt chosen = {0};
    struct guess best = {0};
    *sketch = (struct sketch){.evaluator = e};
    add_tables(sketch);
    if (e->unit.is_spent)
        return true;
    if (request->function_name && !choose_function(&chosen, e, problem))
        return false;
    for (int sweeps = 0; sweeps <= 1 && !(best.price > 0); sweeps++)
        find_best(&best, sketch, chosen.function, sweeps);
    /* With nothing dear and no table, the first function that returns a value is a start. */
    for (const struct declaration *own = e->unit.functions;
         own && !(best.price > 0) && !sketch->tables.count; own = own->later)
        if (is_own_function(e, own) && returns_value(e, own))
            best = (struct guess){{own, .result = request->results[0]}, 1};
    sketch->has_result = best.price > 0;
    if (sketch->has_result)
        describe(sketch, best.attempt);
    return true;
}

void sketch_clear(struct sketch *sketch)
{
    evaluator_free(sketch->evaluator);
    *sketch = (struct sketch){0};
}
