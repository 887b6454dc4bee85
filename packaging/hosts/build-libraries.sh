#!/bin/sh
# Builds GMP, MPFR and cJSON for another host, each by its own build system, and installs them in PREFIX.
# usage: CC=... AR=... RANLIB=... CFLAGS=... build-libraries.sh wasm|windows SOURCES PREFIX
set -eu

sources=$(cd "$2" && pwd)
rm -rf "$3"
mkdir -p "$3/gmp" "$3/mpfr" "$3/cjson" "$3/lib" "$3/include/cjson"
prefix=$(cd "$3" && pwd)
jobs=-j$(nproc)
unset MAKEFLAGS
case $1 in
wasm) host=none threads=--disable-thread-safe ;;
windows) host=x86_64-w64-mingw32 threads=--enable-thread-safe ;;
esac

quietly() {
    "$@" >>"$prefix/log" 2>&1 || { tail -n 30 "$prefix/log" >&2 && exit 1; }
}

configure() {
    quietly "$@" --build="$("$sources/mpfr/config.guess")" --host="$host" --prefix="$prefix" --disable-shared
}

cd "$prefix/gmp"
configure "$sources/gmp/configure" --disable-assembly CC_FOR_BUILD=cc
quietly make "$jobs" install

cd "$prefix/mpfr"
configure "$sources/mpfr/configure" --with-gmp="$prefix" "$threads" --disable-dependency-tracking --disable-decimal-float --disable-float128
quietly make "$jobs" -C src install

cd "$prefix/cjson"
cp "$sources/cjson/cJSON.c" "$sources/cjson/cJSON.h" "$sources/cjson/Makefile" .
quietly make libcjson.a CC="$CC $CFLAGS -DCJSON_HIDE_SYMBOLS" AR="$AR" R_CFLAGS=
cp libcjson.a "$prefix/lib/"
cp cJSON.h "$prefix/include/cjson/"
