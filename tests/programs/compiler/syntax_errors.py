import warnings

for source in [
    "1 1", "f(a for a in b, c)", "x = (1,\n2", "def f(a, a): pass", "return", "class C: yield", "a + 1 = 2",
    "if x = 1: pass", "def f():\n  x = 1\n  global x", "nonlocal q", "f'{a b}'", "'abc", "0777", "print 'é', 1",
    "for x in y:\npass", "  x", "try: pass\nexcept: pass\nexcept E: pass", "[(i := 1) for i in x]", "break",
    "match x:\n  case a: pass\n  case 1: pass", "from __future__ import braces", "f(a=1, a=2)", "del f()",
    "async def f():\n  yield from x", "x = '\\N{no such name}'", "lambda *: 0", "type T[A=int, B] = 1",
]:
    try:
        compile(source, "<case>", "exec")
    except SyntaxError as e:
        print(type(e).__name__, e.msg, e.lineno, e.offset, e.end_lineno, e.end_offset)

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    compile("x is 1\n'\\d'\nassert (a, b)\n(1, 2)(3)\ndef f():\n  try: pass\n  finally: return", "<case>", "exec")
print(sorted((w.lineno, str(w.message)) for w in caught))

print(eval("1" + "+x" * 2000, {"x": 1}))
for deep in ["(" * 1000 + ")" * 1000, "-" * 100_000 + "1"]:
    try:
        compile(deep, "<deep>", "eval")
    except (SyntaxError, MemoryError, RecursionError):
        print("too deep")
