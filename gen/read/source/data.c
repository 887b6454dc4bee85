/* Values that are no plain numbers: their parts, and choices between them. */
#include "read/source/evaluator.h"

static const char TABLE_FIX[] = "give the table to fpgen --from, or in \"curves\"";

const struct datum *as_number(struct evaluator *e, const struct datum *datum,
                              const struct token *at)
{
    if (datum->kind == DATUM_NUMBER || datum->kind == DATUM_UNKNOWN)
        return datum->kind == DATUM_NUMBER ? datum : unknown_number(e, datum->origin);
    if (datum->kind == DATUM_CHOICE && spend(e, at, 1)) {
        const struct datum *yes = as_number(e, datum->items[0], at);
        return datum_choose(e, datum->flow, yes, as_number(e, datum->items[1], at), at);
    }
    return poison(e, at,
                  PRINT(e, "this is %s, where a number is needed",
                        datum->kind == DATUM_STRING ? "text"
                        : datum->kind == DATUM_FUNCTION || datum->kind == DATUM_LIBRARY
                            ? "a function"
                        : datum->kind == DATUM_POINTER && !is_python(e) ? "a pointer"
                                                                        : "a list or an object"),
                  datum->kind == DATUM_STRING || (datum->kind == DATUM_POINTER && !is_python(e))
                      ? "use a plain number"
                      : "to choose one of several results, give its name or its place from 1 in "
                        "\"function_result\"");
}

struct flow *as_condition(struct evaluator *e, const struct datum *datum, const struct token *at)
{
    struct flows *g = &e->flows;
    if (datum->kind == DATUM_CHOICE && spend(e, at, 1)) {
        struct flow *yes = as_condition(e, datum->items[0], at);
        return flow_choose(g, datum->flow, yes, as_condition(e, datum->items[1], at));
    }
    if (datum->kind == DATUM_POINTER && is_python(e))
        datum = load(e, datum->location);
    if (datum->kind == DATUM_LIST || datum->kind == DATUM_DICT || datum->kind == DATUM_STRING)
        return flow_integer(g, !is_python(e) || datum->count || (datum->text && *datum->text));
    if (datum->kind == DATUM_UNKNOWN && datum->origin->type->kind == C_POINTER)
        return flow_remark(g, flow_integer(g, 1), REMARK_ASSUMPTION, at->place,
                           PRINT(e, "%.64s is not null", datum->origin->path));
    if (datum->kind != DATUM_UNKNOWN && datum->kind != DATUM_NUMBER && datum->kind != DATUM_CHOICE)
        return flow_integer(g, datum->kind != DATUM_POINTER || datum->location);
    struct flow *flow = as_number(e, datum, at)->flow;
    struct flow *truth = flow_truth(g, flow);
    return is_python(e) && !flow->is_truth
               ? flow_and(g, flow_not(g, flow_is_of_sort(g, flow, SORT_NONE)), truth)
               : truth;
}

struct datum *list_new(struct evaluator *e, size_t count, const struct token *at)
{
    enum { CELLS_IN_WORK = 16 };
    (void)spend(e, at, 1 + count / CELLS_IN_WORK);
    return DATUM(e, DATUM_LIST, .count = count,
                 .items = arena_new(&e->unit.arena, count * sizeof(struct datum *)));
}

static const struct datum *choose_numbers(struct evaluator *e, struct flow *condition,
                                          const struct datum *yes, const struct datum *no)
{
    const struct scalar a = yes->scalar, b = no->scalar;
    const bool are_alike = a.kind == b.kind && a.bits == b.bits && a.is_unsigned == b.is_unsigned;
    const struct scalar type = flow_lacks(no->flow) || are_alike ? a
                               : flow_lacks(yes->flow)           ? b
                                                                 : common_scalar(e, a, b);
    struct flow *flow = flow_choose(&e->flows, condition, yes->flow, no->flow);
    return flow == no->flow && are_alike && yes->is_unset == no->is_unset
               ? no
               : DATUM(e, DATUM_NUMBER, flow, type, .text = yes->text ? yes->text : no->text);
}

static const struct datum *record_item(struct evaluator *e, const struct datum *record,
                                       const struct name *key, const struct location *part)
{
    for (size_t i = 0; i < record->count; i++)
        if (record->keys[i] == key)
            return record->items[i];
    const struct datum *rest = record->kind == DATUM_RECORD ? record->rest : record;
    if (rest && rest->kind == DATUM_UNKNOWN)
        return unknown_part(e, rest->origin, part, key->text);
    return rest ? rest
                : poison(e, part->token, PRINT(e, "the member %.64s is not known", key->text),
                         HEADER_FIX);
}

static struct datum *record_with(struct evaluator *e, const struct datum *old,
                                 const struct name *key, const struct datum *value,
                                 const struct token *at)
{
    size_t place = 0;
    while (place < old->count && old->keys[place] != key)
        place++;
    struct datum *record = list_new(e, old->count + (place == old->count), at);
    record->kind = DATUM_RECORD;
    record->rest = old->kind == DATUM_RECORD ? old->rest : old;
    record->keys = arena_new(&e->unit.arena, record->count * sizeof(struct name *));
    for (size_t i = 0; i < record->count; i++) {
        record->keys[i] = i == place ? key : old->keys[i];
        record->items[i] = i == place ? value : old->items[i];
    }
    return record;
}

/* Each has its own members over the same rest. `condition` is NULL to clobber those that differ. */
static const struct datum *merge_records(struct evaluator *e, struct flow *condition,
                                         const struct datum *yes, const struct datum *no,
                                         const struct datum *clobbered, const struct token *at)
{
    const struct datum *const sides[] = {yes, no}, *merged = no;
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < sides[side]->count && spend(e, at, 1); i++) {
            const struct name *key = sides[side]->keys[i];
            const struct datum *rest = no->kind == DATUM_RECORD ? no->rest : no;
            const struct location *whole =
                MAKE(e, location, .temporary = no,
                     .type = rest && rest->origin ? rest->origin->type : e->any_type, .token = at);
            const struct token *token =
                MAKE(e, token, TOKEN_NAME, .name = intern(e, key->text), .place = at->place);
            const struct location *part = char_is_in(*key->text, "0123456789-")
                                              ? element_at(e, whole, integer_of(e, 0), at)
                                              : member_at(e, whole, token);
            const struct datum *a = record_item(e, yes, key, part),
                               *b = record_item(e, no, key, part);
            bool is_done = a == b;
            for (size_t j = 0; side && j < yes->count; j++)
                is_done |= yes->keys[j] == key;
            merged = is_done ? merged
                             : record_with(e, merged, key,
                                           condition ? datum_choose(e, condition, a, b, at)
                                                     : datum_clobber(e, a, b, clobbered),
                                           at);
        }
    }
    return merged;
}

static bool share_rest(const struct datum *a, const struct datum *b)
{
    const struct datum *rests[] = {a->kind == DATUM_RECORD ? a->rest : a,
                                   b->kind == DATUM_RECORD ? b->rest : b};
    if (a->kind != DATUM_RECORD && b->kind != DATUM_RECORD)
        return false;
    return rests[0] == rests[1] || (rests[0] && rests[1] && rests[0]->origin && rests[1]->origin &&
                                    rests[0]->origin->source == rests[1]->origin->source &&
                                    strcmp(rests[0]->origin->path, rests[1]->origin->path) == 0);
}

const struct datum *datum_choose(struct evaluator *e, struct flow *condition,
                                 const struct datum *yes, const struct datum *no,
                                 const struct token *at)
{
    if (yes == no || condition->is_constant || !spend(e, at, 1))
        return yes == no || flow_decide(&e->flows, condition) ? yes : no;
    const bool lacks[] = {yes->kind == DATUM_NUMBER && flow_lacks(yes->flow),
                          no->kind == DATUM_NUMBER && flow_lacks(no->flow)};
    if (condition->is_open && !condition->varies && lacks[0] != lacks[1])
        return lacks[0] ? no : yes;
    if (yes->kind == DATUM_NUMBER && no->kind == DATUM_NUMBER)
        return choose_numbers(e, condition, yes, no);
    if (share_rest(yes, no))
        return merge_records(e, condition, yes, no, NULL, at);
    const bool are_lists =
        yes->kind == DATUM_LIST && no->kind == DATUM_LIST && yes->count == no->count;
    struct datum *own = list_new(e, are_lists ? yes->count : 2, at);
    for (size_t i = 0; i < own->count; i++)
        own->items[i] = are_lists ? datum_choose(e, condition, yes->items[i], no->items[i], at)
                        : i       ? no
                                  : yes;
    own->kind = are_lists ? DATUM_LIST : DATUM_CHOICE;
    own->flow = condition;
    return own;
}

const struct datum *datum_clobber(struct evaluator *e, const struct datum *old,
                                  const struct datum *new, const struct datum *clobbered)
{
    const struct token *at = e->unit.program->token;
    if (old == new || old == clobbered)
        return old;
    if (old->kind == DATUM_NUMBER && new->kind == DATUM_NUMBER &&
        old->flow->hash == new->flow->hash && old->is_unset == new->is_unset) {
        if (new->flow->remark && !new->flow->is_open)
            flow_keep(&e->flows, flow_remark(&e->flows, e->run.star->flow, new->flow->remark->kind,
                                             new->flow->remark->place, new->flow->remark->text));
        return old;
    }
    if (share_rest(old, new)) {
        const struct datum *merged = merge_records(e, NULL, old, new, clobbered, at);
        bool is_same = merged->count == old->count;
        for (size_t i = 0; i < merged->count && is_same; i++)
            is_same = merged->items[i] == old->items[i];
        return is_same ? old : merged;
    }
    if (old->kind != DATUM_LIST || new->kind != DATUM_LIST || old->count != new->count)
        return clobbered;
    struct datum *own = list_new(e, old->count, at);
    bool is_same = true;
    for (size_t i = 0; i < own->count; i++) {
        own->items[i] = datum_clobber(e, old->items[i], new->items[i], clobbered);
        is_same &= own->items[i] == old->items[i];
    }
    return is_same ? old : own;
}

/* By halving, for an index that is among the places from `first` to before `end`. */
static const struct datum *element_among(struct evaluator *e, const struct datum *whole,
                                         const struct location *part, struct flow *index,
                                         long first, long end)
{
    const long middle = (first + end) / 2;
    if (middle == first)
        return datum_part(e, whole,
                          element_at(e, part->parent, integer_of(e, (double)first), part->token));
    const struct datum *low = element_among(e, whole, part, index, first, middle),
                       *high = element_among(e, whole, part, index, middle, end);
    return datum_choose(
        e, flow_operate(&e->flows, NODE_LESS, index, flow_integer(&e->flows, (double)middle)), low,
        high, part->token);
}

/* Python's may count from the end. */
static struct flow *place_of(struct evaluator *e, const struct location *part, long count)
{
    struct flows *g = &e->flows;
    struct flow *index = as_number(e, part->index, part->token)->flow;
    if (!is_python(e))
        return index;
    struct flow *is_negative = flow_operate(g, NODE_LESS, index, flow_integer(g, 0));
    return flow_choose(g, is_negative,
                       flow_operate(g, NODE_ADD, index, flow_integer(g, (double)count)), index);
}

static const struct datum *element_that_varies(struct evaluator *e, const struct datum *whole,
                                               const struct location *part, long count)
{
    struct flows *g = &e->flows;
    struct flow *index = place_of(e, part, count);
    if (index->is_open && whole->kind == DATUM_LIST &&
        (!count || whole->items[0]->kind == DATUM_NUMBER))
        return number_of(
            e, both_needed(e, index, flow_call(g, "mod", 2, (struct flow *[]){index, index})),
            count ? whole->items[0]->scalar : real_scalar(e, false));
    if (count < 1 || count > SOURCE_MAX_CHOICES ||
        (whole->kind == DATUM_UNKNOWN && count > SOURCE_MAX_NAMES))
        return poison_of_kind(
            e,
            (struct poison){
                POISON_OTHER, part->token->place,
                whole->kind == DATUM_LIST
                    ? "this table is too long to be read at an index that varies"
                    : PRINT(e, "the elements of %.64s are not known, and this index varies",
                            location_path(e, part->parent)),
                whole->kind == DATUM_LIST ? TABLE_FIX
                                          : "give the input the name of the variable that gets the "
                                            "element; or define the table in \"declarations\""},
            index, NULL);
    index->name = index->name ? index->name : "index";
    struct flow *is_not_below = flow_operate(g, NODE_GREATER_EQUAL, index, flow_integer(g, 0));
    struct flow *is_within = flow_and(
        g, is_not_below, flow_operate(g, NODE_LESS, index, flow_integer(g, (double)count)));
    if (!index->is_integer)
        is_within =
            flow_and(g, is_within,
                     flow_operate(g, NODE_EQUAL, index, flow_operate(g, NODE_FLOOR, index, NULL)));
    const struct datum *element = datum_choose(
        e, is_within, element_among(e, whole, part, index, 0, count), no_value(e), part->token);
    if (element->kind == DATUM_NUMBER && !element->flow->name)
        element->flow->name = location_name(part->parent);
    return element;
}

const struct datum *datum_part(struct evaluator *e, const struct datum *whole,
                               const struct location *part)
{
    const struct token *at = part->token;
    long place = 0;
    if (!spend(e, at, 1) ||
        (whole->kind == DATUM_NUMBER && (whole->flow->is_open || flow_lacks(whole->flow))))
        return whole;
    if (whole->kind == DATUM_CHOICE) {
        const struct datum *yes = datum_part(e, whole->items[0], part);
        return datum_choose(e, whole->flow, yes, datum_part(e, whole->items[1], part), at);
    }
    const bool has_keys = whole->kind == DATUM_RECORD || whole->kind == DATUM_UNKNOWN;
    if (has_keys && (part->member || part->index->kind == DATUM_STRING))
        return record_item(e, whole, part->member ? part->member : intern(e, part->index->text),
                           part);
    /* Of two equal keys, the last counts. */
    const struct datum *entry = whole->kind == DATUM_DICT && !part->member ? no_value(e) : NULL;
    for (size_t i = 0; entry && i < whole->count; i += 2)
        entry =
            datum_choose(e, as_condition(e, operate(e, "==", part->index, whole->items[i], at), at),
                         whole->items[i + 1], entry, at);
    if (entry)
        return part->index->kind != DATUM_STRING && as_number(e, part->index, at)->flow->is_open
                   ? as_number(e, part->index, at)
                   : entry;
    if (part->member || (!has_keys && whole->kind != DATUM_LIST))
        return poison(e, at,
                      part->member ? PRINT(e, "the member %.64s is not known", part->member->text)
                                   : "this is no list, where one is needed",
                      part->member
                          ? HEADER_FIX
                          : "name each element by itself in the config, as in \"buffer_0\"");
    if (!constant_index(&place, e, part->index))
        return element_that_varies(
            e, whole, part, has_keys ? array_length(e, part->parent->type) : (long)whole->count);
    if (has_keys)
        return record_item(e, whole, intern(e, PRINT(e, "%ld", place)), part);
    place += is_python(e) && place < 0 ? (long)whole->count : 0;
    return place >= 0 && place < (long)whole->count ? whole->items[place] : no_value(e);
}

/* For an array whose elements are not known, such as a ring buffer. */
static const struct datum *with_element_that_varies(struct evaluator *e, const struct datum *whole,
                                                    const struct location *part,
                                                    const struct datum *value, long count)
{
    const struct token *at = part->token;
    struct flow *index = place_of(e, part, count);
    const struct datum *own = whole;
    for (long i = 0; i < count; i++) {
        const struct datum *old =
            datum_part(e, whole, element_at(e, part->parent, integer_of(e, (double)i), at));
        struct flow *is_here =
            flow_operate(&e->flows, NODE_EQUAL, index, flow_integer(&e->flows, (double)i));
        const struct datum *chosen = datum_choose(e, is_here, value, old, at);
        own = record_with(e, own, intern(e, PRINT(e, "%ld", i)), chosen, at);
    }
    return own;
}

const struct datum *datum_with(struct evaluator *e, const struct datum *whole,
                               const struct location *part, const struct datum *value)
{
    const struct token *at = part->token;
    const struct c_type *type = part->parent->type;
    long place = 0;
    if (whole->kind == DATUM_CHOICE && spend(e, at, 1)) {
        const struct datum *yes = datum_with(e, whole->items[0], part, value);
        return datum_choose(e, whole->flow, yes, datum_with(e, whole->items[1], part, value), at);
    }
    if (part->member && type->kind == C_RECORD && type->record->is_union)
        whole = poison(e, at, "this changes a union, whose members share their bits",
                       "compute the value with arithmetic; or give the input the name of a "
                       "variable that comes after this");
    const bool is_fixed =
        part->member || part->index->kind == DATUM_STRING || constant_index(&place, e, part->index);
    if (is_fixed &&
        (whole->kind == DATUM_RECORD || whole->kind == DATUM_UNKNOWN || is_poison(whole)))
        return record_with(e, whole,
                           part->member ? part->member
                                        : intern(e, part->index->kind == DATUM_STRING
                                                        ? part->index->text
                                                        : PRINT(e, "%ld", place)),
                           value, at);
    const long length = is_fixed ? 0 : array_length(e, type);
    if (length > 0 && length <= SOURCE_MAX_NAMES &&
        (whole->kind == DATUM_RECORD || whole->kind == DATUM_UNKNOWN))
        return with_element_that_varies(e, whole, part, value, length);
    if (part->member || (whole->kind != DATUM_DICT &&
                         (whole->kind != DATUM_LIST || part->index->kind == DATUM_STRING ||
                          (!is_fixed && whole->count > SOURCE_MAX_CHOICES))))
        return poison(e, at, "fpgen does not follow this change of an element",
                      "use a variable of its own");
    struct datum *own = list_new(e, whole->count + (whole->kind == DATUM_DICT ? 2 : 0), at);
    struct flow *index =
        is_fixed || whole->kind == DATUM_DICT ? NULL : place_of(e, part, (long)whole->count);
    own->kind = whole->kind;
    place += is_python(e) && place < 0 ? (long)whole->count : 0;
    if (is_fixed && own->kind == DATUM_LIST && (place < 0 || place >= (long)own->count))
        return poison(e, at, "this index is outside its array", "correct the source");
    for (size_t i = 0; i < own->count; i++) {
        if (own->kind == DATUM_DICT)
            own->items[i] = i < whole->count ? whole->items[i] : i % 2 ? value : part->index;
        else
            own->items[i] = !index ? ((long)i == place ? value : whole->items[i])
                                   : datum_choose(e,
                                                  flow_operate(&e->flows, NODE_EQUAL, index,
                                                               flow_integer(&e->flows, (double)i)),
                                                  value, whole->items[i], at);
    }
    return own;
}
