/** Taipan's SQLite shares a file with other programs, and stays within a sandbox's files and limits. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { createPython, LimitError } from "../embed/built.ts";
import { run, scratchFolder, taipan } from "../support/taipan.ts";

const SHARING = `
import sqlite3, subprocess
def other(sql):
    program = f"import sqlite3; print(sqlite3.connect('shared.db', timeout=0, isolation_level=None).execute({sql!r}).fetchall())"
    done = subprocess.run(["python3", "-c", program], capture_output=True, text=True)
    print((done.stdout or done.stderr).splitlines()[-1])
ours = sqlite3.connect("shared.db")
ours.executescript("create table t(n); insert into t values (1), (2)")
ours.execute("insert into t values (4)")
other("select sum(n) from t")
other("delete from t")
ours.execute("select * from t").fetchone()
ours.commit()
other("insert into t values (8)")
ours.execute("pragma journal_mode = wal")
ours.executescript("insert into t select sum(n) from t")
ours.close()
other("select sum(n) from t")
`;

test("CPython's sqlite3 sees its changes and its locks", async (t) => {
  if (process.platform !== "linux" || (await run("python3", ["-c", "import sqlite3"])).status !== 0)
    return t.skip("needs Linux and python3");
  const { stdout, stderr } = await taipan(["-c", SHARING], { cwd: scratchFolder(t) });
  assert.equal(stdout, "[(3,)]\nsqlite3.OperationalError: database is locked\n[]\n[(30,)]\n", stderr);
});

test("in a sandbox it uses the files in memory, and a stop ends a query", async () => {
  const python = await createPython();
  python.run("import os, sqlite3; db = sqlite3.connect('/app/in-sandbox.db'); db.execute('create table t(n)')");
  assert.equal(python.run("os.path.getsize('/app/in-sandbox.db') > 0"), true);
  assert.equal(existsSync("/app/in-sandbox.db"), false);
  const endless = "with recursive c(n) as (select 1 union all select n from c) select count(*) from c";
  const limited = await createPython({ limits: { timeMs: 3000 } });
  assert.throws(() => limited.run(`import sqlite3; sqlite3.connect(':memory:').execute('${endless}')`), LimitError);
});
