# shellcheck shell=bash
# Shared by the benchmark scripts: where things are, and one way to measure.
#   EXACTNET  the binary [default: exactnet on the PATH]
#   DATA      the folder of public instances, as laid out in docs/studies.md
#   WORK      where generated instances are kept between runs
#   REPEATS   how often `measure` runs a command; the median run is shown [default: 1]
set -euo pipefail
EXACTNET=${EXACTNET:-exactnet}
DATA=${DATA:-data}
WORK=${WORK:-${TMPDIR:-/tmp}/exactnet-benchmarks}
mkdir -p "$WORK"

# generated FILE ARGUMENTS...: makes $WORK/FILE with `exactnet generate`, unless it is there.
generated() {
    local file=$WORK/$1
    shift
    [[ -s $file ]] || "$EXACTNET" generate "$@" --output "$file" --quiet >/dev/null
}

# measure LABEL ARGUMENTS...: runs exactnet and prints a Markdown row of
# label, wall time, CPU time, peak memory and result. ONLY=REGEX picks labels.
measure() {
    local label=$1
    shift
    [[ $label =~ ${ONLY:-.} ]] || return 0
    python3 "$(dirname "${BASH_SOURCE[0]}")/measure.py" "$label" "${REPEATS:-1}" "$EXACTNET" "$@" --json --quiet
}
