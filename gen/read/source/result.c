/* Follows what function_result names, and lists all that the function writes. */
#include <ctype.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

const char *result_name(const char *result)
{
    const char *name = result + strlen(result);
    while (name > result && !char_is_in(name[-1], ".>*:"))
        name--;
    return name;
}

void result_set(struct evaluator *e, const struct datum *value)
{
    e->run.store = store_set(e, e->run.store, e->run.result->variable->id, value);
}

static const struct datum *result_now(const struct evaluator *e)
{
    return store_get(e->run.store, e->run.result->variable->id);
}

static void note_write(struct evaluator *e, struct written written)
{
    struct run *r = &e->run;
    r->writes = memory_grow(r->writes, r->write_count, sizeof written);
    r->writes[r->write_count++] = written;
}

static const char *long_form(struct evaluator *e, const char *path)
{
    return long_name(e, &(struct origin){path, path, .is_call = true});
}

static bool is_helpers(const struct evaluator *e, const struct variable *root)
{
    return root && root->frame && root->frame->function != e->attempt.function;
}

static bool is_result(struct evaluator *e, const struct location *location)
{
    const char *result = e->attempt.result, *name = location_name(location);
    if (!result || !root_of(location) || (e->run.result_is_own && is_helpers(e, root_of(location))))
        return false;
    if (strcmp(result, name) == 0 || strcmp(result, name + strspn(name, "_")) == 0)
        return true;
    const char *path = location_path(e, location);
    return text_starts_with(result, "self.")
               ? strcmp(result, path) == 0
               : strcmp(long_form(e, result + (text_starts_with(result, "this->") ? strlen("this->")
                                                                                  : 0)),
                        long_form(e, path)) == 0;
}

const struct datum *result_before(struct evaluator *e, const struct location *location)
{
    const struct location *home = e->run.result_home;
    return home && root_of(home) == root_of(location) ? peek(e, home) : NULL;
}

static void refuse_table(struct evaluator *e, const struct token *at)
{
    e->run.result_is_table = true;
    result_set(e, poison(e, at,
                         PRINT(e, "this changes %.64s at another place than the loop's counter",
                               e->attempt.result),
                         "name a variable that holds one value in \"function_result\"; for a loop "
                         "that fills a table, give the input the name of its counter"));
}

static void refuse_second(struct evaluator *e, const struct token *at, const char *first,
                          const char *second)
{
    result_set(
        e, poison(e, at, PRINT(e, "function_result could mean %.100s or %.100s", first, second),
                  strcmp(first, second) == 0 ? "rename one of them in the source"
                                             : "write the whole of one, as in \"left.speed\" or "
                                               "\"out[1]\"; or keep it in a variable of its own"));
    e->run.result_is_table = true;
}

/* A store at a place that varies is a result only where a swept counter is that place. */
static void note_element(struct evaluator *e, const struct location *location,
                         const struct datum *value)
{
    struct run *r = &e->run;
    const bool is_at_counter = r->counter && location->index->kind == DATUM_NUMBER &&
                               location->index->flow->hash == r->counter->flow->hash;
    r->result_home = location->parent;
    if (!is_at_counter)
        refuse_table(e, location->token);
    else if (!is_poison(result_now(e)))
        result_set(e, value);
    r->result_is_table = true;
}

/* The same for *p and p[0]. */
static const char *place_of(struct evaluator *e, const struct location *location)
{
    return long_form(e, PRINT(e, "%s%s", location_path(e, location),
                              location->index == e->run.star ? "[0]" : ""));
}

void result_note_store(struct evaluator *e, const struct location *location,
                       const struct datum *value, const struct datum *before)
{
    struct run *r = &e->run;
    const struct location *home = r->result_home;
    const bool is_number = value->kind == DATUM_NUMBER || value->kind == DATUM_UNKNOWN;
    if (is_number && root_of(location))
        note_write(e, (struct written){location_name(location), value, location,
                                       .is_helpers = is_helpers(e, root_of(location))});
    if (!is_number || !is_result(e, location) || (r->result_is_table && !location->index)) {
        if (before && before != peek(e, home))
            r->result_is_table ? refuse_table(e, location->token) : result_set(e, peek(e, home));
    } else if (location->index &&
               (r->result_is_table ||
                !as_number(e, location->index, location->token)->flow->is_constant)) {
        note_element(e, location, value);
    } else if (home &&
               ((root_of(home)->token != root_of(location)->token ||
                 root_of(home)->frame != root_of(location)->frame) &&
                !(r->result_rehearsed && root_of(home)->token == root_of(location)->token))) {
        refuse_second(e, location->token, location_path(e, home), location_path(e, location));
    } else if (home && strcmp(place_of(e, home), place_of(e, location)) != 0) {
        refuse_second(e, location->token, location_path(e, home), location_path(e, location));
    } else {
        r->result_home = location;
        r->result_rehearsed = r->rehearsals > 0;
        result_set(e, value);
    }
}

void result_note_call(struct evaluator *e, const char *name, const char *key,
                      const struct datum *argument)
{
    struct run *r = &e->run;
    note_write(e, (struct written){name, .value = argument});
    if (!e->attempt.result || r->result_home || r->result_is_table ||
        (strcmp(e->attempt.result, name) != 0 &&
         !(text_starts_with(key, e->attempt.result) && key[strlen(e->attempt.result)] == '(')))
        return;
    if (r->result_call && strcmp(r->result_call, key) != 0)
        refuse_second(e, e->unit.program->token, r->result_call, key);
    else
        result_set(e, argument);
    r->result_call = key;
}

void result_note_append(struct evaluator *e, const struct location *list, const struct datum *item)
{
    const struct datum *now = result_now(e);
    if (e->run.counter)
        note_write(e, (struct written){location_name(list), .value = item});
    if (!is_result(e, list))
        return;
    e->run.result_home = list;
    e->run.result_is_table = true;
    if (e->run.counter && now->kind == DATUM_NUMBER && flow_lacks(now->flow))
        result_set(e, item);
    else
        refuse_table(e, list->token);
}
