#!/bin/sh
# Assembles the built-in drivers and monitors. Needs pasmo and xa (Debian: pasmo, xa65).
# Usage: assemble.sh [FOLDER]   The images go beside their sources unless FOLDER is given.
set -eu
here=$(dirname "$0")
out=${1:-$here}
mkdir -p "$out/vector" "$out/osi450" "$out/mds"
for name in driver monitor; do
    pasmo --bin "$here/vector/$name.asm" "$out/vector/$name.bin"
    xa -M -o "$out/osi450/$name.bin" "$here/osi450/$name.asm"
done
pasmo --bin "$here/mds/monitor.asm" "$out/mds/monitor.bin"
