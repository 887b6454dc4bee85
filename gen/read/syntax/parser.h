/*
 * Within the syntax stage: the parsers. A rule that fails sets `has_failed` and still gives a tree,
 * and the statement around it becomes an opaque node.
 */
#ifndef FPGEN_READ_SYNTAX_PARSER_H
#define FPGEN_READ_SYNTAX_PARSER_H

#include "read/syntax/tokens.h"

struct syntax {
    struct unit *unit;
    const struct token *at;
    bool has_failed;
    int depth;
    struct record *owner;               /* of what is being declared */
    int function, function_count;       /* the one whose body this is, from 1; else 0 */
    struct declaration **next_function; /* the end of the unit's list */
};

/* parser.c */
struct syntax syntax_begin(struct unit *unit, struct token_range tokens);
bool syntax_accept(struct syntax *s, const char *text);
void syntax_expect(struct syntax *s, const char *text);
/* Steps over one token, and gives it. */
const struct token *syntax_take(struct syntax *s);
struct tree *syntax_fail(struct syntax *s);
/* Every recursion passes through here. */
struct tree *syntax_nest(struct syntax *s, struct tree *(*rule)(struct syntax *));
struct tree *tree_add(struct syntax *s, struct tree tree);
#define TREE(s, ...) tree_add(s, (struct tree){.kind = __VA_ARGS__})

/* A zeroed one is empty. */
struct tree_list {
    struct tree *first, *last;
};

void tree_list_add(struct tree_list *list, struct tree *tree);
/* Lists it under its name, unless it is local, and in its owner. */
void syntax_declare(struct syntax *s, struct declaration *declaration);
/* Operators of one table: each string has those of one level, from the loosest. */
struct tree *syntax_binary(struct syntax *s, const char *const *levels,
                           struct tree *(*operand)(struct syntax *));

static inline bool syntax_sees(const struct syntax *s, const char *list)
{
    return s->at->kind != TOKEN_STRING && is_among(s->at->name->text, list);
}

/* c_types.c */
struct specifiers {
    const struct c_type *type; /* NULL if there is none, as before a constructor */
    bool is_typedef, is_static, is_extern;
};

struct c_type *c_type_derive(struct syntax *s, enum c_kind kind, const struct c_type *of);
/* The token after a name with its qualifiers and template arguments. */
const struct token *c_skip_name(const struct token *at);
/* Whether a keyword or a known type's name starts there. */
bool c_starts_type(const struct syntax *s, const struct token *at);
struct specifiers c_specifiers(struct syntax *s, bool is_abstract);
/* Specifiers and a declarator with no name. */
const struct c_type *c_type_name(struct syntax *s);
/* Steps over what says nothing of a value, such as `inline` and attributes. */
bool c_skip_attribute(struct syntax *s);

/* c_records.c */
/* Finds the record of that name, or makes one of which nothing is known. */
struct record *c_record_named(struct syntax *s, struct name *name);
const struct c_type *c_record(struct syntax *s);
const struct c_type *c_enum(struct syntax *s);
struct tree *c_namespace(struct syntax *s);

/* c_declarations.c */
bool c_starts_declaration(const struct syntax *s, const struct token *at);
struct declaration *c_declarator(struct syntax *s, const struct c_type *type);
struct tree *c_declaration(struct syntax *s);
struct tree *c_lambda(struct syntax *s);

/* c_expressions.c */
struct tree *c_expression(struct syntax *s);
struct tree *c_assignment(struct syntax *s);
struct tree *c_conditional(struct syntax *s);
/* What stands in the brackets that open here. */
struct tree *c_list(struct syntax *s);

/* c_statements.c */
/* Statements and declarations in the braces that open here. */
struct tree *c_block(struct syntax *s);
struct tree *c_file(struct syntax *s);

/* python_expressions.c */
struct tree *python_test(struct syntax *s);
/* Several with commas are a tuple. */
struct tree *python_tests(struct syntax *s);
struct tree *python_targets(struct syntax *s);
struct declaration *python_function(struct syntax *s, const struct token *name, const char *end);

/* python_statements.c */
struct tree *python_module(struct syntax *s);

#endif
