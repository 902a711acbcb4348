import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { createPython, MODES } from "./built.ts";

for (const { mode, isolated } of MODES) {
  test(`the host reads, writes, lists and removes files, ${mode}`, async (t) => {
    const folder = fs.mkdtempSync(`${tmpdir()}/taipan-files-`);
    t.after(() => fs.rmSync(folder, { recursive: true }));
    fs.writeFileSync(`${folder}/kept`, "real");
    const host = { swap: async () => python.files.write("answer", `${python.files.readText("question")}!`) };
    using python = await createPython({
      isolated,
      modules: { host },
      mounts: { "/mnt/data": folder },
      limits: { fileBytes: 5000 },
    });
    const { files } = python;

    assert.throws(() => python.run("import late.tools"), { type: "ModuleNotFoundError" });
    files.write("late/tools.py", "NAME = 'é'");
    assert.equal(python.run("import late.tools\nlate.tools.NAME"), "é");
    const during =
      "import host, os\nwith open('question', 'w') as f: f.write('why')\nhost.swap()\nopen('answer').read()";
    assert.equal(await python.runAsync(during), "why!");

    python.run("os.chdir('/tmp')\nos.symlink('/app/late', '/app/link')");
    assert.deepEqual(files.list(), [
      { name: "answer", kind: "file", size: 4 },
      { name: "late", kind: "directory", size: 0 },
      { name: "link", kind: "symlink", size: 0 },
      { name: "question", kind: "file", size: 3 },
    ]);
    files.remove("link");
    assert.equal(files.list("late").length, 1);
    files.remove("late/");
    assert.deepEqual(python.run("sorted(os.listdir('/app'))"), ["answer", "question"]);

    // What the host writes is not counted against Python, and removing it gives Python no more room.
    files.write("/tmp/large", new Uint8Array(50_000));
    python.run("open('/tmp/small', 'wb', 0).write(bytes(1000))");
    files.remove("/tmp/large");
    assert.throws(() => python.run("open('/tmp/more', 'wb', 0).write(bytes(9000))"), { limit: "fileBytes" });

    assert.deepEqual(files.read("/mnt/data/kept"), new TextEncoder().encode("real"));
    assert.throws(() => files.read("missing"), {
      code: "ENOENT",
      message: "cannot read 'missing': No such file or directory",
    });
    assert.throws(() => files.read("/tmp"), { code: "EISDIR" });
    assert.throws(() => files.write("/mnt/data/new", ""), { code: "EROFS" });
    for (const path of ["/", "/mnt"]) assert.throws(() => files.remove(path), { code: "EBUSY" });
    assert.equal(files.readText("answer"), "why!");
    assert.throws(() => files.write("a", 1 as never), TypeError);
    python.dispose();
    assert.throws(() => files.list(), /disposed/);
  });

  test(`a host's folder in 'path' is an error that names 'mounts', ${mode}`, async (t) => {
    const folder = fs.mkdtempSync(`${tmpdir()}/taipan-files-`);
    t.after(() => fs.rmSync(folder, { recursive: true }));
    (await createPython({ isolated, path: [folder, "/made/later"] })).dispose();
    fs.writeFileSync(`${folder}/module.py`, "");
    await assert.rejects(createPython({ isolated, path: [folder] }), { name: "TypeError", message: /'mounts'/ });
  });

  test(`ctypes has its data types, and reaches nothing, ${mode}`, async () => {
    using python = await createPython({ isolated });
    const program = `
      import ctypes
      class Pair(ctypes.Structure):
          _fields_ = [("a", ctypes.c_char), ("b", ctypes.c_int)]
      ctypes.sizeof(ctypes.c_long), ctypes.sizeof(Pair), bytes(Pair(b"x", 1)).hex()`;
    assert.deepEqual(python.run(program), [8, 8, "7800000001000000"]);
    for (const attempt of [
      "CDLL(None).getpid()",
      "CDLL('libc.so.6')",
      "string_at(4096, 1)",
      "c_int.from_address(4096)",
      "addressof(Pair())",
      "CFUNCTYPE(None)(4096)()",
    ])
      assert.throws(() => python.run(`ctypes.${attempt}`), { message: /cannot call C/ }, attempt);
  });
}

for (const { mode, isolated } of MODES) {
  test(`time zones have their abbreviations without a database, ${mode}`, async () => {
    using python = await createPython({ isolated, env: { TZ: "Europe/Berlin" } });
    const program = `
      import datetime, time, zoneinfo
      moments = [("Asia/Tokyo", 2026, 1), ("Europe/London", 2026, 7), ("Europe/London", 1970, 1), ("Australia/Sydney", 2090, 1),
                 ("Asia/Kolkata", 2026, 1), ("Asia/Dubai", 2026, 1), ("US/Pacific", 1943, 1), ("Europe/Moscow", 2012, 1)]
      names = [datetime.datetime(year, month, 1, tzinfo=zoneinfo.ZoneInfo(key)).tzname() for key, year, month in moments]
      " ".join([*names, *time.tzname]), {"Asia/Tokyo", "UTC"} < zoneinfo.available_timezones()`;
    assert.deepEqual(python.run(program), ["JST BST BST AEDT IST +04 PWT MSK CET CEST", true]);
  });
}
