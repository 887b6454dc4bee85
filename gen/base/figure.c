#include "base/figure.h"

#include <stdio.h>
#include <stdlib.h>

struct figure figure_of_error(double error, double limit)
{
    struct figure figure;
    int digits = 3;
    do
        (void)snprintf(figure.text, sizeof figure.text, "%.*f", digits++, error);
    while (error < limit && strtod(figure.text, NULL) >= limit && digits < 10);
    return figure;
}
