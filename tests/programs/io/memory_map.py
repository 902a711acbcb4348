import mmap, re, tempfile

with tempfile.TemporaryFile() as f:
    f.write(b"one\ntwo\nthree")
    f.flush()
    with mmap.mmap(f.fileno(), 0) as m, mmap.mmap(f.fileno(), 0, access=mmap.ACCESS_READ) as reader:
        print(len(m), m.readline(), m.tell(), m.find(b"t"), m.rfind(b"t"), m[0], m[::4], re.findall(rb"t\w+", m))
        m[:3] = b"ONE"
        m.write(b"2")
        m.move(8, 0, 3)
        print(reader[:], reader.read(2), b"2" in reader)
        for mistake in lambda: reader.write(b"x"), lambda: m.seek(99), lambda: m[99], lambda: m.write(b"x" * 99):
            try:
                mistake()
            except (TypeError, ValueError, IndexError) as error:
                print(type(error).__name__, error)
    with mmap.mmap(f.fileno(), 0, access=mmap.ACCESS_COPY) as private:
        private[0] = 33
    with mmap.mmap(f.fileno(), 0) as m:
        m.resize(15)
        m[-1] = 33
    f.seek(0)
    print(f.read(), m.closed)
print(mmap.mmap(-1, 4).read())
