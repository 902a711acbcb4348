import io, os, tempfile


def show(action):
    try:
        print(repr(action()))
    except Exception as error:
        print(type(error).__name__, error)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    with open("a.txt", "w", encoding="utf-8", newline="") as f:
        print(f.write("één\r\ntwo\rthree\n😀"), f.tell(), f.mode, f.name)
    for newline in None, "", "\n", "\r", "\r\n":
        with open("a.txt", encoding="utf-8", newline=newline) as f:
            print(list(f), f.newlines)
    with open("a.txt", "r+", encoding="utf-8") as f:
        f.readline()
        mark = f.tell()
        print(f.read(5), f.seek(mark), f.read(3))
        next(f)
        show(f.tell)
    with open("a.txt", "ab+") as f:
        print(f.tell(), f.write(b"!"), f.seek(-3, 2), f.peek(1)[:1], f.read(), f.truncate(2))
    with open("u.txt", "w", encoding="utf-16") as f:
        f.write("a")
    with open("u.txt", "a", encoding="utf-16") as f:
        f.write("b")
    with open("u.txt", "rb", buffering=0) as f:
        room = bytearray(4)
        print(f.readinto(room), room, f.readall())
        show(lambda: f.write(b"x"))
    show(f.read)
    for mode in "rw", "bt", "q":
        show(lambda: open("a.txt", mode))
    show(lambda: open("a.txt", "rb", encoding="ascii"))
    show(lambda: open("a.txt", buffering=0))

    # A file that is dropped without being closed has its data on disk when it is next looked at.
    open("dropped.txt", "w").write("kept")
    print(open("dropped.txt").read())
    open("dropped.bin", "wb").write(b"12345")
    print(os.path.getsize("dropped.bin"))
    os.chdir("/")


class Trickle(io.RawIOBase):
    data = b"ab\ncd\xc3\xa9\nrest"

    def readable(self):
        return True

    def readinto(self, room):
        byte, self.data = self.data[:1], self.data[1:]
        room[: len(byte)] = byte
        return len(byte)


print(io.TextIOWrapper(io.BufferedReader(Trickle()), "utf-8").readlines())
memory = io.BytesIO(b"abc")
memory.seek(5)
memory.write(b"z")
with memory.getbuffer() as view:
    view[0] = 65
    show(lambda: memory.write(b"longer"))
print(memory.getvalue())
text = io.StringIO("a\r\nb😀c", newline=None)
print(text.readline(), text.tell(), text.read(2), text.write("Z"), text.getvalue())

both_ways = io.TextIOWrapper(io.BufferedRWPair(io.BytesIO(b"first\nsecond\n"), io.BytesIO()))
print(both_ways.write(both_ways.readline()), repr(both_ways.readline()))
