import array, datetime, gc, hashlib, pickle, sys, threading, traceback
import full

def look(value):
    full.keep(value)
    print(ascii(full.look()))

class Text(str): pass
for value in [(1, "a", 2.5, [3]), 2**30, -(2**70) - 5, 1.5, b"bytes", "abc", "é!", "€!", "\U0001f40d!", "\ud83d\udc0d"[::-1], Text("sub€")]:
    look(value)
for value in [slice(1, "stop"), memoryview(array.array("i", [1, 2, 3])), datetime.timedelta(3)]:
    look(value)
look(datetime.datetime(2031, 2, 3, 4, 5, 6, 789012, datetime.UTC))

print("Both sides change what C holds")
for container, change in [({}, lambda d: d.update(a=1, b=2)), (set(), lambda s: s.add(1)), (bytearray(b"a"), lambda b: b.extend(b"z" * 30))]:
    look(container)
    change(container)
    print(full.look())
items = [3, 1]
look(items)
for change in [lambda: items.append("x"), lambda: full.push(2.5), items.pop, lambda: items.remove("x"), items.sort, items.reverse,
               lambda: items.insert(1, None), lambda: items.__imul__(2), lambda: items.__delitem__(slice(1, 3)), items.clear,
               lambda: items.extend(range(3)), lambda: full.push(items[0])]:
    change()
    print(items, full.look())
for i in range(30_000):
    full.push(i) if i % 2 else items.append(items[-1])
full.keep(None)
gc.collect()
print(len(items), sum(items), full.filled_by(lambda made: made.extend("ab")))

loop = []
loop.append(loop)
full.keep(loop)
print(full.look()[0] is loop)
deep = ()
for _ in range(20_000):
    deep = (deep,)
full.keep(deep)
print(full.look()[0] is deep[0])

print("References")
class Holder: value = "".join(["not ", "unique"])
print(full.looks_unique(Holder))
temporary = sys.getrefcount(object())
held = Holder()
before = sys.getrefcount(held)
full.keep(held)
print(before > temporary, sys.getrefcount(held) - before)
table = {}
full.keep(table)
full.store_borrowed("key")
gc.collect()
full.fill_late(table)
print(full.read_borrowed(), table, sorted(full.items_by_hand(table)))

print("Slots")
class Plain:
    def __repr__(self): return "plain"
plain = Plain()
print(full.slots_of([1]), full.slots_of(7), full.slots_of(plain))
Plain.__len__ = lambda self: 4
print(full.slots_of(plain))

print("Static types")
class Loud(full.Real):
    def __repr__(self): return f"loud {full.float_repr(self)}"
print(-full.Real(2), type(-full.Real(2)), -Loud("1.5"), full.Real(2) + 1, full.Real.__mro__, type(full.Block))
print(full.Real.__module__, full.Real.__flags__ & 512, pickle.loads(pickle.dumps(full.Real(3))))
for action in [full.Scalar, lambda: setattr(full.Real, "x", 1)]:
    try:
        action()
    except TypeError as error:
        print(error)
full.document(full.look)
print(full.Scalar.__doc__, full.look.__doc__, full.Real.added)
print([kind.__basicsize__ for kind in (type, dict, str, Exception)], hashlib.md5(full.Pair()).hexdigest())
class Base:
    __slots__ = ()
    inherited = 1
made = full.type_by_hand(Base)
print(made.__name__, made.early, made().inherited)

import ctypes
ctypes.pythonapi.PyNumber_Add.restype = ctypes.py_object
ctypes.pythonapi.PyObject_Size.argtypes = [ctypes.py_object]
print(ctypes.pythonapi.PyNumber_Add(ctypes.py_object("a"), ctypes.py_object("b")), ctypes.pythonapi.PyObject_Size([1, 2]))

print("Errors and threads")
try:
    full.translate(lambda: 1 / 0)
except LookupError as error:
    print(repr(error.__context__), traceback.extract_tb(error.__traceback__)[-1][:3])
for _ in range(2):
    try:
        full.descend()
    except RecursionError as error:
        print(str(error).endswith(" in descend"))
print(full.thread_is_known(), full.thread_is_known())
thread = threading.Thread(target=lambda: print(full.thread_is_known(), full.thread_is_known()))
thread.start()
thread.join()

print("Memory that C holds brings a collection forward")
import time
for _ in range(300):
    full.Block()
    time.sleep(0.001)
gc.collect()
print(full.blocks()[0], full.blocks()[1] < 60)
