import os, sqlite3, tempfile, threading, time


def attempt(action):
    try:
        print(action())
    except Exception as error:
        print(type(error).__name__, error, getattr(error, "sqlite_errorname", ""))


folder = tempfile.TemporaryDirectory()
path = os.path.join(folder.name, "é.db")
db = sqlite3.connect(path, detect_types=sqlite3.PARSE_DECLTYPES | sqlite3.PARSE_COLNAMES)
db.executescript("pragma synchronous = off; create table t(id integer primary key, v); create table p(at point unique); -- end")
values = [None, 1, -(2**63), 2**53 + 1, 0.5, "", "a\0é𝄞", b"", b"\xff", True]
cursor = db.executemany("insert into t(v) values (?)", ([value] for value in values))
print(cursor.rowcount, db.in_transaction, [v for (v,) in db.execute("select v from t")])
db.commit()
cursor = db.execute("update t set v = :new where id < :id returning id", {"new": 7, "id": 3})
print(cursor.fetchall(), cursor.rowcount, cursor.description)
db.rollback()

sqlite3.register_adapter(complex, str)
sqlite3.register_converter("point", lambda data: complex(data.decode()))
with db:
    print(db.execute("insert into p values (?)", [1 + 2j]).lastrowid)
db.row_factory = sqlite3.Row
row = db.execute("""select at, '3j' as "other [point]" from p""").fetchone()
print(dict(row), row["AT"], row[-1:], len(row))
db.row_factory = None


class Total:
    total = 0

    def step(self, value):
        self.total += value

    def inverse(self, value):
        self.total -= value

    def value(self):
        return self.total

    finalize = value


db.create_function("twice", 1, lambda value: value * 2, deterministic=True)
db.create_aggregate("added", 1, Total)
db.create_window_function("moving", 1, Total)
db.create_collation("backwards", lambda a, b: (a < b) - (a > b))
print(db.execute("select twice('é'), added(id) from t group by id % 2").fetchall())
print(db.execute("select moving(id) over (order by id rows 1 preceding) from t").fetchmany(3))
print(db.execute("select 'a' as c union select 'b' order by c collate backwards").fetchall())

# Cursors that are dropped half read hold up nobody.
other = sqlite3.connect(path, check_same_thread=False)
db.execute("select * from t").fetchone()
with other:
    other.execute("create table big as with recursive n(i) as (select 1 union all select i + 1 from n limit 600) select i from n")
print(db.execute("select * from big").fetchone(), sum(i for (i,) in db.execute("select * from big")))
db.execute("drop table big")

# A writer waits for another thread's commit.
other.execute("delete from t where id > 2")
committer = threading.Thread(target=lambda: (time.sleep(0.05), other.commit()))
committer.start()
with db:
    db.execute("delete from t where id = 1")
committer.join()

copy = sqlite3.connect(":memory:", autocommit=False)
copy.autocommit = True
db.backup(copy)
copy.deserialize(copy.serialize())
print(*copy.iterdump(filter="t"))
copy.set_trace_callback(print)
copy.text_factory = bytes
print(copy.execute("select ?", ["é"]).fetchall())
copy.set_authorizer(lambda action, *names: sqlite3.SQLITE_DENY)
other.close()
for action in (
    lambda: db.execute("insert into p values (?)", [1 + 2j]),
    lambda: db.execute("select * from nothing_here"),
    lambda: db.execute("select 1; select 2"),
    lambda: db.execute("select ?", [[]]),
    lambda: db.execute("select ?", [2**63]),
    lambda: db.execute("select ?, ?", [1]),
    lambda: db.execute("select twice(null)"),
    lambda: copy.execute("select 2"),
    lambda: other.execute("select 1"),
    lambda: sqlite3.connect(os.path.join(path, "below")),
):
    attempt(action)
db.close()
copy.close()
folder.cleanup()
