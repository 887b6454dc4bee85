#ifndef FPGEN_BASE_VERSION_H
#define FPGEN_BASE_VERSION_H

/* The Makefile reads this line too. */
#define FPGEN_VERSION "1.4.0"

#endif
