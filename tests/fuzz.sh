#!/bin/sh
# Fuzzes the parsers with libFuzzer, from seeds that promtool writes. Needs a C++ compiler.
# Usage: fuzz.sh SECONDS [TARGET...]     The targets are in src/fuzzing.rs.
set -eu
cd "$(dirname "$0")/.."
root=$PWD work=${CARGO_TARGET_DIR:-$PWD/target}/fuzz
seconds=$1
shift

# The package is made here, because `cargo install --git` refuses a repository that has two.
mkdir -p "$work/src" "$work/seeds"
cat >"$work/Cargo.toml" <<TOML
package = { name = "fuzz", edition = "2024" }
workspace = {}
profile.release = { opt-level = 2, debug-assertions = true, overflow-checks = true }
[dependencies]
libfuzzer-sys = "0.4"
promtool = { path = "$root", default-features = false }
TOML
cat >"$work/src/main.rs" <<'RUST'
#![no_main]
libfuzzer_sys::fuzz_target!(init: promtool::fuzzing::choose(), |content: &[u8]| promtool::fuzzing::run(content));
RUST
coverage="-Cpasses=sancov-module"
for option in level=4 inline-8bit-counters pc-table trace-compares; do
    coverage="$coverage -Cllvm-args=-sanitizer-coverage-$option"
done
host=$(rustc --print host-tuple)
RUSTFLAGS="--cfg fuzzing $coverage" cargo build --release --manifest-path "$work/Cargo.toml" \
    --target "$host" --target-dir "$work/target"
fuzz=$work/target/$host/release/fuzz
[ $# -gt 0 ] || set -- $(FUZZ_TARGET=list "$fuzz")

promtool() { cargo run -q -- -q "$@" >/dev/null; }
seeds=$work/seeds
rm -rf "${seeds:?}"/*
cp fixtures/inputs/*.* fixtures/runs/osi450-read.out fixtures/*.toml "$seeds"
for format in ihex srec mos bnpf hexdump 65a 65v octal; do
    promtool convert fixtures/primes.hex -f $format -o "$seeds/primes.$format"
done
promtool new -p 8702a --stuck 1:2=1 "$seeds/chip.prom"
for device in osi450 vector mds; do
    promtool new -d $device "$seeds/$device/"
done
printf '3\ne\n4\n1\n' >"$seeds/nibbles"
printf '\tORG $C000\n\tDB $3E,$41,201\n10 DATA 1,2,3\n' >"$seeds/source"
printf '\001\000\000\060\311\000\000\000\060' >"$seeds/isis"
echo '<mame><machine name="a"><rom name="b" size="1" crc="d202ef8d"/></machine></mame>' >"$seeds/list"

for target; do
    mkdir -p "$work/corpus/$target"
    FUZZ_TARGET=$target "$fuzz" -max_total_time="$seconds" -timeout=10 -max_len=20000 \
        -artifact_prefix="$work/$target-" "$work/corpus/$target" "$seeds"
done
