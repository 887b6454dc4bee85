#!/bin/sh
# Prints a C file that holds the named files, for gen/base/embedded.h. Carriage returns are dropped,
# so that a checkout with CRLF line ends builds the same program. usage: embed.sh NOTICES FILE...
set -eu
echo '#include "base/embedded.h"'
print_bytes() {
    tr -d '\r' <"$1" | od -A n -t u1 -v | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
}
echo 'static const unsigned char notices[] = {'
print_bytes "$1"
echo 'const char *const embedded_notices = (const char *)notices;'
shift
count=0
for path in "$@"; do
    echo "static const unsigned char text_${count}[] = {"
    print_bytes "$path"
    count=$((count + 1))
done
echo 'const struct embedded embedded_files[] = {'
count=0
for path in "$@"; do
    echo "    {\"$path\", (const char *)text_$count},"
    count=$((count + 1))
done
echo '    {0, 0}};'
