import dis
import marshal
import types


def sample(a, /, b=2, *, c=3):
    try:
        for item in a:
            if item:
                return lambda: b + 1000
    except TypeError:
        return c


code = sample.__code__
print([(i.opname, i.arg, i.positions.lineno) for i in dis.get_instructions(code)])
print(list(code.co_lines()), list(code.co_branches()), list(code.co_positions())[:6], code.co_exceptiontable)
print(code.co_varnames, code.co_cellvars, code.co_nlocals, code.co_stacksize, code.co_flags)
print(code.replace() == code, hash(code.replace()) == hash(code), code.replace(co_name="x") == code)
print(compile("0.0", "", "eval") == compile("0.0", "other", "eval"), compile("1.0", "", "eval") == compile("1", "", "eval"))
inner = sample([1]).__code__
print(types.FunctionType(inner.replace(co_consts=(5,)), {}, closure=(types.CellType(1),))())
for changes in [{"co_nlocals": 0}, {"co_code": b"x"}, {"co_argcount": -1}, {"co_name": 1}, {"co_kwonlyargcount": 9}]:
    try:
        code.replace(**changes)
    except (TypeError, ValueError) as error:
        print(repr(error))

value = [None, 2**70, -1.5, 1j, "é😀", b"\0", (1,), {1: {2}}, frozenset("a"), slice(1, 2), frozendict(a=...), code]
print(marshal.loads(marshal.dumps(value)) == value, marshal.dumps((1, "é", 2**40), 2))
for data in [b"", b"?", b"(\x02\0\0\0N", b"r\0\0\0\0", b")\x01" * 10_000]:
    try:
        marshal.loads(data)
    except (EOFError, ValueError) as error:
        print(repr(error))
