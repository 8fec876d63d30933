#!/bin/sh
# Builds target/dist/standoff-VERSION-x86_64-linux.tar.gz and its checksum: a statically linked
# binary for any x86-64 Linux, with the manual, the example scripts, a man page, completions and the
# licence notices of its dependencies.
#
# Usage: release.sh
set -eu
cd "$(dirname "$0")/.."

target=x86_64-unknown-linux-gnu
built=${CARGO_TARGET_DIR:-$PWD/target}

# These flags replace any from the environment, so that a `target-cpu` cannot slip in. The paths of
# the building machine are kept out of the binary.
unset CARGO_ENCODED_RUSTFLAGS
RUSTFLAGS="-C target-feature=+crt-static --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}/registry/src=crates" \
    cargo build --locked --profile dist --target "$target" --bin standoff
binary=$built/$target/dist/standoff

if readelf --dynamic "$binary" | grep -q NEEDED; then
    echo "release.sh: the binary is not statically linked" >&2
    exit 1
fi
"$binary" verify >/dev/null

name=standoff-$("$binary" --version | cut -d ' ' -f 2)-x86_64-linux
folder=$built/dist/$name
rm -rf "$folder"
mkdir -p "$folder/man" "$folder/completions" "$folder/contrib"
cp -R "$binary" README.md CONTRIBUTING.md LICENSE-APACHE LICENSE-MIT docs scripts "$folder"
cp contrib/feed-winds.sh contrib/slurm-array.sh "$folder/contrib"
contrib/licences.sh "$target" >"$folder/THIRD-PARTY-LICENSES.txt"
"$binary" manual man >"$folder/man/standoff.1"
"$binary" completions bash >"$folder/completions/standoff.bash"
"$binary" completions zsh >"$folder/completions/_standoff"
"$binary" completions fish >"$folder/completions/standoff.fish"

cd "$folder"
sums=$(find . -type f | LC_ALL=C sort | xargs sha256sum)
echo "$sums" >SHA256SUMS
cd ..
tar --sort=name --owner=0 --group=0 --numeric-owner -czf "$name.tar.gz" "$name"
sha256sum "$name.tar.gz" >"$name.tar.gz.sha256"
echo "$PWD/$name.tar.gz"
