/* Tokens, types, declarations and the tree, which are the same for every language. */
#ifndef FPGEN_READ_SYNTAX_TREE_H
#define FPGEN_READ_SYNTAX_TREE_H

#include <string.h>

#include "base/number.h"
#include "base/problem.h"

/* One spelling, with all that it means in a unit. */
struct name {
    const char *text;
    struct name *next; /* with the same hash */
    struct macro *macro;
    size_t decision;                 /* from 1, if it spells the test of one */
    bool is_undefined;               /* by #undef */
    const struct c_type *type, *tag; /* that it names, alone or after `struct` */
    int variable_in; /* the parser's count of functions, when it was last declared; -1 for all */
    struct declaration *declarations; /* outside functions, by `namesake` */
    struct meanings *meanings;        /* for the stage that runs the tree */
};

enum token_kind {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_CHARACTER,
    TOKEN_STRING,
    TOKEN_SIGN,
    TOKEN_NEWLINE,
    TOKEN_INDENT,
    TOKEN_DEDENT, /* these are Python's */
};

struct token {
    enum token_kind kind;
    bool starts_line, is_spaced;
    bool is_painted; /* a macro's name within its own expansion */
    int span;        /* from an opening bracket to its partner, or to the end */
    struct name *name;
    const struct name
        *default_of; /* the macro that it comes from, if the build may give that another value */
    struct place place;
};

static inline bool token_is(const struct token *token, const char *text)
{
    return *token->name->text == *text && strcmp(token->name->text, text) == 0;
}

/* The type of a number. */
struct scalar {
    /* Nothing says whether a doubtful one is an integer or a float. */
    enum { SCALAR_DOUBTFUL, SCALAR_BOOL, SCALAR_INTEGER, SCALAR_REAL } kind;
    int bits; /* 0 for Python's integers, which cannot overflow */
    bool is_unsigned;
    bool is_int;   /* it has the width of `int` */
    int sure_bits; /* of magnitude, if the compiler chooses its sign or its width; else 0 */
    bool is_long, is_double, is_enum; /* it is spelt so */
};

struct c_type {
    /* C_PARAMETER is a template's. */
    enum c_kind {
        C_UNKNOWN,
        C_AUTO,
        C_PARAMETER,
        C_VOID,
        C_NUMBER,
        C_POINTER,
        C_REFERENCE,
        C_ARRAY,
        C_RECORD,
        C_FUNCTION
    } kind;
    struct scalar scalar;
    bool is_const, is_volatile;
    bool is_container; /* an array that is copied as a whole, as std::array is */
    const struct c_type *of;
    struct tree *length;
    struct record *scope; /* where the type was written; NULL at the top level */
    bool is_local;        /* it was written in a function's body */
    bool is_alias;        /* a typedef names it, so its length is that of an earlier time */
    struct record *record;
    const struct name *name; /* as it was written, if it has a name */
};

enum { MOST_BASES = 4 };

/* A struct, a union, a class, a namespace or an enum. */
struct record {
    const struct name *name; /* may be NULL */
    struct record *outer, *bases[MOST_BASES];
    int base_count;
    struct declaration *members, *last_member;
    bool is_union, is_namespace;
    bool is_open;     /* its names are seen from outside it */
    bool is_complete; /* all its members are known */
    bool has_constructor, has_mutable;
    bool runs_code;      /* unseen: it has a constructor with a body, or an operator */
    bool has_destructor; /* with a body */
    bool is_filled;      /* somewhere, an object of it gets its members from a list */
    struct c_type type;
};

struct declaration {
    enum { DECLARES_VARIABLE, DECLARES_FUNCTION, DECLARES_CLASS, DECLARES_IMPORT } kind;
    const struct token *token;
    const struct c_type *type; /* of a function's result */
    struct record *owner;      /* NULL at the top level */
    struct tree
        *initial; /* also a formal's default value, and the dotted name of what is imported */
    long offset;  /* of an enum's constant, from `initial` */
    struct tree *body, *decorators;
    struct declaration *formals;
    const struct c_type *first_template_type;
    struct declaration *next; /* member or formal */
    struct declaration *namesake, *later;
    bool is_local, is_static, is_inline, is_weak, is_extern, is_virtual;
    bool is_constructed;  /* `initial` has the arguments of a constructor */
    bool has_odd_formals; /* they are not all in `formals` */
    bool copies_captures; /* a lambda with [=] */
    bool keeps_object;    /* a const method */
    /* The rest is for the stage that runs the tree. */
    const struct declaration *within; /* the __init__ that gives a member its value */
    int escape_depth; /* from 1: the fewest indexes after which it is changed or kept; else 0 */
    struct variable *variable;
};

enum tree_kind {
    TREE_OPAQUE, /* the tokens from `token` to `end` */
    TREE_NUMBER,
    TREE_STRING,
    TREE_NAME,        /* a::token<type>, where a TREE_NAME of "::" is the top level */
    TREE_MEMBER,      /* a.token */
    TREE_INDEX,       /* a[b] */
    TREE_SLICE,       /* a:b:c */
    TREE_CALL,        /* a(items) */
    TREE_UNARY,       /* sign a */
    TREE_POSTFIX,     /* a sign */
    TREE_BINARY,      /* a sign b */
    TREE_CHAIN,       /* Python's comparisons: a, then items that are each a sign and an a */
    TREE_ASSIGN,      /* a sign= b, with no sign for a plain one */
    TREE_CONDITIONAL, /* a ? b : c */
    TREE_CAST,        /* (type)a */
    TREE_SIZEOF,      /* of a type or of a */
    TREE_LIST,        /* items in braces or square brackets */
    TREE_TUPLE,
    TREE_DICT,          /* of TREE_KEYED */
    TREE_KEYED,         /* b under the key a, or else under the token */
    TREE_LAMBDA,        /* declaration */
    TREE_COMPREHENSION, /* d for a in b if c; with no sign, a generator */
    /* Statements. Any expression is one too. */
    TREE_BLOCK,       /* items, in a scope of their own if there is a sign */
    TREE_DECLARATION, /* declaration */
    TREE_IF,          /* items that are each b under the condition a, and else c */
    TREE_SWITCH,      /* on a, to the labels among the items of d */
    TREE_CASE,        /* a, or a ... b; `default` has neither */
    TREE_LOOP,        /* for (a; b; c) d; the sign "do" puts the test last */
    TREE_EACH,        /* for a in b: d, and else c */
    TREE_JUMP,        /* sign is return, break, continue, goto or raise; with a */
    TREE_LABEL,
    TREE_TRY,    /* a, with the handlers in items, each b for the names up to `end`; then b, and
                    finally c */
    TREE_GLOBAL, /* Python's `global` or `nonlocal`, of the items */
};

struct tree {
    enum tree_kind kind;
    int height;
    const struct token *token, *end;
    const char *sign;
    struct tree *a, *b, *c, *d, *items, *next;
    const struct c_type *type;
    struct declaration *declaration;
};

static inline bool tree_has_sign(const struct tree *tree, const char *sign)
{
    return tree->sign && strcmp(tree->sign, sign) == 0;
}

#endif
