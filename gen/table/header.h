/* Within the table stage: which columns are meant. */
#ifndef FPGEN_TABLE_HEADER_H
#define FPGEN_TABLE_HEADER_H

#include "table/table.h"

struct header {
    int columns[2];
    int line;  /* of the row that names them, or 0 */
    int width; /* of the last row of words above the numbers, or 0 */
};

MUST_CHECK bool header_find(struct header *header, const struct table_file *file, const char *text,
                            char separator, struct problem *problem);

#endif
