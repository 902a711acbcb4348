# Seeded data and damaged text through binascii, struct and array.
import array
import binascii
import pickle
import struct
from binascii import crc32

state = 20240229


def bits(count):
    global state
    value = 0
    for _ in range(0, count, 32):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        value = value << 32 | state >> 32
    return value >> (-count % 32)


def pick(choices):
    return choices[bits(16) % len(choices)]


def outcome(action, *args):
    try:
        return repr(action(*args))
    except Exception as error:
        return type(error).__name__


def report(name, outcomes):
    print(name, len(outcomes), crc32("\n".join(outcomes).encode()), outcomes[-1][:60])


def text(alphabet, longest):
    return bytes(pick(alphabet) for _ in range(bits(8) % longest))


samples = [text(b"\0\0\0\0    ab\xff", 24) for _ in range(60)]
for name in ("base64", "base32", "base85", "ascii85", "uu", "hex", "qp"):
    encode, decode = getattr(binascii, "b2a_" + name), getattr(binascii, "a2b_" + name)
    assert all(decode(encode(data)) == data for data in samples)
    report("encode " + name, [outcome(encode, data) for data in samples])
    report("decode " + name, [outcome(decode, text(b"AAB22F== \nz", 11)) for _ in range(200)])
report("strict", [outcome(lambda: binascii.a2b_base64(text(b"AQ==", 9), strict_mode=True)) for _ in range(200)])
report("wrapped", [repr(binascii.b2a_ascii85(data, wrapcol=bits(3), adobe=bits(1))) for data in samples])
report("mail", [repr(binascii.b2a_qp(text(b"a" * 60 + b" \t.=_\r\n\xe9", 200), bits(1), bits(1), bits(1)))
                for _ in range(60)])

for code in "bBhHiIlLqQ?":
    values = [pick([1, -1]) * bits(pick([7, 8, 16, 31, 32, 54, 63, 64])) for _ in range(40)]
    report(code, [outcome(lambda: struct.unpack(">" + code, struct.pack("<" + code, n))) for n in values])
record = struct.Struct("!h 3s 4p x 2d")
buffer = bytearray(record.size + 2)
record.pack_into(buffer, 2, -2, b"abcd", b"xy", 1.5, 2)
print(record, buffer.hex(), record.unpack_from(buffer, -record.size), struct.calcsize("bid"))

for code in "bHiqQfd":
    numbers, model = array.array(code), []
    for _ in range(60):
        part = slice(bits(4) - 8, bits(4) - 4, pick([None, 2, -1, -3]))
        action = pick([lambda s: s.append(len(s)), lambda s: s.insert(2, 7), lambda s: s.extend(s[part]),
                       lambda s: s.__delitem__(part), lambda s: s.reverse(), lambda s: s.__setitem__(part, s[part][::-1])])
        action(numbers)
        action(model)
        assert numbers.tolist() == model
    print(pickle.loads(pickle.dumps(numbers[:4] * 2)), outcome(numbers.append, -1), outcome(numbers.append, 2**63))
print(array.array("q", [-2**63, 2**53 + 1]), array.array("w", "a\U0001f40d"), array.array("Zf", [1 + 2j]))
