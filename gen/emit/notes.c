#include "emit/notes.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/note.h"

struct notes {
    struct text above[KERNEL_MAX_STEPS + 1];
};

static void add_name(struct text *text, const char *name, const void *context)
{
    const struct body *body = context;
    text_add(text, strcmp(name, NOTE_INPUT) == 0 ? body->signature->arguments[0]
                                                 : names_actual(body, name));
}

/* Those in a loop have no comments of their own. */
static bool is_statement(const struct body *body, int value)
{
    const enum op op = body->kernel.steps[value].op;
    return body->is_variable[value] && op != OP_AFTER &&
           (body->loop_ends[value] == NO_VALUE || op == OP_CARRY);
}

/* One in the step's own arm, or else the one that holds that arm. */
static int next_statement(const struct body *body, int value)
{
    const int arm = body->arms[value];
    const int end = arm == NO_ARM ? body->kernel.count : arm_choice(arm);
    while (value < end && (!is_statement(body, value) || body->arms[value] != arm))
        value++;
    return value == end && arm != NO_ARM ? next_statement(body, end) : value;
}

/* A note stands above the unnamed variables that only lead up to its step, too. */
static int first_leading_to(const struct body *body, const struct notes *notes, int statement)
{
    const struct step *steps = body->kernel.steps;
    int first = statement;
    for (int j = statement - 1;
         j >= body->kernel.input_count &&
         !(body->is_variable[j] && (steps[j].name || steps[j].op >= OP_NEXT)) &&
         !notes_has(notes, first);
         j--)
        first = is_statement(body, j) && body->last_use[j] <= statement &&
                        body->arms[j] ==
                            (statement < body->kernel.count ? body->arms[statement] : NO_ARM)
                    ? j
                    : first;
    return first;
}

static void place(struct notes *notes, const struct body *body, int statement, const char *note)
{
    struct text *words = &notes->above[statement];
    text_add(words, words->length ? "\n" : "");
    note_expand(words, note, add_name, body);
}

struct notes *notes_new(const struct body *body)
{
    struct notes *notes = memory_new(1, sizeof *notes);
    for (int i = body->kernel.input_count; i < body->kernel.count; i++) {
        const struct step *step = &body->kernel.steps[i];
        if (body->uses[i] && step->heading)
            place(notes, body, next_statement(body, i), step->heading);
        if (body->uses[i] && step->subheading)
            place(notes, body, next_statement(body, i), step->subheading);
        if (body->uses[i] && step->note)
            place(notes, body, first_leading_to(body, notes, next_statement(body, i)), step->note);
    }
    return notes;
}

void notes_free(struct notes *notes)
{
    for (size_t i = 0; i < COUNT_OF(notes->above); i++)
        text_clear(&notes->above[i]);
    free(notes);
}

bool notes_has(const struct notes *notes, int statement)
{
    return notes->above[statement].length > 0;
}

void notes_add(struct text *text, const struct notes *notes, int statement, int indent,
               void (*add)(struct text *text, int indent, const char *words))
{
    for (const char *at = text_string(&notes->above[statement]); *at; at += *at == '\n') {
        struct text line = {0};
        text_add_bytes(&line, at, strcspn(at, "\n"));
        add(text, indent, line.data);
        at += line.length;
        text_clear(&line);
    }
}
