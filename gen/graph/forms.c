#include "graph/forms.h"

#include <float.h>
#include <string.h>

#include "base/memory.h"

enum {
    MOST_SYMBOLS = 24
}; /* later operations go into the rest; more would cost more than they save */

enum { MOST_FACTS = 6 }; /* each costs a sum of forms for every later sum */

/* A sum that keeps more of its length than this says little. */
#define FACT_SHARE 0.9

/* One operation rounds the middle and each coefficient twice. This is a few times their sum. */
#define FORM_ROUNDING 0x1p-46

/* middle + each coefficient times its symbol, which lies within -1 to 1, give or take the rest */
struct form {
    double middle, rest;
    double spread; /* the sum of the coefficients' sizes */
    int count;
    double coefficient[MOST_SYMBOLS];
};

struct forms {
    bool is_needed[GRAPH_MAX_QUANTITIES];
    bool is_idle; /* the box is one tuple */
    int symbols;
    struct form of[GRAPH_MAX_QUANTITIES];
    int facts[MOST_FACTS], fact_count; /* the sums that a cut or a condition has narrowed */
};

static bool has_shared_input(const struct graph *graph, const struct quantity *q)
{
    uint64_t seen = 0;
    bool shares = false;
    for (int i = 0; i < q->count; i++) {
        shares |= seen & graph->at[q->operand[i]].inputs &&
                  (q->count == 3 || q->operand[0] != q->operand[1]);
        seen |= graph->at[q->operand[i]].inputs;
    }
    return shares;
}

struct forms *forms_new(const struct graph *graph)
{
    bool is_needed[GRAPH_MAX_QUANTITIES] = {false}, has_any = false;
    for (int i = graph->count - 1; i >= 0; i--) {
        const struct quantity *q = &graph->at[i];
        is_needed[i] |= has_shared_input(graph, q);
        has_any |= is_needed[i];
        for (int j = 0; j < q->count; j++)
            is_needed[q->operand[j]] |= is_needed[i];
    }
    struct forms *forms = has_any ? memory_new(1, sizeof *forms) : NULL;
    if (forms)
        memcpy(forms->is_needed, is_needed, sizeof is_needed);
    return forms;
}

void forms_begin(struct forms *forms, bool is_point)
{
    forms->symbols = forms->fact_count = 0;
    forms->is_idle = is_point;
}

static double radius_about(struct bounds bounds, double middle)
{
    return bounds_most(bounds_subtract(bounds, exactly(middle)));
}

static void set_bounds(struct form *form, struct bounds bounds)
{
    const bool is_finite = real_is_finite(bounds_most(bounds));
    form->middle = is_finite ? bounds_middle(bounds) : 0;
    form->rest = is_finite ? radius_about(bounds, form->middle) : INFINITY;
    form->spread = 0;
    form->count = 0;
}

static double size_of(const struct form *form)
{
    return fabs(form->middle) + form->spread + form->rest;
}

static struct bounds bounds_of(const struct form *form)
{
    const double radius = (form->spread + form->rest) * (1 + FORM_ROUNDING);
    return real_is_finite(radius + form->middle) ? bounds_add(exactly(form->middle), within(radius))
                                                 : UNBOUNDED;
}

/* form += gain x other */
static void add_scaled(struct form *form, struct bounds gain, const struct form *other)
{
    const double factor = bounds_middle(gain), size = size_of(other);
    if (bounds_are(gain, 0))
        return;
    const double rounding = FORM_ROUNDING * (size_of(form) + fabs(factor) * size) + DBL_MIN;
    form->rest += fabs(factor) * other->rest + radius_about(gain, factor) * size + rounding;
    form->middle += factor * other->middle;
    for (; form->count < other->count; form->count++)
        form->coefficient[form->count] = 0;
    for (int i = 0; i < other->count; i++)
        form->coefficient[i] += factor * other->coefficient[i];
    form->spread = 0;
    for (int i = 0; i < form->count; i++)
        form->spread += fabs(form->coefficient[i]);
}

static void set_difference(struct form *form, const struct form *a, const struct form *b)
{
    *form = *a;
    add_scaled(form, exactly(-1), b);
}

/* The operands of the quantity whose form is being found. */
struct operands {
    const struct form *form[3];
    struct bounds bounds[3];
};

/* a b = (a - ma) (b - mb) + mb a + ma b - ma mb */
static void set_product(struct form *form, const struct operands *of)
{
    const struct bounds ma = exactly(bounds_middle(of->bounds[0])),
                        mb = exactly(bounds_middle(of->bounds[1]));
    const struct bounds a = bounds_subtract(of->bounds[0], ma),
                        b = bounds_subtract(of->bounds[1], mb);
    set_bounds(
        form, bounds_subtract(of->form[0] == of->form[1] ? bounds_square(a) : bounds_multiply(a, b),
                              bounds_multiply(ma, mb)));
    add_scaled(form, mb, of->form[0]);
    add_scaled(form, ma, of->form[1]);
}

/* a / b = m + (a - m b) / b, for any m */
static void set_quotient(struct form *form, const struct operands *of)
{
    const double m = bounds_middle(bounds_divide(of->bounds[0], of->bounds[1]));
    struct form residual = *of->form[0];
    add_scaled(&residual, exactly(-m), of->form[1]);
    set_bounds(form, exactly(m));
    add_scaled(form, bounds_divide(exactly(1), of->bounds[1]), &residual);
}

static void set_floor(struct form *form, const struct quantity *q, const struct operands *of,
                      bool are_integer)
{
    struct form exact = *of->form[0];
    if (q->count == 2)
        set_quotient(&exact, of);
    const struct bounds step = q->count == 2 && are_integer
                                   ? bounds_divide(exactly(1), exactly(bounds_most(of->bounds[1])))
                                   : exactly(0);
    set_bounds(form, (struct bounds){bounds_subtract(step, exactly(1)).lo, 0});
    add_scaled(form, exactly(1), &exact);
}

/* A function of one operand, from its slopes, its jumps and its value at the operand's lower end.
 */
static void set_function(struct form *form, const struct operands *of, struct bounds slope,
                         double jump, struct bounds first)
{
    const struct bounds x = of->bounds[0], mean = exactly(bounds_middle(slope));
    const struct bounds bend =
        bounds_multiply(bounds_subtract(slope, mean), bounds_subtract(x, exactly(x.lo)));
    set_bounds(form, bounds_add(bounds_add(bend, within(jump)),
                                bounds_subtract(first, bounds_multiply(mean, exactly(x.lo)))));
    add_scaled(form, mean, of->form[0]);
}

/* form += gain x |d|. Over both signs, |d| lies between its chord and a parallel line through 0. */
static void add_size(struct form *form, double gain, const struct form *d, struct bounds range)
{
    range = bounds_meet(range, bounds_of(d));
    const double slope = range.lo >= 0 ? 1
                         : range.hi <= 0
                             ? -1
                             : real_clamp((range.hi + range.lo) / (range.hi - range.lo), -1, 1);
    const double below =
        bounds_multiply(bounds_add(exactly(1), exactly(slope)), exactly(real_max(-range.lo, 0))).hi;
    const double above =
        bounds_multiply(bounds_subtract(exactly(1), exactly(slope)), exactly(real_max(range.hi, 0)))
            .hi;
    struct form bend;
    set_bounds(&bend, (struct bounds){0, real_max(below, above)});
    add_scaled(form, exactly(gain), &bend);
    add_scaled(form, exactly(gain * slope), d);
}

static void set_mean(struct form *form, const struct form *a, const struct form *b)
{
    add_scaled(form, exactly(0.5), a);
    add_scaled(form, exactly(0.5), b);
}

static void set_pick(struct form *form, enum operation operation, const struct operands *of)
{
    const int arms = operation == OPERATION_CHOICE;
    const struct bounds test = of->bounds[0];
    struct form gap;
    if (arms && (test.hi < 0 || test.lo >= 0)) {
        *form = *of->form[test.hi < 0 ? 1 : 2];
        return;
    }
    set_difference(&gap, of->form[arms], of->form[arms + 1]);
    set_bounds(form, arms ? within(bounds_most(bounds_of(&gap)) / 2) : exactly(0));
    set_mean(form, of->form[arms], of->form[arms + 1]);
    if (!arms)
        add_size(form, operation == OPERATION_MAX ? 0.5 : -0.5, &gap,
                 bounds_subtract(of->bounds[0], of->bounds[1]));
}

/* It leaves a form that is not finite where there is none. */
static void set_form(struct form *form, struct encloser *encloser, int quantity,
                     const struct operands *of)
{
    const struct graph *graph = encloser->graph;
    const struct quantity *q = &graph->at[quantity];
    const struct bounds x = of->bounds[0];
    set_bounds(form, UNBOUNDED);
    for (int i = 0; i < q->count; i++)
        if (!real_is_finite(bounds_most(of->bounds[i])))
            return;
    if (q->operation == OPERATION_SUM) {
        set_bounds(form, q->constant);
        for (int i = 0; i < q->count; i++)
            add_scaled(form, q->gain[i], of->form[i]);
    } else if (q->operation == OPERATION_PRODUCT) {
        set_product(form, of);
    } else if (q->count == 2 &&
               (q->operation == OPERATION_QUOTIENT || q->operation == OPERATION_FLOOR) &&
               bounds_hold(of->bounds[1], 0)) {
        return;
    } else if (q->operation == OPERATION_QUOTIENT) {
        set_quotient(form, of);
    } else if (q->operation == OPERATION_FLOOR) {
        set_floor(form, q, of,
                  graph->at[q->operand[0]].is_integer && graph->at[q->operand[1]].is_integer);
    } else if (q->operation == OPERATION_ROOT && x.lo > 0) {
        set_function(form, of, bounds_divide(exactly(0.5), bounds_root(x)), 0,
                     bounds_root(exactly(x.lo)));
    } else if (q->operation == OPERATION_PART) {
        const struct slope_enclosure enclosure = enclose_part(encloser, quantity, x);
        if (real_is_finite(bounds_most(enclosure.slope) + enclosure.jump))
            set_function(form, of, enclosure.slope, enclosure.jump,
                         enclose_part(encloser, quantity, exactly(x.lo)).value);
    } else if (q->operation == OPERATION_ABS) {
        set_bounds(form, exactly(0));
        add_size(form, 1, of->form[0], x);
    } else if (q->operation >= OPERATION_MIN) {
        set_pick(form, q->operation, of);
    }
}

/* A form is a multiple of another, whose bounds are known, and a rest. Any multiple will do, and
 * least squares give a good one. */
static struct bounds bounds_given(struct form form, const struct form *other, struct bounds known)
{
    double along = 0, length = 0;
    for (int i = 0; i < other->count; i++) {
        along += i < form.count ? form.coefficient[i] * other->coefficient[i] : 0;
        length += other->coefficient[i] * other->coefficient[i];
    }
    const double multiple = length > 0 && real_is_finite(along / length) ? along / length : 0;
    add_scaled(&form, exactly(-multiple), other);
    return bounds_add(bounds_of(&form), bounds_multiply(exactly(multiple), known));
}

/* Narrows a sum by the facts so far. It is one itself if it is known more narrowly still. */
static struct bounds apply_facts(struct forms *forms, const struct box *box, int quantity,
                                 struct bounds shown)
{
    for (int i = 0; i < forms->fact_count; i++)
        shown = bounds_meet(shown, bounds_given(forms->of[quantity], &forms->of[forms->facts[i]],
                                                box->of[forms->facts[i]]));
    const struct bounds own = bounds_meet(shown, box->of[quantity]);
    if (own.hi - own.lo < FACT_SHARE * (shown.hi - shown.lo) && forms->fact_count < MOST_FACTS)
        forms->facts[forms->fact_count++] = quantity;
    return shown;
}

/* The rest gets a symbol of its own, so that it can cancel later. */
static void name_rest(struct forms *forms, struct form *form)
{
    if (forms->symbols == MOST_SYMBOLS || !real_is_finite(form->rest) || form->rest == 0)
        return;
    for (; form->count < forms->symbols; form->count++)
        form->coefficient[form->count] = 0;
    form->coefficient[form->count++] = form->rest;
    form->spread += form->rest;
    form->rest = 0;
    forms->symbols++;
}

struct bounds forms_enclose(struct encloser *encloser, const struct box *box, int quantity,
                            struct bounds known)
{
    struct forms *forms = encloser->forms;
    if (!forms->is_needed[quantity] || forms->is_idle)
        return UNBOUNDED;
    const struct quantity *q = &encloser->graph->at[quantity];
    struct form *form = &forms->of[quantity];
    struct operands of = {0};
    for (int i = 0; i < (int)COUNT_OF(of.form); i++) {
        const int operand = i < q->count ? q->operand[i] : quantity;
        of.form[i] = &forms->of[operand];
        of.bounds[i] = box->of[operand];
    }
    set_form(form, encloser, quantity, &of);
    const bool is_linear = q->operation == OPERATION_SUM;
    const struct bounds shown = is_linear && q->count == 2
                                    ? apply_facts(forms, box, quantity, bounds_of(form))
                                    : bounds_of(form);
    known = bounds_meet(known, shown);
    const bool is_too_loose = !is_linear && 2 * form->rest >= known.hi - known.lo;
    if ((is_too_loose || !real_is_finite(size_of(form))) && !bounds_are_empty(known))
        set_bounds(form, known);
    if (!is_linear)
        name_rest(forms, form);
    return shown;
}

struct bounds enclose_jump(const struct encloser *encloser, int quantity, struct bounds test)
{
    const struct forms *forms = encloser->forms;
    const struct quantity *choice = &encloser->graph->at[quantity];
    if (!forms || forms->is_idle || !forms->is_needed[quantity])
        return UNBOUNDED;
    const struct form *tested = &forms->of[choice->operand[0]];
    struct form gap;
    set_difference(&gap, &forms->of[choice->operand[1]], &forms->of[choice->operand[2]]);
    return bounds_given(gap, tested, test);
}
