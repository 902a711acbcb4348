/**
 * The browser build: `dist/browser/taipan.js` has the core, and `assets/` what is downloaded at first import. Every
 * asset is named by a literal `new URL(..., import.meta.url)`, which bundlers know to copy.
 */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { deflateRawSync } from "node:zlib";
import { type OutputChunk, rolldown } from "rolldown";
import { minifySync } from "rolldown/utils";
import { ALL_SCRIPTS, BOOT_PACK, type Manifest, unitOf } from "../../src/embed/browser/manifest.ts";
import { inputOptions } from "./bundle.ts";
import { chunkBody } from "./chunk-body.ts";
import { importClosure } from "./library-imports.ts";
import { type Library, libraryModuleNames } from "./library.ts";
import { EXPORTS, libraryIndex } from "./package-entry.ts";

const FOLDER = "dist/browser";
const ENTRY = "api.js";
/** Start-up imports these, or the core does where it cannot wait for a download. */
const CORE_NATIVES =
  "_contextvars _imp _io _thread _warnings _weakref marshal posix time _codecs _types _typing _abc _background_threads";
/** Modules that are wanted together. Each group, with what it imports and no earlier one has, is a pack and a script. */
const GROUPS: Record<string, string> = {
  common: "os io posixpath re collections.abc functools contextlib warnings copy encodings linecache threading heapq",
  tracebacks: "_embedding.tracebacks _colorize ast annotationlib _suggestions",
};

/** One file for runtimes that can load no other. It must stay under the 3 MB, gzipped, that a Cloudflare Worker may have. */
const EDGE_ENTRY = "dist/edge.js";
/** What it holds of the library, with all that these import. */
const EDGE_MODULES = `${Object.values(GROUPS).join(" ")} _embedding.loop asyncio base64 bisect calendar csv dataclasses datetime _strptime
  decimal difflib enum fractions graphlib hashlib hmac html json logging pathlib pickle pprint random secrets statistics string
  struct textwrap tomllib typing urllib.parse uuid`;

/** The bundle's chunks, and which of them each native module needs. */
class Bundle {
  private readonly sources = new Map(
    Array.from(
      readFileSync("src/modules/registry.ts", "utf8").matchAll(/^ {2}(\w+): \(\) => import\("(.+)"\)/gm),
      ([, name, path]) => [name, resolve("src/modules", path)],
    ),
  );

  constructor(readonly chunks: Map<string, OutputChunk>) {}

  closure(names: Iterable<string>): string[] {
    const all = new Set(names);
    for (const name of all) for (const needed of this.chunks.get(name)!.imports) all.add(needed);
    return [...all];
  }

  forNatives(modules: Iterable<string>): string[] {
    const sources = Array.from(modules, (name) => this.sources.get(name) ?? "");
    const holders = [...this.chunks.values()].filter(({ moduleIds }) => sources.some((id) => moduleIds.includes(id)));
    return this.closure(holders.map(({ fileName }) => fileName));
  }

  /** An object literal of the chunks, as functions. Brackets have the engine compile one as it downloads, not twice. */
  text(names: string[], areNeededAtOnce = true): string {
    const deferred = (name: string, part: string): string => `$import("${name}"${part && `, "${part.slice(1)}"`})`;
    const members = names.map((name) => {
      const chunk = `function ($load, $import) {${chunkBody(name, this.chunks.get(name)!.code, deferred)}\n}`;
      return `"${name}": ${areNeededAtOnce ? `(${chunk})` : chunk}`;
    });
    return `{${members.join(",\n")}}`;
  }
}

function minified(name: string, source: string): string {
  const { code, errors } = minifySync(name, source, { module: true });
  if (errors.length > 0) throw new Error(`cannot minify ${name}: ${errors[0].message}`);
  // Minifying drops the comments that tell a user's bundler to leave these imports alone.
  return code.replaceAll("__importAddress(", "import(/* @vite-ignore */ /* webpackIgnore: true */ ");
}

function pack(files: [path: string, data: Uint8Array][]): Uint8Array {
  const listing = JSON.stringify(files.map(([path, data]) => [path, data.length]));
  return deflateRawSync(Buffer.concat([Buffer.from(`${listing}\n`), ...files.map(([, data]) => data)]), { level: 9 });
}

function grouped<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

async function bundle(library: Library): Promise<Bundle> {
  const options = inputOptions({ api: "src/embed/browser/api.ts" }, libraryModuleNames(library));
  const program = await rolldown({ ...options, platform: "browser" });
  const { output } = await program.generate({ format: "esm", comments: false, chunkFileNames: "[name].js" });
  return new Bundle(new Map(output.flatMap((chunk) => (chunk.type === "chunk" ? [[chunk.fileName, chunk]] : []))));
}

/** `assets` gives each file's name in assets/. With `held`, bundlers are not asked to copy any. */
function entrySource(core: string, manifest: Omit<Manifest, "assets">, assets: Map<string, string>): string {
  // Vite would otherwise write the small ones into the page's script.
  const bundled = (name: string): string =>
    manifest.held ? "" : `, () => new URL("./assets/${name}?no-inline", import.meta.url)`;
  const places = Array.from(assets, ([file, name]) => `"${file}": ["${name}"${bundled(name)}]`);
  return `const chunks = ${core};
const manifest = { ...${JSON.stringify(manifest)}, assets: {${places.join(",")}} };
const loaded = new Map();
function load(name) {
  if (!loaded.has(name)) loaded.set(name, chunks[name](load, (other, part) => downloads.importChunk(other, part)));
  return loaded.get(name);
}
const api = load("${ENTRY}");
const downloads = new api.Downloads(manifest, chunks, load);
export const { ${EXPORTS} } = { ...api, ...api.pythonFactory(downloads, manifest.index) };`;
}

/** Needs the library compiled in `dist/lib`. */
export async function bundleForBrowser(library: Library): Promise<void> {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(`${FOLDER}/assets`, { recursive: true });
  const assets = new Map<string, string>();
  const addAsset = (file: string, content: string | Uint8Array): void => {
    const hash = createHash("sha256").update(content).digest("hex").slice(0, 8);
    // Some servers hide names that start with an underscore.
    const name = `${hash}-${file}${file.endsWith(".js") ? "" : ".bin"}`;
    writeFileSync(`${FOLDER}/assets/${name}`, content);
    assets.set(file, name);
  };

  const program = await bundle(library);
  const groups = new Map(
    Object.entries(GROUPS).map(([name, modules]) => [name, importClosure(library, modules.split(" "))]),
  );
  const coreChunks = [...new Set([...program.closure([ENTRY]), ...program.forNatives(CORE_NATIVES.split(" "))])];
  const merged: Manifest["merged"] = {};
  const mergedScripts: Record<string, string> = {};
  for (const [name, { paths, others }] of groups) {
    for (const path of paths) if (unitOf(path) !== BOOT_PACK) merged[unitOf(path)] ??= name;
    for (const chunk of program.forNatives(others)) mergedScripts[chunk] ??= `${name}.js`;
  }
  const scriptOf = (chunk: string): string => mergedScripts[chunk] ?? chunk;
  const scriptsOf = (chunks: string[]): string[] => [
    ...new Set(chunks.filter((name) => !coreChunks.includes(name)).map(scriptOf)),
  ];
  const lazyChunks = [...program.chunks.keys()].filter((name) => !coreChunks.includes(name));
  for (const [file, names] of grouped(lazyChunks, scriptOf))
    addAsset(file, minified(file, `export default ${program.text(names)}`));
  const isWebAssembly = (name: string): boolean => program.chunks.get(name)!.code.includes("WebAssembly.instantiate");
  const ordinaryChunks = lazyChunks.filter((name) => !isWebAssembly(name));
  addAsset(ALL_SCRIPTS, minified(ALL_SCRIPTS, `export default ${program.text(ordinaryChunks, false)}`));
  const scripts = Object.fromEntries(lazyChunks.map((name) => [name, scriptsOf(program.closure([name]))]));

  const packOf = (path: string): string => merged[unitOf(path)] ?? unitOf(path);
  const companions: Manifest["companions"] = {};
  const embedded = new Map(library).set("asyncio/unix_events.py", library.get("_embedding/unix_events.py")!);
  for (const [name, paths] of grouped(library.keys(), packOf)) {
    const compiled = paths
      .filter((path) => path.endsWith(".py"))
      .map((path) => path.replace(/([^/]*)\.py$/, "__code__/$1.code"));
    addAsset(`${name}.code`, pack(compiled.map((path) => [path, readFileSync(`dist/lib/python3.15/${path}`)])));
    addAsset(`${name}.source`, pack(paths.map((path) => [path, library.get(path)!])));
    const needs = groups.get(name) ?? importClosure(embedded, [name]);
    const files = new Set([
      ...Array.from(needs.paths, (path) => `${packOf(path)}.code`),
      ...scriptsOf(program.forNatives(needs.others)),
    ]);
    files.delete(`${name}.code`);
    if (files.size > 0) companions[`${name}.code`] = [...files];
  }

  const webAssembly = lazyChunks.filter(isWebAssembly).map(scriptOf);
  const manifest = { scripts, webAssembly, companions, merged, index: libraryIndex(library) };
  writeFileSync(`${FOLDER}/taipan.js`, minified("taipan.js", entrySource(program.text(coreChunks), manifest, assets)));

  for (const [source, file] of [
    ["index", "page"],
    ["scripts", "scripts"],
  ]) {
    const extra = await rolldown({ input: `src/embed/page/${source}.ts`, platform: "browser" });
    await extra.write({ format: "esm", file: `${FOLDER}/${file}.js`, minify: true });
  }

  const wanted = importClosure(embedded, EDGE_MODULES.split(/\s+/));
  const packs = [...new Set([BOOT_PACK, ...Array.from(wanted.paths, packOf)])].map((name) => `${name}.code`);
  const base64 = (file: string): string => readFileSync(`${FOLDER}/assets/${assets.get(file)}`, "base64");
  const held = { packs: Object.fromEntries(packs.map((file) => [file, base64(file)])), scripts: [ALL_SCRIPTS] };
  const allChunks = `{...${program.text(coreChunks)}, ...${program.text(ordinaryChunks, false)}}`;
  writeFileSync(EDGE_ENTRY, minified("edge.js", entrySource(allChunks, { ...manifest, held }, assets)));
}
