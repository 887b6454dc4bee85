/* NAME.rs: the same program, comments and tests in Rust. */
#ifndef FPGEN_EMIT_RUST_RUST_H
#define FPGEN_EMIT_RUST_RUST_H

#include "solve/outcome.h"

void emit_rust(struct text *text, const struct outcome *outcome);

#endif
