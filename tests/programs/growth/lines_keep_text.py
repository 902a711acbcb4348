"""Keeping one line or word of each large text does not keep the whole texts in memory."""
import csv, io, re, resource

def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024

def page(i):
    return (b"title-of-report-%05d,\n" % i + (b"x" * 4999 + b"\n") * 200).decode()

kept = []
for name, take in [
    ("split", lambda text: text.split("\n")[0]),
    ("partition", lambda text: text.partition(",")[0]),
    ("findall", lambda text: re.findall(r"title[-\w]+", text)[0]),
    ("stream", lambda text: next(csv.reader(io.StringIO(text)))[0]),
    ("shrunk", lambda text: text[:600_000][:200_000][:70_000][:20].strip()),
]:
    before = peak()
    kept += [take(page(i)) for i in range(300)]
    print(name, "grew less than 220 MB:", peak() - before < 220)
