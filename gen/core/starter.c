#include "core/starter.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "base/memory.h"
#include "core/draft.h"
#include "core/job.h"
#include "read/config/document.h"
#include "read/source/sketch.h"

static const char CHOOSE_SCALE[] = "choose: code = value x scale";

enum {
    MOST_NAME = 36,     /* characters, which leaves room for "_fixed" */
    MOST_ANALOG = 1023, /* Arduino's 10 bits */
};

struct starter {
    const struct request *asked;
    const char *path;
    struct document given; /* by --set */
    struct source_request request;
    struct sketch sketch;
    struct draft draft;
    struct text choices; /* as the items of a JSON list */
};

#define DRAFTED(s, ...) arena_print(&(s)->draft.arena, __VA_ARGS__)

/* Another draft of this file, by up to two overrides. */
static void add_choice(struct starter *s, const char *label, const char *first, const char *second)
{
    const char *overrides[] = {first, second};
    text_add(&s->choices, s->choices.length ? ", {\"label\": " : "{\"label\": ");
    text_add_json(&s->choices, label);
    text_add(&s->choices, ", \"set\": [");
    for (int i = 0; i < 2 && overrides[i]; i++) {
        text_add(&s->choices, i ? ", " : "");
        text_add_json(&s->choices, overrides[i]);
    }
    text_add(&s->choices, "]}");
}

/* A number of one of fpgen's integer types, or else a float. Only a single input has automatic
 * ends. */
static void add_format(struct starter *s, const char *side, struct sketched_name own)
{
    const bool is_single = strcmp(side, "input") == 0, is_given = *side != 'o';
    if (own.name && strcmp(side, "output") != 0)
        draft_add_string(&s->draft, DRAFTED(s, "%s.name", side), own.name, NULL);
    if (own.result)
        draft_add_string(&s->draft, DRAFTED(s, "%s.function_result", side), own.result, NULL);
    draft_add_string(&s->draft, DRAFTED(s, "%s.type", side), own.type ? own.type : "int16",
                     !own.type
                         ? (is_given && !is_single
                                ? "choose \"scale\" (code = value x scale), \"min\" and \"max\""
                                : CHOOSE_SCALE)
                     : is_given ? "choose \"min\" and \"max\", the codes that occur"
                                : "choose the narrowest type that holds the results");
    if (!own.type)
        draft_add(&s->draft, DRAFTED(s, "%s.scale", side), "100", NULL);
    if (is_single)
        draft_add_string(&s->draft, "input.min", "auto", NULL);
    if (is_single || own.is_analog)
        draft_add(&s->draft, DRAFTED(s, "%s.max", side),
                  own.is_analog ? DRAFTED(s, "%d", MOST_ANALOG) : "\"auto\"", NULL);
}

static void add_list(struct starter *s, const char *key, const struct sketched_names *names)
{
    for (int i = 0; i < names->count; i++)
        add_format(s, DRAFTED(s, "%s.%s", key, names->item[i].name), names->item[i]);
}

static void add_name(struct starter *s)
{
    const char *result = s->sketch.outputs.count ? NULL : s->sketch.result.name,
               *name = result && !isdigit((unsigned char)*result) ? result
                       : s->sketch.function                       ? s->sketch.function
                                                                  : "result";
    const size_t skipped = strcspn(name, ".:");
    name += name[skipped] && !isdigit((unsigned char)name[skipped + 1]) ? skipped : 0;
    name += strspn(name, "_.:*");
    const int length = int_min(
        (int)strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"),
        MOST_NAME);
    draft_add_string(&s->draft, "name", DRAFTED(s, "%.*s%sfixed", length, name, length ? "_" : ""),
                     NULL);
}

static void add_function(struct starter *s)
{
    const struct sketch *sketch = &s->sketch;
    const char *others = NULL;
    add_name(s);
    draft_add_string(&s->draft, "function_file", s->path, NULL);
    if (sketch->function)
        draft_add_string(&s->draft, "function_name", sketch->function, NULL);
    for (int i = 0; i < sketch->other_results.count; i++)
        others = DRAFTED(s, "%s%s %s", others ? others : "or", i ? "," : "",
                         sketch->other_results.item[i].name);
    if (sketch->result.name && !sketch->outputs.count)
        draft_add_string(&s->draft, "function_result", sketch->result.name,
                         isdigit((unsigned char)*sketch->result.name)
                             ? "or another place in the tuple"
                             : others);
    if (sketch->unrolls)
        draft_add(&s->draft, "unroll_loops", "true", NULL);
    draft_add(&s->draft, "truncate", "false",
              "round the result, where the source would drop its fraction");
    for (int i = 0; i < sketch->constants.count; i++)
        draft_add(&s->draft, DRAFTED(s, "parameters.%s", sketch->constants.item[i].name), "null",
                  i ? NULL
                    : "choose each value; or if it varies, list it in \"inputs\" or \"settings\"");
    if (sketch->inputs.count > 1 ||
        (sketch->inputs.count &&
         (sketch->states.count || sketch->settings.count || sketch->outputs.count)))
        add_list(s, "inputs", &sketch->inputs);
    else
        add_format(s, "input",
                   sketch->inputs.count ? sketch->inputs.item[0]
                                        : (struct sketched_name){.type = "uint16"});
    add_list(s, "settings", &sketch->settings);
    for (int i = 0; i < sketch->states.count; i++)
        draft_add_string(&s->draft, DRAFTED(s, "state.%s.name", sketch->states.item[i].name),
                         sketch->states.item[i].name,
                         i ? NULL : "kept from call to call; fpgen chooses the format");
    add_list(s, "outputs", &sketch->outputs);
    if (!sketch->outputs.count)
        add_format(s, "output", sketch->result);
    if (sketch->can_be_replaced)
        text_printf(&s->draft.notes,
                    "// To keep its callers as they are, add \"float_name\": \"%.*s\", and remove "
                    "the original from your build.\n",
                    (int)strcspn(sketch->function, ":"), sketch->function);
    if (sketch->settings.count)
        text_add(&s->draft.notes, "// If a setting never changes, fix it: add --set "
                                  "parameters.NAME=VALUE to this command.\n");
    if (sketch->outputs.count)
        text_add(&s->draft.notes,
                 "// For one result alone, add --set function_result=NAME to this command.\n");
}

/* The largest power of ten at which the values fit 16 bits. Whole ones that fit stay as they are.
 */
static void add_column_format(struct starter *s, const struct points *points, bool is_y)
{
    double size = 0, scale = 1;
    bool is_signed = false, is_integer = true;
    for (size_t i = 0; i < points->count; i++) {
        const double value = mpq_get_d(is_y ? points->item[i].y : points->item[i].x);
        size = real_max(size, fabs(value));
        is_signed |= value < 0;
        is_integer &= value == floor(value);
    }
    const double most = is_signed ? INT16_MAX : UINT16_MAX;
    while ((is_y || !is_integer) && size > 0 && size * scale * 10 <= most / (is_y ? 10 : 1))
        scale *= 10;
    draft_add_string(&s->draft, is_y ? "output.type" : "input.type",
                     DRAFTED(s, "%sint%d", is_signed ? "" : "u", size > most ? 32 : 16),
                     CHOOSE_SCALE);
    draft_add(&s->draft, is_y ? "output.scale" : "input.scale", DRAFTED(s, "%.10g", scale), NULL);
    for (int end = 0; end < 2 && !is_y; end++)
        draft_add_string(&s->draft, end ? "input.max" : "input.min", "auto", NULL);
}

static struct table_column column_of(const char *key, int side)
{
    const bool is_number = key && *key && !key[strspn(key, "0123456789")];
    return (struct table_column){is_number ? NULL : key,
                                 is_number ? (int)strtol(key, NULL, 10)
                                 : key     ? 0
                                           : side + 1,
                                 !key};
}

/* Either key may be NULL. With `is_forced`, a table that cannot be read still gets a config. */
static bool try_table(struct starter *s, const char *x, const char *y, bool is_forced,
                      struct problem *problem)
{
    const struct table_file file = {s->path,
                                    s->asked->bytes,
                                    s->asked->size,
                                    {column_of(x, 0), column_of(y, 1)},
                                    &s->request.unit};
    struct points points = {0};
    struct table_summary summary;
    struct warnings warnings = {0};
    const bool ok = table_read(&points, &summary, &file, &warnings, problem);
    if (ok || is_forced) {
        draft_add_string(&s->draft, "name", "look_up", NULL);
        draft_add_string(&s->draft, "function", "table(x)", NULL);
        draft_add_string(
            &s->draft, "curves.table.file", s->path,
            ok ? DRAFTED(s, "x is \"%s\", y is \"%s\"; the keys \"x\" and \"y\" choose others",
                         summary.names[0], summary.names[1])
               : DRAFTED(s, "choose: %s; %s", problem->cause, problem->fix));
        for (int side = 0; side < 2; side++)
            if (side ? y : x)
                draft_add_string(&s->draft, side ? "curves.table.y" : "curves.table.x",
                                 side ? y : x, NULL);
        if (ok && !x && !y && !s->sketch.tables.count) {
            add_choice(s, DRAFTED(s, "from %s to %s", summary.names[0], summary.names[1]), NULL,
                       NULL);
            add_choice(s, DRAFTED(s, "from %s to %s", summary.names[1], summary.names[0]),
                       "curves.table.x=2", "curves.table.y=1");
        }
        points.count *= ok;
        add_column_format(s, &points, false);
        add_column_format(s, &points, true);
    }
    points_clear(&points);
    warnings_clear(&warnings);
    return ok || is_forced;
}

/* The file's own layout first, then each table by itself, and then each over its index. */
static bool add_table(struct starter *s, struct problem *problem)
{
    const struct entry *given =
        s->given.curve_count ? s->given.curves[0]->entries : s->given.entries;
    const char *x = given[KEY_CURVE_X].text, *y = given[KEY_CURVE_Y].text;
    const struct sketched_names *tables = &s->sketch.tables;
    struct problem other;
    if (try_table(s, x, y, false, problem))
        return true;
    for (int i = 0; i < (y ? 1 : tables->count) && !x; i++) {
        const char *name = y ? y : tables->item[i].name;
        if (try_table(s, name, name, false, &other) || try_table(s, "index", name, false, &other))
            return true;
    }
    if (!x && !y && try_table(s, "index", NULL, false, &other))
        return true;
    return tables->count &&
           try_table(s, x ? x : "index", y ? y : tables->item[0].name, true, problem);
}

static void add_notes(struct starter *s, const char *title, const struct sketched_names *names,
                      const char *key, const char *chosen)
{
    const bool is_plain = !s->path[strcspn(s->path, " \t'\"$&;()<>|*?")];
    for (int i = 0; i < names->count; i++) {
        if (chosen && strcmp(chosen, names->item[i].name) == 0)
            continue;
        text_printf(&s->draft.notes, "%s//   ", title);
        text_add_printable(
            &s->draft.notes,
            DRAFTED(s, is_plain ? "fpgen --from %s --set %s=%s" : "fpgen --from \"%s\" --set %s=%s",
                    s->path, key, names->item[i].name));
        text_add(&s->draft.notes, "\n");
        title = "";
    }
}

static const char *read_file(void *context, struct text *bytes, const char *name,
                             struct problem *problem)
{
    const struct request *asked = ((const struct starter *)context)->asked;
    return asked->read_file(asked->context, bytes, name, SOURCE_MAX_BYTES + 1, problem);
}

static void add_choices(struct starter *s, bool has_function)
{
    const struct sketch *k = &s->sketch;
    for (int i = 0; i < k->other_functions.count; i++)
        add_choice(s, DRAFTED(s, "the function %s", k->other_functions.item[i].name),
                   DRAFTED(s, "function_name=%s", k->other_functions.item[i].name), NULL);
    for (int i = -1; i < k->other_results.count && k->other_results.count && has_function; i++) {
        const char *name = i < 0 ? k->result.name : k->other_results.item[i].name;
        if (name)
            add_choice(s, DRAFTED(s, "the variable %s", name),
                       DRAFTED(s, "function_result=%s", name),
                       k->function ? DRAFTED(s, "function_name=%s", k->function) : NULL);
    }
    for (int i = 0; i < k->tables.count; i++)
        add_choice(s, DRAFTED(s, "the table %s", k->tables.item[i].name),
                   DRAFTED(s, "curves.table.y=%s", k->tables.item[i].name), NULL);
}

/* A draft names its source by the path that was given, and its headers as the source does. */
static const char *read_for_draft(void *context, struct text *bytes, const char *name, size_t limit,
                                  struct problem *problem)
{
    const struct request *asked = ((const struct starter *)context)->asked;
    if (strcmp(name, asked->path) != 0)
        return asked->read_file(asked->context, bytes, name, limit, problem);
    text_add_bytes(bytes, asked->bytes, asked->size);
    return asked->path;
}

/* Many a sensor's formula has no result at the last readings. There the end is left to "auto". */
static void settle_analog_end(struct starter *s)
{
    struct text config = {0};
    struct job *job = memory_new(1, sizeof *job);
    struct problem problem;
    draft_add_string(&s->draft, "input.max", "auto", NULL);
    draft_print(&config, &s->draft);
    const struct request request = {
        s->path, config.data, config.length, .read_file = read_for_draft, s, .jobs = 1};
    if (!job_read(job, &request, &problem) || job->spec.input.max >= MOST_ANALOG)
        draft_add(&s->draft, "input.max", DRAFTED(s, "%d", MOST_ANALOG), NULL);
    job_clear(job);
    free(job);
    text_clear(&config);
}

static bool fill_draft(struct starter *s, struct problem *problem)
{
    const bool wants_table = s->given.curve_count > 0;
    if (s->request.unit.file.text && !source_sketch(&s->sketch, &s->request, problem))
        return false;
    const bool has_function = s->sketch.has_result && !wants_table;
    if (has_function) {
        add_function(s);
    } else if (!add_table(s, problem)) {
        const struct problem of_table = *problem;
        if (wants_table || !s->request.unit.file.text ||
            (!strstr(s->request.unit.file.text, "return") &&
             !strstr(s->request.unit.file.text, "void")))
            return false;
        problem_set(problem, STATUS_BAD_INPUT, of_table.place,
                    "fpgen finds no function of an input here, and no table (%.400s)",
                    of_table.cause);
        return problem_fix(
            problem, "choose a function with --set function_name=NAME; or for a table, %.400s",
            of_table.fix);
    }
    if (has_function && s->sketch.inputs.count == 1 && s->sketch.inputs.item->is_analog &&
        !s->sketch.states.count && !s->sketch.settings.count && !s->sketch.outputs.count)
        settle_analog_end(s);
    add_choices(s, has_function);
    draft_add(&s->draft, "max_error", "1", "in steps of the output");
    draft_add_string(&s->draft, "target", "generic",
                     "choose your core or chip, such as \"rp2040\" or \"atmega328p\"");
    add_notes(s, "// Other functions in this file:\n", &s->sketch.other_functions, "function_name",
              has_function ? s->sketch.function : NULL);
    if (has_function || s->sketch.tables.count > 1)
        add_notes(s, "// Tables in this file:\n", &s->sketch.tables, "curves.table.y", NULL);
    return true;
}

bool starter_write(struct text *text, struct text *choices, const struct request *request,
                   struct problem *problem)
{
    struct starter *s = memory_new(1, sizeof *s);
    struct text source = {0};
    struct parameter parameters[CONFIG_MAX_PARAMETERS];
    s->asked = request;
    s->path = request->path;
    bool ok = true;
    /* The items of a list have no names yet. */
    for (size_t i = 0; ok && i < request->override_count; i++)
        ok = draft_is_in_list(request->overrides[i]) ||
             document_override(&s->given, request->overrides[i], problem);
    for (size_t i = 0; i < s->given.parameter_count; i++)
        parameters[i] =
            (struct parameter){s->given.parameter_names[i], s->given.parameters[i].text};
    const struct entry *given = s->given.entries;
    const struct config_source files = {.read_table = read_file, .context = s};
    const struct reader reader = {&s->given,
                                  s->given.entries,
                                  {parameters, .parameter_count = s->given.parameter_count},
                                  .problem = problem};
    struct headers headers = {&files, .file = s->path};
    const bool is_text = ok && request->size <= SOURCE_MAX_BYTES &&
                         decode_text(&source, request->bytes, request->size);
    s->request = (struct source_request){{{s->path, is_text ? text_string(&source) : NULL},
                                          given[KEY_DECLARATIONS].text,
                                          .scope = &reader.scope},
                                         given[KEY_FUNCTION_NAME].text,
                                         .results = {given[KEY_FUNCTION_RESULT].text},
                                         .result_count = 1};
    ok = ok && read_unit_keys(&s->request.unit, &headers, &reader) && fill_draft(s, problem);
    for (size_t i = 0; i < request->override_count; i++)
        draft_override(&s->draft, request->overrides[i]);
    /* The notes are commands, which a client with the choices has no use for. */
    if (choices)
        text_clear(&s->draft.notes);
    if (ok)
        draft_print(text, &s->draft);
    if (choices)
        text_printf(choices, "[%s]", text_string(&s->choices));
    problem->place.file = ok || !problem->place.file ? NULL : s->path;
    sketch_clear(&s->sketch);
    headers_clear(&headers);
    document_clear(&s->given);
    draft_clear(&s->draft);
    text_clear(&s->choices);
    text_clear(&source);
    free(s);
    return ok;
}
