/* Within the source stage: the state of a function that is being run. */
#ifndef FPGEN_READ_SOURCE_EVALUATOR_H
#define FPGEN_READ_SOURCE_EVALUATOR_H

#include "read/source/flow.h"

/* What an expression gives. None ever changes. */
struct datum {
    enum datum_kind {
        DATUM_NUMBER,   /* `flow`, which may be poison */
        DATUM_UNKNOWN,  /* `origin`, of a type that is no number's or is not known */
        DATUM_STRING,   /* `text` */
        DATUM_LIST,     /* `items`: an array, a tuple, or what a Python list holds */
        DATUM_RECORD,   /* `items` under `keys`, and any other as `rest` has it */
        DATUM_DICT,     /* `items`, which are keys and values in turn */
        DATUM_POINTER,  /* to `location`, or null. Python's lists and objects are such. */
        DATUM_FUNCTION, /* `function`, of the object at `location` if there is one */
        DATUM_LIBRARY,  /* the function called `text`; with none, a module of them */
        DATUM_CLASS,    /* `record` */
        DATUM_CHOICE,   /* the first item where `flow` holds, and else the second */
    } kind;
    struct flow *flow;
    struct scalar scalar;
    const char *text; /* for a doubtful number, the name that has no type */
    struct origin *origin;
    size_t count;
    const struct datum **items, *rest;
    const struct name **keys;
    const struct location *location;
    const struct declaration *function;
    struct frame *frame;        /* in which a lambda was made */
    const struct store *copies; /* what it captured, if by value */
    int made_at;                /* the event at which a lambda was made */
    struct record *record;
    bool is_unset;    /* a variable that has not been assigned */
    bool is_iterator; /* it can be read only once */
    bool is_punned;   /* a pointer that was cast to another type */
};

/* A value that the file does not fix. The config may give it. */
struct origin {
    const char *name; /* as short as the config may write it */
    const char *path; /* as in "dev.cal.gain" or "read(2)" */
    const char *alias;
    struct place place;
    const struct c_type *type;
    const char *cause; /* NULL for the usual words */
    /* A register may change when another is written, and what is live at any action. */
    enum liveness { IS_STEADY, IS_REGISTER, IS_LIVE } liveness;
    bool is_call, is_formal, is_counter, is_stream, is_pointee, is_undeclared;
    bool may_be_input; /* though the config does not name it */
    bool replaces;     /* the value that the source gives to a variable */
    bool is_part;      /* of a word that is put together from several */
    uint64_t source;   /* tells apart the values that one path has had */
    /* When it was read. */
    const struct store *hardware;
    uint64_t site;
    int event;
    struct flow *arguments;      /* those of a call that are not fixed */
    const struct name *filler;   /* the function that may have written it */
    const char *holder;          /* the first variable that got a call's result */
    const struct location *home; /* where it is kept, if that lasts */
    const struct datum *number;  /* once it has been used as one */
};

struct variable {
    int id, attempt;
    const struct token *token;
    const struct c_type *type;
    const struct declaration *declaration; /* may be NULL */
    const struct datum *initial; /* of one that lasts beyond the call, once it is needed */
    const struct frame *frame;   /* of a local */
    bool lasts, is_undeclared;
    bool has_escaped;          /* an unknown function has its address */
    const struct datum *haunt; /* poison, once something may change it at any time */
    bool is_pointed_at, was_read;
    bool is_nameless; /* a Python object that no variable has held */
    size_t mark;
};

/* A variable; or a member or an element of `parent`; or `parent` where `condition` holds, and else
 * `other`; or a temporary. */
struct location {
    struct variable *variable;
    const struct location *parent, *other;
    const struct name *member;
    const struct datum *index, *temporary;
    struct flow *condition;
    const struct c_type *type;
    const struct token *token;
    struct record *whole; /* of an object that is seen as its base */
};

struct binding {
    const struct location *location;
    const struct frame *frame;
    struct meanings *meanings;
    struct binding *hidden, *earlier;
    int event;
};

/* What a name stands for. */
struct meanings {
    /* Anywhere in the file. */
    bool is_mentioned, is_changed, is_changed_member;
    int escape_depths[2];              /* as a declaration has one: of a global, and of a member */
    const struct declaration *changer; /* a function that changes the global */
    bool has_other_changer;
    const struct token *borrower; /* an unknown function that may take it by reference */
    struct declaration *local, *python_local; /* while the file is scanned */
    int printed_in, version;
    /* In this attempt. */
    struct {
        int attempt;
        struct binding *binding;
        struct variable
            *variable; /* undeclared, or what an unknown pointer points to, or an action's */
        const struct datum *value; /* of a parameter, or of a member */
        bool is_long_loop;
    } now;
};

enum { MOST_TEMPLATE_TYPES = 4 };

struct frame {
    const struct declaration *function; /* NULL outside functions */
    struct frame *caller, *outer;       /* the second is the one around a lambda */
    const struct location *self;
    struct record *scope;
    const struct store *copies;
    uint64_t site;
    int made_at; /* the event at which a lambda was made */
    bool has_ended;
    const struct c_type *formal_types[MOST_TEMPLATE_TYPES], *actual_types[MOST_TEMPLATE_TYPES];
};

/* A jump. It counts where its condition holds and no earlier one's does. */
struct exit {
    enum jump { RETURNS, BREAKS, CONTINUES, GOES_TO, RAISES } jump;
    const struct name *label;
    struct flow *condition;
    const struct store *store;
    const struct datum *value;
    const struct token *at;       /* of a goto */
    const struct name *exception; /* NULL if it is not known */
    bool is_untakeable;           /* an inner handler may have taken it, so no outer one does */
};

/* A store of a number, or a call that was given one. */
struct written {
    const char *name;
    const struct datum *value;
    const struct location *location; /* NULL for a call */
    bool is_helpers;
    bool is_update, joins_bits; /* it has the old value; it puts fields together */
};

/* One way to read the config's names. */
struct attempt {
    const struct declaration *function; /* NULL for the statements outside functions */
    const char *result;
    const struct origin *input; /* what an input stands for, if nothing has its name */
    bool unrolls;
    bool spares_formals; /* those that only choose a pin take no input */
    bool sweeps_all;     /* each counted loop runs once, with an unknown counter */
    int state;           /* from 1: the one whose next value is wanted, in place of a result */
};

struct access {
    struct variable *variable;
    const struct name *member;
    bool is_write;
};

struct evaluator {
    struct source_request request;
    struct unit unit;
    struct flows flows;
    struct attempt attempt;
    int attempts;
    struct record *class; /* of the object, if the config names it */
    const struct c_type *any_type, *unknown_type;
    /* Of one attempt. */
    struct run {
        const struct store *store;
        const struct store *hardware; /* the last value of each action */
        struct flow *guard;           /* holds wherever the present step is run */
        bool is_dead;                 /* every way here has jumped away */
        struct frame *frame;
        struct binding *bindings;
        struct variable **variables, **lasting;
        struct exit *exits;
        struct written *writes; /* all that the function writes, in order */
        struct access *accesses;
        size_t variable_count, lasting_count, exit_count, write_count, access_count, last_write;
        int work, depth, events;
        int tries;             /* blocks that are open */
        int rehearsals;        /* loops that are being run only to see what they change */
        uint64_t bound_inputs; /* those that a formal has taken, as bits */
        const char *input_name;
        const struct datum *star; /* the index of a * */
        const struct location *result, *result_home;
        const char *result_call;             /* that took the result, with its other arguments */
        bool result_rehearsed;               /* it was last written in a rehearsal */
        bool result_is_table, result_is_own; /* the second: the function itself has its name */
        bool has_swept;                      /* a swept loop has given the result */
        bool is_sizing;                      /* only the type of the expression counts */
        const struct datum
            *haunt; /* as a variable has one, for each global that the file changes */
        const struct datum *counter;                           /* of the loop that is being swept */
        const struct location *state_homes[SOURCE_MAX_STATES]; /* where each was first read */
        struct source_prototype prototype;
    } run;
    long total_work;
    struct flow *answers[SOURCE_MAX_ANSWERS]; /* the results, and the states' next values */
    int answer_count;
    struct source_state states[SOURCE_MAX_STATES];
    struct flow *noted; /* needs all of them, and the notes that count in any case */
    struct leaf {
        struct place place;
        const struct datum *value;
    } * leaves; /* of the lists that were read */
    size_t leaf_count;
    bool keeps_leaves;
    bool lacks_only_names; /* the refusal is for names that nothing declares */
};

#define PRINT(e, ...) arena_print(&(e)->unit.arena, __VA_ARGS__)
#define MAKE(e, ...) ARENA_MAKE(&(e)->unit.arena, __VA_ARGS__)
#define DATUM(e, ...) MAKE(e, datum, .kind = __VA_ARGS__)
#define HEADER_FIX                                                                                 \
    "put the header that declares it beside the source or in \"include_paths\", or its "           \
    "declaration in \"declarations\""

static inline bool is_python(const struct evaluator *e)
{
    return e->unit.language == LANGUAGE_PYTHON;
}

static inline struct name *intern(struct evaluator *e, const char *text)
{
    return unit_name(&e->unit, text, strlen(text));
}

static inline bool is_poison(const struct datum *datum)
{
    return datum->kind == DATUM_NUMBER && flow_bare(datum->flow)->kind == FLOW_POISON;
}

/* Nothing is known of it but its name, if it has one. */
static inline bool type_is_unknown(const struct c_type *type)
{
    return type->kind == C_UNKNOWN || (type->kind == C_RECORD && !type->record->is_complete);
}

/* evaluator.c */
struct evaluator *evaluator_new(const struct source_request *request);
void evaluator_free(struct evaluator *e);
void evaluator_reset(struct evaluator *e, struct attempt attempt);
struct meanings *meanings_of(struct evaluator *e, struct name *name);
/* Counts work. False once a limit has been passed. */
bool spend(struct evaluator *e, const struct token *at, size_t work);
const struct datum *poison(struct evaluator *e, const struct token *at, const char *cause,
                           const char *fix);
const struct datum *poison_of_kind(struct evaluator *e, struct poison own, struct flow *a,
                                   struct flow *b);
/* A node that needs both; either may be NULL. */
struct flow *both_needed(struct evaluator *e, struct flow *a, struct flow *b);
/* Lists an assumption, whatever the result needs. */
void assume(struct evaluator *e, const struct token *at, const char *words);
/* The same, if the result needs that number. */
const struct datum *assuming(struct evaluator *e, const struct datum *datum, const struct token *at,
                             const char *words);

/* changes.c */
void changes_find(struct evaluator *e);

/* python_names.c */
/* Gives a declaration to each assignment that a module, a class or an __init__ always makes. */
void python_declare(struct evaluator *e, struct tree *tree, struct record *owner,
                    const struct declaration *within);
/* Calls back for each name that a Python function binds. A `global` or `nonlocal` one comes with
 * that statement. */
void python_bindings(const struct tree *tree,
                     void (*visit)(void *, const struct token *, const struct tree *),
                     void *context);

/* numbers.c */
const struct datum *number_of(struct evaluator *e, struct flow *flow, struct scalar scalar);
const struct datum *integer_of(struct evaluator *e, double whole);
const struct datum *truth_of(struct evaluator *e, struct flow *flow);
const struct datum *no_value(struct evaluator *e);
const struct datum *literal(struct evaluator *e, const struct token *token);
struct scalar real_scalar(const struct evaluator *e, bool is_single);
struct scalar common_scalar(const struct evaluator *e, struct scalar a, struct scalar b);
struct bounds range_of_bits(int bits, bool is_unsigned);
struct flow *limited(struct evaluator *e, struct flow *flow, struct source_limit limit,
                     const struct token *at);
/* `kind` says what happens to an integer that does not fit. */
const struct datum *converted(struct evaluator *e, const struct datum *number, struct scalar to,
                              enum limit_kind kind, const struct token *at);
/* False unless it is a whole constant of moderate size. */
bool constant_index(long *index, struct evaluator *e, const struct datum *datum);

/* operators.c */
const struct datum *operate(struct evaluator *e, const char *sign, const struct datum *a,
                            const struct datum *b, const struct token *at);
const struct datum *operate_unary(struct evaluator *e, const char *sign, const struct datum *a,
                                  const struct token *at);

/* data.c */
const struct datum *as_number(struct evaluator *e, const struct datum *datum,
                              const struct token *at);
struct flow *as_condition(struct evaluator *e, const struct datum *datum, const struct token *at);
struct datum *list_new(struct evaluator *e, size_t count, const struct token *at);
const struct datum *datum_choose(struct evaluator *e, struct flow *condition,
                                 const struct datum *yes, const struct datum *no,
                                 const struct token *at);
/* The part of its parent's value that a location names, and that value with the part replaced. */
const struct datum *datum_part(struct evaluator *e, const struct datum *whole,
                               const struct location *part);
const struct datum *datum_with(struct evaluator *e, const struct datum *whole,
                               const struct location *part, const struct datum *value);
/* Poison wherever the second differs from the first. */
const struct datum *datum_clobber(struct evaluator *e, const struct datum *old,
                                  const struct datum *new, const struct datum *clobbered);

/* store.c: a store gives each variable its value. None ever changes, so a branch only keeps a
 * pointer. */
const struct datum *store_get(const struct store *store, int id);
const struct store *store_set(struct evaluator *e, const struct store *store, int id,
                              const struct datum *value);
/* Calls back for each variable that differs, where one of the values may be NULL. */
void store_compare(const struct store *a, const struct store *b,
                   void (*visit)(void *, int id, const struct datum *, const struct datum *),
                   void *context);
const struct store *store_choose(struct evaluator *e, struct flow *condition,
                                 const struct store *yes, const struct store *no);

/* locations.c */
struct variable *variable_new(struct evaluator *e, const struct token *token,
                              const struct c_type *type, bool lasts);
/* An unknown function has its address. */
void escape(struct evaluator *e, struct variable *variable);
const struct location *location_of(struct evaluator *e, struct variable *variable);
const struct location *temporary(struct evaluator *e, const struct datum *datum,
                                 const struct token *at);
const struct location *member_at(struct evaluator *e, const struct location *parent,
                                 const struct token *token);
const struct location *element_at(struct evaluator *e, const struct location *parent,
                                  const struct datum *index, const struct token *at);
/* Through a pointer or a reference to that type. */
const struct location *seen_as(struct evaluator *e, const struct location *location,
                               const struct c_type *type);
/* What a pointer points to. In Python, the object that a value stands for. */
const struct location *pointee(struct evaluator *e, const struct datum *pointer,
                               const struct token *at);
/* A Python list or dict, which may change. */
const struct datum *object_new(struct evaluator *e, const struct datum *contents,
                               const struct token *at);
const struct datum *load(struct evaluator *e, const struct location *location);
/* As load, but it does not count as a use. */
const struct datum *peek(struct evaluator *e, const struct location *location);
/* As load, but C's array becomes a pointer to its start. */
const struct datum *rvalue_at(struct evaluator *e, const struct location *location);
void store(struct evaluator *e, const struct location *location, const struct datum *value);
/* NULL for a temporary or a choice. */
struct variable *root_of(const struct location *location);
/* As in "dev.cal.gain", and its last name. */
const char *location_path(struct evaluator *e, const struct location *location);
const char *location_name(const struct location *location);

/* origins.c */
struct origin *origin_new(struct evaluator *e, const struct token *at, const char *name,
                          const struct c_type *type);
const struct datum *unknown(struct evaluator *e, struct origin *origin);
const struct datum *unknown_part(struct evaluator *e, struct origin *whole,
                                 const struct location *part, const char *key);
const struct datum *unknown_number(struct evaluator *e, struct origin *origin);
/* As in "cal_gain". */
const char *long_name(struct evaluator *e, const struct origin *origin);
/* The name that the config has for it, or NULL. */
/* The long name, or one that starts with "self_". Either differs from a parameter's. */
const char *member_name(struct evaluator *e, const struct origin *origin);
const char *given_name(struct evaluator *e, const struct origin *origin);
/* An input that no formal has taken, or -1. */
int free_input(const struct evaluator *e, const char *name);
const struct datum *input_value(struct evaluator *e, int input, const struct origin *origin);

/* names.c */
void bind_name(struct evaluator *e, struct name *name, const struct location *location);
void unbind_names(struct evaluator *e, const struct binding *last);
/* NULL unless a local has that name. */
const struct location *find_local(struct evaluator *e, struct name *name);
/* From 0: how far a scope must look for the names of an owner; -1 if it does not see them. */
int nearness(const struct record *owner, const struct record *scope, bool looks_outside);
/* The nearest, and of those one with a value. `is_unclear` says that another has a value too. */
const struct declaration *find_declaration(const struct name *name, const struct record *scope,
                                           bool looks_outside, bool *is_unclear);
const struct location *locate_name(struct evaluator *e, const struct tree *name);
const struct location *locate_member(struct evaluator *e, const struct location *object,
                                     const struct token *token);
/* A class that derives from the object's, and has its own of that name; and the poison for it. */
const struct declaration *find_override(const struct evaluator *e, const struct name *name,
                                        const struct record *class);
const struct datum *overridden(struct evaluator *e, const struct token *at,
                               const struct declaration *other);
/* What an import gives; NULL unless it is the library. */
const struct datum *imported(struct evaluator *e, const struct declaration *own,
                             const struct token *at);
const struct location *undeclared(struct evaluator *e, const struct token *at);
const struct location *global_location(struct evaluator *e, const struct declaration *declaration);
extern const char LIBRARIES[]; /* the names of modules and namespaces of the library */

/* first_values.c */
/* By a later "import *" of Python, or by a name that is computed. */
bool may_be_rebound(struct evaluator *e, const struct declaration *own);
const struct datum *initial_value(struct evaluator *e, struct variable *variable);
/* What a member starts with, if nothing changes it; else NULL. */
const struct datum *fixed_member(struct evaluator *e, const struct location *part,
                                 struct origin *origin);
/* As it reads outside all functions. */
const struct datum *evaluate_outside(struct evaluator *e, const struct tree *tree,
                                     const struct c_type *type, struct record *scope,
                                     const struct declaration *within);

/* initializers.c */
/* A template's parameter becomes its argument. */
const struct c_type *actual_type(const struct evaluator *e, const struct c_type *type);
bool is_constant_type(const struct c_type *type);
/* -1 if it is not known. */
long array_length(struct evaluator *e, const struct c_type *type);
/* `at` has the name of what takes the value. */
const struct datum *convert(struct evaluator *e, const struct datum *datum,
                            const struct c_type *type, const struct token *at);
const struct datum *initialize(struct evaluator *e, const struct tree *tree,
                               const struct c_type *type, const struct token *at);
/* What a local holds before it is assigned. */
const struct datum *unset_value(struct evaluator *e, const struct c_type *type,
                                const struct token *at);
void note_leaf(struct evaluator *e, const struct tree *tree, const struct datum *value);

/* objects.c: code of C++ that runs where no call is written. */
/* Whether an object of the type has such code, in itself or in a part. */
bool runs_code(const struct c_type *type);
/* It has a destructor or a reference, in some part. */
bool is_more_than_its_values(const struct evaluator *e, const struct c_type *type);
/* An object is made. `list` has its arguments, and may be NULL. */
const struct datum *construct_object(struct evaluator *e, const struct tree *list,
                                     const struct c_type *type, const struct token *at);
/* NULL unless the operator is a class's own. `b` may be NULL. */
const struct datum *run_class_operator(struct evaluator *e, const struct location *a,
                                       const struct location *b, const struct token *at);

/* exceptions.c */
void raise_if_missing(struct evaluator *e, const struct location *element);
void run_try(struct evaluator *e, const struct tree *tree);
/* Within a try block, Python raises that exception where the condition holds. */
void raise_where(struct evaluator *e, struct flow *condition, const char *exception);

/* assignment.c */
void assign(struct evaluator *e, const struct location *location, const struct datum *value);
/* To one of Python's targets. */
void assign_tree(struct evaluator *e, const struct tree *target, const struct datum *value);
const struct location *run_assignment(struct evaluator *e, const struct tree *tree);
/* Makes a local with that value. */
const struct location *declare(struct evaluator *e, const struct token *token,
                               const struct c_type *type, const struct datum *value);
void run_declaration(struct evaluator *e, const struct declaration *own);

/* effects.c: what cannot be followed gives poison to all that it may change. */
/* To a location, and to all that it points to. */
void clobber(struct evaluator *e, const struct location *location, const struct datum *clobbered);
/* From here on, it may change at any time. */
void haunt(const struct location *location, const struct datum *clobbered);
enum reach { POINTED_AT = 1, LASTING = 2, LOCAL = 4, EVERYTHING = 7 };
void clobber_all(struct evaluator *e, enum reach reach, const struct datum *clobbered);
const struct datum *run_opaque(struct evaluator *e, const struct tree *tree, bool is_statement);
/* Poison if C leaves open the order of the accesses from one index to the next, and of those after,
 * where it matters. Else NULL. */
const struct datum *check_order(struct evaluator *e, size_t first, size_t middle,
                                const struct token *at);
/* Takes back all that was run since the state was copied, but for what was done to the hardware. */
struct checkpoint {
    const struct store *store;
    struct flow *guard;
    size_t exits, writes;
    bool is_dead;
};
struct checkpoint checkpoint_here(const struct evaluator *e);
void rewind_to(struct evaluator *e, struct checkpoint checkpoint);

/* result.c */
/* Is told of each store, before it is made and after. */
void result_note_store(struct evaluator *e, const struct location *location,
                       const struct datum *value, const struct datum *before);
/* What the result's variable holds, if that store may change it; else NULL. */
const struct datum *result_before(struct evaluator *e, const struct location *location);
/* `key` tells apart the calls of one name. */
void result_note_call(struct evaluator *e, const char *name, const char *key,
                      const struct datum *argument);
void result_note_append(struct evaluator *e, const struct location *list, const struct datum *item);
void result_set(struct evaluator *e, const struct datum *value);
/* The last name in function_result. */
const char *result_name(const char *result);

/* expressions.c */
const struct location *locate(struct evaluator *e, const struct tree *tree);
/* What stands before the dot of a member. */
const struct location *locate_object(struct evaluator *e, const struct tree *member);
const struct datum *evaluate(struct evaluator *e, const struct tree *tree);
const struct datum *address_of(struct evaluator *e, const struct location *location);
const struct datum *closure_of(struct evaluator *e, const struct declaration *function);
/* Every recursion of the evaluator passes through here. It must be undone if it holds. */
bool descend(struct evaluator *e, const struct tree *tree);

/* python.c: its own kinds of expression. Each gives NULL for any other. */
const struct datum *python_evaluate(struct evaluator *e, const struct tree *tree);
const struct datum *python_operate(struct evaluator *e, const char *sign, const struct datum *a,
                                   const struct datum *b, const struct token *at);
/* What a loop over it gives, as a list. */
const struct datum *python_items(struct evaluator *e, const struct datum *datum,
                                 const struct token *at);

/* calls.c */
struct argument {
    const struct datum *value;
    const struct location *location;
    const struct name *keyword;
    bool is_opaque;
};

struct call {
    const struct token *token;
    const struct location *object; /* whose method it is, or NULL */
    const struct c_type *template_type;
    struct argument *arguments;
    int count;
    bool is_statement, is_qualified;
    bool has_effects; /* an argument changes something */
};

const struct datum *run_call(struct evaluator *e, const struct tree *tree, bool is_statement);
const struct datum *call_datum(struct evaluator *e, const struct datum *callee,
                               const struct call *call);
/* Gives that poison, and clobbers all that the call may change. */
const struct datum *call_unfollowed(struct evaluator *e, const struct call *call,
                                    const struct datum *clobbered);

/* overloads.c: NULL if the arguments do not choose one. */
const struct declaration *choose_overload(struct evaluator *e, const struct declaration *function,
                                          const struct call *call);
/* It may stand in a prototype. NULL if it has none. */
const struct datum *default_value(struct evaluator *e, const struct declaration *function,
                                  const struct declaration *formal);

/* frames.c */
struct frame *frame_enter(struct evaluator *e, const struct declaration *function,
                          const struct token *at);
/* A template's parameter takes the first type that it is given. */
void deduce(struct evaluator *e, const struct c_type *formal, const struct c_type *actual);
void bind_formal(struct evaluator *e, const struct declaration *formal, struct argument argument);
/* Runs the body, and leaves the frame. */
const struct datum *frame_run(struct evaluator *e, const struct binding *bindings);
const struct datum *call_function(struct evaluator *e, const struct datum *callee,
                                  const struct declaration *function, const struct call *call);
bool has_decorator(const struct declaration *function, const char *names);
/* Python's `self` is none. */
const struct declaration *first_formal(const struct evaluator *e,
                                       const struct declaration *function);

/* foreign.c: a function that the file does not define. Its prototype may be NULL. */
const struct datum *call_foreign(struct evaluator *e, const struct call *call, const char *path,
                                 const struct declaration *prototype);
/* A call of a function of the file, as if it were not there. It is `value` if an argument varies.
 */
const struct datum *reading_of(struct evaluator *e, const struct call *call,
                               const struct declaration *function, const struct datum *value);
/* Something is done that may change a later reading. */
void note_action(struct evaluator *e, const char *key, const struct datum *value, bool is_register);

/* habits.c: what is known of a function with no declaration, by its whole name. */
enum habit {
    MAY_DO_ANYTHING,
    TAKES_VALUES,
    ONLY_LOOKS,
    FILLS_ARGUMENTS,
    CHANGES_ARGUMENTS,
    READS_STREAM,
    NEVER_RETURNS
};
/* `object` is the name before the dot, or NULL. */
enum habit habit_of(const char *object, const char *name);

/* library.c, python_library.c: each gives NULL for a name that it does not know. */
const struct datum *library_constant(struct evaluator *e, const struct token *token);
const struct datum *library_call(struct evaluator *e, const char *name, const struct call *call);
bool library_has(const struct evaluator *e, const char *name);
const struct datum *python_call(struct evaluator *e, const char *name, const struct call *call);
/* Of a list, a dict or a container of C++. */
const struct datum *container_method(struct evaluator *e, const struct call *call);
extern const char PYTHON_FUNCTIONS[], CHANGING_METHODS[];

/* branches.c */
struct fork {
    struct flow *condition, *guard, *taken_guard;
    const struct store *before, *taken;
    size_t exits, taken_exits;
    int decided;
    bool taken_is_dead;
};

/* The first two say whether to run that arm. All three must be called. */
bool fork_begin(struct evaluator *e, struct fork *fork, struct flow *condition);
bool fork_else(struct evaluator *e, struct fork *fork);
void fork_end(struct evaluator *e, const struct fork *fork);
/* A condition of NULL always holds. */
void jump_where(struct evaluator *e, struct flow *condition, struct exit exit);

/* Where the jumps of a construct come back to. */
struct landing {
    size_t exits;
    struct flow *guard;
};

struct landing landing_here(const struct evaluator *e);
/* Goes on from the jumps of one kind. Returns the choice among their values and that of `kind`. */
const struct datum *land(struct evaluator *e, struct landing landing, struct exit kind,
                         const struct token *at);

/* statements.c: the tree may be NULL. Gives the value of the last expression, or NULL. */
const struct datum *run(struct evaluator *e, const struct tree *tree);

/* loops.c */
void run_loop(struct evaluator *e, const struct tree *tree);
/* Goes back to a checkpoint, where each of the first variables that has changed since gets poison.
 * False if none is new. */
bool clobber_changes(struct evaluator *e, struct checkpoint before, size_t variables,
                     const struct datum *clobbered);
const struct datum *loop_poison(struct evaluator *e, const struct token *at, struct flow *needs);

/* attempt.c */
/* Runs a function from a fresh state. NULL if it has no result. */
const struct datum *run_attempt(struct evaluator *e, struct attempt attempt);
/* The unknowns that a node needs, each once, and with a name that the config can use. */
int list_unknowns(struct origin unknowns[SOURCE_MAX_NAMES], struct evaluator *e, struct flow *flow);
/* The first poison of a kind that a node needs, or NULL. */
const struct poison *find_poison(struct evaluator *e, struct flow *flow, int kind);
/* Whether a name of the config may stand for something in the source. */
bool is_mentioned(struct evaluator *e, const char *name);

/* reading.c: sets the answers. */
bool read_answers(struct evaluator *e, struct attempt attempt, struct problem *problem);

/* state.c: values that last from call to call. */
/* Which of the states an input of the scope is, or -1. */
int state_of_input(const struct evaluator *e, int input);
bool is_state_name(const struct evaluator *e, const char *name);
/* The function reads a state. Gives poison if that cannot be one, and else NULL. */
const struct datum *note_state(struct evaluator *e, int state, const struct origin *origin);
/* After a run: what the attempt's state holds now. */
const struct datum *state_after(struct evaluator *e, const struct token *at);
/* After such a run: fills in the state's type and its first value. */
bool describe_state(struct evaluator *e, int state, struct problem *problem);
/* After a run: the new value of an unknown that the function reads and then changes; else NULL. */
struct flow *changed_value(struct evaluator *e, const struct origin *unknown);

/* Without the states and the settings. */
static inline int argument_count(const struct evaluator *e)
{
    const struct scope *scope = e->request.unit.scope;
    return scope->input_count - scope->state_count - scope->setting_count;
}

/* fraction.c: a result without the conversion that makes it an integer. */
struct flow *with_fraction(struct evaluator *e, struct flow *result);

/* choice.c */
bool is_own_function(const struct evaluator *e, const struct declaration *function);
bool returns_value(const struct evaluator *e, const struct declaration *function);
/* The shortest function_name that chooses it. */
const char *function_label(struct evaluator *e, const struct declaration *function);
/* Its function is NULL for the statements outside functions. */
bool choose_function(struct attempt *attempt, struct evaluator *e, struct problem *problem);
/* Whether the test holds for the tree, which may be NULL, or for any part of it. */
bool tree_mentions(const struct tree *tree, bool (*test)(const struct tree *, const void *),
                   const void *context);
/* Such a test: it is a name, a member or a declaration with that text. */
bool is_named(const struct tree *tree, const void *text);
/* The same for a name alone, and for a member alone. */
bool is_bare_name(const struct tree *tree, const void *text);
bool is_member_name(const struct tree *tree, const void *text);

/* refusal.c: each gives false. */
bool refuse_open(struct evaluator *e, struct flow *flow, struct problem *problem);
bool refuse_no_result(struct evaluator *e, struct problem *problem);
/* Adds ": one of" and the variables that were written. */
void add_variables(struct text *names, struct evaluator *e);

/* uses.c: fills in the lowered function from what the answer needs. False if that needs two values
 * of one name. */
bool lower_function(struct lowered_function *lowered, struct evaluator *e, struct problem *problem);

/* Lists an assumption for each value that the config fixes, that a node needs, and that the run has
 * changed. */
void note_changes(struct evaluator *e, struct flow *flow);

/* hints.c: guesses from parts of names. They choose between a refusal and a listed assumption, or
 * order a starting config. */
bool hints_at_selector(const char *name);
bool hints_at_reading(const char *name);
bool hints_at_codes(const char *name);
bool hints_at_setting(const char *name);

/* attempt.c: as C spells it; NULL unless it is a plain number. */
const char *type_spelling(struct evaluator *e, const struct c_type *type);

#endif
