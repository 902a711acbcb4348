import gc
import sys

import probe
from showing import load, show

print(probe.__name__, probe.__doc__, ascii(probe.GREETING), type(probe.__loader__).__name__)
print(probe.Error.__mro__[:2], probe.Error.__doc__)
show(probe.fail, [1])

first, second = load("small"), load("small")
print(first.count(), first.count(), second.count(), first.Error is second.Error)
del first
gc.collect()
print("freed:", probe.freed(), second.count())

single = load("package.single")
print(single.__name__, single.__doc__, single.complain.__module__, single.find_self() is single)
gc.collect()
show(single.complain)
del sys.modules["package.single"]
again = load("package.single")
print(again is single, again.initializations, again.error is single.error)

print(type(load("custom")).__name__)
for name in "custom_with_state loud silent unknown_slot negative_size null absent".split():
    show(load, name)

if probe.API >= 15:
    for name in "abi_free_threaded", "abi_newer":
        show(load, name)
    try:
        load("abi_internal")
    except ImportError as error:
        print(str(error).partition(" (")[0])
    print(load("abi_unchecked").__name__)
    hooked = load("hooked")
    print(hooked.__doc__, hooked.count(), hooked.Plain, hooked.Plain.__basicsize__)
    for case in [(0, 8, 1), (1, 0, 0), (2, 0, 0), (1, 1, 0x030B0000), (1, 1, 0x03010000), (1, 9, 0), (1, 7, 0x030F0000), (1, 2, 0x030E0000)]:
        show(hooked.check_abi, "name", *case)
    show(hooked.check_abi, None, 1, 4, 0)
