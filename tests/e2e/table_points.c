/*
 * Reads lines of a file's name, an x and a y, parted by tabs. For each it prints a JSON object with
 * the table's points and warnings, or with the refusal.
 */
#include <stdlib.h>
#include <string.h>

#include "cli/files.h"
#include "read/table/table.h"

/* "-" leaves the column to its default. */
static struct table_column column_of(const char *key, int fallback)
{
    if (strcmp(key, "-") == 0)
        return (struct table_column){NULL, fallback, true};
    const bool is_number = strspn(key, "0123456789") == strlen(key);
    return (struct table_column){is_number ? NULL : key, is_number ? (int)strtol(key, NULL, 10) : 0,
                                 false};
}

static void describe(struct text *said, const char *path, const char *x, const char *y)
{
    struct text bytes = {0};
    struct points points = {0};
    struct warnings warnings = {0};
    struct problem problem;
    if (!file_read(&bytes, path, TABLE_MAX_BYTES, &problem))
        abort();
    const struct table_file file = {
        path, text_string(&bytes), bytes.length, {column_of(x, 1), column_of(y, 2)}, .unit = NULL};
    if (table_read(&points, &(struct table_summary){0}, &file, &warnings, &problem)) {
        text_printf(said, "{\"warnings\": %zu, \"points\": ", warnings.count);
        points_print(said, &points);
    } else {
        text_add(said, "{\"cause\": ");
        text_add_json(said, problem.cause);
        text_add(said, ", \"fix\": ");
        text_add_json(said, problem.fix);
    }
    text_add_char(said, '}');
    warnings_clear(&warnings);
    points_clear(&points);
    text_clear(&bytes);
}

int main(void)
{
    char path[256], x[256], y[256];
    while (scanf(" %255[^\t]\t%255[^\t]\t%255[^\n]", path, x, y) == 3) {
        struct text said = {0};
        describe(&said, path, x, y);
        (void)puts(said.data);
        text_clear(&said);
    }
    return 0;
}
