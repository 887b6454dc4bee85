/* The types of C and C++. */
#include <stdlib.h>
#include <strings.h>

#include "read/syntax/parser.h"

static const char NUMBER_WORDS[] =
    "void bool _Bool char short int long float double signed unsigned auto";
static const char QUALIFIERS[] =
    "const constexpr volatile __IO static extern typedef struct class union enum typename";
static const char ATTRIBUTES[] =
    "inline __inline __inline__ register virtual explicit friend mutable restrict __restrict "
    "__restrict__ __extension__ "
    "noexcept override final PROGMEM EEMEM __flash __code __xdata __idata IRAM_ATTR "
    "ICACHE_RAM_ATTR ICACHE_FLASH_ATTR RTC_DATA_ATTR";

struct c_type *c_type_derive(struct syntax *s, enum c_kind kind, const struct c_type *of)
{
    return ARENA_MAKE(&s->unit->arena, c_type, kind, .of = of, .scope = s->owner,
                      .is_local = s->function != 0);
}

bool c_skip_attribute(struct syntax *s)
{
    const struct token *at = s->at;
    /* These change a type, or run code. */
    for (int i = 1; token_is(at, "__attribute__") && i <= at[1].span; i++)
        s->has_failed |= is_among(at[i].name->text, "mode __mode__ vector_size cleanup alias");
    if (s->owner && token_is(at, "mutable"))
        s->owner->has_mutable = true;
    if (syntax_sees(s, "__attribute__ __declspec alignas _Alignas __asm__ noexcept") &&
        token_is(at + 1, "("))
        s->at = token_skip(at + 1);
    else if (token_is(at, "[") && token_is(at + 1, "["))
        s->at = token_skip(at);
    else
        s->at += syntax_sees(s, ATTRIBUTES);
    return s->at != at;
}

/* The token after the > of a <, or the < itself if it is a comparison. */
static const struct token *skip_arguments(const struct token *opening)
{
    int depth = 0;
    for (const struct token *at = opening; at - opening < SOURCE_MAX_DEPTH; at = token_skip(at)) {
        depth += token_is(at, "<") - token_is(at, ">") - 2 * token_is(at, ">>");
        if (depth <= 0)
            return at > opening ? at + 1 : at;
        if (at->kind != TOKEN_NAME && at->kind != TOKEN_NUMBER &&
            !is_among(at->name->text, "< > >> , * & :: ( ... = + -"))
            break;
    }
    return opening;
}

const struct token *c_skip_name(const struct token *at)
{
    for (at += token_is(at, "::"); at->kind == TOKEN_NAME; at++) {
        at = skip_arguments(at + 1);
        if (!token_is(at, "::"))
            break;
    }
    return at;
}

/* The types of the usual headers, as uint16_t, int_fast8_t, u8 and UINT16. False for any other
 * name. */
static bool find_usual(struct scalar *scalar, const struct unit *unit, const char *name)
{
    name += text_starts_with(name, "prog_") ? strlen("prog_") : 0;
    const bool is_unsigned = char_is_in(*name, "uU");
    const char *at = name + is_unsigned;
    at += strncasecmp(at, "int", 3) == 0 ? 3 : !is_unsigned && char_is_in(*at, "isq");
    const bool is_fast = text_starts_with(at, "_fast");
    at += is_fast ? strlen("_fast") : text_starts_with(at, "_least") ? strlen("_least") : 0;
    char *end = NULL;
    const int bits =
        at > name && char_is_in(*at, "1368") && strlen(at) <= 4 ? (int)strtol(at, &end, 10) : 0;
    if (bits >= 8 && bits <= 64 && is_power_of_two(bits) && (!*end || strcasecmp(end, "_t") == 0)) {
        const bool is_open = is_fast && bits < 32 && !unit->request->compiler.is_avr;
        *scalar = (struct scalar){SCALAR_INTEGER, is_open ? int_max(bits, unit->int_bits) : bits,
                                  is_unsigned, .sure_bits = is_open ? bits - !is_unsigned : 0};
    } else if (is_among(name, "float_t float32_t float32 f32 FLOAT real32_T double_t float64_t "
                              "float64 f64 DOUBLE real real_t real_T")) {
        *scalar = (struct scalar){
            SCALAR_REAL, .bits = strstr(name, "32") || is_among(name, "float_t FLOAT") ? 32 : 64};
        scalar->is_double = scalar->bits == 64;
    } else if (is_among(name, "size_t uint byte uchar word")) {
        const bool is_int = is_among(name, "size_t uint");
        *scalar = (struct scalar){SCALAR_INTEGER,
                                  is_int         ? unit->int_bits
                                  : *name == 'w' ? 16
                                                 : 8,
                                  true, .is_int = is_int};
    } else {
        *scalar = (struct scalar){SCALAR_BOOL, .bits = 1};
        return strcmp(name, "boolean") == 0;
    }
    return true;
}

/* The last name of a qualified one. */
static const struct token *last_name(const struct token *at)
{
    const struct token *last = at += token_is(at, "::");
    for (const struct token *end = c_skip_name(at); at < end; at = skip_arguments(at + 1))
        last = at->kind == TOKEN_NAME ? at : last;
    return last;
}

static bool is_known(const struct syntax *s, const struct name *name)
{
    struct scalar scalar;
    const bool is_hidden =
        name->variable_in < 0 || (name->variable_in && name->variable_in == s->function);
    return !is_hidden &&
           (name->type || (!name->declarations && find_usual(&scalar, s->unit, name->text)));
}

bool c_starts_type(const struct syntax *s, const struct token *at)
{
    return at->kind == TOKEN_NAME &&
           (is_among(at->name->text, NUMBER_WORDS) || is_among(at->name->text, QUALIFIERS) ||
            is_known(s, last_name(at)->name));
}

/* Of std::array<type, length>, and of std::vector<type>. */
static const struct c_type *container(struct syntax *s, const struct token *opening)
{
    const struct token *after = s->at;
    struct c_type *type = c_type_derive(s, C_ARRAY, NULL);
    s->at = opening + 1;
    s->depth++;
    type->of = s->depth < SOURCE_MAX_DEPTH ? c_type_name(s) : c_type_derive(s, C_UNKNOWN, NULL);
    s->depth--;
    type->is_container = true;
    if (token_is(s->at, ",") && token_is(s->at + 2, ">"))
        type->length =
            TREE(s, s->at[1].kind == TOKEN_NUMBER ? TREE_NUMBER : TREE_NAME, .token = s->at + 1);
    s->at = after;
    return type;
}

static const struct c_type *named_type(struct syntax *s)
{
    const struct token *last = last_name(s->at);
    s->at = c_skip_name(s->at);
    if (is_among(last->name->text, "array vector") && token_is(last + 1, "<"))
        return container(s, last + 1);
    struct c_type *type = c_type_derive(s, C_UNKNOWN, NULL);
    if (last->name->type)
        *type = *last->name->type;
    else if (find_usual(&type->scalar, s->unit, last->name->text))
        type->kind = C_NUMBER;
    else
        *type = c_record_named(s, last->name)->type;
    type->name = type->kind == C_PARAMETER ? type->name : last->name;
    return type;
}

/* `words` has the keywords, with spaces between them. */
static const struct c_type *plain_type(struct syntax *s, const char *words)
{
    const struct compiler *compiler = &s->unit->request->compiler;
    struct c_type *type = c_type_derive(s,
                                        is_among("void", words)   ? C_VOID
                                        : is_among("auto", words) ? C_AUTO
                                                                  : C_NUMBER,
                                        NULL);
    const bool is_char = is_among("char", words), has_no_sign = is_char && !strstr(words, "signed");
    const int bits = is_char                      ? 8
                     : is_among("short", words)   ? 16
                     : strstr(words, "long long") ? 64
                     : is_among("long", words)    ? 32
                                                  : 0;
    if (strstr(words, "float") || strstr(words, "double"))
        type->scalar = (struct scalar){
            SCALAR_REAL,
            .bits =
                strstr(words, "float") || (compiler->is_avr && s->unit->int_bits == 16) ? 32 : 64};
    else if (strstr(words, "ool"))
        type->scalar = (struct scalar){SCALAR_BOOL, .bits = 1};
    else
        type->scalar = (struct scalar){SCALAR_INTEGER,
                                       bits ? bits : s->unit->int_bits,
                                       is_among("unsigned", words) ||
                                           (has_no_sign && compiler->chip_int_bits == 32),
                                       !bits,
                                       has_no_sign && !compiler->is_avr ? 7 : 0,
                                       .is_long = is_among("long", words)};
    type->scalar.is_double = is_among("double", words);
    return type;
}

/* Whether the name here is what is being declared. An unknown one before that is an attribute, if
 * there is a type too. */
static bool ends_specifiers(const struct syntax *s, bool has_type, bool is_abstract)
{
    const struct token *after = c_skip_name(s->at);
    struct syntax ahead = *s;
    for (ahead.at = after; c_skip_attribute(&ahead);)
        continue;
    if (token_is(s->at, "operator") || token_is(after, "~") ||
        token_is(last_name(s->at), "operator"))
        return true;
    if (ahead.at->kind == TOKEN_NAME ||
        (is_among(ahead.at->name->text, "* & &&") && !(has_type && is_abstract)))
        return false;
    return has_type || !(is_abstract || (token_is(after, "(") && token_is(after + 1, "*")));
}

/* specifiers: (qualifier | attribute | keyword | record | enum | name)* */
struct specifiers c_specifiers(struct syntax *s, bool is_abstract)
{
    struct specifiers found = {0};
    char words[64] = "";
    bool is_const = false, is_volatile = false;
    while (!s->has_failed &&
           (s->at->kind == TOKEN_NAME || token_is(s->at, "::") || token_is(s->at, "["))) {
        const bool is_sure =
            *words ||
            (found.type && (found.type->kind != C_RECORD || found.type->record->is_complete));
        if (c_skip_attribute(s))
            continue;
        if (syntax_sees(s, "struct class union enum")) {
            found.type = (token_is(s->at, "enum") ? c_enum : c_record)(s);
        } else if (syntax_sees(s, QUALIFIERS)) {
            is_const |= syntax_sees(s, "const constexpr");
            is_volatile |= syntax_sees(s, "volatile __IO");
            found.is_static |= token_is(s->at, "static");
            found.is_extern |= token_is(s->at, "extern");
            found.is_typedef |= token_is(s->at++, "typedef");
        } else if (syntax_sees(s, NUMBER_WORDS)) {
            (void)snprintf(words + strlen(words), sizeof words - strlen(words), " %s",
                           s->at++->name->text);
        } else if (token_is(s->at, "[") || c_skip_name(s->at) == s->at + token_is(s->at, "::") ||
                   ends_specifiers(s, *words || found.type, is_abstract)) {
            break;
        } else if (is_sure) {
            s->at = c_skip_name(s->at);
        } else {
            found.type = named_type(s);
        }
    }
    found.type = *words ? plain_type(s, words) : found.type;
    if (found.type) {
        struct c_type *own = arena_copy(&s->unit->arena, found.type, sizeof *own);
        own->is_const |= is_const;
        own->is_volatile |= is_volatile;
        found.type = own;
    }
    return found;
}

const struct c_type *c_type_name(struct syntax *s)
{
    const struct c_type *type = c_specifiers(s, true).type;
    s->has_failed |= !type;
    return c_declarator(s, type ? type : c_type_derive(s, C_UNKNOWN, NULL))->type;
}
