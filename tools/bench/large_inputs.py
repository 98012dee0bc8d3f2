#!/usr/bin/env python3
"""Measures how `espalier compile` refuses inputs past the limits, under a 1 GiB cap."""

import argparse
import bz2
import gzip
import lzma
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

DEPTH = 100_000
MEASURE = 'ulimit -v 1048576; exec time -f "%x %U %S %M" "$0" compile "$1" -o "$1.esp"'


def instance(variables: str, constraints: str) -> bytes:
    parts = f"<variables>{variables}</variables><constraints>{constraints}</constraints>"
    return f"<instance format='XCSP3' type='CSP'>{parts}</instance>".encode()


def inputs() -> Iterator[tuple[str, bytes]]:
    spaces = b" " * (4 << 20)
    yield "bomb.xml.gz", gzip.compress(spaces) * 2500
    yield "bomb.xml.xz", lzma.compress(spaces, preset=0) * 2500
    yield "bomb.xml.bz2", bz2.compress(spaces) * 2500
    yield "deep.xml", instance("<var id='x'>0</var>", "<block>" * DEPTH + "</block>" * DEPTH)
    yield "deep.rules", b"a: 0, 1\n" + b"(" * DEPTH + b"a" + b")" * DEPTH
    yield "array.xml", instance("<array id='x' size='[1000000][1000000]'>0</array>", "")


def main() -> None:
    built = Path(__file__).resolve().parents[2] / "build" / "espalier"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=built)
    program = parser.parse_args().program
    if not program.is_file():
        parser.error(f"{program} is not there")
    print("| input | exit code | CPU seconds | MiB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, content in inputs():
            path = Path(folder) / name
            path.write_bytes(content)
            run = subprocess.run(["sh", "-c", MEASURE, program, path], capture_output=True)
            code, user, system, peak = map(float, run.stderr.split()[-4:])
            print(f"| `{name}` | {code:.0f} | {user + system:.2f} | {peak / 1024:.0f} |")


if __name__ == "__main__":
    main()
