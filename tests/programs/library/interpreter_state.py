import _thread
import gc
import weakref
from concurrent import interpreters


class Thing:
    pass


gc.disable()
gc.collect()
before = gc.get_count()
things = [Thing() for _ in range(100)]
references = [weakref.ref(thing, print) for thing in things]
print(before[1:], gc.get_count()[0] - before[0] >= 100)
references.clear()
for generation in 0, 0, 1, 0, 2:
    gc.collect(generation)
    print(gc.get_count()[1:])

other = interpreters.create()
print(_thread._is_main_interpreter(), other.call(_thread._is_main_interpreter))
other.close()
