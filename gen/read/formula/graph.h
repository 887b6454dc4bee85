/* Builds formulas node by node, and copies their parts. */
#ifndef FPGEN_READ_FORMULA_GRAPH_H
#define FPGEN_READ_FORMULA_GRAPH_H

#include "read/formula/formula.h"

enum { NO_NODE = -1 };

/* A node with all that follows from its kind and its operands. */
struct node node_of(const struct formula *formula, enum node_kind kind, const int operands[3],
                    bool x_is_integer);
/* Takes over the node's number, if it has one. */
int formula_add(struct formula *formula, struct node node);
/* For formulas that fpgen makes, whose x is a code. */
int formula_operate(struct formula *formula, enum node_kind kind, int a, int b);
int formula_add_number(struct formula *formula, const mpq_t number);
/* Drops any nodes after the root, and gives a memo to each that is used twice. */
void formula_finish(struct formula *formula, int root);

/* The part of a formula below `root`, as a function of the node `variable`. NO_NODE stands for x.
 */
struct subtree {
    const struct formula *formula;
    int root, variable;
};

/* Makes it a formula of its own, in x. Its curves are borrowed. */
void formula_of_subtree(struct formula *copy, struct subtree subtree, bool x_is_integer);

/* Makes the formula that operation on itself and a constant. */
void formula_join(struct formula *formula, enum node_kind kind, const struct formula *constant);

/* Whether they have the same nodes in the same order. */
bool formulas_are_equal(const struct formula *a, const struct formula *b);

/* code = value x scale + offset, with these very doubles */
struct coding {
    double scale, offset;
};

/* A formula in x, as a function from one code to another. */
void formula_in_codes(struct formula *copy, const struct formula *formula, struct coding input,
                      struct coding output);

#endif
