#!/bin/sh
# Installs the Debian packages of the named groups that are missing. On other systems it only says
# what to install. usage: install-deps.sh build|test|rust|targets|fuzz|wasm|windows|hosts|deb|ci ...
set -eu

packages_of() {
    case $1 in
    build) echo gcc libc6-dev libgmp-dev libmpfr-dev libmpfi-dev libcjson-dev ;;
    test) echo libcmocka-dev python3 nodejs g++ cmake ;;
    targets) echo gcc-arm-none-eabi libnewlib-arm-none-eabi gcc-riscv64-unknown-elf \
        picolibc-riscv64-unknown-elf gcc-avr avr-libc clang lld binutils libunicorn-dev \
        libsimavr-dev libelf-dev mspdebug sdcc sdcc-ucsim qemu-system-arm ;;
    rust) echo rustc rustfmt rust-clippy rust-src ;;
    fuzz) echo clang libclang-rt-dev ;;
    wasm) echo gcc libc6-dev m4 dpkg-dev xz-utils clang lld llvm wasi-libc libclang-rt-dev-wasm32 nodejs
        command -v npm >/dev/null || echo npm ;;
    windows) echo gcc libc6-dev m4 dpkg-dev xz-utils gcc-mingw-w64-x86-64-posix ;;
    hosts) echo git wine wine64 chromium fonts-dejavu-core ;;
    deb) echo dpkg-dev ;;
    ci) echo make git clang-format clang-tidy shellcheck cppcheck locales groff-base \
        python3-jsonschema python3-pyflakes ;;
    *) echo "install-deps.sh: there is no group $1" >&2 && exit 2 ;;
    esac
}

if ! command -v apt-get >/dev/null 2>&1 || ! command -v dpkg-query >/dev/null 2>&1; then
    echo "This is not Debian, so nothing is installed. If a library is missing, run:"
    case $(uname -s) in
    Darwin) echo "  brew install gmp mpfr mpfi cjson cmocka cmake python node" ;;
    MINGW* | MSYS*) echo "  pacman -S make mingw-w64-ucrt-x86_64-{gcc,gmp,mpfr,mpfi,cjson,cmocka,python,nodejs}" ;;
    *) echo "  sudo dnf install gcc gcc-c++ gmp-devel mpfr-devel mpfi-devel cjson-devel libcmocka-devel cmake python3 nodejs" ;;
    esac
    exit 0
fi

groups=$*
set --
for group in $groups; do
    packages=$(packages_of "$group")
    for package in $packages; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            set -- "$@" "$package"
    done
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing with apt-get: $*"
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
