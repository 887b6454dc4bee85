#include "support.h"

#include <stdlib.h>

static const char clean[] = "[[-40, 33.36], [0, 3.264], [1250, 0.05]]";

/* The points as a list, or the line and cause of the refusal; then a W for each warning. */
static const char *read_text(const char *text, const char *x, const char *y)
{
    static char answer[PROBLEM_TEXT_SIZE + 32];
    const struct table_file file = {
        "t",
        text,
        strlen(text),
        {{x, x ? (int)strtol(x, NULL, 10) : 1, !x}, {y, y ? (int)strtol(y, NULL, 10) : 2, !y}},
        .unit = NULL};
    struct points points = {0};
    struct warnings warnings = {0};
    struct problem problem;
    struct text said = {0};
    if (table_read(&points, &(struct table_summary){0}, &file, &warnings, &problem))
        points_print(&said, &points);
    else
        text_printf(&said, "%d: %s", problem.place.line, problem.cause);
    for (size_t i = 0; i < warnings.count; i++)
        text_printf(&said, " W%d", warnings.item[i].place.line);
    (void)snprintf(answer, sizeof answer, "%s", said.data);
    text_clear(&said);
    warnings_clear(&warnings);
    points_clear(&points);
    return answer;
}

TEST(a_table_reads_the_same_however_it_was_saved)
{
    static const char *const texts[] = {
        "-40,33.36\n0,3.264\n1250,0.05",
        "\xEF\xBB\xBFT,R\r\n-40, 33.36\r\n\r\n,,\r\n0, 3.264,spare\r\n1250, 5e-2\r\n\x1A",
        "sep=;\rNTC 10k, Kurve 1;;\rT;R\r\xB0\x43;Ohm\r\x96\x34\x30;33,36\r0;3,264\r1 250;0,050\r",
        ("# 1,2\n\"T\nin "
         "\"\"C\"\"\",\"R\"\n\"\xE2\x88\x92\x34\x30\",\"33,36\"\n\"0\",\"3,264\"\n\"1.250,0\",\","
         "05\"\n"),
        "T\tR\n-40\t33.36 # cold\n+0\t3.264\nT\tR\n1,250.0\t.05\nSource: the maker\n",
        "  T (C)   R (k)\n  -40  33,36\n    0   3,264\n 1250   0,05\n",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_string_equal(read_text(texts[i], NULL, NULL), clean);
}

/* The sanitizers see a read past the end. */
TEST(a_file_may_end_anywhere)
{
    static const char whole[] = "T  R (k)\n1  2.5e+1 \n| 3 | `4` |\nint a[] = {$1F, 2}; // 5, 6\n";
    for (size_t first = 0; first < sizeof whole; first += 1 + strcspn(whole + first, "\n")) {
        for (size_t length = 0; first + length < sizeof whole; length++) {
            char *part = memory_new(length + 1, 1);
            memcpy(part, whole + first, length);
            assert_true(*read_text(part, NULL, NULL));
            free(part);
        }
    }
}

TEST(a_column_is_found_by_its_header)
{
    static const char text[] =
        "Part,103\nNo,WIDERST\xC3\x84NDE,Temp (C)\n1,33.36,-40\n2,3.264,0\n3,0.05,1250\n";
    assert_string_equal(read_text(text, "temp", "Widerst\xC3\xA4nde"), clean);
    assert_string_equal(read_text("# r t\n33.36 -40\n3.264 0\n0.05 1250\n", "t", "r"), clean);
    assert_string_equal(read_text("Ratio to R25   Temp in C\n33.36 -40\n3.264 0\n0.05 1250\n",
                                  "Temp in C", "ratio to r25"),
                        clean);
    assert_mentions(read_text(text, "Ohm", NULL), "no column has the heading \"Ohm\"");
    assert_mentions(read_text("a,a,b\n1,2,3\n", "a", "b"), "2 columns");
}

TEST(what_is_ambiguous_or_broken_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"x;y\n1;950\n2;1,234\n", "3: \"1,234\" in column 2 may have a decimal mark"},
        {"x;y\n1;950\n2;1.234\n", "3: \"1.234\" in column 2 may have a decimal mark"},
        {"x\ty\n1\t9.5\n2\t1,234\n", "3: \"1,234\" in column 2 may have a decimal mark"},
        {"x,y\n1,950\n2,1,234\n", "3: this row has more numbers"},
        {"1 950\n2 1 234\n3 1 502\n", "2: this row has more numbers"},
        {"T R\n- 40 100\n0 20\n10 10\n", "2: \"-\" in column 1 is not a number"},
        {"5,9,7,2,0,4,8,9\n1,0,3,8,9,6,1,0\n7,9,5,1,0,5,9,8\n", "1: these numbers are one list"},
        {"1 2 4\n5 9 8\n", "1: two rows may be two points"},
        {"x,y\n1,0.5\n2,O.36\n3,0.2\n", "3: \"O.36\" in column 2 is not a number"},
        {"l0,0.5\n20,0.36\n30,0.2\n", "1: \"l0\" in column 1 is not a number"},
        {"1,0.5\n2,n/a\n", "2: \"n/a\" in column 2 is not a number"},
        {"1,0.5\n2,\"0.4\n3,0.3\n", "2: a quote on this line is never closed"},
        {"1,1e999\n", "1: \"1e999\" in column 2 is out of range"},
        {"only words\n", "1: no row has numbers"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (!text_starts_with(read_text(cases[i][0], NULL, NULL), cases[i][1]))
            fail_msg("case %zu: %s", i, read_text(cases[i][0], NULL, NULL));
}

TEST(a_row_that_is_left_out_draws_a_warning)
{
    assert_string_equal(read_text("x,y,z\n1,2,3\n4,,6\n7,8,9\n", NULL, NULL),
                        "[[1, 2], [7, 8]] W3");
    assert_string_equal(read_text("5,6\nx,y\n1,2\n", "x", "y"), "[[1, 2]] W1");
}

TEST(a_name_may_start_with_figures_or_be_a_unit)
{
    assert_string_equal(
        read_text("T\t103GT\t104GT\n0\t32\t354\n10\t20\t209\n20\t12\t127\n", "T", "104GT"),
        "[[0, 354], [10, 209], [20, 127]]");
    assert_string_equal(read_text("Temp Ohms\n0 32\n10 20\n20 12\n", "Temp", "Ohms"),
                        "[[0, 32], [10, 20], [20, 12]]");
    assert_string_equal(read_text("20`C, 125.4k\n21`C, 119.7k\n22`C, 114k\n", NULL, NULL),
                        "[[20, 125.4], [21, 119.7], [22, 114]]");
}

TEST(the_fix_for_a_refused_table_leads_to_its_points)
{
    static const char *const cases[][3] = {
        {"   T  R\n0 -20 9\n1 0 7\n2 25 2\n", "2", "3"},
        {"T -20 0 25\nS 1 1 1\nR 9 7 2\n", "T", "R"},
        {"int r[] = {9, 7, 2}, t[] = {-20, 0, 25};", "t", "r"},
        {"int r[] = {\n9, // -20 C, 1 V\n7, // 0 C, 2 V\n2, // 25 C, 3 V\n};", "2", "1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(*read_text(cases[i][0], NULL, NULL) == '[');
        assert_string_equal(read_text(cases[i][0], cases[i][1], cases[i][2]),
                            "[[-20, 9], [0, 7], [25, 2]]");
    }
}

TEST(an_array_is_found_by_its_name_or_its_line)
{
    static const char twice[] =
        "#if A\nint t[] = {1, 2, 4};\n#else\nint t[] = {3, 5, 9};\n#endif\n";
    assert_mentions(read_text(twice, "index", "t"), "several arrays have the name");
    assert_string_equal(read_text(twice, "index", "line 4"), "[[0, 3], [1, 5], [2, 9]]");
    assert_string_equal(
        read_text("r = dict(zip(range(-40, 0, 9),\n (7, 5, 2)))", "index", "line 2"),
        "[[0, 7], [1, 5], [2, 2]]");
    assert_string_equal(read_text("t = array('H', [7, 5, 2])", "index", "t"),
                        "[[0, 7], [1, 5], [2, 2]]");
    assert_string_equal(read_text("a = [f(1)]\nb = [(1, 5), (2, 7)]", "b.1", "b.2"),
                        "[[1, 5], [2, 7]]");
}

TEST(an_element_has_the_value_that_a_compiler_stores)
{
    assert_string_equal(
        read_text("#define K 100\nuint8_t t[] = {-1, 010, 2 * K, 0x1Fu, 2.9};", "index", "t"),
        "[[0, 255], [1, 8], [2, 200], [3, 31], [4, 2]] W2");
    assert_string_equal(read_text("int t[][2] = {{OV(1), 9}, {OV(5), 7}, {OV(6), 2}};", NULL, NULL),
                        "[[1, 9], [5, 7], [6, 2]] W1");
    assert_string_equal(read_text("int t[][2] = {{1, 9}, {5, 7}, {6, 2}, {0, 0}};", NULL, NULL),
                        "[[1, 9], [5, 7], [6, 2]] W1");
    assert_mentions(read_text("int t[] = {1, 2,\n#if A\n3,\n#endif\n4};", "index", "t"),
                    "3: an #if");
    assert_string_equal(read_text("t: retlw .10\n retlw 0x14\n retlw 030\n", "index", "t"),
                        "[[0, 10], [1, 20], [2, 30]] W3");
    assert_string_equal(read_text("t = np.array([1, 2, 4]) / 8", "index", "t"),
                        "[[0, 1], [1, 2], [2, 4]] W1");
    assert_mentions(read_text("t = [1, 2, 3] + [4, 5, 6]", "index", "t"), "the + after the list");
    assert_mentions(read_text("int t[] = {1, 2, 3 * K, 4};", "index", "t"),
                    "\"3 * K\" is not a number");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_reads_the_same_however_it_was_saved),
        cmocka_unit_test(a_file_may_end_anywhere),
        cmocka_unit_test(a_column_is_found_by_its_header),
        cmocka_unit_test(what_is_ambiguous_or_broken_is_refused_with_its_line),
        cmocka_unit_test(a_row_that_is_left_out_draws_a_warning),
        cmocka_unit_test(a_name_may_start_with_figures_or_be_a_unit),
        cmocka_unit_test(the_fix_for_a_refused_table_leads_to_its_points),
        cmocka_unit_test(an_array_is_found_by_its_name_or_its_line),
        cmocka_unit_test(an_element_has_the_value_that_a_compiler_stores),
    };
    return cmocka_run_group_tests_name("table", tests, NULL, NULL);
}
