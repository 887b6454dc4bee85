/* Within the emit stage: the parts that plots are drawn from. */
#ifndef FPGEN_EMIT_CHART_H
#define FPGEN_EMIT_CHART_H

#include "emit/template.h"

/* Of a frame. The templates draw theirs alike. */
enum { LEFT = 90, WIDTH = 780, HEIGHT = 200 };

/* Maps values to pixels. */
struct axis {
    struct range range;
    double from, to;
};

enum ticks { TICKS_UP, TICKS_ACROSS, TICKS_ACROSS_UNLABELLED };

/* Starts the fields, with `formula` and `description`. */
void chart_begin(struct fields *fields, const struct outcome *outcome);

double axis_place(const struct axis *axis, double value);
/* For the frame whose top is given. */
void add_ticks(struct text *text, const struct axis *axis, enum ticks ticks, int top);
/* A closed path, out along the most of each column and back along the least. */
void add_band(struct text *text, const struct range *band, int columns, const struct axis *axis,
              double scale, double offset);
/* Draws a limit on both sides of 0, and gives the axis of a frame of errors. */
struct axis add_limits(struct text *path, struct text *ticks, double limit, int top);

#endif
