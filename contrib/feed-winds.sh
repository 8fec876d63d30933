#!/bin/sh
# Plays the weather office for a rehearsal: rewrites FILE every few seconds with a METAR, stamped
# now, whose wind backs from offshore to onshore, freshens, and then goes round again.
#
# Usage: feed-winds.sh FILE [SECONDS]
set -eu

file=${1:?usage: feed-winds.sh FILE [SECONDS]}
pause=${2:-5}

while :; do
    for wind in 27008 24010 18012 12016 09020 07024 07014 34008; do
        # Renaming puts the whole report in place at once, so it is never read half-written.
        echo "METAR XPAD $(date -u +%d%H%M)Z ${wind}KT 9999 FEW030 22/15 Q1018=" >"$file.new"
        mv "$file.new" "$file"
        sleep "$pause"
    done
done
