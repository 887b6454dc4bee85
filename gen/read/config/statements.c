/* Hands a source file, or statements in `function`, to the source stage, and takes its formula. */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/decode.h"
#include "base/memory.h"

static bool load(struct text *text, const char **path, const struct reader *reader,
                 const struct config_source *source)
{
    struct text bytes = {0};
    char *name = read_text(reader, KEY_FUNCTION_FILE);
    *path = source->read_table(source->context, &bytes, name, reader->problem);
    if (!*path)
        reader->problem->place = reader->entries[KEY_FUNCTION_FILE].place;
    const bool ok = *path && ((bytes.length <= SOURCE_MAX_BYTES &&
                               decode_text(text, text_string(&bytes), bytes.length)) ||
                              refuse_key(reader, KEY_FUNCTION_FILE, "is not text of at most 2 MB",
                                         "name the C, C++ or Python file that has the function"));
    free(name);
    text_clear(&bytes);
    return ok;
}

/* With a block, a second statement or Arduino's map. */
static bool looks_like_statements(const char *text)
{
    const char *semicolon = strchr(text, ';'), *line = strchr(text, '\n'),
               *equals = strchr(text, '='), *word = strstr(text, "return");
    const bool assigns = equals && equals != text && !strchr("<>!", equals[-1]) && equals[1] != '=';
    return strchr(text, '{') || strstr(text, "map(") || strstr(text, "map (") ||
           (word && word != text) || text_starts_with(text, "if (") ||
           text_starts_with(text, "if(") ||
           (assigns && ((semicolon && semicolon[1]) || (line && strchr(line, '='))));
}

/* Text that is a formula stays one. Each reading warns where the other would differ. */
static bool has_statements(const struct reader *reader)
{
    const char *text = reader->entries[KEY_FUNCTION].text;
    struct formula formula;
    struct problem problem;
    struct scope scope = reader->scope;
    scope.has_x = true;
    if (!text || !looks_like_statements(text))
        return false;
    if (!formula_parse(&formula, text, &scope, &problem))
        return true;
    formula_clear(&formula);
    return false;
}

static void warn_of_divisions(const struct lowered_function *lowered, const struct reader *reader)
{
    for (size_t i = 0; i < lowered->remark_count; i++)
        if (strcmp(lowered->remarks[i].text, INTEGER_DIVISION) == 0)
            warnings_add(reader->warnings, reader->entries[KEY_FUNCTION].place,
                         "function: these are statements, so the division of integers at character "
                         "%d of line %d truncates; in a formula it would not. To keep the "
                         "fraction, write 9.0/5 for 9/5",
                         lowered->remarks[i].place.column, lowered->remarks[i].place.line);
}

/* A table in a source file takes the keys from include_paths on. */
static bool refuse_source_keys(const struct reader *reader)
{
    if (reader->entries[KEY_FUNCTION_NAME].text)
        return refuse_key(reader, KEY_FUNCTION_NAME, "chooses a function of function_file",
                          "add that, or write \"name\" for the C function that fpgen makes");
    for (enum key key = KEY_FUNCTION_RESULT;
         key <= (reader->document->curve_count ? KEY_TRUNCATE : KEY_INCLUDE_PATHS); key++)
        if (reader->entries[key].text)
            return refuse_key(reader, key, "is for a source file",
                              "add function_file, or remove this key");
    return true;
}

static void set_canonical_list(struct entry *entry)
{
    struct text list = {0};
    for (const char *at = entry->text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        struct text folder = {0};
        text_add_bytes(&folder, at, strcspn(at, ","));
        text_add(&list, list.length ? ", " : "[");
        text_add_json(&list, text_string(&folder));
        text_clear(&folder);
    }
    text_add(&list, "]");
    entry_set_canonical(entry, list.data, false);
    text_clear(&list);
}

bool read_unit_keys(struct unit_request *request, struct headers *headers,
                    const struct reader *reader)
{
    struct entry *entries = reader->document->entries;
    struct reader top = *reader;
    int64_t int_bits = 0;
    top.entries = entries;
    if (!read_integer(&int_bits, &top, KEY_INT_BITS, INT64_MIN, INT64_MAX))
        return false;
    if (entries[KEY_INT_BITS].text && int_bits != 16 && int_bits != 32)
        return refuse_key(
            &top, KEY_INT_BITS, "is 16 or 32",
            "give the width of `int` in the compiler that the source was written for");
    if (entries[KEY_INCLUDE_PATHS].text)
        set_canonical_list(&entries[KEY_INCLUDE_PATHS]);
    headers->include_paths = entries[KEY_INCLUDE_PATHS].text;
    request->compiler = compiler_of(entries[KEY_TARGET].text);
    request->compiler.int_bits = (int)int_bits;
    request->find_header = headers_find;
    request->context = headers;
    return true;
}

bool read_statements(struct spec *spec, struct reader *reader, const struct config_source *source)
{
    const struct entry *file = &reader->entries[KEY_FUNCTION_FILE],
                       *function = &reader->entries[KEY_FUNCTION];
    if (file->text && function->text)
        return refuse_key(reader, KEY_FUNCTION_FILE, "and function both give the function",
                          "keep one; function_name chooses a function of the file");
    if (!file->text && !has_statements(reader))
        return refuse_source_keys(reader);
    const struct named_input only = {reader->entries[KEY_INPUT_NAME].text,
                                     reader->scope.x_is_integer};
    struct scope scope = reader->scope;
    scope.inputs = scope.input_count ? scope.inputs : &only;
    scope.input_count = int_max(scope.input_count, 1);
    struct headers headers = {source, .file = file->text ? file->text : ""};
    struct text text = {0};
    struct source_request request = {
        {.declarations = reader->entries[KEY_DECLARATIONS].text, .scope = &scope},
        reader->entries[KEY_FUNCTION_NAME].text,
        .result_count = spec_result_count(spec)};
    for (int i = 0; i < request.result_count; i++)
        request.results[i] = output_result(spec, reader, i);
    for (int i = 0; i < spec->state_count; i++)
        request.has_initial[i] = state_reader(reader, i).entries[KEY_STATE_INITIAL].text != NULL;
    for (int i = 0; i < spec->output_count; i++)
        spec->outputs[i].function_place = (file->text ? file : function)->place;
    for (enum key key = KEY_FUNCTION; key <= KEY_DECLARATIONS; key++)
        free(read_text(reader, key));
    bool truncates = true;
    bool ok = read_boolean(&request.unrolls, reader, KEY_UNROLL_LOOPS) &&
              read_boolean(&truncates, reader, KEY_TRUNCATE) &&
              read_unit_keys(&request.unit, &headers, reader) &&
              (!file->text || load(&text, &request.unit.file.path, reader, source));
    request.unit.file.text = file->text ? text_string(&text) : function->text;
    request.unit.find_header = file->text ? request.unit.find_header : NULL;
    request.keeps_fraction = spec->keeps_fraction = !truncates;

    if (ok && !(ok = source_read(&spec->lowered, &request, reader->problem)) && !file->text)
        reader->problem->place = function->place;
    if (ok && !file->text)
        warn_of_divisions(&spec->lowered, reader);
    headers_clear(&headers);
    text_clear(&text);
    return ok;
}

bool read_limit_formula(struct formula *formula, struct spec *spec, const struct reader *reader,
                        const struct source_limit *limit)
{
    struct scope scope = reader->scope;
    scope.has_x = true;
    if (lowered_limit_formula(formula, &spec->lowered, limit, spec->where_text, &scope,
                              reader->problem))
        return true;
    reader->problem->place = spec->output.function_place;
    return false;
}

bool read_source_formulas(struct spec *spec, const struct reader *reader)
{
    struct scope scope = reader->scope;
    scope.has_x = true;
    lowered_print(&spec->lowered, &scope);
    for (int i = 0; i < spec->output_count; i++) {
        struct output *output = &spec->outputs[i];
        formula_clear(&output->formula);
        if (!lowered_formula(&output->formula, &spec->lowered, i, &scope, reader->problem)) {
            reader->problem->place = output->function_place;
            return false;
        }
        free(output->function_text);
        output->function_text = memory_copy_string(spec->lowered.formulas[i]);
    }
    return true;
}
