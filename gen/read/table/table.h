/* The table stage: a table in a text or source file, as people have it, becomes exact points. */
#ifndef FPGEN_READ_TABLE_TABLE_H
#define FPGEN_READ_TABLE_TABLE_H

#include <stdio.h>

#include <gmp.h>

#include "base/warning.h"

enum { TABLE_MAX_BYTES = 10 << 20, TABLE_MAX_POINTS = 100000 };

struct point {
    mpq_t x, y;
    struct place place;
};

/* A zeroed one is empty. */
struct points {
    struct point *item;
    size_t count;
};

/* Appends (0, 0). */
struct point *points_add(struct points *points, struct place place);
void points_clear(struct points *points);

/* Adds them exactly, as a JSON list. */
void points_print(struct text *text, const struct points *points);

struct table_column {
    const char *header; /* NULL to go by number alone */
    int number;         /* from 1; 0 to go by header alone */
    bool is_default;    /* the config names none */
};

struct unit_request;

struct table_file {
    const char *path; /* for places; it must outlive them */
    const char *bytes;
    size_t size;
    struct table_column columns[2]; /* x and y */
    const struct unit_request
        *unit; /* how to compile it if it is source code, but for its file; may be NULL */
};

enum { TABLE_NAME_SIZE = 96 };

/* What was read, for the user to check. */
struct table_summary {
    const char *shape;
    char names[2][TABLE_NAME_SIZE]; /* of x and y */
    double first[2], last[2];
};

/* Gives the points in the file's order. They must be cleared even if this fails. */
MUST_CHECK bool table_read(struct points *points, struct table_summary *summary,
                           const struct table_file *file, struct warnings *warnings,
                           struct problem *problem);

#endif
