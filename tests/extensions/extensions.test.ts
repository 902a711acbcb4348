/** C extensions. Each program's expected output came from CPython 3.15, with the probe built against its headers. */
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { findOrInstall } from "../support/debian.ts";
import { run, taipan } from "../support/taipan.ts";
import { compile, compileProbe, findCPython, obstacle, OWN_HEADERS, PROGRAMS } from "./building.ts";

const DEBIAN = "/usr/lib/python3/dist-packages";
const programs = readdirSync(PROGRAMS).flatMap((name) => (name.endsWith(".out") ? name.slice(0, -4) : []));

describe("C extensions", { skip: obstacle }, () => {
  const folder = mkdtempSync(join(tmpdir(), "taipan-test-"));
  const own = join(folder, "own");
  const cache = join(folder, "cache");
  const cpython = findCPython();
  const python = async (args: string[], env: Record<string, string> = {}): Promise<string> => {
    const { status, stdout, stderr } = await taipan(["-B", ...args], {
      env: { XDG_CACHE_HOME: cache, PYTHONPATH: own, ...env },
    });
    assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
    return stdout;
  };
  const importError = (name: string, env?: Record<string, string>): Promise<string> =>
    python(["-c", `try:\n import ${name}\nexcept ImportError as error:\n print(error)`], env);

  before(() => compileProbe(own));
  after(() => rmSync(folder, { recursive: true, force: true }));

  test("without a compiler the import fails clearly, and once the layer is cached it needs none", async () => {
    await python(["-c", "import json"]);
    assert.ok(!existsSync(cache), "nothing is built before an extension is imported");
    const missing = { CC: join(folder, "no-compiler") };
    assert.match(await importError("probe", missing), /need a C compiler/);
    assert.match(await importError("probe", { CC: "false" }), /failed to build/);
    assert.equal(await importError("probe"), "");
    assert.equal(await importError("probe", missing), "");
    assert.equal(readdirSync(join(cache, "taipan")).length, 1);
  });

  for (const name of programs) {
    for (const jit of name === "calls" || name === "classes" ? ["off", "on", "eager"] : ["on"]) {
      test(`${name}, with the JIT ${jit}`, async () => {
        const output = await python(["-X", `jit=${jit}`, join(PROGRAMS, `${name}.py`)]);
        assert.equal(output, readFileSync(join(PROGRAMS, `${name}.out`), "utf8"));
      });
    }
  }

  test(
    "a binary built against CPython's headers does the same on both",
    { skip: !cpython && "no CPython 3.11 or later with headers" },
    async () => {
      const env = {
        TERSE: "1",
        PYTHONPATH: await compileProbe(join(folder, "theirs"), cpython!.headers, cpython!.minor),
      };
      for (const name of programs) {
        const args = ["-W", "ignore", join(PROGRAMS, `${name}.py`)];
        const expected = await run(cpython!.command, ["-B", ...args], { env });
        assert.equal(expected.status, 0, expected.stderr);
        assert.equal(await python(args, env), expected.stdout, name);
      }
    },
  );

  test("a library that cannot work is an ImportError that says why", async () => {
    const source = join(folder, "needy.c");
    writeFileSync(source, "void *PyNo_SuchFunction(void);\nvoid *PyInit_needy(void) { return PyNo_SuchFunction(); }\n");
    await compile([source], join(own, "needy.abi3.so"));
    cpSync(join(own, "needy.abi3.so"), join(own, "versioned.cpython-311-x86_64-linux-gnu.so"));
    writeFileSync(join(own, "cut.abi3.so"), readFileSync(join(own, "probe.abi3.so")).subarray(0, 5000));
    writeFileSync(join(own, "text.abi3.so"), "not a library\n".repeat(20));
    assert.match(await importError("needy"), /undefined symbol: PyNo_SuchFunction/);
    assert.match(await importError("versioned"), /another version of CPython \(311\).*it needs PyNo_SuchFunction/);
    assert.match(await importError("cut"), /file too short/);
    assert.match(await importError("text"), /text\.abi3\.so/);
  });

  test("calls leave no reference behind", async () => {
    const program = `import gc, probe, weakref
class Thing: pass
def churn():
    things = [Thing() for _ in range(5000)]
    for thing in things:
        probe.echo(thing), probe.fast_keywords(thing, key=thing), probe.item([thing], 0), probe.invert({1: thing})
        probe.Node(thing)
    return [weakref.ref(thing) for thing in things]
watchers = churn()
gc.collect()
print(sum(watcher() is not None for watcher in watchers), probe.census()[0])`;
    assert.equal(await python(["-c", program]), "0 0\n");
  });

  test("sysconfig says where the header is, and packaging accepts abi3 wheels", async () => {
    const tags = join(folder, "site", "packaging", "tags.py");
    mkdirSync(dirname(tags), { recursive: true });
    writeFileSync(
      tags,
      "Tag = lambda *parts: '-'.join(parts)\nplatform_tags = lambda: ['here']\ngeneric_tags = lambda *args: ['own']\n",
    );
    const program = `import sysconfig, importlib.machinery as machinery
from packaging import tags
found = list(tags.generic_tags())
print(sysconfig.get_path("include"), sysconfig.get_config_var("EXT_SUFFIX") == machinery.EXTENSION_SUFFIXES[0])
print(found[:2], found[-1], list(tags.generic_tags("pp310")))`;
    const output = await python(["-c", program], { PYTHONPATH: join(folder, "site") });
    assert.equal(output, `${OWN_HEADERS} True\n['own', 'cp315-cp315-here'] cp32-abi3-here ['own']\n`);
  });

  const lacks = (name: string): string | false =>
    !findOrInstall(() => [join(DEBIAN, name)].find(existsSync), `python3-${name}`) &&
    `Debian's python3-${name} is not installed`;

  test("Debian's psutil agrees with itself on CPython", { skip: lacks("psutil") }, async () => {
    const program = `import psutil
tester = psutil.Process(${process.pid})
print(psutil.virtual_memory().total, psutil.swap_memory().total, tester.pid in psutil.pids(), tester.memory_info().rss > 0)
print(tester.name(), tester.nice(), tester.cpu_affinity(), tester.ionice().value, sorted(psutil.net_if_addrs()), psutil.disk_partitions())`;
    const expected = await run("/usr/bin/python3", ["-c", program]);
    assert.equal(await python(["-c", program], { PYTHONPATH: DEBIAN }), expected.stdout);
  });

  test("Debian's cryptography decodes a DSS signature", { skip: lacks("cryptography") }, async () => {
    const program = `from cryptography.hazmat.bindings._rust import asn1
print(asn1.decode_dss_signature(bytes.fromhex("300702020100020105")))`;
    assert.equal(await python(["-c", program], { PYTHONPATH: DEBIAN }), "(256, 5)\n");
  });
});
