"""Times everyday uses of the standard library, for comparing two Pythons.

    taipan bench/library.py /usr/bin/python3 [NAME...]

It prints how many times as fast as the other Python this one is, by the best time of each.
"""

import base64
import bz2
import csv
import hashlib
import io
import json
import lzma
import os
import pickle
import re
import sqlite3
import struct
import subprocess
import sys
import time
import xml.etree.ElementTree as ElementTree
import zlib
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

SECONDS_EACH = 2

RECORDS = [{"id": i, "name": f"user {i}", "score": i / 7, "tags": ["a", "b"], "ok": i % 2 == 0} for i in range(1000)]
TEXT = "".join(f"{record['id']},{record['name']},{record['score']},café\n" for record in RECORDS)
DATA = TEXT.encode() * 4
XML = "<all>" + "".join(f'<user id="{i}"><name>user {i}</name></user>' for i in range(1000)) + "</all>"
PICKLED, DEFLATED, BZIPPED, XZ = pickle.dumps(RECORDS), zlib.compress(DATA), bz2.compress(DATA), lzma.compress(DATA)
MOMENTS = [datetime(2020, 1, 1, tzinfo=UTC) + timedelta(hours=17 * i) for i in range(1000)]


def sqlite() -> None:
    database = sqlite3.connect(":memory:")
    database.execute("create table users (id integer primary key, name, score)")
    database.executemany("insert into users values (:id, :name, :score)", RECORDS)
    for i in range(200):
        database.execute("select name from users where id = ?", (i,)).fetchone()
    database.execute("select * from users order by name").fetchall()
    database.close()


WORK: dict[str, Callable[[], object]] = {
    "pickle.dumps": lambda: pickle.dumps(RECORDS),
    "pickle.loads": lambda: pickle.loads(PICKLED),
    "datetime.arithmetic": lambda: sorted(moment + timedelta(days=3) - MOMENTS[0] for moment in MOMENTS),
    "datetime.isoformat": lambda: [datetime.fromisoformat(moment.isoformat()) for moment in MOMENTS],
    "datetime.strftime": lambda: [moment.strftime("%Y-%m-%d %H:%M") for moment in MOMENTS],
    "zoneinfo": lambda: [moment.astimezone(ZoneInfo("Europe/Paris")).utcoffset() for moment in MOMENTS],
    "decimal": lambda: sum(Decimal(i) * Decimal("1.07") / 3 for i in range(1000)),
    "csv": lambda: csv.writer(io.StringIO()).writerows(csv.reader(io.StringIO(TEXT))),
    "re": lambda: [match.groups() for match in re.finditer(r"(\d+),(\w+) ", TEXT)],
    "lines": lambda: sum(len(line) for line in io.TextIOWrapper(io.BytesIO(DATA), "utf-8")),
    "struct": lambda: [struct.unpack("<Ihd", struct.pack("<Ihd", i, 2, 0.5)) for i in range(1000)],
    "base64": lambda: base64.b64decode(base64.b64encode(DATA)),
    "hashlib": lambda: [hashlib.sha256(DATA[:i]).hexdigest() for i in range(0, 2000, 10)],
    "zlib.compress": lambda: zlib.compress(DATA),
    "zlib.decompress": lambda: zlib.decompress(DEFLATED),
    "bz2.compress": lambda: bz2.compress(DATA),
    "bz2.decompress": lambda: bz2.decompress(BZIPPED),
    "lzma.compress": lambda: lzma.compress(DATA),
    "lzma.decompress": lambda: lzma.decompress(XZ),
    "xml": lambda: [user.findtext("name") for user in ElementTree.fromstring(XML)],
    "files": lambda: [entry.stat().st_size for _ in range(20) for entry in Path(os.curdir).iterdir()],
    "sqlite3": sqlite,
}


def best_time(work: Callable[[], object]) -> float:
    times: list[float] = []
    while sum(times) < SECONDS_EACH or len(times) < 5:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


other, *names = sys.argv[1:]
own = {name: best_time(WORK[name]) for name in names or WORK}
if other == "-":
    print(json.dumps(own))
else:
    for name, theirs in json.loads(subprocess.check_output([other, __file__, "-", *names])).items():
        print(f"{name:22}{own[name] * 1000:9.2f} ms{theirs / own[name]:8.2f}x")
