#include "read/table/units.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"

/* Each row has the spellings of one unit. Those of three letters or more may be in any case. */
static const char *const bases[][13] = {
    {"ohm", "ohms", "\u03A9", "\u2126", "R"},
    {"C", "\u00B0C", "\u00BAC", "\u2103", "degC", "\u00B0", "deg", "degrees", "\u02DAC", "oC", "`C",
     "'C", "*C"},
    {"F", "\u00B0F", "\u00BAF", "degF"},
    {"K", "kelvin"},
    {"V", "v", "volt", "volts"},
    {"%", "%RH", "% RH"},
    {"lx", "lux"},
    {"s", "sec"},
    {"A"},
    {"W"},
    {"Hz"},
    {"m"},
    {"g"},
    {"N"},
    {"Pa"},
    {"bar"},
    {"psi"},
    {"rpm"},
    {"ppm"},
    {"dB"},
    {"dBm"},
    {"Ah"},
    {"Wh"},
    {"L"},
    {"rad"},
};

static const struct {
    const char *text;
    int exponent;
    bool stands_alone;
} prefixes[] = {{"", 0, false},       {"k", 3, true},       {"K", 3, true},   {"M", 6, true},
                {"G", 9, false},      {"h", 2, false},      {"c", -2, false}, {"m", -3, true},
                {"\u00B5", -6, true}, {"\u03BC", -6, true}, {"u", -6, true},  {"n", -9, false},
                {"p", -12, false}};

static int find_base(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(bases); i++)
        for (const char *const *name = bases[i]; name < bases[i] + COUNT_OF(*bases) && *name;
             name++)
            if ((strlen(*name) >= 3 ? strcasecmp : strcmp)(word, *name) == 0)
                return (int)i + 1;
    return 0;
}

int unit_read(struct physical_unit readings[UNIT_READINGS], const char *word)
{
    int count = 0;
    if (!*word)
        readings[count++] = (struct physical_unit){0, 0};
    for (size_t i = 0; i < COUNT_OF(prefixes) && *word && count < UNIT_READINGS; i++) {
        if (!text_starts_with(word, prefixes[i].text))
            continue;
        const char *rest = word + strlen(prefixes[i].text);
        const int base = find_base(rest + (*rest == ' '));
        if (base || (!*rest && prefixes[i].stands_alone))
            readings[count++] = (struct physical_unit){base, prefixes[i].exponent};
    }
    return count;
}
