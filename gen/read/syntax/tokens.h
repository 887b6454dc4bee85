/* Within the syntax stage: from text to tokens, and the preprocessor. */
#ifndef FPGEN_READ_SYNTAX_TOKENS_H
#define FPGEN_READ_SYNTAX_TOKENS_H

#include "read/syntax/unit.h"

/* A zeroed one is empty. The caller frees the items. */
struct tokens {
    struct token *item;
    size_t count;
};

struct token_range {
    const struct token *first, *end;
};

static inline struct token_range range_of(const struct tokens *tokens)
{
    return (struct token_range){tokens->item,
                                tokens->count ? tokens->item + tokens->count : tokens->item};
}

struct macro {
    struct token_range formals, body; /* the formals have commas between them */
    bool takes_arguments, is_expanding;
    bool is_default;   /* it stands under an #ifndef of its own name */
    bool is_ambiguous; /* it has two bodies, and every arm of an #if is being taken */
};

/* lexer.c */
void tokens_add(struct unit *unit, struct tokens *tokens, struct token token);
void tokens_read(struct unit *unit, struct tokens *tokens, const char *text, struct place start);
/* Moves them into the arena, with a few of TOKEN_END after them, and matches their brackets. */
struct token_range tokens_finish(struct unit *unit, struct tokens *tokens);

/* The token after one, or after the bracket that it opens. */
static inline const struct token *token_skip(const struct token *token)
{
    return token + token->span + (token[token->span].kind != TOKEN_END);
}

/* macros.c */
void macros_define(struct unit *unit, struct token_range line, bool is_default);
void macros_expand(struct unit *unit, struct tokens *out, struct token_range range, int depth);

/* preprocess.c */
void preprocess(struct unit *unit, struct tokens *out, struct source_file file, int depth);

/* condition.c: of a line that starts with if, elif, ifdef or ifndef. */
enum verdict_of_if { IF_FAILS, IF_HOLDS, IF_MAY_HOLD };
/* Whether the compiler or its usual headers decide if that name is defined. */
bool condition_knows(struct unit *unit, const char *name);
enum verdict_of_if condition_judge(struct unit *unit, struct token_range line);

#endif
