#!/usr/bin/env python3
"""Draws the README's picture: runs the console in tmux, and writes its screen as SVG.

Usage: contrib/console-picture.py [BINARY [PICTURE]]
"""

import itertools
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from xml.sax.saxutils import escape

STUDY = "launch-coast"
COLUMNS, ROWS = 116, 36
WIDTH, HEIGHT = 8, 16  # of a cell, in pixels
FOREGROUND, BACKGROUND = "#d8dee9", "#14161b"
PATIENCE = 60  # seconds

# Each Braille dot's column and row, in the order of its bit.
DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]

# Each border as a path from the middle of its cell.
BORDERS = {
    "─": "m-4 0h8", "│": "m0 -8v16", "┌": "m4 0h-4v8", "┐": "m-4 0h4v8",
    "└": "m4 0h-4v-8", "┘": "m-4 0h4v-8", "├": "m0 -8v16m0 -8h4", "┤": "m0 -8v16m0 -8h-4",
}  # fmt: skip


@dataclass(frozen=True)
class Style:
    ink: str = FOREGROUND
    paper: str = BACKGROUND
    is_bold: bool = False
    is_reversed: bool = False

    def shown(self) -> "Style":
        return Style(self.paper, self.ink, self.is_bold) if self.is_reversed else self


Cell = tuple[str, Style]


def colour(index: int) -> str:
    """One of xterm's colours from 16 up, which are all that the console uses."""
    if index >= 232:
        return "#" + f"{8 + 10 * (index - 232):02x}" * 3
    steps = [(index - 16) // 36, (index - 16) // 6 % 6, (index - 16) % 6]
    return "#" + "".join(f"{55 + 40 * step if step else 0:02x}" for step in steps)


def is_braille(symbol: str) -> bool:
    return "\u2800" <= symbol <= "\u28ff"


def restyled(style: Style, codes: str) -> Style:
    """The style after one escape sequence."""
    for code in re.findall(r"[34]8;5;\d+|\d+", codes or "0"):
        if code.startswith("38;"):
            style = replace(style, ink=colour(int(code[5:])))
        elif code.startswith("48;"):
            style = replace(style, paper=colour(int(code[5:])))
        else:
            style = {
                "0": Style(),
                "1": replace(style, is_bold=True),
                "7": replace(style, is_reversed=True),
                "39": replace(style, ink=FOREGROUND),
                "49": replace(style, paper=BACKGROUND),
            }.get(code, style)
    return style


def cells(screen: str) -> Iterator[list[Cell]]:
    """Each row of a screen that has escape sequences in it."""
    style = Style()
    for line in screen.splitlines():
        row: list[Cell] = []
        for codes, symbol in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if symbol:
                row.append((symbol, style.shown()))
            else:
                style = restyled(style, codes)
        yield row


def blocks(row: list[Cell], top: int) -> Iterator[str]:
    """The backgrounds and the half blocks of a row."""
    for filled, y in [("▀█", top), ("▄█", top + HEIGHT // 2)]:
        x = 0
        fills = (style.ink if symbol in filled else style.paper for symbol, style in row)
        for fill, run in itertools.groupby(fills):
            width = WIDTH * len(list(run))
            if fill != BACKGROUND:
                yield f'<path fill="{fill}" d="M{x} {y}h{width}v{HEIGHT // 2}H{x}z"/>'
            x += width


def marks(row: list[Cell], top: int) -> Iterator[str]:
    """The borders, dots and letters of a row. Only the letters need a font."""
    for style, run in itertools.groupby(enumerate(row), lambda cell: cell[1][1]):
        borders, dots, letters = "", "", ""
        for column, (symbol, _) in run:
            x = column * WIDTH
            if symbol in BORDERS:
                borders += f"M{x + WIDTH // 2} {top + HEIGHT // 2}{BORDERS[symbol]}"
            elif is_braille(symbol):
                raised = (dot for bit, dot in enumerate(DOTS) if ord(symbol) >> bit & 1)
                dots += "".join(f"M{x + 1 + 4 * i} {top + 1 + 4 * j}h2v2h-2z" for i, j in raised)
            is_letter = symbol not in [*BORDERS, *"▀▄█"] and not is_braille(symbol)
            letters = letters.ljust(column) + (symbol if is_letter else " ")
        if borders:
            yield f'<path fill="none" stroke="{style.ink}" d="{borders}"/>'
        if dots:
            yield f'<path fill="{style.ink}" d="{dots}"/>'
        for word in re.finditer(r"\S+", letters):
            weight = ' font-weight="bold"' if style.is_bold else ""
            place = f'x="{word.start() * WIDTH}" y="{top + 12}"'
            yield f'<text {place} fill="{style.ink}"{weight}>{escape(word[0])}</text>'


def picture(screen: str) -> str:
    rows = [(row, HEIGHT * number) for number, row in enumerate(cells(screen))]
    width, height = COLUMNS * WIDTH + 16, ROWS * HEIGHT + 16
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 {width} {height}" width="{width}"',
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13.3">',
        f'<rect x="-8" y="-8" width="{width}" height="{height}" rx="6" fill="{BACKGROUND}"/>',
        '<g shape-rendering="crispEdges">',
        *(part for row, top in rows for part in blocks(row, top)),
        "</g>",
        *(part for row, top in rows for part in marks(row, top)),
        "</svg>\n",
    ]
    return "\n".join(parts)


def capture(binary: Path) -> str:
    """The console's Map tab, from a tmux server of this script's own."""
    with tempfile.TemporaryDirectory() as folder:

        def tmux(*arguments: str) -> str:
            command = ["tmux", "-u", "-f", os.devnull, "-S", f"{folder}/socket", *arguments]
            return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout

        def wait_for(words: str) -> None:
            deadline = time.monotonic() + PATIENCE
            while words not in tmux("capture-pane", "-p"):
                if time.monotonic() > deadline:
                    sys.exit(f"the console never showed `{words}`")
                time.sleep(0.2)

        console = f"env LC_ALL=C.UTF-8 {shlex.quote(str(binary))} --color always {STUDY}"
        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), console)
        try:
            wait_for("Verdict")
            tmux("send-keys", "2")
            wait_for("Drivers")
            return tmux("capture-pane", "-p", "-e", "-N")
        finally:
            tmux("kill-server")


def main() -> None:
    project = Path(__file__).resolve().parent.parent
    defaults = [project / "target/release/standoff", project / "docs/console.svg"]
    given = [Path(argument).resolve() for argument in sys.argv[1:3]]
    binary, output = given + defaults[len(given) :]
    if not binary.is_file():
        sys.exit(f"{binary} is not there: run `cargo build --release` first")
    draft = output.with_suffix(".part")
    draft.write_text(picture(capture(binary)), encoding="utf-8")
    draft.replace(output)


if __name__ == "__main__":
    main()
