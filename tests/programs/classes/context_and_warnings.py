import contextvars
import warnings

level = contextvars.ContextVar("level", default=0)
with level.set(1):
    snapshot = contextvars.copy_context()
    snapshot.run(level.set, 2)
    print(level.get(), snapshot[level])
print(level.get(), snapshot.run(level.get), level in contextvars.Context())


def old():
    warnings.warn("old", DeprecationWarning, stacklevel=2)


for action in ("always", "default", "module", "ignore"):
    with warnings.catch_warnings(record=True, action=action) as seen:
        for _ in range(2):
            old()
        old()
    print(action, [item.lineno for item in seen])

with warnings.catch_warnings(action="error"):
    try:
        old()
    except DeprecationWarning as error:
        print(repr(error))
