import bz2, gzip, lzma, random, zlib

generator = random.Random(7)
words = [generator.randbytes(generator.randrange(1, 9)) for _ in range(60)]
data = b"".join(generator.choices(words, k=1500)) + bytes(700)

print(zlib.crc32(data), zlib.adler32(data), zlib.crc32(zlib.compress(data)))
print(zlib.crc32_combine(zlib.crc32(data[:99]), zlib.crc32(data[99:]), len(data) - 99))
print(zlib.adler32_combine(zlib.adler32(data[:99]), zlib.adler32(data[99:]), len(data) - 99))

writer = zlib.compressobj(9, zdict=data[:300])
start = writer.compress(data[:500]) + writer.flush(zlib.Z_SYNC_FLUSH)
twin = writer.copy()
reader = zlib.decompressobj(zdict=data[:300])
print(reader.decompress(start, 10) + reader.decompress(reader.unconsumed_tail) == data[:500])
print(reader.copy().decompress(twin.compress(b"left") + twin.flush()))
print(reader.decompress(writer.compress(b"right") + writer.flush() + b"more"), reader.eof, reader.unused_data)

chain = [{"id": lzma.FILTER_DELTA, "dist": 3}, {"id": lzma.FILTER_X86}, {"id": lzma.FILTER_LZMA2, "lc": 1, "lp": 2}]
for packed, reader in [
    (bz2.compress(data), bz2.BZ2Decompressor()),
    (lzma.compress(data, check=lzma.CHECK_SHA256, preset=0), lzma.LZMADecompressor()),
    (lzma.compress(data, lzma.FORMAT_ALONE, preset=0), lzma.LZMADecompressor()),
    (lzma.compress(data, lzma.FORMAT_RAW, filters=chain), lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=chain)),
]:
    rest, output = packed + b"after", b""
    while not reader.eof:
        count = generator.randrange(1, 40) if reader.needs_input else 0
        piece = reader.decompress(rest[:count], 100)
        assert len(piece) <= 100
        rest, output = rest[count:], output + piece
    print(output == data, reader.unused_data + rest)

# Damage anywhere raises the module's own exception, or does no harm.
for module, *errors in (gzip, gzip.BadGzipFile, zlib.error, EOFError), (bz2, OSError, ValueError), (lzma, lzma.LZMAError):
    packed = module.compress(data[:400])
    for _ in range(25):
        damaged = bytearray(packed)
        damaged[int(generator.random() * len(packed))] ^= 1 << generator.randrange(8)
        try:
            assert module.decompress(damaged) == data[:400]
        except tuple(errors):
            pass
    try:
        module.decompress(packed[:-9])
    except Exception as error:
        print(type(error).__name__, error)
