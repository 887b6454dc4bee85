/* Text as editors and spreadsheets save it. */
#ifndef FPGEN_BASE_DECODE_H
#define FPGEN_BASE_DECODE_H

#include "base/problem.h"

/* From UTF-8, UTF-16 or Windows-1252, less any byte-order mark. False if it is none of those. */
MUST_CHECK bool decode_text(struct text *utf8, const char *bytes, size_t size);

#endif
