/** A project outside the checkout uses the packed package. Its programs are the examples in the docs. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { after, before, describe, test } from "node:test";
import type { Browser, Page } from "playwright-core";
import { build, createServer } from "vite";
import { serveFolders } from "../../scripts/static-server.ts";
import { launch, openPage, skip } from "../browser/chromium.ts";
import { ROOT, run } from "../support/taipan.ts";
import { wheel } from "./wheels.ts";

function examples(page: string, language: string): string[] {
  const text = fs.readFileSync(`${ROOT}/docs/${page}.md`, "utf8");
  return Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms")), (match) => match[1]);
}

/** `expression; // → value` becomes an assertion. */
function asserting(example: string): string {
  const checked = example.replace(/^(.*); \/\/ → (.*)$/gm, "assert.deepEqual($1, $2);");
  assert.notEqual(checked, example);
  return `import assert from "node:assert/strict";\n${checked}`;
}

const WHEELS = { jinja2: [...wheel("jinja2", "3.0", ["MarkupSafe"])], markupsafe: [...wheel("markupsafe", "3.0")] };
/** Takes the place of PyPI. */
const FAKE_INDEX = `globalThis.fetch = async (url) => {
  const [name, file] = url.split("/").slice(-2);
  const page = '<a href="wheel">' + name + '-3.0-py3-none-any.whl</a>';
  return new Response(file === "" ? page : new Uint8Array(${JSON.stringify(WHEELS)}[name]));
};`;

describe("a consumer's project", () => {
  const project = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/taipan-consumer-`));
  const write = (name: string, text: string): void => fs.writeFileSync(`${project}/${name}`, text);
  before(() => {
    const options = ["pack", "--ignore-scripts", "--silent", "--pack-destination", project];
    const archive = execFileSync("npm", options, { cwd: ROOT, encoding: "utf8" }).trim().split("\n").at(-1)!;
    write("package.json", '{ "type": "module" }');
    const offline = ["--offline", "--omit=optional", "--no-audit", "--no-fund", "--silent"];
    execFileSync("npm", ["install", ...offline, "--cache", `${project}/.cache`, `./${archive}`], { cwd: project });
  });
  after(() => fs.rmSync(project, { recursive: true }));

  test("the installed command runs a program, and nothing else was installed", async () => {
    write(
      "program.py",
      `import dataclasses, json, re
@dataclasses.dataclass
class Word:
    text: str
print(json.dumps([dataclasses.asdict(Word(text)) for text in re.findall("[a-z]+", "a, bc")]))`,
    );
    assert.deepEqual(await run(`${project}/node_modules/.bin/taipan`, ["program.py"], { cwd: project }), {
      status: 0,
      stdout: '[{"text": "a"}, {"text": "bc"}]\n',
      stderr: "",
    });
    const manifest = JSON.parse(fs.readFileSync(`${project}/node_modules/taipan/package.json`, "utf8"));
    assert.deepEqual([manifest.dependencies, Object.keys(manifest.optionalDependencies)], [undefined, ["koffi"]]);
  });

  test("the examples type-check, and give what they say", async () => {
    const programs = [
      ...examples("../README", "ts"),
      ...["embedding", "sandbox", "sessions"].flatMap((page) => examples(page, "ts")),
    ];
    for (const name of ["agent-tool.ts", "python-library.ts"])
      fs.copyFileSync(`${ROOT}/examples/${name}`, `${project}/${name}`);
    programs.forEach((program, i) => write(`example${i}.ts`, asserting(program)));
    write(
      "required.cts",
      `import { createPython } from "taipan";
       // @ts-expect-error: a misspelt option
       const misspelt = () => createPython({ limit: {} });
       createPython().then((python) => python.run("print(1)"));`,
    );
    const compilerOptions = { strict: true, module: "node16", target: "es2022", lib: ["es2022"], types: ["node"] };
    const typeRoots = [`${ROOT}/node_modules/@types`];
    write("tsconfig.json", JSON.stringify({ compilerOptions: { ...compilerOptions, typeRoots } }));
    const fine = { status: 0, stdout: "", stderr: "" };
    assert.deepEqual(await run(`${ROOT}/node_modules/.bin/tsc`, ["-p", project]), fine);
    write("all.js", [FAKE_INDEX, ...programs.map((_, i) => `await import("./example${i}.js");`)].join("\n"));
    assert.deepEqual(await run(process.execPath, ["all.js"], { cwd: project }), fine);
    assert.deepEqual(await run(process.execPath, ["required.cjs"], { cwd: project }), { ...fine, stdout: "1\n" });

    const output = async (...args: string[]) => (await run(process.execPath, args, { cwd: project })).stdout;
    assert.match(await output("agent-tool.js", "saved.bin"), /^1 of the orders came late\nRefund 22.5 for order B2\?/);
    assert.equal(await output("agent-tool.js", "saved.bin", "yes"), "refunded: ['B2']\n");
    assert.match(
      await output("python-library.js"),
      /^Café orders at example.org\n2026-03-03T08:30:00.000Z\nValueError\(/,
    );
  });

  describe("in a browser", { skip }, () => {
    let browser: Browser;
    before(async () => {
      browser = await launch();
      write("plain.html", examples("browser", "html")[0]);
      write("main.js", examples("browser", "js")[0]);
      write("index.html", '<script type="module" src="/main.js"></script>');
    });
    after(() => browser.close());

    async function visit(url: string, title: string): Promise<Page> {
      const page = await openPage(browser, "about:blank");
      const failure = new Promise((_, reject) => page.on("pageerror", reject));
      const arrival = page.goto(url).then(() => page.waitForFunction((wanted) => document.title === wanted, title));
      await Promise.race([failure, arrival]);
      return page;
    }

    test("from a plain script", async (t) => {
      const site = await serveFolders({ "/": project });
      t.after(() => site.server.close());
      const page = await visit(`${site.origin}/plain.html`, "Ready");
      await page.click("button");
      assert.equal(await page.textContent("button"), "42");
    });

    test("through Vite's server", async (t) => {
      const vite = await createServer({ root: project, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
      t.after(() => vite.close());
      await vite.listen();
      assert.equal(await (await visit(vite.resolvedUrls!.local[0], "1/2")).title(), "1/2");
    });

    test("through Vite's build", async (t) => {
      await build({ root: project, logLevel: "error" });
      const site = await serveFolders({ "/": `${project}/dist` });
      t.after(() => site.server.close());
      assert.equal(await (await visit(site.origin, "1/2")).title(), "1/2");
      assert.ok(Math.max(...site.log.map(({ bytes }) => bytes)) < 500_000);
    });
  });
});
