# Source as people save it.
PROGRAM = 'def größe(x):\n    """two\n    lines"""\n    return x + \\\n        "é"\nresult = größe("ü"), größe.__doc__\n'
SAVED = {
    "plain": PROGRAM.encode(),
    "byte-order mark": PROGRAM.encode("utf-8-sig"),
    "CRLF": PROGRAM.replace("\n", "\r\n").encode(),
    "CR": PROGRAM.replace("\n", "\r").encode(),
    "tabs": PROGRAM.replace("    ", "\t").encode(),
    "form feed": PROGRAM.replace("result", "\f\n\fresult").encode(),
    "no last newline": PROGRAM.rstrip().encode(),
    "decomposed name": PROGRAM.replace("def größe", "def gro\u0308ße").encode(),
    "Latin-1": ("# -*- coding: latin-1 -*-\n" + PROGRAM).encode("latin-1"),
    "cp1252 on line 2": ("#!/usr/bin/env python\r\n# coding=cp1252 €\r\n" + PROGRAM).encode("cp1252"),
    "undeclared Latin-1": PROGRAM.encode("latin-1"),
    "declared too late": ("\n\n# coding: latin-1\n" + PROGRAM).encode("latin-1"),
    "mark and Latin-1": ("# coding: latin-1\n" + PROGRAM).encode("utf-8-sig"),
    "wrong declaration": ("# coding: ascii\n" + PROGRAM).encode(),
    "unknown encoding": b"# coding: klingon\n",
    "UTF-16": PROGRAM.encode("utf-16"),
    "NUL": b"x = 1\0\n",
    "mixed indentation": b"if 1:\n\tx = 1\n        y = 2\n",
    "no-break space": "x =\xa01\n".encode(),
    "curly quotes": "x = “a”\n".encode(),
}
for name, source in SAVED.items():
    space = {}
    try:
        exec(compile(source, "<saved>", "exec"), space)
        print(name, ascii(space["result"]))
    except SyntaxError as error:
        print(name, type(error).__name__, error.lineno, ascii(error.msg))
