#!/usr/bin/env bash
# Builds the parsers with libFuzzer, ASan and UBSan, and runs each target from its seeds.
# Usage: [RUNS=1500] [SEED=1] tests/fuzz/run.sh [TARGET]...
# An input that fails is left in build-test/fuzz/TARGET/.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
mkdir -p "$root/build-test/fuzz"
cd "$root/build-test/fuzz"
make --silent --jobs="${JOBS:-$(nproc)}" --file="$root/tests/fuzz/Makefile" ROOT="$root"

seeds=$root/tests/fuzz/seeds
(($#)) || mapfile -t all < <(ls "$seeds")
fuzz_target() {
    local target=$1
    rm -rf "${target:?}"
    mkdir -p "$target/corpus"
    if ! (cd "$target" && GP2P_FUZZ_TARGET=$target ../fuzz -seed="${SEED:-1}" -runs="${RUNS:-1500}" \
        -max_len=4096 -timeout=20 -malloc_limit_mb=256 -dict="$root/tests/fuzz/words.dict" \
        corpus "$seeds/$target" >log 2>&1); then
        tail -n 60 "$target/log"
        exit 1
    fi
    echo "$target: $(grep DONE "$target/log" | tr -s '\t ' ' ')"
}
export -f fuzz_target
export root seeds
# shellcheck disable=SC2016 # the inner shell expands it
printf '%s\n' "${all[@]}" "$@" | xargs -n 1 -P "${JOBS:-$(nproc)}" bash -c 'fuzz_target "$1"' bash
