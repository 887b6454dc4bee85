/* Gives a value its declared type, and reads lists in braces. */
#include "base/memory.h"
#include "read/source/evaluator.h"

enum { LONGEST_ARRAY = 1 << 17 }; /* a table has fewer points */

const struct c_type *actual_type(const struct evaluator *e, const struct c_type *type)
{
    if (type->kind != C_PARAMETER)
        return type;
    for (const struct frame *frame = e->run.frame; frame; frame = frame->outer)
        for (int i = 0; i < MOST_TEMPLATE_TYPES && frame->formal_types[i]; i++)
            if (frame->formal_types[i]->name == type->name)
                return frame->actual_types[i];
    return type;
}

struct length_use {
    struct evaluator *e;
    const struct c_type *type;
};

/* Whether a name may mean something else here than where the length was written. */
static bool may_differ_here(const struct tree *tree, const void *context)
{
    const struct length_use *use = context;
    const struct location *local =
        tree->kind == TREE_NAME ? find_local(use->e, tree->token->name) : NULL;
    if (!local || !local->variable)
        return local != NULL;
    const bool is_later = local->variable->token > tree->token;
    return use->type->is_local ? is_later || (use->type->is_alias && !is_constant_type(local->type))
                               : !is_later;
}

long array_length(struct evaluator *e, const struct c_type *type)
{
    long length = -1;
    if (type->kind != C_ARRAY || !type->length ||
        tree_mentions(type->length, may_differ_here, &(struct length_use){e, type}))
        return -1;
    /* In the definition of a static member, the class's names are seen too. */
    struct record *scope =
        type->scope || type->is_alias || e->run.frame->function ? type->scope : e->run.frame->scope;
    const struct datum *value = type->is_local
                                    ? evaluate(e, type->length)
                                    : evaluate_outside(e, type->length, e->any_type, scope, NULL);
    return constant_index(&length, e, as_number(e, value, type->length->token)) &&
                   length <= LONGEST_ARRAY
               ? length
               : -1;
}

/* A small whole constant fits any type, and what the config gives is as the source has it. */
static const struct datum *untyped(struct evaluator *e, const struct datum *datum,
                                   const struct c_type *type, const struct token *at)
{
    const struct flow *bare = datum->kind == DATUM_NUMBER ? flow_bare(datum->flow) : NULL;
    const char *name = (type->name ? type->name : at->name)->text;
    if (bare && (flow_lacks(bare) || bare->kind == FLOW_POISON))
        return datum;
    if (bare && (datum->flow->origin ||
                 (datum->flow->is_truth || (bare->is_integer && bare->is_constant &&
                                            bare->machine >= 0 && bare->machine <= INT8_MAX))))
        return DATUM(e, DATUM_NUMBER, datum->flow,
                     {.kind = bare->is_integer ? SCALAR_DOUBTFUL : datum->scalar.kind,
                      .bits = datum->scalar.bits},
                     .text = at->name->text);
    return poison_of_kind(
        e,
        (struct poison){POISON_UNTYPED, at->place, name,
                        PRINT(e, "%sfloat %.40s;", type->name ? "typedef " : "", name)},
        bare ? datum->flow : NULL, NULL);
}

static bool are_alike(const struct c_type *a, const struct c_type *b)
{
    if (a->kind <= C_VOID || b->kind <= C_VOID)
        return true;
    return a->kind == b->kind &&
           (a->kind != C_RECORD || nearness(a->record, b->record, false) >= 0) &&
           (a->kind != C_NUMBER ||
            (a->scalar.kind == b->scalar.kind && a->scalar.bits == b->scalar.bits &&
             a->scalar.is_unsigned == b->scalar.is_unsigned));
}

static const struct datum *as_pointer(struct evaluator *e, const struct datum *datum,
                                      const struct c_type *type, const struct token *at)
{
    const struct c_type *of = actual_type(e, type->of);
    if (datum->kind == DATUM_POINTER && datum->location)
        return DATUM(e, DATUM_POINTER, .location = seen_as(e, datum->location, of),
                     .is_punned = !are_alike(of, datum->location->type));
    if (datum->kind == DATUM_NUMBER && datum->flow->is_constant && datum->flow->machine == 0)
        return DATUM(e, DATUM_POINTER, .location = NULL);
    struct origin *origin = datum->kind == DATUM_UNKNOWN
                                ? arena_copy(&e->unit.arena, datum->origin, sizeof *origin)
                                : NULL;
    if (origin && origin->type->kind == C_POINTER && !are_alike(of, origin->type->of))
        return poison(e, at, "this reads a value as another type than it has",
                      "give the input the name of a variable that comes after this");
    if (datum->kind == DATUM_NUMBER && !datum->flow->varies && !is_poison(datum)) {
        origin = origin_new(e, at, "register", type);
        origin->source = datum->flow->hash;
        origin->is_undeclared = true;
    }
    if (origin)
        origin->type = type;
    return origin ? unknown(e, origin) : datum;
}

const struct datum *convert(struct evaluator *e, const struct datum *datum,
                            const struct c_type *type, const struct token *at)
{
    type = actual_type(e, type->kind == C_REFERENCE ? type->of : type);
    if (type->kind == C_NUMBER && type->scalar.kind == SCALAR_BOOL && datum->kind == DATUM_POINTER)
        return truth_of(e, as_condition(e, datum, at));
    if (datum->kind == DATUM_POINTER && datum->location &&
        (type->kind == C_NUMBER || (type_is_unknown(type) && type->name)))
        haunt(
            datum->location,
            poison(
                e, at,
                "this makes a number of an address, so fpgen cannot see what changes the variable",
                "pass the pointer itself"));
    if (datum->is_iterator)
        return poison(
            e, at, "fpgen does not follow an iterator that is kept, since it can be read only once",
            "make a list of it");
    /* Braces around one item have left only that item. */
    const bool is_items = datum->kind == DATUM_LIST || datum->kind == DATUM_POINTER ||
                          (datum->kind == DATUM_NUMBER && !datum->flow->is_open);
    if (is_items && type->kind == C_RECORD && is_more_than_its_values(e, type)) {
        const struct datum *clobbered =
            poison(e, at, "an object that is made from this may change any variable",
                   "pass the numbers themselves");
        clobber_all(e, LASTING | LOCAL, clobbered);
        return clobbered;
    }
    if ((datum->kind == DATUM_RECORD || type->kind == C_NUMBER) && runs_code(type))
        return poison(e, at,
                      "this type has a constructor or an operator that fpgen does not follow",
                      "use plain numbers");
    if (type->kind == C_NUMBER)
        return is_poison(datum)
                   ? datum
                   : converted(e, as_number(e, datum, at), type->scalar, LIMIT_WRAPS, at);
    if (type->kind == C_POINTER)
        return as_pointer(e, datum, type, at);
    if (datum->kind == DATUM_UNKNOWN && type->kind == C_RECORD &&
        datum->origin->type->kind != C_RECORD) {
        struct origin *origin = arena_copy(&e->unit.arena, datum->origin, sizeof *origin);
        origin->type = type;
        return unknown(e, origin);
    }
    if (datum->kind == DATUM_NUMBER && type->kind == C_RECORD && type->record->is_complete &&
        !datum->flow->is_open)
        return poison(e, at, "fpgen does not follow what a class makes of a number",
                      "use a plain number");
    return datum->kind == DATUM_NUMBER && (type_is_unknown(type) || type->kind == C_PARAMETER)
               ? untyped(e, datum, type, at)
               : datum;
}

/* What a macro adds stands at its name, so the last token is among its arguments. */
static bool find_last(const struct tree *tree, const void *context)
{
    struct place *last = *(struct place *const *)context;
    const struct place own = tree->token->place;
    *last = own.line > last->line || (own.line == last->line && own.column > last->column) ? own
                                                                                           : *last;
    return false;
}

void note_leaf(struct evaluator *e, const struct tree *tree, const struct datum *value)
{
    if (!e->keeps_leaves || value->kind != DATUM_NUMBER || e->run.frame->function ||
        e->run.frame->caller->caller)
        return;
    e->leaves = memory_grow(e->leaves, e->leaf_count, sizeof *e->leaves);
    e->leaves[e->leaf_count] = (struct leaf){tree->token->place, value};
    struct place *last = &e->leaves[e->leaf_count++].place;
    (void)tree_mentions(tree, find_last, &last);
}

/* The items of a list that are still to be placed. Within braces that were left out, a key ends
 * them. */
struct cursor {
    const struct tree *next;
    const struct token *at;
    int depth;
};

static const struct datum *fill(struct evaluator *e, struct cursor *cursor,
                                const struct c_type *type, bool is_elided);

static const struct datum *zero(struct evaluator *e, const struct cursor *cursor,
                                const struct c_type *type)
{
    if (type->kind == C_ARRAY || type->kind == C_RECORD)
        return fill(e, &(struct cursor){NULL, cursor->at, cursor->depth}, type, false);
    return convert(e, integer_of(e, 0), type, cursor->at);
}

static const struct datum *take(struct evaluator *e, struct cursor *cursor,
                                const struct c_type *type)
{
    const struct tree *item = cursor->next, *tree = item->kind == TREE_KEYED ? item->b : item;
    const struct checkpoint before = checkpoint_here(e);
    if (item == tree && item->kind != TREE_LIST && item->kind != TREE_STRING &&
        (type->kind == C_ARRAY || (type->kind == C_RECORD && type->record->is_complete))) {
        const bool is_number = evaluate(e, item)->kind == DATUM_NUMBER;
        rewind_to(e, before);
        if (is_number)
            return fill(e, cursor, type, true);
    }
    cursor->next = item->next;
    const struct datum *value = initialize(e, tree, type, cursor->at);
    if (tree->kind != TREE_LIST)
        note_leaf(e, tree, value);
    return value;
}

static const struct datum *not_followed(struct evaluator *e, struct cursor *cursor)
{
    cursor->next = NULL;
    return poison(
        e, cursor->at,
        PRINT(e, "fpgen does not read the list that gives %.64s its value", cursor->at->name->text),
        "give each value that is needed in \"parameters\"; or " HEADER_FIX);
}

static const struct datum *fill_array(struct evaluator *e, struct cursor *cursor,
                                      const struct c_type *type, bool is_elided)
{
    const long declared = array_length(e, type);
    const bool is_fixed_elsewhere =
        type->is_alias || (type->length && type->scope && !type->scope->is_namespace);
    long room = 0, place = 0, count = 0;
    for (const struct tree *item = declared < 0 ? cursor->next : NULL; item; item = item->next)
        room = 1 + (item->kind == TREE_KEYED && item->a &&
                            constant_index(&place, e, evaluate(e, item->a)) && place > room
                        ? place
                        : room);
    if (room > LONGEST_ARRAY || (declared < 0 && (is_elided || !room || is_fixed_elsewhere)))
        return not_followed(e, cursor);
    struct datum *list = list_new(e, (size_t)(declared < 0 ? room : declared), cursor->at);
    for (place = 0; cursor->next && !e->unit.is_spent &&
                    !(is_elided && (place == declared || cursor->next->kind == TREE_KEYED));
         place++) {
        const struct tree *item = cursor->next;
        if ((item->kind == TREE_KEYED &&
             !(item->a && constant_index(&place, e, evaluate(e, item->a)))) ||
            place < 0 || place >= (long)list->count)
            return not_followed(e, cursor);
        list->items[place] = take(e, cursor, type->of);
        count = place < count ? count : place + 1;
    }
    list->count = declared < 0 ? (size_t)count : list->count;
    const struct datum *rest = NULL;
    for (size_t i = 0; i < list->count; i++)
        if (!list->items[i])
            list->items[i] = rest = rest ? rest : zero(e, cursor, type->of);
    return list;
}

static const struct datum *fill_record(struct evaluator *e, struct cursor *cursor,
                                       const struct record *record, bool is_elided)
{
    size_t count = 0, place = 0;
    for (const struct declaration *member = record->members; member; member = member->next)
        count++;
    struct datum *own = list_new(e, count, cursor->at);
    own->kind = DATUM_RECORD;
    own->keys = arena_new(&e->unit.arena, count * sizeof(struct name *));
    for (const struct declaration *member = record->members; cursor->next && !e->unit.is_spent;
         member = member->next, place++) {
        const bool is_keyed = cursor->next->kind == TREE_KEYED;
        if (is_elided && (!member || is_keyed || (record->is_union && place)))
            break;
        if (is_keyed)
            for (member = record->members, place = 0;
                 member && member->token->name != cursor->next->token->name; member = member->next)
                place++;
        if (!member)
            return not_followed(e, cursor);
        own->items[place] = take(e, cursor, member->type);
    }
    place = 0;
    for (const struct declaration *member = record->members; member;
         member = member->next, place++) {
        own->keys[place] = member->token->name;
        if (!own->items[place])
            own->items[place] =
                record->is_union ? poison(e, cursor->at, "the members of a union share their bits",
                                          "compute the value with arithmetic")
                : member->initial
                    ? evaluate_outside(e, member->initial, member->type, member->owner, NULL)
                    : zero(e, cursor, member->type);
    }
    return own;
}

static const struct datum *fill(struct evaluator *e, struct cursor *cursor,
                                const struct c_type *type, bool is_elided)
{
    const struct record *record = type->kind == C_RECORD ? type->record : NULL;
    if (!spend(e, cursor->at, 1) || cursor->depth > SOURCE_MAX_DEPTH ||
        (record && (!record->is_complete || record->has_constructor || record->base_count ||
                    !record->members)))
        return not_followed(e, cursor);
    cursor->depth++;
    const struct datum *value =
        record ? fill_record(e, cursor, record, is_elided) : fill_array(e, cursor, type, is_elided);
    cursor->depth--;
    return value;
}

const struct datum *initialize(struct evaluator *e, const struct tree *tree,
                               const struct c_type *type, const struct token *at)
{
    type = actual_type(e, type);
    if (tree->kind != TREE_LIST || is_python(e) || type->kind == C_AUTO)
        return convert(e, evaluate(e, tree), type, at);
    struct cursor cursor = {tree->items, at, 0};
    const bool is_constructed =
        token_is(tree->token, "(") || is_more_than_its_values(e, type) ||
        (type->kind == C_RECORD && (type->record->has_constructor || !type->record->is_complete));
    if ((type->kind == C_RECORD || type->kind == C_ARRAY) && is_constructed)
        return construct_object(e, tree, type, at);
    /* std::array has a second pair of braces, which may be left out. */
    if (type->is_container && tree->items && !tree->items->next && tree->items->kind == TREE_LIST &&
        type->of->kind == C_NUMBER)
        cursor.next = tree->items->items;
    if (type->kind == C_RECORD || type->kind == C_ARRAY)
        return fill(e, &cursor, type, false);
    return !tree->items        ? zero(e, &cursor, type)
           : tree->items->next ? not_followed(e, &cursor)
                               : take(e, &cursor, type);
}

const struct datum *unset_value(struct evaluator *e, const struct c_type *type,
                                const struct token *at)
{
    const long length = array_length(e, type);
    if (type->kind == C_RECORD || (type->kind == C_ARRAY && length < 0))
        return construct_object(e, NULL, type, at);
    if (length < 0)
        return DATUM(e, DATUM_NUMBER, no_value(e)->flow, .is_unset = true);
    struct datum *list = list_new(e, (size_t)length, at);
    for (size_t i = 0; i < list->count; i++)
        list->items[i] = i ? list->items[0] : unset_value(e, type->of, at);
    return list;
}
