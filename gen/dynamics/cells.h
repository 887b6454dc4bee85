/* A filter's gain depends on its settings, so their domain is cut into cells with a bound each. */
#ifndef FPGEN_DYNAMICS_CELLS_H
#define FPGEN_DYNAMICS_CELLS_H

#include "read/config/config.h"

struct cell_judge {
    /* A cell is good if this is at most 1. NaN says that no more cuts should be made. */
    double (*looseness)(void *context, const struct cell *cell);
    void *context;
    uint64_t settings; /* that may be cut, as bits */
    int most;          /* cells */
};

/* Halves the loosest cell until all are good. The caller frees the items. */
struct cells cells_cut(const struct spec *spec, const struct cell_judge *judge);
/* Whether each tuple of settings is in just one. */
bool cells_cover(const struct cells *cells, const struct spec *spec);

struct cell cell_of_domain(const struct spec *spec);
/* The one tuple at that share of the way through each setting, from 0 to 1. */
struct cell cell_point(const struct cell *cell, double share);

#endif
