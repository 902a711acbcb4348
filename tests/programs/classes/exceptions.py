import copy

error = OSError(13, "denied", "a.txt", None, "b.txt")
print(type(error).__name__, error, error.args, copy.copy(error).filename2)
print(repr(ImportError("no", name="m")), repr(str(KeyError("k"))), SystemExit(1, 2).code, StopIteration(5).value)
print(SyntaxError("bad", ("/tmp/x.py", 3, 1, "text")))
print(UnicodeEncodeError("ascii", "a\u20ac", 1, 2, "too high"))
print(UnicodeDecodeError("utf-8", b"\xff\xfe", 0, 2, "broken"))

group = BaseExceptionGroup("top", [ValueError(1), ExceptionGroup("inner", [TypeError(2), ValueError(3)])])
group.add_note("seen")
match, rest = group.split(ValueError)
print(type(group).__name__, group, repr(match), repr(rest), rest.__notes__)

try:
    try:
        raise group
    except* TypeError:
        raise KeyError("new")
    except* ValueError:
        raise
except ExceptionGroup as final:
    print(repr(final))

try:
    raise ValueError("alone")
except* ValueError as wrapped:
    print(repr(wrapped))
