#!/usr/bin/env python3
"""Writes a program of some shape and size into a folder, and prints the command that analyses it.

The benchmark measures each shape at its size and at ten times that.
"""
import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True

import programs
from programs import main, numbered

INPUT = "unsigned __VERIFIER_nondet_uint(void);\n"


@dataclass
class Shape:
    title: str
    command: str
    size: int
    program: Callable[[int], str | dict[str, str]]
    """The text of one file, or of several by their names."""
    extension: str = "c"
    status: int = 0
    """The exit status of a run that counts."""

    def write(self, folder: Path, size: int) -> list[str]:
        """Gives gillie's arguments."""
        program = self.program(size)
        files = {f"program.{self.extension}": program} if isinstance(program, str) else program
        folder.mkdir(parents=True)
        for name, text in files.items():
            (folder / name).write_text(text)
        return [self.command, "-j", "1", str(folder)]


def leaks(count: int) -> str:
    return "#include <stdlib.h>\n" + main(numbered("char *block_INDEX = malloc(4);\n", count))


def findings(count: int) -> str:
    checks = numbered("assert(x != 3 * INDEX + 1);\n", count)
    return "#include <assert.h>\n" + INPUT + main(f"unsigned x = __VERIFIER_nondet_uint();\n{checks}")


def faulty_functions(count: int) -> str:
    return numbered("int read_INDEX(void) {\n    int *nothing = 0;\n    return *nothing;\n}\n", count)


def findings_on_one_line(count: int) -> str:
    return faulty_functions(count).replace("\n", " ") + "\n"


def consed_list(length: int) -> str:
    return f"""function main() {{
  items := [];
  i := 0;
  while (i < {length}) {{ items := i :: items; i := i + 1 }};
  assert(len(items) == {length});
  return null
}}
"""


def owned_cells(count: int) -> str:
    def joined(separator: str, template: str) -> str:
        return numbered(template + separator, count).removesuffix(separator)

    return f"""/*@ spec fill({joined(", ", "pINDEX")}) {{
  requires: {joined(" * ", "pINDEX -> #vINDEX")}
  ensures: {joined(" * ", "pINDEX -> INDEX")}
}} */
void fill({joined(", ", "int *pINDEX")}) {{ {joined(" ", "*pINDEX = INDEX;")} }}
"""


def addressed_locals(count: int) -> str:
    local = "int local_INDEX = 0, *to_INDEX = &local_INDEX;\n*to_INDEX = value;\nsum += local_INDEX;\n"
    return f"int total(int value) {{\nint sum = 0;\n{numbered(local, count)}return sum;\n}}\n"


def tests_with_globals(count: int) -> str:
    return numbered("int counts_INDEX[4] = {1, 2, 3, 4};\nvoid test_INDEX(void) { counts_INDEX[1]++; }\n", count)


def else_if_chain(length: int) -> str:
    chain = numbered("if (x == 3 * INDEX + 1) y = INDEX + 1;\nelse ", length)
    return "#include <assert.h>\n" + INPUT + main(
        f"unsigned x = __VERIFIER_nondet_uint(), y;\n{chain}y = 0;\nassert(y <= {length});")


def many_mains(count: int) -> dict[str, str]:
    """Each program calls a function in a file of its own."""
    files = {}
    for index in range(count):
        files[f"part_{index}.c"] = f"int part_{index}(int x) {{ return x + {index}; }}\n"
        files[f"main_{index}.c"] = f"int part_{index}(int);\n" + main(f"part_{index}(1);")
    return files


SHAPES = {
    "proofs": Shape("Proofs in a file", "verify", 300, programs.proofs, "wisl"),
    "heap": Shape("Cells in a heap", "test", 50_000, programs.heap),
    "steps": Shape("Steps on a path", "test", 20_000, programs.steps),
    "facts": Shape("Facts on a path", "test", 2_000, programs.facts),
    "paths": Shape("Paths", "test", 10_000, programs.paths),
    "functions": Shape("Functions in a C file", "test", 500, programs.linked_library),
    "leaks": Shape("Leaks", "test", 2_000, leaks),
    "findings": Shape("Findings", "test", 300, findings, status=1),
    "failures": Shape("Results that fail", "scan", 2_000, faulty_functions, status=1),
    "cons": Shape("A list built with `::`", "test", 20_000, consed_list, "wisl"),
    "cells": Shape("Cells in a proof", "verify", 100, owned_cells),
    "locals": Shape("Scanned locals whose address is taken", "scan", 100, addressed_locals),
    "globals": Shape("Tests that each have a global", "test", 1_000, tests_with_globals),
    "line": Shape("Findings on one line", "scan", 1_000, findings_on_one_line, status=1),
    "else-if": Shape("Arms of an `else if` chain", "test", 900, else_if_chain),
    "mains": Shape("Programs in a folder", "test", 300, many_mains),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shape", choices=SHAPES)
    parser.add_argument("folder", type=Path, help="must not exist yet")
    parser.add_argument("--size", type=int, help="by default the larger of the benchmark's two")
    options = parser.parse_args()
    if options.folder.exists():
        parser.error(f"{options.folder} exists")
    shape = SHAPES[options.shape]
    print("gillie", *shape.write(options.folder, options.size or 10 * shape.size))
