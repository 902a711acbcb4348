"""Types at input() in a pseudo-terminal, and prints the lines that it returned."""

import os
import select
import subprocess
import sys

CHILD = """
import readline, sys
words = ["apple", "apricot", "banana"]
readline.set_completer(lambda text, state: [*(w for w in words if w.startswith(text)), None][state])
readline.parse_and_bind("tab: complete")
readline.parse_and_bind(r'"\\C-o": "macro"')
while True:
    try:
        line = input("\\1\\33[1m\\2ready\\1\\33[0m\\2> ")
    except EOFError:
        break
    readline.set_startup_hook((lambda: readline.insert_text("given ")) if line == "hook" else None)
    print(ascii(line), file=sys.stderr)
    print("taken")
"""
UP, LEFT = "\x1b[A", "\x1b[D"
LINES = [f"hllo{LEFT * 3}e\x05!", f"{UP}\x7f?", "eat b\t", "a\t\t\tr\t", "one two\x17\x01\x19 ", "\x12hel\x12\x05"]
LINES += ["é日本\x02\x04", "\x0f\x1b[15~", "hook", "more"]

master, slave = os.openpty()
child = subprocess.Popen([sys.executable, "-c", CHILD], stdin=slave, stdout=slave, stderr=sys.stdout)
screen, position = b"", 0


def expect(text):
    global screen, position
    while text not in screen[position:]:
        if not select.select([master], [], [], 60)[0]:
            child.kill()
            sys.exit(f"expected {text!r}, but saw {screen!r}")
        screen += os.read(master, 65536)
    position = screen.index(text, position) + len(text)


for keys in LINES:
    expect(b"ready")
    os.write(master, keys.encode() + b"\r")
    expect(b"taken")
expect(b"ready")
os.write(master, b"\x04")
print(child.wait(), b"apple    apricot" in screen)
