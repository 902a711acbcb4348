import copy
import inspect
import operator
import warnings

import probe
from probe import Countdown, Lenient, Shouting, Triple
from showing import show

print(Triple, Triple.__doc__, inspect.signature(Triple), Triple.__basicsize__, Triple.small.__doc__, Triple.first.__doc__)
print(Triple.sum, Triple.small, Triple.first, Triple.__len__)
triple = Triple(1, c=3)
print(triple, len(triple), list(triple), triple[-1], 3 in triple, hash(triple), bool(triple), bool(Triple(0)))
print(triple - 1, 10 - triple, triple - triple, triple * 2, 3 * triple, triple < Triple(5), triple == 4, triple(1, k=2))
for action in Triple, lambda: triple - "", lambda: triple * 1.5, lambda: triple[3], lambda: triple["k"], lambda: triple < 1:
    show(action)
triple[1] = 7
del triple[-1]
print(triple, triple.sum(), Triple.sum(triple), Triple.filled(2), triple.selfless(), triple.count(), probe.count())
show(Triple.sum, 5)
show(triple.sum, 5)
show(copy.copy, triple)
show(object.__new__, Triple)

warnings.simplefilter("error")
for name, value in [
    ("small", -5), ("small", 70000), ("small", "s"), ("weight", 2), ("flag", True), ("flag", 1), ("label", [1]),
    ("exports", 1), ("first", 1), ("last", 9), ("last", ""), ("other", 1),
]:  # fmt: skip
    show(lambda: setattr(triple, name, value) or getattr(triple, name))
del triple.label
for action in getattr, delattr:
    show(action, triple, "label")
show(delattr, triple, "weight")

with memoryview(triple) as view:
    view.cast("i")[0] = 42
    print(triple.first, triple.exports, view.obj is triple)
del view
print(bytes(Triple(1))[:4])


class Child(Triple):
    def __init__(self, a):
        super().__init__(a, a)
        self.note = "kept"

    def __len__(self):
        return 5


child = Child(2)
print(child, child.note, len(child), child - 1, child.count()[0], probe.echo(child) is child, isinstance(child, Triple))
print(probe.item(child, -3), sum(Child(i).sum() for i in range(2000)))
show(type, "Both", (Triple, probe.Node), {})
Triple.added = "later"
print(child.added)

print(list(Countdown.start(3)), next(Countdown.start(0), "done"))
show(Countdown)
show(setattr, Countdown, "added", 1)
show(type, "Sub", (Countdown,), {})

lenient = Lenient(a=1)
print(lenient["a"], lenient["b"], lenient, isinstance(lenient, dict))
show(operator.getitem, lenient, [])


class Owner:
    field = Shouting()


print(Shouting().quiet, Shouting().__class__, Owner.field, Owner().field)
show(Shouting, 1)

if probe.API >= 12:
    try:
        error = probe.CodedError("why")
        error.code = 7
        raise error
    except LookupError as caught:
        print(repr(caught), caught.code)
