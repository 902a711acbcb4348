"""Run in two interpreters by interpreters.test.ts: one leaves a mark on all that it can, and the other looks for it."""
import gc
import sys

MARK = "left_by_another"


class Revealer:
    """A mapping proxy hands the mapping behind it to the other operand."""

    def __eq__(self, other):
        return other

    __ror__ = __eq__


def attempt(action, *args):
    try:
        return action(*args)
    except Exception:
        return None


def reachable():
    found = {}
    modules = [attempt(__import__, name) for name in sys.builtin_module_names]
    todo = [(module.__name__, module) for module in modules if module] + [("object", object)]
    for path, value in todo:
        if id(value) in found or type(value) in (int, str, float, bytes, bool) or value is sys.modules:
            continue
        found[id(value)] = path, value
        if isinstance(value, type):
            todo += [(kind.__name__, kind) for kind in type.__subclasses__(value)]
        if isinstance(value, (type, type(sys))) and value.__name__ != "__main__":
            todo += [(f"{path}.{name}", member) for name, member in vars(value).items()]
        if isinstance(value, type):
            namespace = vars(value)
            behind = namespace == Revealer(), namespace | Revealer(), *gc.get_referents(namespace)
            todo += [(f"vars({path})", mapping) for mapping in behind if type(mapping) is dict]
    return list(found.values())


everything = reachable()


def mark_all():
    for _, value in everything:
        for name in (MARK, "__doc__", "__module__", "__qualname__"):
            attempt(setattr, value, name, MARK)
        attempt(lambda: vars(value).update({MARK: MARK}))
        if type(value) is dict:
            value[MARK] = MARK
        elif type(value) in (list, set):
            (value.append if type(value) is list else value.add)(MARK)
    return len(marked())


def is_marked(value):
    if type(value) in (dict, list, set):
        return MARK in value
    names = (MARK, "__doc__", "__module__", "__qualname__")
    return any(attempt(lambda: getattr(value, name) == MARK) is True for name in names)


def marked():
    return [path for path, value in everything if is_marked(value)]
