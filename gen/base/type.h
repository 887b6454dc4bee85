/* The integer types of <stdint.h>. */
#ifndef FPGEN_BASE_TYPE_H
#define FPGEN_BASE_TYPE_H

#include "base/number.h"

/* Narrowest first; the low bit says signed. */
enum type { TYPE_U8, TYPE_I8, TYPE_U16, TYPE_I16, TYPE_U32, TYPE_I32, TYPE_U64, TYPE_I64 };

static inline int type_bits(enum type type)
{
    return 8 << ((int)type >> 1);
}

static inline bool type_is_signed(enum type type)
{
    return ((int)type & 1) != 0;
}

/* Whether a cast widens a signed type to an unsigned one. */
static inline bool type_loses_sign(enum type from, enum type to)
{
    return type_is_signed(from) && !type_is_signed(to) && type_bits(from) < type_bits(to);
}

/* The narrowest type with at least so many bits, up to 64. */
static inline enum type type_of(int bits, bool is_signed)
{
    return (enum type)(2 * ((bits > 8) + (bits > 16) + (bits > 32)) + is_signed);
}

static inline int64_t type_min(enum type type)
{
    return type_is_signed(type) ? -(int64_t)low_mask(type_bits(type) - 1) - 1 : 0;
}

/* For uint64 this is INT64_MAX, the most that the return type holds. */
static inline int64_t type_max(enum type type)
{
    return (int64_t)low_mask(int_min(63, type_bits(type) - type_is_signed(type)));
}

/* Without the "_t". */
static inline const char *type_name(enum type type)
{
    static const char *const names[] = {"uint8",  "int8",  "uint16", "int16",
                                        "uint32", "int32", "uint64", "int64"};
    return names[type];
}

#endif
