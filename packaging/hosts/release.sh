#!/bin/sh
# Puts every download in BUILD/release, with checksums, notices and sources. usage: release.sh BUILD VERSION
set -eu

cd "$1"
rm -rf release
mkdir -p release/sources
cp fpgen.html fpgen.exe "fpgen-$2.tgz" release/
cp hosts/wasm.txt release/NOTICES-web-and-npm.txt
cp hosts/windows.txt release/NOTICES-windows.txt
cp "fpgen-$2.tar.gz" hosts/sources/packages/* release/sources/
cat >release/sources/README.txt <<END
These are the sources of fpgen, and Debian's source packages of the libraries in its downloads.

To build a download with a changed library, on Debian:

1. Unpack fpgen-$2.tar.gz, and run "make web", "make npm" or "make windows" in it.
2. Change the library in build/hosts/sources. To start from a package here, use "dpkg-source -x".
3. Remove build/hosts/wasm and build/hosts/windows, and run make again.
END
cd release
sums=$(find . -type f | sed 's|^\./||' | LC_ALL=C sort | xargs sha256sum)
echo "$sums" >SHA256SUMS
