#include "emit/branch.h"

/* The choice that a statement assigns, or NULL. */
static const struct step *choice_of(const struct body *body, int statement)
{
    const struct step *steps = body->printer.kernel->steps, *step = &steps[statement];
    if (step->op == OP_NEXT && !body->is_variable[step->operand[1]])
        step = &steps[step->operand[1]];
    return step->op == OP_SELECT && step->type == steps[statement].type && !body->is_if[statement]
               ? step
               : NULL;
}

static bool is_new(const struct body *body, int statement)
{
    return body->declaration[statement] == statement;
}

static bool keeps(const struct body *body, int statement, int arm)
{
    return !is_new(body, statement) &&
           strcmp(body->printer.names[statement], body->printer.names[arm]) == 0;
}

static bool may_join(const struct branch *branch, const struct body *body, int statement,
                     const struct step *choice)
{
    bool may = choice->operand[0] == branch->condition && branch->count < MOST_BRANCHED;
    for (int i = 0; i < branch->count && may; i++) {
        const int earlier = branch->members[i].statement;
        may = body->loop_ends[earlier] == body->loop_ends[statement] &&
              body->arms[earlier] == body->arms[statement] &&
              !body_reads(body, choice->operand[1], earlier) &&
              !body_reads(body, choice->operand[2], earlier);
    }
    return may;
}

bool branch_find(struct branch *branch, const struct body *body, int first,
                 const struct notes *notes)
{
    if (!choice_of(body, first))
        return false;
    *branch = (struct branch){.condition = choice_of(body, first)->operand[0]};
    int votes = 0;
    for (int i = first; i < body->printer.kernel->count; i++) {
        if (!body->is_variable[i])
            continue;
        const struct step *choice = choice_of(body, i);
        if (!choice || !may_join(branch, body, i, choice) || (i > first && notes_has(notes, i)))
            break;
        branch->members[branch->count++] =
            (struct member){i, {choice->operand[1], choice->operand[2]}, NO_VALUE};
        votes += keeps(body, i, choice->operand[2]) - keeps(body, i, choice->operand[1]);
    }
    branch->holds = votes >= 0;
    for (struct member *member = branch->members; member < branch->members + branch->count;
         member++) {
        const int statement = member->statement, *arms = member->arms;
        const int taken = arms[!branch->holds], other = arms[branch->holds];
        *member = (struct member){
            statement,
            {keeps(body, statement, taken) ? NO_VALUE : taken,
             is_new(body, statement) || keeps(body, statement, other) ? NO_VALUE : other},
            is_new(body, statement) ? other : NO_VALUE};
    }
    return branch->count > 1;
}
