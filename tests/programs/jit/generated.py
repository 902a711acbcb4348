"""Generated functions, run until they are hot, on values whose types change on the way. Usage: [first seed] [count]."""
import sys
import warnings

warnings.simplefilter("ignore")

state = 0

def below(n):
    global state
    state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
    return (state >> 33) % n

def pick(*choices):
    return choices[below(len(choices))]

PRELUDE = '''
class P:
    scale = 2
    def __init__(self, x, y=1):
        self.x = x
        self.y = y
    def get(self, k=0): return self.x + k
    @property
    def twice(self): return self.x * self.scale
    def __add__(self, o): return P(self.x + o.x) if isinstance(o, P) else NotImplemented
    def __radd__(self, o): return o + self.x
    def __lt__(self, o): return self.x < o if not isinstance(o, P) else NotImplemented
    def __gt__(self, o): return self.x > getattr(o, "x", o)
    def __getitem__(self, i): return (self.x, self.y)[i]
    def __repr__(self): return f"P({self.x!r})"
class Q(P):
    def __init__(self, x):
        self.z = 0
        super().__init__(x, y=x)
    def get(self, k=1): return super().get(k) - 1
def mix(a, b=3, *rest, by=1, **more): return a if a > b else b * by + len(rest) + len(more)
def pair(a, b): return b, a
def ratio(a, b): return a / b
def upto(n, step):
    total = 0
    for i in range(n):
        total += step
        if i != 1: yield total
    yield from (n, step)
def small(v):
    if isinstance(v, P): return small(v.x)
    if isinstance(v, (str, list, tuple)): return v if len(v) < 20 else 5
    return v % 1009 if isinstance(v, int) and abs(v) > 2**70 else v
G = 3
'''
NAMES = "a", "b", "c", "d"

def number():
    return pick("0", "1", "2", "3", "7", "-1", "-5", "255", "0.5", "-2.0", "0.0", "2147483647", "4294967295",
                "9007199254740990", "True", "G", "i", "i", *NAMES, *NAMES, *NAMES, *NAMES)

def expression(depth):
    if depth == 0:
        return number()
    x, y = expression(depth - 1), expression(below(depth))
    return pick(
        f"({x} + {y})", f"({x} - {y})", f"({x} + {y})", f"({x} * {pick('2', '-3', '0.25', '0', 'i')})",
        f"({x} {pick('//', '%', '/')} {pick(y, '4', '7', '-3')})", f"({x} {pick('&', '|', '^')} {y})",
        f"({x} {pick('<<', '>>')} {pick('1', '5', '33', 'i % 40')})", f"(-{x})", f"({x} if {test(depth - 1)} else {y})",
        f"({x} {pick('or', 'and')} {y})", f"{pick('abs', 'int', 'float')}({x})", f"{pick('min', 'max')}({x}, {y})",
        f"mix({x}{pick('', f', {y}', f', by={y}', f', 1, {y}, k=2')})", f"ratio({x}, {y})", f"pair({x}, {y})[{pick('0', '-1')}]",
        f"{pick('P', 'Q')}({x}){pick('.x', '.y', '.get()', '.twice', '[i % 2]')}", f"o.{pick('x', 'get(1)', 'twice')}",
        f"(P({x}) + {pick('o', y)})", f"items[{pick('0', '-1', 'i % 4', 'i % 3 - 2')}]", f"table.get(i % 3, {x})",
        f"sum(upto(i % 4, {x}))", f"sum([v + {x} for v in items])", f"(lambda v: v - k)({x})", f"len(f'{{{x}}}!')",
        f"sum(j * v for j, v in {pick('enumerate(items)', 'zip(items, (i, 2))', 'table.items()', 'enumerate(upto(3, 1), i)')})",
        f"len(list({x} for _ in reversed(items)))", f"max({{v // 2 for v in range(9, i, 3)}} | set(upto(2, {x})))",
    )

def test(depth):
    x, y = expression(depth), expression(below(depth + 1))
    return pick(f"{x} {pick('<', '<=', '==', '!=', '>')} {y}", x, f"not {x}", f"i % {pick(2, 3, 17)} == 0", f"i > {below(40)}",
                f"{x} in (0, 1, 7)", f"o < {x}", f"isinstance({x}, {pick('int', 'float')})", f"{pick(*NAMES)} is None")

def block(depth, in_loop):
    lines = []
    for _ in range(1 + below(3)):
        kind = below(14 if depth else 8)
        name = pick(*NAMES)
        if kind < 3: lines.append(f"{name} = small({expression(2)})" if below(2) else f"{name} = {expression(1)}")
        elif kind == 3: lines.append(f"{name} {pick('+=', '-=')} {expression(1)}")
        elif kind == 4: lines.append(f"{name}, {pick(*NAMES)} = {pick('pair', '')}({pick(*NAMES)}, {expression(1)})")
        elif kind == 5: lines.append(f"{pick('o.x', 'items[i % 3]', 'table[i % 5]')} = small({expression(1)})")
        elif kind == 6: lines.append(f"if i == {below(40)}: {pick('G = 2.5', 'P.scale = 3', 'o = Q(4)', 'o.w = 1', name + ' = 1.5', name + ' = 2**60', name + ' = 1', 'k = 0.5', 'o.get = abs')}")
        elif kind == 7: lines.append(f"if {test(1)}: {pick('break', 'continue') if in_loop else 'pass'}")
        else:
            inner = ["    " + line for line in block(depth - 1, in_loop or kind in (10, 11))]
            other = ["    " + line for line in block(depth - 1, in_loop)]
            if kind < 10: lines += [f"if {test(1)}:", *inner, "else:", *other]
            elif kind == 10: lines += [f"for {name} in {pick('range(3)', 'range(1, i % 4)', 'items', 'upto(2, a)', 'range(4, 0, -2)', '(1, 2.5)')}:", *inner]
            elif kind == 11: lines += [f"n{depth} = 0", f"while n{depth} < 2:", f"    n{depth} += 1", *inner]
            else: lines += ["try:", *inner, pick("except ArithmeticError:", "except TypeError:", "finally:"), "    " + f"{name} = i"]
    return lines

def program():
    is_generator = below(4) == 0
    body = [
        "global G", "o, items, table, k, log = P(2), [1, 2, 3], {}, 1, []", "for i in range(40):", "    if is_active(): compiled.add(seed)", "    try:",
        *("        " + line for line in block(2, True) + block(1, True)),
        "    except Exception as error:", "        log.append(type(error).__name__)", "        a, b = i, 1",
        "    " + ("yield a" if is_generator else "log.append(a)"), "c = small(c)", "return log, a, b, c, d, o, items, table",
    ]
    call = "list(f(*args))" if is_generator else "f(*args)"
    return PRELUDE + "def f(a, b, c, d):\n" + "".join(f"    {line}\n" for line in body) + f"def run(*args): return {call}\n"

def digest(text):
    return int.from_bytes(text.encode()) % 1000000007

first, count = map(int, sys.argv[1:3]) if len(sys.argv) > 2 else (1, 40)
compiled = set()
for seed in range(first, first + count):
    state = seed
    source = program()
    scope = {"is_active": sys._jit.is_active, "compiled": compiled, "seed": seed}
    exec(compile(source, "generated", "exec"), scope)
    results = [scope["run"](*args) for args in [(1, 2, 3, 4)] * 3 + [(1.5, 2, 0.25, -4), (5, 2**53 - 9, True, 4), (1, 2, 3, 4)]]
    print(seed, digest(repr(results)))
    if count == 1:
        print(source, *results, sep="\n")
assert sys._xoptions.get("jit") != "eager" or len(compiled) == count, compiled
