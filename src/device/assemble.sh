#!/bin/sh
# Assembles every NAME.asm under this folder to NAME.bin. The source shows which assembler it is for:
#
#   a line "cpu 6800"        crasm, and objcopy to turn its S-records into bytes
#   else a line "* = ADDR"   xa, for the 6502
#   else                     pasmo, for the Z80 and the 8080
#
# Debian has them in crasm, binutils, xa65 and pasmo.
# Usage: assemble.sh [FOLDER]   The images go beside their sources unless FOLDER is given.
set -eu
here=$(dirname "$0")
out=${1:-$here}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

assemble() {
    if grep -Eiq '^[[:space:]]+cpu[[:space:]]+6800' "$1"; then
        # crasm exits with 0 whatever happens, so its listing is searched for complaints.
        crasm -o "$scratch/records" "$1" > "$scratch/listing" 2>&1
        if grep -A1 '^>>>' "$scratch/listing" >&2; then
            echo "$1 does not assemble cleanly" >&2
            exit 1
        fi
        objcopy -I srec -O binary "$scratch/records" "$2"
    elif grep -Eq '^[[:space:]]*\*[[:space:]]*=' "$1"; then
        xa -M -o "$2" "$1"
    else
        pasmo --bin "$1" "$2"
    fi
}

(cd "$here" && find . -name '*.asm') | while read -r source; do
    mkdir -p "$out/$(dirname "$source")"
    assemble "$here/$source" "$out/${source%.asm}.bin"
done
