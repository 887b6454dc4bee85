/* Says what each quantity is, in the user's own names and units. Only comments rest on this. */
#include "graph/lower.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/config/signature.h"
#include "read/formula/builtins.h"

enum { MOST_TEXT = 400 }; /* characters; a longer formula helps no reader */

enum { MOST_NAMES = 512 }; /* of parameters and steps; later ones are written out */

/* An input or a parameter, whose value is gain x inner + offset. */
struct named {
    const char *name;
    int inner;
    double gain, offset;
};

struct phrase_writer {
    struct terms *terms;
    struct named named[2 * MAX_VARIABLES + MOST_NAMES];
    int count, input_count;
    bool is_in_wave; /* where whole turns do not count, so a phase stands for its angle */
    const struct named *defined; /* is written out; may be NULL */
};

/* A term is gain x text + offset. */
struct phrase {
    struct text text;
    double gain, offset;
    enum { TIGHT, POWER, PRODUCT, LOOSE } binding;
};

static struct phrase phrase_of(struct phrase_writer *w, int term);

static double number_of(struct phrase_writer *w, int term)
{
    return bounds_middle(term_bounds(w->terms, term));
}

/* Sums of codes cancel only nearly in doubles. */
static double sum_of(double a, double b)
{
    return fabs(a + b) > 0x1p-40 * fabs(a) ? a + b : 0;
}

static void add_scaled(struct text *text, double gain, const struct phrase *phrase)
{
    char figure[32];
    (void)snprintf(figure, sizeof figure, "%.7g*", fabs(gain));
    const bool is_one = strcmp(figure, "1*") == 0,
               wraps = phrase->binding == LOOSE && (!is_one || gain < 0);
    text_add(text, text->length ? (gain < 0 ? " - " : " + ") : gain < 0 ? "-" : "");
    text_printf(text, "%s%s%.*s%s", is_one ? "" : figure, wraps ? "(" : "", MOST_TEXT,
                text_string(&phrase->text), wraps ? ")" : "");
}

/* Moves the offset into the text, and the gain too if asked. */
static struct phrase closed(struct phrase phrase, bool with_gain)
{
    const double kept = with_gain ? 1 : phrase.gain;
    struct phrase whole = {.gain = kept, .binding = LOOSE};
    if (phrase.offset == 0 && phrase.gain == kept && phrase.text.length)
        return phrase;
    if (phrase.text.length)
        add_scaled(&whole.text, phrase.gain / kept, &phrase);
    if (!phrase.text.length)
        text_printf(&whole.text, "%.7g", phrase.offset / kept);
    else if (phrase.offset != 0)
        text_printf(&whole.text, " %c %.7g", phrase.offset / kept < 0 ? '-' : '+',
                    fabs(phrase.offset / kept));
    text_clear(&phrase.text);
    return whole;
}

static struct phrase phrase_of_sum(struct phrase_writer *w, const struct term *sum)
{
    struct phrase total = {.binding = LOOSE};
    for (int i = 0; i < sum->count; i++) {
        struct phrase item = phrase_of(w, sum->items[i].term);
        const double weight = number_of(w, sum->items[i].weight);
        total.gain = i ? total.gain : weight * item.gain;
        total.offset = sum_of(total.offset, weight * item.offset);
        add_scaled(&total.text, weight * item.gain / total.gain, &item);
        text_clear(&item.text);
    }
    return total;
}

/* By MPFR, so that no libm changes a byte. */
static double power_of(double base, const mpq_t exponent)
{
    MPFR_DECL_INIT(x, 53);
    MPFR_DECL_INIT(y, 53);
    mpfr_set_d(x, base, MPFR_RNDN);
    mpfr_set_q(y, exponent, MPFR_RNDN);
    mpfr_pow(x, x, y, MPFR_RNDN);
    return mpfr_get_d(x, MPFR_RNDN);
}

static struct phrase phrase_of_product(struct phrase_writer *w, const struct term *product)
{
    const bool is_power =
        product->count == 1 && number_sign(w->terms, product->items[0].weight) > 0;
    struct phrase total = {.gain = 1, .binding = is_power ? POWER : PRODUCT};
    for (int i = 0; i < 2 * product->count; i++) {
        const struct item item = product->items[i % product->count];
        const struct term *exponent = term_at(w->terms, item.weight);
        const double size = fabs(mpq_get_d(exponent->number));
        const bool divides = mpq_sgn(exponent->number) < 0;
        if (divides != (i >= product->count))
            continue;
        struct phrase base = phrase_of(w, item.term);
        base = closed(base, base.gain < 0 && !exponent->is_integer);
        const bool wraps = base.binding > (size == 1 ? POWER : TIGHT) || size == 0.5;
        total.gain *= power_of(base.gain, exponent->number);
        text_printf(&total.text, "%s%s%s%.*s%s",
                    divides             ? (total.text.length ? "/" : "1/")
                    : total.text.length ? "*"
                                        : "",
                    size == 0.5 ? "sqrt" : "", wraps ? "(" : "", MOST_TEXT, base.text.data,
                    wraps ? ")" : "");
        if (size != 1 && size != 0.5)
            text_printf(&total.text, "^%.7g", size);
        text_clear(&base.text);
    }
    return total;
}

static const char *function_name(const struct term *term)
{
    return term->kind == TERM_ANGLE   ? "atan2"
           : term->kind == TERM_PHASE ? "fraction"
           : term->callable           ? term->callable->name
                                      : builtin_name(term->function);
}

/* A corner or a choice of whole terms counts in codes. The gain of its first arm is then written
 * outside. */
static double outer_gain(const struct term *call, const struct phrase *arm)
{
    enum { LEAST_GAIN = 256 }; /* a smaller one may be the user's own */
    const bool picks = call->kind == TERM_CHOICE || term_is_corner(call);
    return call->function == NODE_ABS ||
                   (picks && call->is_integer && fabs(arm->gain) >= LEAST_GAIN)
               ? fabs(arm->gain)
               : 1;
}

static struct phrase phrase_of_call(struct phrase_writer *w, const struct term *call)
{
    const bool chooses = call->kind == TERM_CHOICE;
    struct phrase total = {.gain = 1};
    text_printf(&total.text, "%s(", chooses ? "" : function_name(call));
    for (int i = 0; i < call->count; i++) {
        w->is_in_wave = call->function == NODE_SIN || call->function == NODE_COS;
        struct phrase item = phrase_of(w, call->items[i].term);
        w->is_in_wave = false;
        if (chooses && !i) {
            text_printf(&total.text, "%.*s %c %.7g", MOST_TEXT, text_string(&item.text),
                        item.gain > 0 ? '<' : '>', -item.offset / item.gain + 0.0);
            text_clear(&item.text);
            continue;
        }
        const double outer = total.gain = i == chooses ? outer_gain(call, &item) : total.gain;
        item = closed(
            (struct phrase){item.text, item.gain / outer, item.offset / outer, item.binding}, true);
        text_printf(&total.text, "%s%.*s",
                    !i         ? ""
                    : !chooses ? ", "
                    : i == 1   ? " ? "
                               : " : ",
                    MOST_TEXT, text_string(&item.text));
        text_clear(&item.text);
    }
    text_add_char(&total.text, ')');
    return total;
}

static const struct named *find_named(const struct phrase_writer *w, int inner)
{
    for (int i = 0; i < w->count; i++)
        if (w->named[i].inner == inner ||
            (term_at(w->terms, w->named[i].inner)->kind == TERM_HELD &&
             term_at(w->terms, w->named[i].inner)->items[0].term == inner))
            return &w->named[i];
    return NULL;
}

static struct phrase phrase_of(struct phrase_writer *w, int term)
{
    const struct peeled line = term_peel(w->terms, term);
    const struct term *own = term_at(w->terms, line.inner);
    const struct named *named = find_named(w, line.inner);
    struct phrase phrase = {.gain = 1};
    w->is_in_wave &= own->kind == TERM_PHASE;
    if (!own->inputs)
        return (struct phrase){.gain = 1, .offset = number_of(w, term)};
    if (named && named != w->defined) {
        text_add(&phrase.text, named->name);
        phrase.gain = 1 / named->gain;
        phrase.offset = -named->offset / named->gain;
    } else if (own->kind == TERM_HELD || (own->kind == TERM_PHASE && w->is_in_wave)) {
        w->is_in_wave = false;
        phrase = phrase_of(w, own->items[0].term);
    } else {
        phrase = (own->kind == TERM_SUM       ? phrase_of_sum
                  : own->kind == TERM_PRODUCT ? phrase_of_product
                                              : phrase_of_call)(w, own);
    }
    const double gain = number_of(w, line.gain);
    phrase.gain *= gain;
    phrase.offset = sum_of(phrase.offset * gain, number_of(w, line.constant));
    return phrase;
}

static void add_named(struct phrase_writer *w, const char *name, int term)
{
    const struct peeled line = term_peel(w->terms, term);
    if (line.inner != ONE && !find_named(w, line.inner) && w->count < (int)COUNT_OF(w->named))
        w->named[w->count++] =
            (struct named){name, line.inner, number_of(w, line.gain), number_of(w, line.constant)};
}

/* One that is counted from its first code has that distance, and the code itself. */
static void add_input(struct phrase_writer *w, int input)
{
    const char *name = spec_input_name(w->terms->spec, input);
    const int value = term_of_input(w->terms, input);
    const struct peeled line = term_peel(w->terms, value);
    const struct term *inner = term_at(w->terms, line.inner);
    add_named(w, name, value);
    if (inner->kind == TERM_HELD)
        add_named(w, name,
                  term_add(w->terms, term_multiply(w->terms, line.gain, inner->items[0].term),
                           line.constant));
}

/* The output that a term is a line of, or NULL. */
static const char *output_named(const struct phrase_writer *w, const struct translations *outputs,
                                int inner)
{
    const struct spec *spec = w->terms->spec;
    for (int i = 0; i < spec->output_count; i++)
        if (term_peel(w->terms, outputs->values[i]).inner == inner)
            return spec->outputs[i].format.name;
    return NULL;
}

static char *name_of(struct phrase_writer *w, const struct translations *outputs,
                     const struct graph *graph, const struct quantity *q)
{
    enum { LONGEST_PAIR = 18 }; /* of names; a longer one would push its lines over the width */
    static const char *const nouns[] = {
        [OPERATION_SUM] = "sum",        [OPERATION_PRODUCT] = "product",
        [OPERATION_QUOTIENT] = "ratio", [OPERATION_FLOOR] = "whole",
        [OPERATION_PHASE] = "turns",    [OPERATION_ROOT] = "length",
        [OPERATION_LENGTH] = "length",  [OPERATION_ANGLE] = "direction",
        [OPERATION_ABS] = "size",       [OPERATION_MIN] = "smaller",
        [OPERATION_MAX] = "larger",     [OPERATION_CHOICE] = "choice"};
    const int inner = term_peel(w->terms, q->term).inner;
    const struct term *own = term_at(w->terms, inner);
    const struct named *named = find_named(w, inner);
    const char *given = named ? named->name : output_named(w, outputs, inner);
    const char *of = graph->at[q->operand[0]].meaning.name,
               *other = graph->at[q->operand[1]].meaning.name;
    const bool are_short = q->count == 2 && strlen(of) + strlen(other) <= LONGEST_PAIR &&
                           !isdigit((unsigned char)other[strlen(other) - 1]) &&
                           graph->at[q->operand[0]].inputs && !strstr(of, nouns[OPERATION_SUM]) &&
                           !strstr(other, nouns[OPERATION_SUM]);
    struct text name = {0};
    if (given)
        add_safe_name(&name, given);
    else if (q->operation == OPERATION_PRODUCT && q->operand[0] == q->operand[1])
        text_printf(&name, "%.16s_squared", of);
    else if (q->operation == OPERATION_PRODUCT && are_short)
        text_printf(&name, "%s_%s", of, other);
    else if (q->operation == OPERATION_QUOTIENT && are_short)
        text_printf(&name, "%s_over_%s", of, other);
    else if (q->operation == OPERATION_SUM && q->count == 1)
        text_add(&name, of);
    else if (q->operation != OPERATION_PART)
        text_add(&name, nouns[q->operation]);
    else
        text_printf(&name, "%.8s_%.12s",
                    own->kind == TERM_APPLY && !own->callable ? function_name(own) : "f", of);
    return name.data;
}

/* What a name of the user's stands for, if the term is a line of one; else NULL. */
static char *definition_of(struct phrase_writer *w, int term)
{
    const struct named *named = find_named(w, term_peel(w->terms, term).inner);
    if (!named || named < w->named + w->input_count)
        return NULL;
    w->defined = named;
    struct phrase phrase = phrase_of(w, named->inner);
    w->defined = NULL;
    phrase.gain *= named->gain;
    phrase.offset = sum_of(phrase.offset * named->gain, named->offset);
    phrase = closed(phrase, true);
    if (phrase.text.length >= MOST_TEXT / 2 || w->terms->is_too_large)
        text_clear(&phrase.text);
    return phrase.text.data;
}

static const char *builtin_of(struct terms *terms, int term)
{
    const struct term *own = term_at(terms, term_peel(terms, term).inner);
    return own->kind == TERM_APPLY && !own->callable ? function_name(own) : "curve";
}

void meanings_find(struct graph *graph, struct terms *terms, const struct translations *outputs)
{
    const struct spec *spec = graph->spec;
    struct phrase_writer w = {.terms = terms};
    for (int i = 0; i < spec->arity; i++)
        add_input(&w, i);
    w.input_count = w.count;
    for (int i = 0; i < outputs->formula.count; i++)
        if (outputs->formula.nodes[i].name)
            add_named(&w, outputs->formula.nodes[i].name, outputs->of_nodes[i]);
    for (struct quantity *q = graph->at; q < graph->at + graph->count; q++) {
        struct phrase phrase = phrase_of(&w, q->term);
        if (!phrase.text.length || phrase.text.length >= MOST_TEXT || terms->is_too_large) {
            text_clear(&phrase.text);
            phrase = (struct phrase){.gain = 1};
            text_add(&phrase.text, "a part of the formula");
        }
        q->meaning = (struct meaning){name_of(&w, outputs, graph, q),
                                      phrase.text.data,
                                      definition_of(&w, q->term),
                                      phrase.gain,
                                      phrase.offset,
                                      find_named(&w, term_peel(terms, q->term).inner) != NULL,
                                      builtin_of(terms, q->term)};
    }
}
