#!/bin/sh
# Unpacks Debian's source packages of GMP, MPFR and cJSON into FOLDER/gmp, mpfr and cjson, and keeps the
# packages in FOLDER/packages. It uses a package list of its own, so it needs no root and changes no
# setting of apt. usage: fetch-sources.sh FOLDER
set -eu

rm -rf "$1"
mkdir -p "$1/packages" "$1/apt/lists/partial" "$1/apt/cache/archives/partial" "$1/apt/none"
cd "$1"
# shellcheck disable=SC2016 # apt expands these
mirror=$(apt-get indextargets --format '$(REPO_URI) $(RELEASE) $(LABEL)' 'Identifier: Packages' 'Origin: Debian' |
    awk '$3 == "Debian" && $2 !~ /-/ { print $1, $2; exit }')
if [ -z "$mirror" ]; then
    echo "fetch-sources.sh: apt knows no Debian mirror. Run apt-get update, on Debian." >&2
    exit 1
fi
echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror main" >apt/sources.list

own_apt() {
    apt-get -qq -o Dir::Etc::SourceList="$top/apt/sources.list" -o Dir::Etc::SourceParts="$top/apt/none" \
        -o Dir::State::Lists="$top/apt/lists" -o Dir::Cache="$top/apt/cache" -o APT::Sandbox::User="$(id -un)" "$@"
}

top=$PWD
own_apt update
(cd packages && own_apt --download-only source gmp mpfr4 cjson >/dev/null)
for pair in gmp:gmp mpfr4:mpfr cjson:cjson; do
    dpkg-source -q --no-check --no-copy -x packages/"${pair%:*}"_*.dsc "${pair#*:}" 2>/dev/null
done
rm -rf apt

# Debian removes GMP's manual, and patches only the inputs of autotools. So their outputs get the same patch.
sed -i 's| doc/Makefile tune/Makefile| tune/Makefile|' gmp/configure
sed -i 's/^\(SUBDIRS = .*\) tune doc$/\1 tune/' gmp/Makefile.in
# One date for all, so that make runs no autotools.
find gmp mpfr -type f -exec touch -r gmp/configure {} +
