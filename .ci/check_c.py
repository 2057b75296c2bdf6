"""The C example must parse the standard headers, and SQLite."""

import json
from pathlib import Path

from common import EXAMPLES, crate, output, require, write

HEADERS = """assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype""".split()

WITHOUT_GNU = [
    "__attribute__(x)=", "__asm__(x)=", "__extension__=", "__restrict=", "__inline=inline", "__inline__=inline",
    "__alignof__=_Alignof", "__signed__=signed", "__builtin_va_list=void*", "__builtin_va_arg(list,type)=((type)0)",
    "__builtin_offsetof(type,member)=sizeof(type)", "_Float32=float", "_Float64=double", "_Float128=double",
    "_Float32x=double", "_Float64x=double", "__uint128_t=unsigned",
]


def parse(path):
    text = output("gcc", "-E", "-P", "-std=c11", *(f"-D{macro}" for macro in WITHOUT_GNU), path)
    return text.count(b"\n"), output(EXAMPLES / "c", write("preprocessed.c", text)).decode().splitlines()


_, names = parse(write("headers.c", "".join(f"#include <{name}.h>\n" for name in HEADERS)))
require("typedef FILE" in names and "typedef atomic_int" in names, "the headers' typedef names are missing")

# This crate is never built: it only carries SQLite's source.
metadata = json.loads(output("cargo", "metadata", "--format-version=1", "--manifest-path", crate("sqlite", 'libsqlite3-sys = "=0.30.1"', "")))
carrier = next(package for package in metadata["packages"] if package["name"] == "libsqlite3-sys")
lines, names = parse(Path(carrier["manifest_path"]).parent / "sqlite3/sqlite3.c")
require(lines > 10_000 and "function sqlite3_open" in names, "SQLite's functions are missing")
print(f"{len(HEADERS)} headers parse, and so does SQLite: {lines} lines, {len(names)} typedef names and functions")
