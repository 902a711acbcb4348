import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { after, before, describe, test } from "node:test";
import { createPython, MODES, resumePython } from "./built.ts";
import { wheel } from "./wheels.ts";

const PURE = "py3-none-any";
const NATIVE = "cp315-cp315-manylinux_2_28_x86_64";
const FAST = {
  "speedy/__init__.py": "try: from ._c import HOW\nexcept ImportError as e: HOW = str(e)",
  "speedy/_c.cpython-315-x86_64-linux-gnu.so": "\x7fELF",
};
const RELEASES: { file: string; bytes: Uint8Array; python?: string; yanked?: boolean; sha256?: string }[] = [
  {
    file: `app-1.0-${PURE}`,
    bytes: wheel("app", "1.0", [
      "Lib.Core (>=1)",
      "speedy",
      "absent; sys_platform == 'win32' or python_version < '3.9'",
      "colour; extra == 'Pretty'",
    ]),
  },
  { file: `app-2.0b1-${PURE}`, bytes: wheel("app", "2.0b1") },
  { file: `app-1.5-${PURE}`, bytes: wheel("app", "1.5"), yanked: true },
  { file: `app-1.9-${PURE}`, bytes: wheel("app", "1.9"), python: ">=3.8, <3.12" },
  { file: `lib_core-1.0-${PURE}`, bytes: wheel("lib_core", "1.0", ["colour<2"]) },
  { file: `lib_core-1.10-${PURE}`, bytes: wheel("lib_core", "1.10", ["colour>=2"]) },
  { file: `colour-1.0-${PURE}`, bytes: wheel("colour", "1.0") },
  { file: `colour-2.0-${PURE}`, bytes: wheel("colour", "2.0", [], { "colour-2.0.data/purelib/tint.py": "" }) },
  { file: `speedy-1.0-${NATIVE}`, bytes: wheel("speedy", "1.0", [], FAST) },
  { file: `old-1.0-py2-none-any`, bytes: wheel("old", "1.0") },
  { file: `forged-1.0-${PURE}`, bytes: wheel("forged", "1.0"), sha256: "00" },
];

let origin: string;
let requests = 0;
const server = createServer(({ url }, response) => {
  requests++;
  const [, form, name] = url!.split("/");
  const found = RELEASES.filter(({ file }) =>
    form === "files" ? `${file}.whl` === name : file.split("-")[0] === name.replace("-", "_"),
  );
  if (found.length === 0) return void response.writeHead(404).end();
  if (form === "files") return void response.end(found[0].bytes);
  const files = found.map(
    ({ file, bytes, python, yanked, sha256 = createHash("sha256").update(bytes).digest("hex") }) => ({
      filename: `${file}.whl`,
      url: `../../files/${file}.whl`,
      hashes: { sha256 },
      "requires-python": python,
      yanked,
    }),
  );
  if (form === "json")
    return void response
      .setHeader("content-type", "application/vnd.pypi.simple.v1+json")
      .end(JSON.stringify({ files }));
  const links = files.map(
    (file) =>
      `<a href="${file.url}#sha256=${file.hashes.sha256}" data-requires-python="${file["requires-python"]?.replace(">", "&gt;").replace("<", "&#60;") ?? ""}"${file.yanked ? ' data-yanked=""' : ""}>${file.filename}</a>`,
  );
  response.end(links.join("<br>"));
});
before(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
after(() => void server.close().closeAllConnections());

const listed = (installed: { name: string; version: string }[]) =>
  installed.map(({ name, version }) => `${name} ${version}`).sort();

for (const { mode, isolated } of MODES) {
  describe(`installing packages, ${mode}`, () => {
    const from = () => ({ index: `${origin}/${isolated ? "html" : "json"}` });

    test("a package comes with what it needs, and its wheels serve another interpreter", async () => {
      using python = await createPython({ isolated, resumable: true, limits: { fileBytes: 10 } });
      assert.throws(() => python.run("import app"), { type: "ModuleNotFoundError" });
      const installed = await python.install("App", from());
      assert.deepEqual(listed(installed), ["app 1.0", "colour 2.0", "lib-core 1.10", "speedy 1.0"]);
      assert.deepEqual(
        installed.flatMap(({ extensions }) => extensions),
        ["speedy._c"],
      );
      const program = "import app, lib_core, speedy, tint\nlib_core.VERSION, speedy.HOW";
      const expected = ["1.10", "speedy._c is a C extension, which an embedded interpreter cannot load"];
      assert.deepEqual(python.run(program), expected);

      const asked = requests;
      assert.deepEqual(await python.install(["app[pretty]", "colour"], from()), []);
      using other = await createPython({ isolated });
      await other.install(
        installed.map((each) => each.wheel),
        from(),
      );
      using resumed = (await resumePython(python.save(), { isolated })).python;
      assert.deepEqual([other.run(program), resumed.run(program), requests], [expected, expected, asked]);
    });

    test("versions are chosen to agree, and a failure installs nothing", async () => {
      using python = await createPython({ isolated });
      const refused = (packages: Parameters<typeof python.install>[0], message: RegExp) =>
        assert.rejects(python.install(packages, from()), { message });
      await refused(["colour", "nothing"], /^cannot install 'nothing': the index has no such package/);
      await refused("old", /no wheel for Python 3.15/);
      await refused("app>5", /no version/);
      await refused(
        ["lib-core>1.5", "colour==1.0"],
        /'colour>=2', which lib-core 1.10 needs: colour 1.0 was chosen for 'colour==1.0'/,
      );
      await refused("forged", /SHA-256/);
      await refused("a b", /not a valid requirement/);
      await refused("colour; nonsense", /marker/);
      await refused("./local-1.0-py3-none-any.whl", /not a URL/);
      await refused(new Uint8Array(9), /not a valid wheel/);
      await refused(wheel("escape", "1", [], { "../../app/x.py": "" }), /outside its folder/);
      await assert.rejects(python.install("colour", { ...from(), signal: AbortSignal.abort() }), {
        name: "AbortError",
      });
      assert.throws(() => python.run("import colour"), { type: "ModuleNotFoundError" });
      assert.deepEqual(listed(await python.install(["lib-core", "colour<2"], from())), ["colour 1.0", "lib-core 1.0"]);
      await refused("colour>=2", /colour 1.0 is there already/);
      assert.deepEqual(listed(await python.install(`${origin}/files/app-2.0b1-${PURE}.whl`, from())), ["app 2.0b1"]);
      assert.equal(await python.runAsync("import importlib.metadata\nimportlib.metadata.version('lib-core')"), "1.0");
    });
  });
}
