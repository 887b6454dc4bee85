/* Within the table stage: a sheet with a point in each row. */
#ifndef FPGEN_READ_TABLE_COLUMNS_H
#define FPGEN_READ_TABLE_COLUMNS_H

#include "read/table/figures.h"
#include "read/table/reading.h"

struct table_layout {
    const struct reading *r;
    const struct sheet *sheet;
    int columns[2];             /* the same twice, if one side is the index */
    int index;                  /* that side, or -1 */
    char units[2][UNIT_SIZE];   /* of each column, which need not be known ones */
    const struct row *heading;  /* NULL if there is none */
    bool is_named;              /* the config chose the heading */
    const struct row *namesake; /* a heading with a name of the config's in two columns */
    /* The rows that are points, and the rows about them that belong to the same table. */
    const struct row **points, *begin, *end;
    size_t count;
    int least_width, most_width;
    int block; /* the width of one of several tables side by side; else 0 */
};

/* heading.c: finds the columns, and the heading if they are named. */
MUST_CHECK bool heading_find_columns(struct table_layout *layout);
/* Once the points are known: whether the heading stands over the columns that were taken. */
MUST_CHECK bool heading_check(const struct table_layout *layout);
/* The heading's text over a column; empty if there is none. */
void heading_add_name(struct text *name, const struct table_layout *layout, int column);

/* Of the heading, if each unit in it belongs to the name before. */
int heading_fewest_names(const struct table_layout *layout);

/* parts.c: lists the points of the one table that is meant. */
MUST_CHECK bool parts_choose(struct table_layout *layout);
/* In the block that starts at column `from`. */
bool layout_has_point(const struct table_layout *layout, const struct row *row, int from);

/* blocks.c: sets `block`, if the table goes on to the right. */
MUST_CHECK bool blocks_find(struct table_layout *layout);

/* leftovers.c: accounts for each number that is no point. */
MUST_CHECK bool leftovers_check(const struct table_layout *layout);

#endif
