"""Waits inside each special method and each callback of a native module, cold and hot.

Two threads contend for a lock there, or with the argument `promise`, one waits for JavaScript.
"""
import array, bisect, codecs, collections, contextvars, copy, csv, datetime, functools
import heapq, io, itertools, json, math, operator, os, pickle, re, struct, sys, threading, time, types, warnings
from xml.parsers import expat

lock = threading.Lock()
is_waiting = False
waits = 0

if "promise" in sys.argv:
    import js
    wait = js.eval("async () => {}")
else:
    def wait():
        with lock:
            time.sleep(1e-4)

def later(value):
    global waits
    if is_waiting:
        waits += 1
        wait()
    return value

def gives(value):
    return lambda *args, **keywords: later(value)

def having(base=object, **results):
    return type("Having", (base,), {f"__{name}__": gives(result) for name, result in results.items()})

def one(**results):
    return having(**results)()

def counting():
    items = iter((1, 2))
    return type("Counting", (), {"__iter__": lambda self: later(self), "__next__": lambda self: next(later(items))})()

def drive(coroutine):
    try:
        coroutine.send(None)
    except StopIteration as stop:
        return stop.value

async def done(value):
    return value

async def entered(manager):
    async with manager as value:
        return value

async def awaited(value):
    return await value

async def first_of(iterable):
    async for item in iterable:
        return item

class Asynchronous:
    def __aiter__(self): return later(self)
    def __anext__(self): return done(later(1))
    def __aenter__(self): return done(later(2))
    def __aexit__(self, *error): return done(later(None))
    def __await__(self): return later(done(3).__await__())

class Pickled:
    def __getnewargs__(self): return later(())
    def __getstate__(self): return later({"n": 1})
    def __setstate__(self, state): self.n = later(state["n"])

class Reduced:
    def __reduce__(self): return later((int, ("7",)))

class Pickler(pickle.Pickler):
    def persistent_id(self, value): return later("id" if value == 5 else None)
    def reducer_override(self, value): return later(NotImplemented)

class Unpickler(pickle.Unpickler):
    def persistent_load(self, key): return later(6)
    def find_class(self, module, name): return later(super().find_class(module, name))

def repickled(value):
    file = io.BytesIO()
    Pickler(file).dump(value)
    return Unpickler(io.BytesIO(file.getvalue())).load()

class Raw(io.RawIOBase):
    def readable(self): return later(True)
    def writable(self): return later(True)
    def write(self, data): return later(len(data))
    def readinto(self, buffer):
        buffer[:2] = later(b"a\n")
        return 2

class Zone(datetime.tzinfo):
    def utcoffset(self, moment): return later(datetime.timedelta(hours=1))
    def tzname(self, moment): return later("Z")
    def dst(self, moment): return later(None)

class Local(threading.local):
    def __init__(self): self.n = later(1)

class Failure(Exception):
    def __init__(self): self.n = later(1)

class Parent:
    shown = property(gives(1))

class Child(Parent):
    def inherited(self): return super().shown

def parsed(text):
    parser, seen = expat.ParserCreate(), []
    parser.StartElementHandler = parser.CharacterDataHandler = lambda first, *rest: seen.append(later(first))
    parser.Parse(text, True)
    return seen

def warned():
    seen = []
    warnings.showwarning = lambda message, *rest: seen.append(later(str(message)))
    warnings.warn_explicit("w", UserWarning, "file", 1)
    return len(seen) < 3

codecs.register_error("later", lambda error: later(("?", error.end)))
index, real, text, sized = one(index=1), one(float=1.5), one(str="s", repr="r", format="f"), one(len=2)
false, less, equal, items = one(bool=False), one(lt=True, gt=False), one(eq=True), one(iter=None)
type(items).__iter__ = lambda self: later(iter((1, 2)))
mapping = type("Mapping", (), {"keys": gives(["k"]), "__getitem__": gives(1)})()
manager = one(enter=1, exit=True)
meta = having(type, instancecheck=True, subclasscheck=True, call=4)("Meta", (), {})
described = type("Described", (), {"field": one(get=1, set=None, delete=None), "shown": property(*[gives(2)] * 3)})()

OPERATORS = dict(add="+", sub="-", mul="*", matmul="@", truediv="/", floordiv="//", mod="%", pow="**", lshift="<<",
                 rshift=">>", xor="^", **{"and": "&", "or": "|"})
COMPARISONS = dict(lt="<", le="<=", eq="==", ne="!=", gt=">", ge=">=")

# Each is the body of a function of `x`, and what `x` is. The last statement's value is the result.
CASES = [
    *((f"x {symbol} 1", one(**{name: 1})) for name, symbol in (OPERATORS | COMPARISONS).items()),
    *((f"1 {symbol} x", one(**{"r" + name: 2})) for name, symbol in OPERATORS.items()),
    *((f"x {symbol}= 1; x", one(**{"i" + name: 3})) for name, symbol in OPERATORS.items()),
    ("x + 1", type("Both", (), {"__add__": gives(4)})()), ("[1] * x", index), ("1 if x < 1 else 0", one(lt=false)),
    ("-x", one(neg=1)), ("+x", one(pos=1)), ("~x", one(invert=1)), ("abs(x)", one(abs=1)), ("divmod(x, 1)", one(divmod=1)),
    ("pow(x, 1, 2)", one(pow=1)), ("round(x)", one(round=1)), ("math.floor(x)", one(floor=1)), ("math.trunc(x)", one(trunc=1)),
    ("not x", false), ("x or 5", false), ("bool(x)", sized), ("len(x)", sized), ("all([x])", false), ("sorted([2, 1], reverse=x)", false),
    ("int(x)", one(int=1)), ("float(x)", real), ("complex(x)", one(complex=1j)), ("bytes(x)", one(bytes=b"b")), ("math.sqrt(x)", real),
    ("'ab'[x]", index), ("[0, 1, 2][x:]", index), ("range(x)", index), ("hex(x)", index), ("'a b c'.split(' ', x)", index),
    ("'ab'.find('b', x)", index), ("struct.pack('b', x)", index), ("array.array('d', [x])", real), ("math.fsum([x])", real),
    ("hash(x)", one(hash=5)), ("hash((x,)) == hash((5,))", one(hash=5)), ("os.fspath(x)", one(fspath="p")), ("os.path.exists(x)", one(fspath="/")),
    ("b'' + memoryview(x)", one(buffer=memoryview(b"m"))), ("sys.getsizeof(x) > 0", one(sizeof=8)), ("dir(x)", one(dir=["a"])),
    ("str(x)", text), ("repr([x])", text), ("repr({1: x})", text), ("ascii(x)", text), ("f'{x} {x!r} {x!s} {x:>1}'", text),
    ("'%s %r' % (x, x)", text), ("'{} {!r}'.format(x, x)", text), ("print(x, file=io.StringIO())", text), ("str(KeyError(x))", text),
    ("x[1]", one(getitem=1)), ("x[1:2]", one(getitem=1)), ("x[1] = 2; 0", one(setitem=None)), ("x[1:2] = (); 0", one(setitem=None)),
    ("del x[1]; 0", one(delitem=None)), ("1 in x", one(contains=1)), ("1 not in x", one(contains=1)), ("2 in x", items),
    ("x[1]", having(dict, missing=2)()), ("x[int]", having(class_getitem=1)), ("list(reversed(x))", one(len=1, getitem=2)),
    ("x in [1]", equal), ("[1, 2].index(x)", equal), ("(x,) == (1,)", equal), ("{1: x} == {1: 2}", equal), ("collections.deque([1]).count(x)", equal),
    ("len(sorted([x, x, x]))", less), ("min(x, x) is x", less), ("heapq.heapify([x, x])", less), ("bisect.bisect([1], x)", less), ("sum([x])", one(radd=1)),
    ("x.a", one(getattr=1)), ("x.a()", one(getattr=int)), ("x.a", one(getattribute=1)), ("x.a = 1; 0", one(setattr=None)), ("del x.a; 0", one(delattr=None)),
    ("x.field, x.shown, type(x).field", described), ("x.field = x.shown = 1; 0", described), ("del x.field, x.shown; 0", described),
    ("hasattr(x, 'shown'), getattr(x, 'field'), setattr(x, 'field', 1)", described), ("operator.attrgetter('shown')(x)", described),
    ("x.inherited()", Child()), ("x.a", type("Lazy", (types.ModuleType,), {"__getattr__": gives(1)})("lazy")), ("x().n", Local),
    ("x(), x(1, k=2), x(*[1], **{'k': 2})", one(call=1)), ("x()", having(new=1)), ("x() is None", having(init=None)),
    ("isinstance(1, x), issubclass(int, x), x()", meta), ("match 1:\n case x(): r = 1\nr", meta), ("match x:\n case Parent(shown=r): pass\nr", Child()),
    ("class C(x): pass\n0", having(init_subclass=None)), ("class C: a = x\n0", one(set_name=None)), ("class C(x): pass\n0", one(mro_entries=())),
    ("class C(metaclass=x): pass\n0", type("Prepared", (type,), {"__prepare__": lambda *args: later({})})),
    ("with x as r: 1 / 0\nr", manager), ("try: raise x\nexcept x as error: r = error.n\nr", Failure),
    ("[item for item in x]", items), ("a, b = x; b", items), ("a, *b = x; b", items), ("[*x], {*x}, max(*x)", items), ("{**x}, dict(**x), dict(x)", mapping),
    ("list(counting()), sum(counting()), set(counting()), next(counting())", None), ("list(zip(counting(), enumerate(counting())))", None),
    ("','.join(map(str, counting())), bytes(counting()), dict.fromkeys(counting())", None), ("operator.length_hint(x)", one(length_hint=3)),
    ("drive(entered(x)), drive(awaited(x)), drive(first_of(x))", Asynchronous()), ("eval('name', {}, x)", one(getitem=1)),
    ("list(map(x, [1])), list(filter(x, [1])), sorted([1, 2], key=x), max([1, 2], key=x), next(iter(x, 0))", gives(1)),
    ("functools.reduce(x, [1, 2]), functools.partial(x, 1)(), functools.lru_cache(x)(1), functools.cmp_to_key(x)(1) > functools.cmp_to_key(x)(2)", gives(1)),
    *((f"[*itertools.{name}(x, [(1,), (2,)])]", gives(1)) for name in ("takewhile", "dropwhile", "filterfalse", "starmap")),
    ("[*itertools.accumulate([1, 2], x)], [key for key, group in itertools.groupby([1, 2], x)]", gives(1)),
    ("collections.defaultdict(x)[0], bisect.bisect([1], 1, key=x), contextvars.Context().run(x), operator.call(x)", gives(1)),
    ("re.sub('a', x, 'aa')", gives("b")), ("'a'.translate(x), '{k}'.format_map(x), '%(k)s' % x", one(getitem="b")),
    ("json.dumps([b''], default=x)", gives(1)), *((f"json.loads('[{{}}, 1, 1.5, NaN]', {hook}=x)", gives(0)) for hook in
        ("object_hook", "object_pairs_hook", "parse_int", "parse_float", "parse_constant")),
    ("pickle.loads(pickle.dumps(x)).n", Pickled()), ("pickle.loads(pickle.dumps(x))", Reduced()), ("repickled([5, Parent])[0]", None), ("copy.copy(x).n", Pickled()),
    ("pickle.dump(1, x), csv.writer(x).writerow([1]), print(1, file=x)", types.SimpleNamespace(write=gives(1))), ("next(csv.reader(map(x, [0])))", gives("a,b")),
    ("io.TextIOWrapper(io.BufferedReader(x())).readline()", Raw), ("w = io.BufferedWriter(x()); w.write(b'a'), w.flush()", Raw),
    ("'\\xe9'.encode('ascii', 'later'), b'\\xff'.decode('utf-8', 'later')", None), ("parsed('<a>b</a>')", None), ("warned()", None),
    ("datetime.datetime(2000, 1, 1, tzinfo=x).strftime('%z %Z'), datetime.time(tzinfo=x).isoformat()", Zone()),
]

def function_of(source):
    head, last = re.fullmatch(r"(.*(?:\n|; ))?(.*)", source, re.S).groups("")
    body = f"{head.replace('; ', '\n')}result = {last}\nreturn result, sys._jit.is_active()"
    scope = {}
    exec("def case(x):\n" + "".join(f" {line}\n" for line in body.splitlines()), globals(), scope)
    return scope["case"]

def while_waiting(case, x):
    global is_waiting, waits
    is_waiting, waits, results = True, 0, []
    other = threading.Thread(target=lambda: results.append(case(x)[0]))
    if "promise" not in sys.argv: other.start()
    results.append(case(x)[0])
    if "promise" not in sys.argv: other.join()
    is_waiting = False
    assert waits > 0
    return results

is_eager = sys._xoptions.get("jit") == "eager"
compiled = 0
for source, x in CASES:
    case = function_of(source)
    try:
        results = while_waiting(case, x)
        warm = [case(x) for _ in range(12)]
        compiled += warm[-1][1]
        results += while_waiting(case, x)
    except Exception as error:
        error.add_note(source)
        raise
    assert all(result == warm[0][0] for result in results), (source, results)
    print(repr(source), results[0])
assert not is_eager or compiled > 0.9 * len(CASES), compiled
