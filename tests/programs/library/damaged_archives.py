"""A truncated or corrupt file raises its module's own exception, through each way of reading it."""
import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
import zlib
from compression import zstd

data = bytes(random.Random(3).choices(b"abcdefgh \n", k=4000))


def outcome(read, packed):
    try:
        read(io.BytesIO(packed))
    except Exception as error:
        return f"{type(error).__module__}.{type(error).__name__}"
    return "read"


def report(name, read, packed):
    half = len(packed) // 2
    cuts = {outcome(read, packed[:end]) for end in (15, half, half + 1)}
    print(name, sorted(cuts), outcome(read, b"junk" + packed[4:]))
    assert outcome(read, packed[:half] + bytes(20) + packed[half + 20 :]) not in ("read", "builtins.SystemError")


for module in gzip, bz2, lzma:
    report(module.__name__, lambda file: module.open(file).read(), module.compress(data))
report("zlib", lambda file: zlib.decompress(file.read()), zlib.compress(data))
print(outcome(lambda file: zstd.open(file).read(), zstd.compress(data)[:-5]), outcome(lambda file: zstd.open(file).read(), data))


def read_tar(file):
    with tarfile.open(fileobj=file) as archive:
        assert archive.extractfile("a").read() == data


for kind in "gz", "bz2", "xz":
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{kind}") as archive:
        member = tarfile.TarInfo("a")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    report(f"tar.{kind}", read_tar, packed.getvalue())

for method in zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        archive.writestr("a", data)
    report(f"zip {method}", lambda file: zipfile.ZipFile(file).read("a"), packed.getvalue())
