#!/bin/sh
# Fuzzes the parsers, from seeds that promtool writes. Needs nightly Rust and cargo-fuzz.
# Usage: run.sh SECONDS [TARGET...]
set -eu
cd "$(dirname "$0")"
seconds=$1
shift
[ $# -gt 0 ] || set -- $(ls targets | sed 's/\.rs$//')

seeds=$(mktemp -d)
trap 'rm -rf "$seeds"' EXIT
promtool() { cargo run -q --manifest-path ../../Cargo.toml -- -q "$@" >/dev/null; }
cp ../../fixtures/inputs/*.* ../../fixtures/runs/osi450-read.out ../../fixtures/*.toml "$seeds"
for format in ihex srec mos bnpf hexdump; do
    promtool convert ../../fixtures/primes.hex -f $format -o "$seeds/primes.$format"
done
promtool new -p 8702a --stuck 1:2=1 "$seeds/chip.prom"
for device in osi450 vector mds; do
    promtool new -d $device "$seeds/$device/"
done

for target; do
    mkdir -p "corpus/$target"
    cargo +nightly fuzz run --fuzz-dir . --sanitizer none "$target" "corpus/$target" "$seeds" -- \
        -max_total_time="$seconds" -timeout=10 -max_len=20000
done
