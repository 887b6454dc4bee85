/*
 * Within the source stage: the graph of what a function computes. Beside a formula's nodes it has
 * unknowns, and poison for what could not be read. Those count only if the result needs them.
 */
#ifndef FPGEN_READ_SOURCE_FLOW_H
#define FPGEN_READ_SOURCE_FLOW_H

#include "read/source/source.h"

enum flow_kind {
    FLOW_NUMBER,
    FLOW_INPUT,
    FLOW_PARAMETER,
    FLOW_NAN,
    FLOW_NONE,    /* no result: Python's None, or a variable that has not been set */
    FLOW_UNKNOWN, /* `origin`. The operands of this and of poison are only for the message. */
    FLOW_POISON,
    FLOW_SAME,      /* its first operand, with a remark, a limit or a use of the config */
    FLOW_OPERATION, /* a formula's node */
    FLOW_CALL,      /* of a built-in function or a curve, by name */
};

struct poison {
    enum { POISON_OTHER, POISON_LOOP, POISON_UNTYPED } kind;
    struct place place;
    const char *cause, *fix; /* for POISON_UNTYPED, the cause is the name that has no type */
};

struct flow {
    enum flow_kind kind;
    enum node_kind operation;
    int count;
    struct flow *operand[3]; /* a limit's second says where it is computed */
    const char *text;        /* the name of a call, of a parameter, or in the config */
    const char *name;        /* of the first variable that held it */
    int input;               /* for a use of the config, -1 is a parameter */
    const struct origin *origin;
    const struct poison *poison;
    const struct source_remark *remark;
    struct source_limit *limit;
    bool is_single;    /* the source rounds it to a `float` */
    bool joins_fields; /* it puts a word together from its bytes */
    bool converts;     /* it is the truncation of a conversion to an integer */
    bool is_integer, is_truth;
    int low_zeros; /* bits */
    /* The rest follows from those. */
    int id, size;
    bool varies, is_open; /* it has an input; it has an unknown or poison */
    bool is_live;         /* it has a reading of the hardware */
    bool has_notes;
    bool is_constant;
    mpq_ptr exact;  /* of a constant, if it is rational */
    double machine; /* of a constant, as the compiler computes it */
    struct bounds range;
    uint64_t hash; /* of what it computes */
    /* For walks. */
    bool is_needed;
    int mark;
    struct flow *settled;
};

struct flows {
    struct arena *arena;
    struct flow **node; /* each after its operands */
    size_t count;
    struct flow **kept; /* constants that were folded away, whose notes still count */
    size_t kept_count;
    size_t settled_count;
    int marks;
};

/* flow.c */
void flows_clear(struct flows *g);
struct flow *flow_add(struct flows *g, struct flow flow);
struct flow *flow_number(struct flows *g, const mpq_t number);
struct flow *flow_integer(struct flows *g, double whole);
struct flow *flow_operate(struct flows *g, enum node_kind operation, struct flow *a,
                          struct flow *b);
struct flow *flow_call(struct flows *g, const char *name, int count, struct flow *const *operands);
struct flow *flow_choose(struct flows *g, struct flow *condition, struct flow *yes,
                         struct flow *no);
/* These take and give 0 or 1. */
struct flow *flow_not(struct flows *g, struct flow *a);
struct flow *flow_and(struct flows *g, struct flow *a, struct flow *b);
struct flow *flow_or(struct flows *g, struct flow *a, struct flow *b);
/* 1 where it is not 0. */
struct flow *flow_truth(struct flows *g, struct flow *a);
struct flow *flow_remark(struct flows *g, struct flow *a, enum remark_kind kind, struct place place,
                         const char *text);
/* The first, with the notes of the other too. */
struct flow *flow_with_notes(struct flows *g, struct flow *a, struct flow *other);
/* Its notes count, whatever the result needs. */
void flow_keep(struct flows *g, struct flow *a);
/* 0 or 1, or -1 unless it is a constant. */
int flow_decide(struct flows *g, struct flow *a);
/* A rational constant as a plain number. */
struct flow *flow_fold(struct flows *g, struct flow *a);
/* Lists what a node needs, itself too, in the order of the graph. The caller frees it. */
struct flow **flow_walk(size_t *count, struct flows *g, struct flow *root);

static inline struct flow *flow_bare(struct flow *flow)
{
    while (flow->kind == FLOW_SAME)
        flow = flow->operand[0];
    return flow;
}

static inline bool flow_lacks(const struct flow *flow)
{
    return flow->kind == FLOW_NAN || flow->kind == FLOW_NONE;
}

static inline bool flow_is(const struct flow *flow, enum node_kind operation)
{
    return flow->kind == FLOW_OPERATION && flow->operation == operation;
}

/* arithmetic.c: these are false where there is no value, or no rational one. */
bool flow_compute_exactly(mpq_t value, const struct flow *flow, mpq_srcptr operands[3]);
bool flow_compute_as_machine(double *value, const struct flow *flow, const double operands[3]);

/* settle.c: the same value with no FLOW_SAME, in which the limits that are passed wrap. */
struct flow *flow_settle(struct flows *g, struct flow *flow);

/* special.c: where a value is of that sort. It has no value itself where that is not known. */
enum sort { SORT_NONE, SORT_NAN, SORT_INFINITE, SORT_COUNT };
struct flow *flow_is_of_sort(struct flows *g, struct flow *flow, enum sort sort);

#endif
