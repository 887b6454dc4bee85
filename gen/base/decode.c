#include "base/decode.h"

#include <string.h>

static bool decode_utf16(struct text *utf8, const unsigned char *bytes, size_t size,
                         bool big_endian)
{
    uint32_t high = 0;
    for (size_t i = 0; i + 1 < size; i += 2) {
        const uint32_t unit = (uint32_t)bytes[i + !big_endian] << 8 | bytes[i + big_endian];
        if ((high != 0) != ((unit & 0xFC00) == 0xDC00))
            return false;
        if ((unit & 0xFC00) == 0xD800) {
            high = unit;
            continue;
        }
        text_add_utf8(utf8, high ? ((high - 0xD7C0) << 10) + (unit & 0x3FF) : unit);
        high = 0;
    }
    return size % 2 == 0 && !high;
}

static bool is_utf8(const char *bytes, size_t size)
{
    uint32_t c;
    for (size_t at = 0, length; at < size; at += length) {
        length = utf8_decode(&c, bytes + at, size - at);
        if (!length)
            return false;
    }
    return true;
}

static void decode_windows_1252(struct text *utf8, const unsigned char *bytes, size_t size)
{
    /* 0x80..0x9F; the rest is Latin-1. */
    static const uint16_t extra[] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    for (size_t i = 0; i < size; i++)
        text_add_utf8(utf8, (bytes[i] & 0xE0) == 0x80 ? extra[bytes[i] & 0x1F] : bytes[i]);
}

bool decode_text(struct text *utf8, const char *bytes, size_t size)
{
    const unsigned char *b = (const unsigned char *)bytes;
    /* Our files start with ASCII, so without a byte-order mark a zero byte gives UTF-16 away. */
    const bool little = size >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || b[1] == 0);
    const bool big = size >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || b[0] == 0);
    bool valid = true;
    if (little || big)
        valid = decode_utf16(utf8, b, size, big);
    else if (is_utf8(bytes, size))
        text_add_bytes(utf8, bytes, size);
    else
        decode_windows_1252(utf8, b, size);
    if (!valid || strlen(text_string(utf8)) != utf8->length)
        return false;
    static const char mark[] = "\xEF\xBB\xBF";
    if (utf8->data && strncmp(utf8->data, mark, strlen(mark)) == 0) {
        utf8->length -= strlen(mark);
        memmove(utf8->data, utf8->data + strlen(mark), utf8->length + 1);
    }
    return true;
}
