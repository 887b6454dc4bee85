/* Enclosures of formulas by MPFI, as doubles. */
#ifndef FPGEN_GRAPH_TRUTH_H
#define FPGEN_GRAPH_TRUTH_H

#include "base/bounds.h"
#include "read/config/config.h"

/*
 * Over bounds of each input, and unbounded unless it is ENCLOSURE_OK. The slope, which may be NULL,
 * is by the first input, and the formula must then be smooth.
 */
enum enclosure formula_bounds(struct bounds *value, struct bounds *slope,
                              const struct formula *formula, const struct bounds *inputs,
                              int count);

/* These take the formulas as the user wrote them, and a tuple within the domain. */
bool tuple_is_promised(const struct spec *spec, const struct tuple *tuple);
/* In output codes, not yet clamped or wrapped. */
enum enclosure tuple_truth(struct bounds *value, const struct spec *spec,
                           const struct output *output, const struct tuple *tuple);

/* The same where a state lies between its codes. */
enum enclosure real_truth(struct bounds *value, const struct spec *spec,
                          const struct output *output, const double *codes);

/* A table of every result has at most so many. Each takes an enclosure to make, and one to check.
 */
enum { MOST_LOOKED_UP = 1 << 16 };

double tuples_in_domain(const struct spec *spec);

/* The tuples of the domain in order. The last input changes fastest. */
struct tuple tuple_at(const struct spec *spec, size_t index);

/* The most that a result may differ from a true value within those bounds. */
double result_error(const struct output *output, struct bounds truth, int64_t result);

/* Whether that is within the limit, and the true value is one that the output may stand for. */
bool result_is_right(const struct output *output, struct bounds truth, int64_t result);

/* Each code outside its domain becomes the nearer end. */
struct tuple tuple_in_domain(const struct spec *spec, struct tuple tuple);

/* For a message: the tuple, or if `where` excludes it, a promised one nearby. If none is found, the
 * tuple. */
struct tuple tuple_promised_near(const struct spec *spec, const struct tuple *tuple);

/* As in "a = 3, b = 0.5 (codes 3, 50)". */
void tuple_describe(struct text *text, const struct spec *spec, const struct tuple *tuple);

#endif
