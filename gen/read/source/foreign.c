/* A call of something that the file does not define. It may give a reading, and change variables.
 */
#include "read/source/evaluator.h"

struct foreign {
    struct evaluator *e;
    const struct call *call;
    const struct declaration *prototype;
    enum habit habit;
    const char *path, *key;       /* with all its arguments, and with all but one */
    const struct datum *argument; /* that one: the last that varies, or else the last */
    struct flow *needs;           /* the arguments that are not fixed */
    uint64_t hash;                /* of the callee and all its arguments */
    bool varies;
};

void note_action(struct evaluator *e, const char *key, const struct datum *value, bool is_register)
{
    struct name *name = intern(e, PRINT(e, "(%.200s", key));
    struct meanings *own = meanings_of(e, name);
    if (!own->now.variable) {
        own->now.variable =
            variable_new(e, MAKE(e, token, TOKEN_NAME, .name = name), e->any_type, false);
        own->now.variable->is_undeclared = is_register;
    }
    e->run.hardware = store_set(e, e->run.hardware, own->now.variable->id, value);
}

/* Whether it comes from an input or a reading. A pin or a channel does not. */
static bool holds_work(struct evaluator *e, const struct datum *datum, int depth)
{
    if (datum->kind == DATUM_NUMBER)
        return datum->flow->varies || datum->flow->is_live;
    bool holds = depth > SOURCE_MAX_DEPTH || !spend(e, e->unit.program->token, 1);
    for (size_t i = 0; i < datum->count && datum->items && !holds; i++)
        holds = holds_work(e, datum->items[i], depth + 1);
    return holds;
}

static const char *spelling(struct evaluator *e, const struct datum *value)
{
    if (value->origin)
        return value->origin->path;
    if (value->kind == DATUM_NUMBER)
        return value->flow->is_constant ? PRINT(e, "%.10g", value->flow->machine)
                                        : PRINT(e, "#%04x", (unsigned)(value->flow->hash >> 40));
    return value->kind == DATUM_POINTER && value->location ? location_path(e, value->location)
           : value->text                                   ? value->text
                                                           : "...";
}

static void read_arguments(struct foreign *f, const char *callee)
{
    struct evaluator *e = f->e;
    const struct call *call = f->call;
    int chosen = call->count - 1;
    for (int i = 0; i < call->count; i++) {
        const struct datum *value = call->arguments[i].value;
        struct flow *flow = value->kind == DATUM_NUMBER || value->kind == DATUM_UNKNOWN
                                ? as_number(e, value, call->token)->flow
                                : NULL;
        if (!flow ||
            !(flow->varies || flow->is_live ||
              (flow->is_open && (value->origin ? hints_at_reading(value->origin->name) &&
                                                     !hints_at_selector(value->origin->name)
                                               : !flow->is_integer))))
            continue;
        f->needs = both_needed(e, f->needs, flow);
        f->varies |= flow->varies;
        chosen = i;
    }
    f->path = f->key = "";
    f->hash = hash_text(0, callee);
    for (int i = 0; i < call->count && i < SOURCE_MAX_NAMES; i++) {
        const char *own = spelling(e, call->arguments[i].value);
        const struct location *location = call->arguments[i].location;
        f->hash = hash_text(f->hash, own);
        f->path = PRINT(e, "%s%s%.60s", f->path, i ? ", " : "",
                        *own != '#'         ? own
                        : root_of(location) ? location_name(location)
                                            : "...");
        f->key = PRINT(e, "%s%s%.60s", f->key, i ? ", " : "", i == chosen ? "..." : own);
    }
    f->path = PRINT(e, "%s(%s)", callee, f->path);
    f->key = PRINT(e, "%s(%s)", callee, f->key);
    f->argument = chosen < 0 ? e->run.star : call->arguments[chosen].value;
    const struct declaration *formal = f->prototype ? f->prototype->formals : NULL;
    for (int i = 0; i < chosen && formal; i++)
        formal = formal->next;
    if (formal && chosen >= 0 && formal->type->kind == C_NUMBER)
        f->argument = convert(e, f->argument, formal->type, call->token);
}

static struct origin *reading(const struct foreign *f, const char *name, const struct c_type *type)
{
    struct origin *origin = origin_new(f->e, f->call->token, name, type);
    origin->liveness = IS_LIVE;
    origin->is_stream = f->habit == READS_STREAM;
    origin->source = f->hash + (origin->is_stream ? (uint64_t)origin->event : 0);
    origin->arguments = f->needs;
    origin->may_be_input = !f->needs && f->e->request.unit.file.path;
    return origin;
}

/* The call may write there. What it makes of a value that it was given is no new reading. */
static void fill(const struct foreign *f, const struct location *location)
{
    struct evaluator *e = f->e;
    const char *callee = f->call->token->name->text;
    if (location->temporary || is_constant_type(location->type) ||
        (location->index && is_constant_type(location->parent->type)))
        return;
    const struct datum *old = peek(e, location);
    struct origin *origin = reading(f, location_name(location), location->type);
    origin->path = location_path(e, location);
    origin->cause = PRINT(e, "%.64s may change %.64s", callee, origin->name);
    const struct origin *earlier = old->origin;
    if (holds_work(e, old, 0) && !(earlier && earlier->filler == f->call->token->name))
        store(
            e, location,
            poison(
                e, f->call->token, origin->cause,
                PRINT(e,
                      "copy %.64s into this file; or if it changes nothing, declare its parameter "
                      "const; or give the input the name of a variable that comes after this call",
                      callee)));
    else
        store(e, location, (origin->filler = f->call->token->name, unknown(e, origin)));
    if (root_of(location) && !root_of(location)->lasts && !root_of(location)->has_escaped &&
        !is_python(e))
        escape(e, root_of(location));
}

/* It is listed if the result needs the value. */
static void assume_unchanged(const struct foreign *f, const struct location *location,
                             const struct datum *value)
{
    struct evaluator *e = f->e;
    const struct variable *root = root_of(location);
    if (!root || is_constant_type(location->type) || is_constant_type(root->type) ||
        is_poison(value))
        return;
    const char *words = PRINT(e, "%.64s does not change %.64s", f->call->token->name->text,
                              location_path(e, location));
    const struct datum *own = assuming(e, value, f->call->token, words);
    if (own != value && location->variable)
        e->run.store = store_set(e, e->run.store, root->id, own);
    else if (own != value && (store_get(e->run.store, root->id) || root->declaration))
        assume(e, f->call->token, words);
}

/* Of an object that the function has written to. */
static void assume_object_unchanged(const struct foreign *f, const struct location *object)
{
    const struct variable *root = root_of(object);
    const struct datum *value =
        root && !root->is_undeclared ? store_get(f->e->run.store, root->id) : NULL;
    if (value && value->kind != DATUM_UNKNOWN)
        assume_unchanged(f, location_of(f->e, (struct variable *)root), value);
}

static const struct datum *reached(const struct foreign *f)
{
    const char *callee = f->call->token->name->text;
    return poison(f->e, f->call->token,
                  PRINT(f->e, "%.64s may change a variable that its argument leads to", callee),
                  PRINT(f->e,
                        "copy %.64s into this file; or give the input the name of a variable that "
                        "comes after this call",
                        callee));
}

static void lend(const struct foreign *f, const struct argument *argument,
                 const struct c_type *formal)
{
    struct evaluator *e = f->e;
    const struct datum *value = argument->value;
    const struct location *location = argument->location,
                          *target = value->kind == DATUM_POINTER ? value->location : NULL;
    const bool is_const = formal && formal->of && formal->of->is_const,
               is_open = !formal && f->habit == MAY_DO_ANYTHING && !is_python(e);
    /* What it points to in turn is not const. */
    const struct datum *inner =
        target ? peek(e, target->index == e->run.star ? target->parent : target) : value;
    if (inner->items)
        clobber(e, temporary(e, inner, f->call->token), reached(f));
    if (value->kind == DATUM_FUNCTION) {
        clobber_all(
            e, value->frame ? EVERYTHING : LASTING,
            poison(e, f->call->token,
                   PRINT(e, "%.64s may call back, and change this", f->call->token->name->text),
                   "call the function itself"));
    } else if (is_const) {
        return;
    } else if (value->kind == DATUM_CHOICE) {
        clobber(e, temporary(e, value, f->call->token), reached(f));
    } else if (target) {
        fill(f, target->index &&
                        (target->index == e->run.star || target->parent->type->kind == C_ARRAY) &&
                        !(target->index != e->run.star && is_python(e))
                    ? target->parent
                    : target);
    } else if ((formal && formal->kind == C_REFERENCE) ||
               (f->habit == FILLS_ARGUMENTS &&
                argument == f->call->arguments + f->call->count - 1) ||
               (f->habit == CHANGES_ARGUMENTS &&
                (argument == f->call->arguments || token_is(f->call->token, "swap"))) ||
               (is_open && !location->temporary && peek(e, location)->is_unset)) {
        fill(f, location);
    } else if (value->kind == DATUM_UNKNOWN &&
               (value->origin->type->kind == C_POINTER || is_python(e))) {
        assume_object_unchanged(f, pointee(e, value, f->call->token));
    } else if (is_open && (e->unit.language == LANGUAGE_CPP || f->call->is_statement) &&
               value->kind != DATUM_UNKNOWN &&
               !(root_of(location) && root_of(location)->is_undeclared)) {
        assume_unchanged(f, location, value);
    }
}

/* What another file can reach: a global that is not static or that a callback may change, and what
 * has escaped. */
static void assume_no_side_effects(const struct foreign *f)
{
    struct evaluator *e = f->e;
    for (size_t i = 0;
         i < e->run.lasting_count && !is_python(e) && spend(e, f->call->token, i % 16 == 0); i++) {
        struct variable *variable = e->run.lasting[i];
        const struct datum *value = store_get(e->run.store, variable->id);
        const bool is_shared =
            variable->has_escaped ||
            (variable->declaration && (!variable->declaration->is_static ||
                                       meanings_of(e, variable->token->name)->has_other_changer));
        if (!value && variable->was_read && variable->initial && variable->initial->origin &&
            variable->initial->kind == DATUM_NUMBER && variable->initial->flow->varies)
            value = variable->initial;
        if (value && is_shared &&
            (value->kind == DATUM_NUMBER
                 ? !(variable->has_escaped && value->origin)
                 : value->kind != DATUM_UNKNOWN && value->kind != DATUM_POINTER &&
                       !variable->has_escaped))
            assume_unchanged(f, location_of(e, variable), value);
    }
}

static void run_effects(const struct foreign *f)
{
    struct evaluator *e = f->e;
    const struct call *call = f->call;
    const struct declaration *formal = f->prototype ? f->prototype->formals : NULL;
    if (f->habit == NEVER_RETURNS)
        jump_where(e, NULL, (struct exit){RAISES, .value = no_value(e)});
    if (f->habit == ONLY_LOOKS || f->habit == NEVER_RETURNS)
        return;
    if (f->habit == MAY_DO_ANYTHING)
        assume_no_side_effects(f);
    for (int i = 0; i < call->count; i++, formal = formal ? formal->next : NULL)
        lend(f, &call->arguments[i],
             formal                                           ? formal->type
             : f->prototype && !f->prototype->has_odd_formals ? e->any_type
                                                              : NULL);
    if (call->object && f->habit == MAY_DO_ANYTHING &&
        !(f->prototype && f->prototype->keeps_object &&
          !(f->prototype->owner && f->prototype->owner->has_mutable)))
        assume_object_unchanged(f, call->object);
    if (!f->prototype && f->habit == MAY_DO_ANYTHING && call->is_statement && f->varies &&
        !call->object && !call->is_qualified && !is_python(e))
        assume(e, call->token,
               PRINT(e, "%.64s is no macro that returns or assigns", call->token->name->text));
}

static const struct c_type *result_type(struct evaluator *e, const struct call *call,
                                        const struct declaration *prototype)
{
    if (prototype && prototype->type->kind != C_VOID)
        return prototype->type->kind == C_REFERENCE ? prototype->type->of : prototype->type;
    const bool is_time = is_among(call->token->name->text, "millis micros");
    if (is_python(e) || call->object ||
        !(is_time || is_among(call->token->name->text, "analogRead digitalRead")))
        return is_python(e) ? e->any_type : e->unknown_type;
    return MAKE(
        e, c_type, C_NUMBER,
        .scalar = {SCALAR_INTEGER, is_time ? 32 : e->unit.int_bits, is_time, .is_int = !is_time});
}

static const struct datum *value_of_call(const struct foreign *f)
{
    const char *name = f->call->token->name->text;
    struct origin *origin = reading(f, name, result_type(f->e, f->call, f->prototype));
    origin->path = f->path;
    origin->is_call = true;
    origin->cause = PRINT(f->e,
                          f->needs ? "this calls %.64s, which fpgen does not know"
                                   : "fpgen does not know the value of %.100s",
                          f->needs ? name : f->path);
    return unknown(f->e, origin);
}

const struct datum *call_foreign(struct evaluator *e, const struct call *call, const char *path,
                                 const struct declaration *prototype)
{
    const char *name = call->token->name->text;
    struct foreign f = {e, call, prototype,
                        .habit = habit_of(call->object ? location_name(call->object) : NULL, name)};
    /* A prototype decides, but for the variable arguments of printf and its like. */
    for (const struct declaration *formal = prototype ? prototype->formals : NULL; formal;
         formal = formal->next)
        f.habit = formal->type->of && !formal->type->of->is_const ? MAY_DO_ANYTHING : f.habit;
    for (int i = 0; i < call->count && f.habit == ONLY_LOOKS; i++)
        f.habit = call->arguments[i].value->kind == DATUM_STRING &&
                          strstr(call->arguments[i].value->text, "%n")
                      ? TAKES_VALUES
                      : f.habit;
    read_arguments(&f, path);
    if (f.habit != ONLY_LOOKS)
        note_action(e, f.key, f.argument, false);
    if (call->count && !is_among(name, "analogRead digitalRead") &&
        (f.argument->kind == DATUM_NUMBER || f.argument->kind == DATUM_UNKNOWN))
        result_note_call(e, name, f.key, f.argument);
    run_effects(&f);
    return value_of_call(&f);
}

const struct datum *reading_of(struct evaluator *e, const struct call *call,
                               const struct declaration *function, const struct datum *value)
{
    struct foreign f = {e, call, function, .habit = ONLY_LOOKS};
    read_arguments(&f, call->object ? location_path(e, member_at(e, call->object, call->token))
                                    : call->token->name->text);
    return f.varies ? value : value_of_call(&f);
}
