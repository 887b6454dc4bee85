#include "emit/template.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/embedded.h"
#include "base/version.h"

struct text *fields_add(struct fields *fields, const char *key)
{
    fields->field[fields->count].key = key;
    return &fields->field[fields->count++].value;
}

void add_prefix(struct text *text, const struct spec *spec)
{
    for (const char *c = spec->name; *c; c++)
        text_add_char(text, (char)toupper((unsigned char)*c));
}

void fields_init(struct fields *fields, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    *fields = (struct fields){0};
    text_add(fields_add(fields, "name"), spec->name);
    add_prefix(fields_add(fields, "NAME"), spec);
    text_add(fields_add(fields, "stamp"), EMIT_STAMP " " FPGEN_VERSION);
}

void template_fill(struct text *text, const char *path, struct fields *fields)
{
    const char *at = embedded_text(path);
    for (const char *open; (open = strstr(at, "{{")) != NULL;) {
        const size_t length = strcspn(open + 2, "}");
        text_add_bytes(text, at, (size_t)(open - at));
        for (int i = 0; i < fields->count; i++)
            if (strlen(fields->field[i].key) == length &&
                strncmp(fields->field[i].key, open + 2, length) == 0)
                text_add(text, text_string(&fields->field[i].value));
        at = open + length + 4;
    }
    text_add(text, at);
    for (int i = 0; i < fields->count; i++)
        text_clear(&fields->field[i].value);
}

void add_literal(struct text *text, int64_t number, enum type type, bool in_hex)
{
    const int bits = type_bits(type);
    const bool is_signed = type_is_signed(type);
    if (is_signed && number == type_min(type) && bits > 8) {
        text_printf(text, "INT%d_MIN", bits);
        return;
    }
    const bool negative = is_signed && number < 0;
    const uint64_t magnitude = negative ? (uint64_t)-number : (uint64_t)number & low_mask(bits);
    text_add(text, negative ? "-" : "");
    if (bits > 16)
        text_printf(text, "%sINT%d_C(", is_signed ? "" : "U", bits);
    text_printf(text, is_plain_in_hex(magnitude, in_hex) ? "0x%" PRIX64 : "%" PRIu64, magnitude);
    text_add(text, bits > 16 ? ")" : is_signed ? "" : "u");
}

void add_type(struct text *text, const struct spec *spec, enum type type)
{
    if (spec->language == WRITES_RUST)
        text_printf(text, "%c%d", type_is_signed(type) ? 'i' : 'u', type_bits(type));
    else
        text_printf(text, "%s_t", type_name(type));
}

void add_in_camel_case(struct text *text, const char *name)
{
    for (const char *c = name; *c; c++)
        if (*c != '_')
            text_add_char(text, (char)(c == name || c[-1] == '_' ? toupper((unsigned char)*c)
                                                                 : tolower((unsigned char)*c)));
}

void add_struct_name(struct text *text, const struct spec *spec, const char *kind)
{
    if (spec->language == WRITES_C) {
        text_printf(text, "%s_%s", spec->name, kind);
        return;
    }
    const size_t start = text->length;
    add_in_camel_case(text, spec->name);
    /* The context is the routine itself, unless Rust has that name. */
    if (strcmp(kind, "context") != 0 ||
        text_mentions("Self Result Option Default Clone Copy Debug Some None Ok Err",
                      text->data + start))
        text_printf(text, "%c%s", toupper((unsigned char)*kind), kind + 1);
}
