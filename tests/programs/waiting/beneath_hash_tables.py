"""Threads contend for locks in `__hash__` and `__eq__`, which dicts and sets call beneath a barrier."""
import threading
import time

lock, inner, recursive = threading.Lock(), threading.Lock(), threading.RLock()


def sleeping():
    with lock:
        time.sleep(0.01)


def nested():
    with lock:
        with inner:
            threading.Event().wait(0.01)


def again():
    with recursive:
        time.sleep(0.01)


def holding_inner(action):
    with inner:
        time.sleep(0.01)
    return action()


def holding_recursive(action):
    with recursive:
        return action()


for guard, outside in (sleeping, None), (nested, None), (nested, holding_inner), (again, holding_recursive):
    class Key:
        def __hash__(self):
            guard()
            return 1

        def __eq__(self, other):
            guard()
            return True

    table, results = {Key(): "found"}, []
    actions = [lambda: table[Key()], lambda: len({Key(), Key()})] * 2
    if outside:
        actions[0] = lambda: outside(lambda: table[Key()])
    threads = [threading.Thread(target=lambda action=action: results.append(str(action()))) for action in actions]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    print(guard.__name__, sorted(results))
