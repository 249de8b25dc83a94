#!/usr/bin/env bash
# Installs missing Debian packages and runs every check, or only the named stages.
# Usage: scripts/test.sh [style] [install] [fuzz] [tidy] [tests]
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

TEST_PACKAGES=(
    libcmocka-dev python3 python3-venv git file locales groff-base gdal-bin
    clang clang-format clang-tidy libclang-rt-dev shellcheck
    xvfb xauth xdotool parallel
)
PYTHON_TOOLS=(ruff==0.6.9 mypy==1.11.2)
SANITIZED=build-test/sanitized

# The project's files whose names match one of the patterns, separated by NUL.
files() {
    local pattern
    for pattern; do
        find . \( -path './build*' -o -name '.?*' \) -prune -o -type f -name "$pattern" -print0
    done
}

configure_sanitized() {
    cmake -B "$SANITIZED" --log-level=WARNING -DGP2P_SANITIZE=ON -DGP2P_WERROR=ON \
        -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG='-O1 -g1' -DCMAKE_CXX_FLAGS_DEBUG='-O1 -g1'
}

stage_style() {
    local tools=build-test/venv
    if [[ $(cat "$tools/installed" 2>/dev/null) != "${PYTHON_TOOLS[*]}" ]]; then
        python3 -m venv --clear "$tools"
        "$tools/bin/pip" install --quiet --disable-pip-version-check "${PYTHON_TOOLS[@]}"
        echo "${PYTHON_TOOLS[*]}" >"$tools/installed"
    fi
    files '*.[ch]' '*.cpp' | xargs -0 -n 40 -P "$(nproc)" clang-format --dry-run --Werror
    scripts/check_structure.py
    files '*.sh' '*.bash' | xargs -0 shellcheck --external-sources .ci/run
    "$tools/bin/ruff" check --quiet
    "$tools/bin/ruff" format --quiet --diff
    files '*.py' | { grep -zv '^./tests/' || true; } | xargs -0 -r "$tools/bin/mypy"
}

stage_install() {
    build_product -DCMAKE_BUILD_TYPE=Release -DGP2P_WERROR=ON
    tests/install/run.sh build
}

stage_fuzz() {
    tests/fuzz/run.sh
}

stage_tidy() {
    configure_sanitized
    files '*.c' '*.cpp' | xargs -0 -n 4 -P "$(nproc)" clang-tidy --quiet -p "$SANITIZED" 2>&1 |
        { grep -v '^[0-9]* warnings\? generated' || true; }
}

stage_tests() {
    configure_sanitized
    cmake --build "$SANITIZED"
    ctest --test-dir "$SANITIZED" --parallel "$(nproc)" --output-on-failure --no-tests=error
}

(($#)) || set -- style install fuzz tidy tests
for stage; do
    if ! declare -F "stage_$stage" >/dev/null; then
        echo "There is no stage '$stage'. Choose from style, install, fuzz, tidy and tests." >&2
        exit 2
    fi
done
install_packages "${TEST_PACKAGES[@]}"
for stage; do
    echo "== $stage (at $SECONDS s)"
    "stage_$stage"
done
