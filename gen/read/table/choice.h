/* Within the table stage: which arrays of a source file the config means. */
#ifndef FPGEN_READ_TABLE_CHOICE_H
#define FPGEN_READ_TABLE_CHOICE_H

#include "read/table/source.h"

/* What the config asks for on one side. */
struct column_choice {
    const struct array *array; /* NULL if it names none */
    size_t column;             /* from 1; 0 if it gives none */
    bool is_repeated;          /* several arrays have the name */
};

struct chooser {
    const struct reading *r;
    const struct table_source *source;
    struct column_choice sides[2];
    int index;
};

/* Finds the arrays that the config names. */
struct chooser chooser_new(const struct reading *r, const struct table_source *source);
/* Leaves each side but the index with an array. */
MUST_CHECK bool chooser_settle(struct chooser *c);
/* Sets the problem, with the names to choose from, and returns false. */
bool chooser_refuse(const struct chooser *c, const char *cause);

#endif
