import inspect


def show(action):
    try:
        print(action())
    except Exception as error:
        print(type(error).__name__, error)


def refuse(self):
    raise AttributeError("no opinion")


class Shy:
    __eq__ = __lt__ = property(refuse)


show(lambda: Shy() == Shy())
show(lambda: Shy() < Shy())

frozen = frozendict(a=1, __builtins__=__builtins__)
show(lambda: eval("a + 1, type(globals()), type((lambda: a).__globals__)", frozen))
for source in "global b; b = 1", "global a; del a":
    show(lambda: exec(source, frozen, {}))
show(lambda: eval("a", frozendict(a=1)))
show(lambda: eval("a", 1))

print([str(inspect.signature(kind)) for kind in (list, tuple, set, frozenset, map, filter, reversed)])
print([bool(thing.__doc__) for thing in (KeyError, eval, int.__add__, [].__len__, complex.real, object.__new__)])
print(b"a-b".partition(bytearray(b"-")))
show(lambda: compile("f(x for x in y, 2", "<text>", "exec"))

names = Shy()
setattr(names, "\U0001f40d", 1)
setattr(Shy, "\U0001f40e", 2)
print(vars(names) == {"\U0001f40d": 1}, getattr(names, "\U0001f40d"), vars(Shy)["\U0001f40e"])
show(lambda: "a b".split(max_split=1))
run = "a" * 3000
print((run * 2 + "b" + run).find(run + "b"), (run * 4).count(run + "b" + run), run + "c" in run * 3)
numbers = [3, 1, 2]
show(lambda: numbers.sort(key=lambda n: numbers.append(n) or numbers.pop()))
print(numbers, {run: 1, run.encode(): 2, (): 3}["a" + run[1:]], hash(run) == hash("a" * len(run)) != hash(run[1:] + "b"))
