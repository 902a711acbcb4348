import cmath
import hashlib
import hmac
import random
import statistics

message = bytes(range(256)) * 3
for name in sorted(hashlib.algorithms_guaranteed):
    whole = hashlib.new(name, message[:100])
    part = whole.copy()
    whole.update(memoryview(message)[100:])
    length = [8] if name.startswith("shake") else []
    print(whole.name, whole.digest_size, whole.block_size, whole.hexdigest(*length)[:16], part.digest(*length)[:4])
    if not length:
        print(hmac.new(message, b"text", name).hexdigest()[:16], hmac.digest(b"key", message, name).hex()[:16])
for blake in (hashlib.blake2b, hashlib.blake2s):
    print(blake(message, digest_size=9, key=b"k", salt=b"s", person=b"p", fanout=2, depth=3, leaf_size=4096,
                node_offset=2**40 + 5, node_depth=1, inner_size=20, last_node=True).hexdigest())

for seed in (0, 42, -7, 2**32, 10**3000, "text", b"bytes"):
    r = random.Random(seed)
    print(r.random(), [r.getrandbits(k) for k in (0, 1, 32, 33, 53, 54, 100)], r.randrange(10**20), r.randbytes(3))
saved = r.getstate()
cards = list(range(1000))
r.shuffle(cards)
r.setstate(saved)
print(cards[:5], r.sample(range(100), 4), r.choices("abc", [1, 2, 3], k=5), round(r.gauss(), 12))
print([round(statistics.NormalDist(1, 2).inv_cdf(p), 12) for p in (1e-20, 0.01, 0.6)])

for f in (cmath.sqrt, cmath.exp, cmath.log, cmath.sin, cmath.cosh, cmath.tan, cmath.acos, cmath.asinh, cmath.atanh):
    print(f.__name__, *(f"{f(z):.12g}" for z in (1 + 2j, complex(-4, 0.0), complex(-4, -0.0), 1e-5j)))
print(cmath.sqrt(complex("-inf+1j")), cmath.log(complex("nan+infj")), cmath.polar(-2), cmath.rect(0, cmath.inf))
