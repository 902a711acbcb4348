import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { after, before, describe, test } from "node:test";
import { strToU8, zipSync } from "fflate";
import type { Python } from "../../src/embed/index.ts";
import { createPython, MODES } from "./built.ts";

const OUTCOME = `
def outcome(action):
    try: return action()
    except OSError as error: return __import__("errno").errorcode[error.errno]
    except Exception as error: return type(error).__name__
`;

const folder = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/taipan-sandbox-`));
for (const name of ["data", "out"]) fs.mkdirSync(`${folder}/${name}`);
fs.writeFileSync(`${folder}/outside.txt`, "outside");
fs.writeFileSync(`${folder}/data/inside.txt`, "inside");
fs.writeFileSync(`${folder}/data/installed.py`, "ANSWER = 42");
fs.writeFileSync(`${folder}/tiny.whl`, zipSync({ "tiny/__init__.py": strToU8("NAME = 'tiny'") }));
fs.symlinkSync("../outside.txt", `${folder}/data/relative`);
fs.symlinkSync(`${folder}/outside.txt`, `${folder}/data/absolute`);
fs.symlinkSync(folder, `${folder}/out/parent`);
fs.symlinkSync(`${folder}/data/inside.txt`, `${folder}/data/near`);
after(() => fs.rmSync(folder, { recursive: true }));

for (const { mode, isolated } of MODES) {
  describe(`the sandbox, ${mode}`, () => {
    let python: Python;
    const outcomes = (...actions: string[]): unknown[] =>
      actions.map((action) => python.run(`outcome(lambda: ${action})`));
    class Store {
      size = 1;
      get(): Error {
        return new Error("as a value");
      }
    }
    const host = {
      store: new Store(),
      sloppy: new Function("return this"),
      leak: () => globalThis,
      fail() {
        throw new Error("no");
      },
    };
    before(async () => {
      python = await createPython({
        isolated,
        modules: { host },
        env: { ONLY: "this" },
        mounts: {
          "/data": `${folder}/data`,
          "/out": { path: `${folder}/out`, writable: true },
          "/tiny.whl": `${folder}/tiny.whl`,
        },
        path: ["/data", "/tiny.whl"],
      });
      python.run(`import os, host\n${OUTCOME}`);
    });
    after(() => python.dispose());

    test("nothing of the host's is there by default", () => {
      assert.deepEqual(python.run("dict(os.environ), sorted(os.listdir('/'))"), [
        { ONLY: "this" },
        ["app", "data", "dev", "out", "tiny.whl", "tmp", "usr"],
      ]);
      python.run("import socket, subprocess");
      assert.deepEqual(outcomes(`open('${folder}/outside.txt')`, "__import__('js')"), [
        "ENOENT",
        "ModuleNotFoundError",
      ]);
      assert.deepEqual(outcomes("socket.socketpair()", "subprocess.run(['true'])", "os.system('true')"), [
        "ENOSYS",
        "ENOSYS",
        "ENOSYS",
      ]);
    });

    test("a C extension cannot be loaded", () => {
      const program = `import _imp, importlib.machinery as machinery
try: _imp.create_dynamic(machinery.ModuleSpec("spam", None, origin="/spam.abi3.so"))
except ImportError as error: refusal = str(error)
f"{machinery.EXTENSION_SUFFIXES} {refusal}"`;
      assert.match(
        python.run(program) as string,
        /^\[\] C extensions can be loaded only on Linux, by the taipan command/,
      );
    });

    test("files in memory behave as files", () => {
      const program = `
import pathlib, shutil, tempfile
root = pathlib.Path(tempfile.mkdtemp())
(root / "a/b").mkdir(parents=True)
(root / "a/b/f").write_text("one")
with open(root / "a/b/f", "a+") as file:
    file.write("two"); file.seek(2); middle = file.read(2)
(root / "link").symlink_to("a/b")
(root / "a/b/f").rename(root / "link/g")
shutil.copytree(root / "a", root / "c")
shutil.rmtree(root / "a")
middle, sorted(str(p.relative_to(root)) for p in root.rglob("*")), (root / "c/b/g").read_text()`;
      assert.deepEqual(python.run(program), ["et", ["c", "c/b", "c/b/g", "link"], "onetwo"]);
      assert.deepEqual(
        outcomes("os.rmdir(root)", "os.rename(root, root / 'c/d')", "open(root)", "open(root / 'c/b/g/h')"),
        ["ENOTEMPTY", "EINVAL", "EISDIR", "ENOTDIR"],
      );
    });

    test("a mount is read-only unless stated", () => {
      assert.deepEqual(outcomes("open('/data/inside.txt').read()", "open('/out/new.txt', 'w').write('new')"), [
        "inside",
        3,
      ]);
      assert.equal(fs.readFileSync(`${folder}/out/new.txt`, "utf8"), "new");
      const changes = [
        "open('/data/x', 'w')",
        "os.remove('/data/inside.txt')",
        "os.mkdir('/data/d')",
        "os.chmod('/data', 0)",
        "os.truncate('/data/inside.txt', 0)",
        "os.open('/data/inside.txt', os.O_TRUNC)",
        "open(os.__file__, 'a')",
      ];
      assert.deepEqual(new Set(outcomes(...changes)), new Set(["EROFS"]));
    });

    test("neither .. nor a link leaves a mount", () => {
      const reads = [
        "/data/../outside.txt",
        "/data/relative",
        "/data/absolute",
        "/out/parent/outside.txt",
        "/out/parent/../x",
      ];
      assert.deepEqual(new Set(outcomes(...reads.map((path) => `open('${path}').read()`))), new Set(["ENOENT"]));
      assert.deepEqual(
        outcomes("open('/data/near').read()", "os.symlink('..', '/out/up')", "os.rename('/out', '/moved')"),
        ["inside", "EPERM", "EBUSY"],
      );
    });

    test("files that are dropped unclosed exhaust neither Python's descriptors nor the host's", () => {
      const program = `
kept = open("/data/inside.txt", "rb", 0)
moved = open("/out/moved.txt", "wb", 0)
os.rename("/out/moved.txt", "/out/elsewhere.txt")
open("/out/moved.txt", "w").close()
open("/tmp/one", "w").write("x")
kept.read(2), sum(len(open(path).read()) for path in ["/tmp/one", "/data/inside.txt"] * 600), kept.read()`;
      assert.deepEqual(python.run(program), [strToU8("in"), 4200, strToU8("side")]);
      assert.deepEqual(outcomes("moved.write(b'x')"), ["ESTALE"]);
      assert.ok(fs.readdirSync("/dev/fd").length < 300);
    });

    test("a folder of packages and a wheel can be on the path", () => {
      assert.deepEqual(python.run("import installed, tiny\ninstalled.ANSWER, tiny.NAME"), [42, "tiny"]);
    });

    test("a grant exposes nothing beyond itself", () => {
      python.run("try: host.fail()\nexcept Exception as e: error = e");
      const names = [
        "constructor",
        "prototype",
        "__proto__",
        "call",
        "bind",
        "caller",
        "stack",
        "__lookupGetter__",
        "valueOf",
      ];
      for (const object of ["host", "host.fail", "host.store", "host.store.get", "host.store.get()", "error"])
        assert.deepEqual(python.run(`[n for n in names if hasattr(${object}, n)]`, { globals: { names } }), [], object);
      assert.deepEqual(python.run("dir(host.store)"), ["get", "size"]);
      assert.deepEqual(
        outcomes(
          "host.leak()",
          "host.store['constructor']",
          "setattr(host.store, 'get', 1)",
          "setattr(host.store, 'x', 1)",
        ),
        ["TypeError", "KeyError", "AttributeError", "AttributeError"],
      );
      assert.throws(() => python.run("f()", { globals: { f: host.sloppy } }), { message: /globalThis/ });
    });

    test("a result cannot leave the host waiting or rejected", async () => {
      assert.ok((await python.runAsync("{'then': lambda *_: None}")) instanceof Map);
      python.run("async def broken(): 1 / 0\n[broken()]");
      await python.runAsync("import asyncio\nawait asyncio.sleep(0.01)");
    });

    test("hand-made bytecode raises and nothing worse", () => {
      python.run("import io, marshal, types\ndef sample(): yield 1\ncode = sample.__code__");
      const attempts = [
        "code.replace(co_code=code.co_code)",
        "code.replace(co_consts=())",
        "code.replace(co_flags=0)",
        "marshal.loads(marshal.dumps(code))",
        "marshal.load(io.BytesIO(marshal.dumps(code)))",
        "types.CodeType(0, 0, 0, 0, 1, 0, b'', (), (), (), '', '', '', 1, b'', b'')",
      ];
      assert.deepEqual(new Set(outcomes(...attempts)), new Set(["ValueError"]));
      assert.deepEqual(outcomes("code.replace(co_name='other').co_name", "list(types.coroutine(sample)())"), [
        "other",
        [1],
      ]);
    });
  });
}
