#!/bin/sh
# Prints the licence notices of every crate that the binary is built from.
#
# Usage: licences.sh [TARGET]
set -eu
cd "$(dirname "$0")/.."
target=${1:-x86_64-unknown-linux-gnu}

metadata=$(cargo metadata --locked --format-version 1 --filter-platform "$target")
folders=$(printf '%s' "$metadata" | grep -o '"manifest_path":"[^"]*"' | cut -d '"' -f 4 | sed 's,/Cargo.toml$,,')
tree=$(cargo tree --locked --package standoff --edges normal --target "$target" --prefix none --format '{p}|{l}|{r}')

echo "Standoff is built from these crates. The source of each is on crates.io, under its name and version."
printf '%s\n' "$tree" | grep -v '^standoff' | sed 's/ (\*)$//; s/ (proc-macro)//' | LC_ALL=C sort -u |
    while IFS='|' read -r crate licence repository; do
        name=$(echo "$crate" | sed 's/ v/-/')
        if ! folder=$(printf '%s\n' "$folders" | grep -F -m 1 "/$name"); then
            echo "licences.sh: the source of $crate was not found; run cargo fetch" >&2
            exit 1
        fi
        printf '\n======== %s: %s\n%s\n' "$crate" "$licence" "$repository"
        notices=$(find "$folder" -maxdepth 2 -type f \( -ipath "$folder/licen[cs]e*" -o -iname 'copying*' \
            -o -iname 'copyright*' -o -iname 'notice*' -o -iname 'unlicense*' \) | LC_ALL=C sort)
        if [ -z "$notices" ]; then
            echo "It ships no licence file. Its terms are the standard text of the licence named above."
            continue
        fi
        printf '%s\n' "$notices" | while read -r notice; do
            printf '\n-------- %s\n' "${notice#"$folder"/}"
            cat "$notice"
        done
    done
