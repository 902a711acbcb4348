/** Building the native layer with the system's C compiler, once for each version of its source. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { importError } from "./calls.ts";
import { stubsText } from "./generate.ts";

const COMPILERS = ["cc", "gcc", "clang"];
/** Node unloads an addon when the last thread that loaded it ends, but extensions go on pointing into this one. */
const FLAGS = [
  "-std=gnu11",
  "-fno-strict-aliasing",
  "-fno-semantic-interposition",
  "-shared",
  "-fPIC",
  "-pthread",
  "-Wl,-z,nodelete",
  "-Wl,-Bsymbolic-functions",
];

function runCompiler(args: string[], chosen: string | undefined): void {
  // An isolated interpreter has no environment.
  const env = { PATH: "/usr/local/bin:/usr/bin:/bin", ...process.env };
  for (const compiler of chosen ? [chosen] : COMPILERS) {
    const [command, ...options] = compiler.split(/\s+/);
    const { error, status, stderr } = spawnSync(command, [...options, ...args], { encoding: "utf8", env });
    if (status === 0) return;
    if (error === undefined)
      throw importError(
        `C extensions need Taipan's native layer, which the C compiler (${compiler}) failed to build:\n${stderr.trim()}`,
      );
  }
  throw importError(
    `C extensions need a C compiler, to build Taipan's native layer once, and none was found (tried ${chosen || COMPILERS.join(", ")}). ` +
      "Install one, or name it in the CC environment variable.",
  );
}

function cacheFolder(): string {
  const chosen = process.env.XDG_CACHE_HOME;
  return join(chosen !== undefined && isAbsolute(chosen) ? chosen : join(homedir(), ".cache"), "taipan");
}

/** A new folder in the cache, or null if that cannot be written. */
function folderInCache(): string | null {
  try {
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
    return mkdtempSync(join(cacheFolder(), "building-"));
  } catch {
    return null;
  }
}

function sourcesIn(prefix: string): string[] {
  return [join(prefix, "native"), join(prefix, "include", "python3.15")].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /\.[ch]$/.test(name))
      .sort()
      .map((name) => join(folder, name)),
  );
}

/** It changes with anything that the layer is built from. */
export function layerName(prefix: string): string {
  const digest = createHash("sha256").update(stubsText()).update(FLAGS.join());
  for (const file of sourcesIn(prefix)) digest.update(readFileSync(file));
  return `layer-${process.arch}-${digest.digest("hex").slice(0, 24)}.node`;
}

/** Builds it in `folder`, and gives its path. `prefix` is Taipan's installation. */
export function buildLayer(
  prefix: string,
  folder: string,
  compiler: string | undefined,
  flags: readonly string[],
): string {
  const built = join(folder, layerName(prefix));
  writeFileSync(join(folder, "stubs.c"), stubsText());
  const inputs = [join(folder, "stubs.c"), ...sourcesIn(prefix).filter((file) => file.endsWith(".c"))];
  const headers = ["-I", join(prefix, "native"), "-I", join(prefix, "include", "python3.15")];
  runCompiler([...FLAGS, ...flags, ...headers, "-o", built, ...inputs, "-ldl", "-lm"], compiler);
  return built;
}

/** One that came with Taipan may be for another C library than this system's. */
function loadsPacked(path: string, load: (path: string) => void): boolean {
  try {
    if (existsSync(path)) return (load(path), true);
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== "ERR_DLOPEN_FAILED") throw thrown;
  }
  return false;
}

/** The layer that this process was linked against, if it is a program that embeds Taipan. */
export function linkedLayer(prefix: string, name = layerName(prefix)): string | undefined {
  const mappings = existsSync("/proc/self/maps") ? readFileSync("/proc/self/maps", "utf8").split("\n") : [];
  const line = mappings.find((mapping) => mapping.endsWith(`/${name}`));
  return line?.slice(line.indexOf("/"));
}

/** Calls `load` with the path of the layer, which may be gone afterwards. */
export function withNativeLayer(prefix: string, load: (path: string) => void): void {
  const name = layerName(prefix);
  const linked = linkedLayer(prefix, name);
  if (linked !== undefined) return load(linked);
  if (loadsPacked(join(prefix, "native", name), load)) return;
  const cached = join(cacheFolder(), name);
  if (existsSync(cached)) return load(cached);

  const inCache = folderInCache();
  const folder = inCache ?? mkdtempSync(join(tmpdir(), "taipan-"));
  try {
    const built = buildLayer(prefix, folder, process.env.CC?.trim(), ["-O1"]);
    if (inCache !== null) renameSync(built, cached);
    load(inCache === null ? built : cached);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
