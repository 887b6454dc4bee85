/* The only place where part of a name counts. No formula depends on it. */
#include <strings.h>

#include "read/source/evaluator.h"

static bool has_part(const char *name, const char *parts)
{
    for (const char *part = parts; *part; part += strcspn(part, " "), part += *part == ' ')
        for (const char *at = name; *at; at++)
            if (strncasecmp(at, part, strcspn(part, " ")) == 0)
                return true;
    return false;
}

bool hints_at_selector(const char *name)
{
    return has_part(name, "pin chan addr port gpio") || strncasecmp(name, "reg", 3) == 0 ||
           is_among(name, "ch id idx index");
}

bool hints_at_reading(const char *name)
{
    const char *member = strrchr(name, '.');
    return has_part(name, "analog adc raw val read volt temp input sample") ||
           is_among(member ? member + 1 : name, "in In");
}

bool hints_at_codes(const char *name)
{
    return has_part(name, "analog adc raw u16 count pin.") && !has_part(name, "volt");
}

bool hints_at_setting(const char *name)
{
    return has_part(name, "gain offset resol ref max min scale coef range factor nominal");
}
