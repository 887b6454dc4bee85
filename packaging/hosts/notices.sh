#!/bin/sh
# Prints the notices that a build for another host must carry. usage: notices.sh wasm|windows SOURCES VERSION
set -eu

section() {
    printf '\n======== %s ========\n\n' "$1"
    cat "$2"
}

cat <<END
fpgen $3 is under the MIT licence. The files that it generates are yours, with no conditions.

This build has GMP and MPFR in it. Both are copyright the Free Software Foundation, Inc., and are used under
the GNU Lesser General Public License, version 3. You may change them, and link fpgen with your changed
versions. The folder "sources" of this release has their source and all of fpgen's, with the steps to do so.
END
section fpgen LICENSE
section 'GMP and MPFR: the GNU LGPL' /usr/share/common-licenses/LGPL-3
section 'The GNU GPL, which the LGPL adds to' /usr/share/common-licenses/GPL-3
section cJSON "$2/cjson/LICENSE"
case $1 in
wasm) section 'wasi-libc, with parts of musl' /usr/share/doc/wasi-libc/copyright ;;
windows) section 'The MinGW-w64 runtime, with winpthreads' /usr/share/doc/mingw-w64-common/copyright ;;
esac
