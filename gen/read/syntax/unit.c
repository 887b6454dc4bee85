#include "read/syntax/unit.h"

#include <stdlib.h>

#include "base/memory.h"
#include "read/syntax/parser.h"

enum { NAME_BUCKETS = 1 << 14 };

const char DECLARATIONS[] = "declarations";

/* Whether a uint16_t is promoted to a signed type depends on the width of int. */
static const char INTEGER_MACROS[] = "#define INT8_C(n) n\n#define UINT8_C(n) n\n"
                                     "#define INT16_C(n) n\n#define UINT16_C(n) ((uint16_t)(n))\n"
                                     "#define INT32_C(n) n##L\n#define UINT32_C(n) n##UL\n"
                                     "#define INT64_C(n) n##LL\n#define UINT64_C(n) n##ULL\n";

bool is_among(const char *word, const char *list)
{
    const size_t length = strlen(word);
    for (const char *at = list; length && (at = strstr(at, word)) != NULL; at++)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return !strchr(word, ' ');
    return false;
}

/* FNV-1a. */
static uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001b3);
    return hash;
}

uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, strlen(text) + 1);
}

struct name *unit_name(struct unit *unit, const char *text, size_t length)
{
    struct name **bucket = &unit->names[hash_bytes(1, text, length) % NAME_BUCKETS];
    for (struct name *name = *bucket; name; name = name->next)
        if (strncmp(name->text, text, length) == 0 && !name->text[length])
            return name;
    return *bucket = ARENA_MAKE(&unit->arena, name, arena_copy(&unit->arena, text, length),
                                .next = *bucket);
}

const struct parameter *unit_parameter(const struct unit *unit, const char *name)
{
    const struct scope *scope = unit->request->scope;
    for (size_t i = 0; i < scope->parameter_count; i++)
        if (strcmp(scope->parameters[i].name, name) == 0)
            return &scope->parameters[i];
    return NULL;
}

void unit_add_list(struct unit *unit, struct declaration *declaration)
{
    *(unit->last_list ? &unit->last_list->later : &unit->lists) = declaration;
    unit->last_list = declaration;
}

void unit_give_up(struct unit *unit, struct place place, const char *cause, int limit)
{
    if (unit->is_spent)
        return;
    unit->is_spent = true;
    problem_set(&unit->problem, STATUS_BAD_INPUT, place, "the source passes the limit of %d %s",
                limit, cause);
    problem_set_fix(&unit->problem,
                    "copy the function, with what it needs, into a file of its own");
}

static enum language language_of(struct source_file file)
{
    const char *ending = file.path ? strrchr(file.path, '.') : NULL, *text = file.text;
    if (ending && is_among(ending, ".c .h .cc .cpp .cxx .hpp .ino .pde"))
        return strcmp(ending, ".c") == 0 ? LANGUAGE_C : LANGUAGE_CPP;
    const bool may_be_python = (ending && text_starts_with(ending, ".py")) ||
                               text_starts_with(text, "def ") || strstr(text, "\ndef ") ||
                               !strpbrk(text, ";{");
    return may_be_python && (ending || (strpbrk(text, "\n:") && !strchr(text, '?')))
               ? LANGUAGE_PYTHON
               : LANGUAGE_CPP;
}

void unit_open(struct unit *unit, const struct unit_request *request)
{
    const char *ending = request->file.path ? strrchr(request->file.path, '.') : NULL;
    const struct compiler *compiler = &request->compiler;
    struct tokens tokens = {0};
    *unit = (struct unit){request, .names = memory_new(NAME_BUCKETS, sizeof(struct name *)),
                          language_of(request->file),
                          .is_sketch = ending && is_among(ending, ".ino .pde")};
    unit->is_int_known = unit->is_sketch;
    if (unit->language == LANGUAGE_PYTHON) {
        tokens_read(unit, &tokens, request->file.text,
                    (struct place){1, 1, .file = request->file.path});
    } else {
        preprocess(unit, &tokens, (struct source_file){"stdint.h", INTEGER_MACROS}, 0);
        if (request->declarations)
            preprocess(unit, &tokens, (struct source_file){DECLARATIONS, request->declarations}, 0);
        preprocess(unit, &tokens, request->file, 0);
    }
    unit->int_bits = compiler->int_bits                              ? compiler->int_bits
                     : unit->is_int_known && compiler->chip_int_bits ? compiler->chip_int_bits
                                                                     : 32;
    unit->is_int_known |= compiler->int_bits != 0;
    struct syntax s = syntax_begin(unit, tokens_finish(unit, &tokens));
    unit->program = (unit->language == LANGUAGE_PYTHON ? python_module : c_file)(&s);
}

struct tree *unit_expression(struct unit *unit, const char *text, struct place place)
{
    struct tokens raw = {0}, expanded = {0};
    const size_t count = unit->token_count;
    tokens_read(unit, &raw, text, place);
    macros_expand(unit, &expanded, range_of(&raw), 0);
    free(raw.item);
    struct syntax s = syntax_begin(unit, tokens_finish(unit, &expanded));
    struct tree *tree = (unit->language == LANGUAGE_PYTHON ? python_test : c_assignment)(&s);
    unit->token_count = count;
    return s.has_failed || (s.at->kind != TOKEN_END && s.at->kind != TOKEN_NEWLINE) ? NULL : tree;
}

void unit_close(struct unit *unit)
{
    free(unit->names);
    free(unit->decisions);
    free(unit->left_out);
    arena_clear(&unit->arena);
}
