

# Taipan's addition: a read decompresses no more than was asked for, so a few bytes of bzip2, LZMA or Zstandard cannot
# fill the memory.
class LZMADecompressor:
    """An LZMA member is a version (2 bytes), the size of its properties (2 bytes), those, and a raw stream."""

    def __init__(self) -> None:
        self._head = b""
        self._stream = None

    @property
    def eof(self) -> bool:
        return self._stream is not None and self._stream.eof

    @property
    def needs_input(self) -> bool:
        return self._stream is None or self._stream.needs_input

    def decompress(self, data: bytes, max_length: int = -1) -> bytes:
        if self._stream is None:
            head = self._head = self._head + data
            start = 4 + int.from_bytes(head[2:4], "little")
            if len(head) <= start:
                return b""
            settings = lzma._decode_filter_properties(lzma.FILTER_LZMA1, head[4:start])
            self._stream, self._head, data = (
                lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[settings]),
                b"",
                head[start:],
            )
        return self._stream.decompress(data, max_length)


_read_piece = ZipExtFile._read1


def _read_bounded_piece(self: ZipExtFile, n: int) -> bytes:
    source = self._decompressor
    if self._eof or n <= 0 or not hasattr(source, "needs_input"):
        return _read_piece(self, n)
    most = min(max(n, self.MIN_READ_SIZE), self._left)
    piece = source.decompress(self._read2(n) if source.needs_input else b"", most)
    self._left -= len(piece)
    self._eof = self._left <= 0 or source.eof or (source.needs_input and self._compress_left <= 0)
    self._update_crc(piece)
    return piece


ZipExtFile._read1 = _read_bounded_piece
