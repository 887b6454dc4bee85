#include "page/page.h"

#include <stdlib.h>
#include <string.h>

#include <cjson/cJSON.h>

#include "base/memory.h"
#include "base/version.h"
#include "core/examples.h"
#include "core/job.h"
#include "core/starter.h"
#include "read/config/signature.h"

static const char CONFIG_PATH[] = "config.json";

enum { MOST_OVERRIDES = 2 }; /* in one choice of a starting config */

struct page {
    char *room;
    struct text answer;
    cJSON *asked; /* the request that `job` came from, which owns the names of its files */
    struct job job;
    bool has_design;
};

struct page *page_open(void)
{
    return memory_new(1, sizeof(struct page));
}

char *page_room(struct page *page, size_t size)
{
    free(page->room);
    return page->room = memory_new(size + 1, 1);
}

static const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static const char *string_of(const cJSON *item)
{
    return cJSON_IsString(item) ? item->valuestring : "";
}

static void add_string(struct text *json, const char *key, const char *value)
{
    text_printf(json, "\"%s\": ", key);
    text_add_json(json, value);
    text_add(json, ", ");
}

/* Clears the value. */
static void add_text(struct text *json, const char *key, struct text *value)
{
    add_string(json, key, text_string(value));
    text_clear(value);
}

/* Each member and each item is written with a comma after it. */
static void close_with(struct text *json, const char *end)
{
    if (json->length > 2 && strcmp(json->data + json->length - 2, ", ") == 0)
        json->length -= 2;
    text_add(json, end);
}

/* The page has no folders, so only the last part of a path counts. */
static const char *read_file(void *files, struct text *bytes, const char *name, size_t limit,
                             struct problem *problem)
{
    const char *last = name + strlen(name);
    while (last > name && !strchr("/\\", last[-1]))
        last--;
    const cJSON *file = member(files, last);
    if (file) {
        text_add_bytes(bytes, string_of(file), strnlen(string_of(file), limit));
        return file->string;
    }
    problem_set(problem, STATUS_FILE, (struct place){0}, "the page has no file called %.200s",
                last);
    problem_set_fix(problem, "drop that file on the page");
    return NULL;
}

static struct request request_of(cJSON *asked, const char *path, const char *text)
{
    return (struct request){path,
                            text,
                            strlen(text),
                            .read_file = read_file,
                            cJSON_GetObjectItemCaseSensitive(asked, "files"),
                            .jobs = 1};
}

static void add_place(struct text *json, struct place place)
{
    if (place.file)
        add_string(json, "file", place.file);
    text_printf(json, "\"line\": %d, \"column\": %d, ", place.line, place.column);
}

static void add_problem(struct text *json, const struct problem *problem)
{
    text_add(json, "\"problem\": {");
    add_place(json, problem->place);
    add_string(json, "cause", problem->cause);
    add_string(json, "fix", problem->fix);
    close_with(json, "}, ");
}

static void add_warnings(struct text *json, const struct job *job)
{
    const struct warnings *lists[] = {&job->spec.warnings, &job->outcome.warnings};
    text_add(json, "\"warnings\": [");
    for (int list = 0; list < 2; list++) {
        for (size_t i = 0; i < lists[list]->count; i++) {
            text_add_char(json, '{');
            add_place(json, lists[list]->item[i].place);
            add_string(json, "cause", lists[list]->item[i].cause);
            close_with(json, "}, ");
        }
    }
    close_with(json, "], ");
}

static void add_format(struct text *json, const char *name, const struct format *format,
                       double scale)
{
    text_add_char(json, '{');
    add_string(json, "name", name);
    add_string(json, "unit", format->unit ? format->unit : "");
    text_printf(json,
                "\"period\": %.0f, \"step\": %.17g, \"zero\": %.17g, \"codes\": [%.0f, %.0f]}, ",
                (double)format->period, 1 / scale, -format->offset.value / scale + 0.0,
                (double)format->min, (double)format->max);
}

static void add_formats(struct text *json, const struct spec *spec)
{
    const struct signature signature = signature_of(spec, ROLE_MAIN);
    text_add(json, "\"variables\": [");
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = spec_format(spec, i);
        if (!spec_is_state(spec, i))
            add_format(json, spec->inputs[i].name ? spec->inputs[i].name : signature.arguments[i],
                       format, spec_scale(spec, i));
    }
    close_with(json, "], \"outputs\": [");
    for (int i = 0; i < spec_result_count(spec); i++)
        add_format(json, spec->lists_outputs ? spec->outputs[i].format.name : spec->name,
                   &spec->outputs[i].format, spec->outputs[i].format.scale.value);
    close_with(json, "], ");
}

static void report_progress(void *context, const char *activity, double fraction)
{
    (void)context;
    page_progress(activity, fraction);
}

static bool generate(struct page *page, struct problem *problem)
{
    struct text *json = &page->answer, own = {0};
    if (!job_prepare(&page->job, problem) ||
        !job_solve(&page->job, &(struct progress){report_progress, NULL}, problem))
        return false;
    page->has_design = true;
    report_summary(&own, &page->job.outcome);
    add_text(json, "summary", &own);
    text_add(json, "\"report\": ");
    report_json(json, &page->job);
    text_add(json, ", \"files\": [");
    for (int file = 0; file < JOB_FILE_COUNT; file++) {
        if (!job_has_file(&page->job, (enum job_file)file))
            continue;
        text_add_char(json, '{');
        job_file_name(&own, &page->job, (enum job_file)file);
        add_text(json, "name", &own);
        job_file_contents(&own, &page->job, (enum job_file)file);
        add_text(json, "text", &own);
        close_with(json, "}, ");
    }
    close_with(json, "], ");
    return true;
}

static bool explore(struct page *page, struct problem *problem)
{
    struct text rows = {0};
    const bool ok =
        job_prepare(&page->job, problem) &&
        job_explore(&rows, &page->job, true, &(struct progress){report_progress, NULL}, problem);
    if (ok)
        text_printf(&page->answer, "\"exploration\": %s, ", rows.data);
    text_clear(&rows);
    return ok;
}

/* Takes over the request. */
static void run_config(struct page *page, cJSON *asked, const char *action)
{
    const struct request request =
        request_of(asked, CONFIG_PATH, string_of(member(asked, "config")));
    struct problem problem;
    job_clear(&page->job);
    cJSON_Delete(page->asked);
    page->asked = asked;
    page->has_design = false;
    bool ok = job_read(&page->job, &request, &problem);
    if (ok)
        add_formats(&page->answer, &page->job.spec);
    if (ok && strcmp(action, "read") != 0)
        ok = (strcmp(action, "explore") == 0 ? explore : generate)(page, &problem);
    if (!ok)
        add_problem(&page->answer, &problem);
    add_warnings(&page->answer, &page->job);
}

static void start_from_file(struct text *json, cJSON *asked)
{
    const char *name = string_of(member(asked, "file")), *overrides[MOST_OVERRIDES];
    struct request request =
        request_of(asked, name, string_of(member(member(asked, "files"), name)));
    struct text config = {0};
    struct problem problem;
    request.overrides = overrides;
    for (int i = 0; i < int_min(cJSON_GetArraySize(member(asked, "set")), MOST_OVERRIDES); i++)
        overrides[request.override_count++] =
            string_of(cJSON_GetArrayItem(member(asked, "set"), i));
    text_add(json, "\"choices\": ");
    const bool ok = starter_write(&config, json, &request, &problem);
    text_add(json, ", ");
    if (!ok)
        add_problem(json, &problem);
    add_text(json, "config", &config);
}

/* Each value becomes the nearest code of its domain. */
static void call(struct text *json, const struct job *job, const cJSON *values, const cJSON *calls)
{
    const struct spec *spec = job->outcome.reference->spec;
    struct tuple codes = {0};
    struct call_result result;
    text_add(json, "\"codes\": [");
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = spec_format(spec, i);
        if (spec_is_state(spec, i))
            continue;
        const cJSON *value =
            cJSON_GetArrayItem(values, i - (spec_is_setting(spec, i) ? spec->state_count : 0));
        const double code = (cJSON_IsNumber(value) ? value->valuedouble : 0) * spec_scale(spec, i) +
                            format->offset.value;
        codes.code[i] = (int64_t)round(real_clamp(code, (double)format->min, (double)format->max));
        text_printf(json, "%.0f, ", (double)codes.code[i]);
    }
    const bool has_run =
        outcome_call(&result, &job->outcome, &codes, cJSON_IsNumber(calls) ? calls->valueint : 1);
    close_with(json, "], ");
    text_printf(json, "\"calls\": %d, \"results\": [", result.calls);
    for (int i = 0; i < spec_result_count(spec) && has_run; i++) {
        text_printf(json, "{\"code\": %.0f, ", (double)result.codes[i]);
        if (real_is_finite(result.truths[i]))
            text_printf(json, "\"truth\": %.17g, ", result.truths[i]);
        close_with(json, "}, ");
    }
    close_with(json, "], ");
}

static void list_examples(struct text *json)
{
    text_add(json, "\"examples\": {");
    for (const struct embedded *file = embedded_files; file->path; file++)
        if (example_file_name(file))
            add_string(json, example_file_name(file), file->text);
    close_with(json, "}, ");
    add_string(json, "version", FPGEN_VERSION);
}

const char *page_answer(struct page *page)
{
    cJSON *asked = cJSON_Parse(page->room);
    const char *action = string_of(member(asked, "action"));
    text_clear(&page->answer);
    text_add_char(&page->answer, '{');
    if (strcmp(action, "examples") == 0)
        list_examples(&page->answer);
    else if (strcmp(action, "from") == 0)
        start_from_file(&page->answer, asked);
    else if (strcmp(action, "call") != 0)
        run_config(page, asked, action);
    else if (page->has_design)
        call(&page->answer, &page->job, member(asked, "values"), member(asked, "calls"));
    if (asked != page->asked)
        cJSON_Delete(asked);
    close_with(&page->answer, "}");
    return page->answer.data;
}
