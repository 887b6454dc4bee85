#include "kernel/embed.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/build.h"
#include "kernel/loop.h"
#include "kernel/note.h"

struct embedding {
    struct program *program;
    const struct part *part;
    const char *input_name;
    bool goes_on; /* past the polynomial's y, which is then not the part's result */
};

static const char *outer_name(const struct embedding *e, const char *name)
{
    return strcmp(name, NOTE_INPUT) == 0 ? e->input_name
           : strcmp(name, NOTE_RESULT) == 0 || (strcmp(name, "y") == 0 && !e->goes_on)
               ? e->part->name
               : program_keep(e->program, "%s%s", e->part->prefix, name);
}

static void add_outer_name(struct text *text, const char *name, const void *embedding)
{
    text_printf(text, "$%s", outer_name(embedding, name));
}

static const char *outer_note(const struct embedding *e, const char *note)
{
    if (!note)
        return NULL;
    struct text text = {0};
    note_expand(&text, note, add_outer_name, e);
    note = program_keep(e->program, "%s", text_string(&text));
    text_clear(&text);
    return note;
}

static void add_tables(const struct embedding *e, const struct tables *inner)
{
    struct tables *tables = &e->program->tables;
    const int first = tables->table_count;
    tables_append(tables, inner);
    for (struct table *table = tables->table + first; table < tables->table + tables->table_count;
         table++) {
        table->prefix = program_keep(e->program, "%s%s", e->part->prefix, table->prefix);
        table->variable = outer_name(e, table->variable ? table->variable : NOTE_INPUT);
        table->result = outer_name(e, table->result ? table->result : "y");
    }
}

static bool goes_on(const struct kernel *kernel)
{
    bool has_y = false;
    for (const struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++)
        has_y |= step->name && strcmp(step->name, "y") == 0;
    const struct step *result = &kernel->steps[kernel->results[0]];
    while (result->op == OP_CAST && !result->name)
        result = &kernel->steps[result->operand[0]];
    return result->name ? strcmp(result->name, "y") != 0 : has_y;
}

static bool is_compared(const struct kernel *kernel, int value)
{
    for (const struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++)
        if (step->op == OP_LESS && (step->operand[0] == value || step->operand[1] == value))
            return true;
    return false;
}

/* A comparison that the narrower type settles draws a warning, unless a variable lies between. */
static int widen_input(const struct embedding *e, const struct kernel *source, int index, int input)
{
    struct kernel *kernel = e->program->main;
    const int cast = build_cast(kernel, input, source->steps[index].type);
    if (cast != input && is_compared(source, index))
        build_name(kernel, cast,
                   outer_name(e, source->input_count == 1 ? "wide"
                                 : index                  ? "wide_x"
                                                          : "wide_y"),
                   NULL);
    return cast;
}

int program_embed(struct program *program, const struct program *inner, const int *inputs,
                  struct part part)
{
    struct kernel *kernel = program->main, *source = memory_copy(inner->main, 1, sizeof *source);
    part.outline = program_keep(program, "%s", inner->outline);
    part.degree = inner->degree;
    const char *input_name = kernel->steps[inputs[0]].name;
    struct embedding e = {program, &part, input_name ? input_name : NOTE_INPUT, false};
    part.meaning = outer_note(&e, part.meaning);
    e.goes_on = *part.prefix && goes_on(source);
    for (struct step *step = source->steps; step < source->steps + source->count; step++) {
        step->number += step->op == OP_LOAD ? program->tables.count : 0;
        step->note = outer_note(&e, step->note);
        step->heading = outer_note(&e, step->heading);
        step->subheading = outer_note(&e, step->subheading);
        step->name = step->name ? outer_name(&e, step->name) : NULL;
    }
    add_tables(&e, &inner->tables);
    loop_mark_owner(source, kernel->count);
    int arguments[MAX_ARGUMENTS] = {0}, results[MAX_RESULTS] = {0};
    for (int i = 0; i < source->input_count; i++)
        arguments[i] = widen_input(&e, source, i, inputs[i]);
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    kernel_append(results, kernel, source, arguments);
    build_heading(kernel, start, part.meaning);
    free(source);
    program->degree = *part.prefix ? program->degree : inner->degree;
    program->parts = memory_grow(program->parts, (size_t)program->part_count, sizeof part);
    program->parts[program->part_count++] = part;
    return build_name(kernel, results[0], part.name, NULL);
}

int program_adopt(struct program *program, struct program *inner, const char *name,
                  const char *summary)
{
    struct function *function = program_grow(program);
    struct kernel *kernel = &function->kernel;
    struct tables *tables = &program->tables;
    const int first_table = tables->table_count;
    *function = *inner->functions[program_find(inner, ROLE_MAIN)];
    function->signature.role = ROLE_PART;
    function->signature.name = name;
    function->summary = summary;
    function->is_inline = true;
    kernel->tables = tables;
    for (struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++)
        step->number += step->op == OP_LOAD ? tables->count : 0;
    loop_mark_owner(kernel, program->function_count);
    tables_append(tables, &inner->tables);
    for (struct table *table = tables->table + first_table;
         table < tables->table + tables->table_count; table++) {
        table->prefix = program_keep(program, "%s_%s", name, table->prefix);
        table->variable = table->variable ? table->variable : function->signature.arguments[0];
        table->result = table->result ? table->result : name;
    }
    for (size_t i = 0; i < inner->word_count; i++) {
        program->words = memory_grow(program->words, program->word_count, sizeof(char *));
        program->words[program->word_count++] = inner->words[i];
    }
    inner->word_count = 0;
    return program->function_count - 1;
}
