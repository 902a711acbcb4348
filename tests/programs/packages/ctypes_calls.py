import array, errno, gc, pickle, threading
from ctypes import *


def attempt(action):
    try:
        print(action())
    except Exception as error:
        print(type(error).__name__, error)


print(c_int(2**32 + 5), c_ubyte(-1), c_float(0.1), c_char(b"x"), c_wchar("é"), c_bool([0]), c_void_p(), py_object([1]))
print([sizeof(t) for t in (c_short, c_long, c_wchar, c_longdouble, c_char_p * 3)], bytes(c_short.__ctype_be__(258)))
text = create_string_buffer(b"hello", 8)
print(text.value, text.raw, text[1:3], create_unicode_buffer("añ𝄞").value, string_at(text, 4), len(text))
grid = (c_int * 2 * 2)((1, 2), (3, 4))
print([list(row) for row in grid], cast(grid, POINTER(c_int))[1:4], memoryview(grid).shape, type(grid).__name__)
shared = bytearray(4)
c_uint16.from_buffer(shared, 2).value = 513
print(shared, c_int.from_buffer_copy(shared).value, c_char.from_address(addressof(text) + 1))

numbers = array.array("i", [7, 8])
c_int.from_address(numbers.buffer_info()[0] + 4).value = 9
print(numbers)


class Node(Structure):
    pass


Node._fields_ = [("name", c_char_p), ("tag", c_char * 4), ("low", c_int, 3), ("high", c_uint, 5), ("next", POINTER(Node))]
head = Node(b"first" * 2, b"ab", -2, 33, pointer(Node(name=b"second" * 2)))
gc.collect()
print(head.name, head.tag, head.low, head.high, head.next.contents.name, bool(head.next[0].next), sizeof(Node), Node.high)


class Word(Union):
    _fields_ = [("whole", c_uint32), ("parts", c_uint8 * 4)]


class Header(BigEndianStructure):
    _fields_ = [("kind", c_uint16, 4), ("length", c_uint16, 12), ("ratio", c_float)]


class Tagged(Structure):
    _anonymous_ = ["word"]
    _fields_ = [("tag", c_char), ("word", Word)]


print(Tagged(b"t", whole=0x01020304).parts[:], bytes(Header(1, 2, 1.5)), pickle.loads(pickle.dumps(Word(7))).whole)

libc = CDLL(None, use_errno=True)
print(libc.strlen(b"four"), libc.abs(-3), libc.wcslen("añ"), libc.close(-1), errno.errorcode[get_errno()])
out = create_string_buffer(32)
libc.snprintf(out, c_size_t(32), b"%d %s %.2f", 1, b"two", c_double(3))
number = c_int()
print(out.value, libc.sscanf(b"42", b"%d", byref(number)), number)
libc.strchr.argtypes, libc.strchr.restype = [c_char_p, c_char], c_char_p
print(libc.strchr(b"abcdef", b"d"), libc.strchr(out, b"z"))


class Quotient(Structure):
    _fields_ = [("whole", c_long), ("rest", c_long)]


libc.ldiv.argtypes, libc.ldiv.restype = [c_long, c_long], Quotient
libc.ldiv.errcheck = lambda result, function, args: (result.whole, result.rest, args)
print(libc.ldiv(2**62 + 1, -2))
frexp = CFUNCTYPE(c_double, c_double, POINTER(c_int))(("frexp", CDLL("libm.so.6")), ((1, "x"), (2, "exponent")))
print(frexp(x=8))
items = (c_int * 5)(3, 1, 4, 1, 5)
libc.qsort(items, 5, sizeof(c_int), CFUNCTYPE(c_int, POINTER(c_int), POINTER(c_int))(lambda a, b: b[0] - a[0]))
memmove(items, byref(items, 4), 4)
print(items[:], CFUNCTYPE(py_object, py_object, c_double)(lambda a, b: a + [b])([1], 2))
print(libc.pthread_getname_np(c_void_p(threading.get_ident()), out, c_size_t(32)) in (0, errno.ESRCH))

for action in (
    lambda: libc.strchr("text", b"x"),
    lambda: libc.strchr(b"text"),
    lambda: libc.abs(1.5),
    lambda: hasattr(libc, "no_such_function"),
    lambda: CDLL("no-such-library.so"),
    lambda: POINTER(c_int)()[0],
    lambda: items[5],
    lambda: c_int("1"),
    lambda: setattr(Node, "_fields_", []),
    lambda: setattr(head, "next", 3),
    lambda: setattr(text, "value", b"much too long"),
    lambda: cast(text, c_int),
    lambda: pickle.dumps(head),
    lambda: Structure(),
):
    attempt(action)
