/**
 * Fetching native modules and the library when they are first imported. A thread that can wait for a promise does.
 * One that cannot (under `run`, or beneath a native) makes a synchronous request, which holds up the page meanwhile.
 */
import { inflateSync } from "fflate";
import { importErrorType, newError, type PyException } from "../../objects/model/errors.ts";
import { current } from "../../objects/model/state.ts";
import { canWaitForPromise } from "../../vm/threads/blocking.ts";
import { Assets } from "./assets.ts";
import { ALL_SCRIPTS, BOOT_PACK, type Chunk, type Manifest, unitOf } from "./manifest.ts";

type Chunks = Record<string, Chunk>;

function bytesNow(url: URL): Uint8Array {
  if (typeof XMLHttpRequest === "undefined")
    throw new Error("nothing can be downloaded here without waiting; use runAsync");
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  // A page may not ask a synchronous request for bytes. This character set maps each byte to one code unit.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`status ${request.status}`);
  return bytesOf(request.responseText);
}

const fromBase64 = (text: string): Uint8Array => bytesOf(atob(text));

function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function evaluateScript(source: string): Chunks {
  return new Function(source.replace("export default", "return"))() as Chunks;
}

/** False under a Content-Security-Policy without `unsafe-eval`. */
function canEvaluate(): boolean {
  try {
    evaluateScript("export default {}");
    return true;
  } catch {
    return false;
  }
}

/** `import()` of an address that is known only at run time. The build writes it out, with what bundlers need to see. */
declare function __importAddress(url: string): Promise<unknown>;

/** A path starts from the page's address. A bare name is left for an import map. */
function absolute(url: string): string {
  return url.startsWith(".") || url.startsWith("/") ? new URL(url, location.href).href : url;
}

/** For the `js` module. */
export function importModule(url: string): Promise<unknown> {
  return __importAddress(absolute(url));
}

const isScript = (file: string): boolean => file.endsWith(".js");

export class Downloads {
  readonly assets: Assets;
  private readonly contents = new Map<string, Uint8Array>();
  private readonly arrived = new Set<string>();
  private readonly underWay = new Map<string, Promise<void>>();
  /** Why the last try failed, until somebody has been told. */
  private readonly failures = new Map<string, unknown>();
  private attempts = 0;
  private canEvaluate: boolean | undefined;

  /** `chunks` grows as scripts arrive, and `load` runs one of them. */
  constructor(
    private readonly manifest: Manifest,
    private readonly chunks: Chunks,
    private readonly load: (name: string) => unknown,
  ) {
    this.assets = new Assets(manifest);
    for (const script of manifest.held?.scripts ?? []) this.arrived.add(script);
  }

  /** Fetches what an interpreter must have before it starts. */
  async prepare(preloads: boolean): Promise<void> {
    const scripts = preloads && !(this.canEvaluate ??= canEvaluate()) ? [ALL_SCRIPTS] : [];
    await Promise.all([`${BOOT_PACK}.code`, ...scripts].map((file) => this.fetch(file)));
  }

  /** `import()` of a chunk, or of the module that is `part` of one. Outside an interpreter, the caller awaits it. */
  importChunk(name: string, part?: string): unknown {
    const finish = (): unknown => (part === undefined ? this.load(name) : Reflect.get(this.load(name) as object, part));
    const missing = (this.manifest.scripts[name] ?? []).filter((file) => !this.has(file));
    if (missing.length > 0 && (current.interpreter === undefined || canWaitForPromise()))
      return Promise.all(missing.map((file) => this.fetch(file))).then(finish);
    for (const file of missing) this.fetchNow(file);
    return finish();
  }

  /** A LibraryReader. */
  readLibrary(path: string): Uint8Array | Promise<void> {
    const known = this.contents.get(path);
    if (known !== undefined) return known;
    const unit = unitOf(path.replace(/__code__\/([^.]*)\..*/, "$1.py"));
    const name = this.manifest.merged[unit] ?? unit;
    const file = path.endsWith(".code") ? `${name}.code` : `${name}.source`;
    if (this.failures.has(file)) {
      const reason = this.failures.get(file);
      this.failures.delete(file);
      throw this.failure(file, reason);
    }
    if (!canWaitForPromise() || this.manifest.held?.packs[file] !== undefined) {
      this.fetchNow(file);
      return this.contents.get(path)!;
    }
    // One that fails is fetched again when it is needed.
    const companions = (this.manifest.companions[file] ?? []).map((other) => this.fetch(other).catch(() => {}));
    const own = this.fetch(file).catch((reason: unknown) => void this.failures.set(file, reason));
    return Promise.all([own, ...companions]).then(() => {});
  }

  private has(file: string): boolean {
    const isAmongAll = isScript(file) && !this.manifest.webAssembly.includes(file);
    return this.arrived.has(file) || (isAmongAll && this.arrived.has(ALL_SCRIPTS));
  }

  private fetch(file: string): Promise<void> {
    if (!this.has(file) && this.manifest.held?.packs[file] !== undefined) this.fetchNow(file);
    if (this.has(file)) return Promise.resolve();
    let download = this.underWay.get(file);
    if (download === undefined) {
      download = this.download(file).finally(() => this.underWay.delete(file));
      this.underWay.set(file, download);
    }
    return download;
  }

  private async download(file: string): Promise<void> {
    const url = this.assets.urlOf(file);
    if (!isScript(file)) {
      const response = await fetch(url);
      if (!response.ok) throw new Error(`status ${response.status}`);
      const inflated = new Response(response.body!.pipeThrough(new DecompressionStream("deflate-raw")));
      return this.acceptPack(file, new Uint8Array(await inflated.arrayBuffer()));
    }
    // A browser remembers that a module's address failed, so a later try needs another.
    if (this.attempts > 0) url.hash = String(this.attempts);
    try {
      const script = (await __importAddress(url.href)) as { default: Chunks };
      this.acceptScript(file, script.default);
    } catch (error) {
      this.attempts++;
      throw error;
    }
  }

  private fetchNow(file: string): void {
    try {
      const held = this.manifest.held?.packs[file];
      const bytes = held === undefined ? bytesNow(this.assets.urlOf(file)) : fromBase64(held);
      if (isScript(file)) this.acceptScript(file, evaluateScript(new TextDecoder().decode(bytes)));
      else this.acceptPack(file, inflateSync(bytes));
    } catch (reason) {
      throw this.failure(file, reason);
    }
  }

  private acceptScript(file: string, chunks: Chunks): void {
    Object.assign(this.chunks, chunks);
    this.arrived.add(file);
  }

  /** A pack, once inflated, is a line of JSON that lists paths and sizes, and then the files. */
  private acceptPack(file: string, data: Uint8Array): void {
    let at = data.indexOf(10) + 1;
    for (const [path, size] of JSON.parse(new TextDecoder().decode(data.subarray(0, at))) as [string, number][])
      this.contents.set(path, data.subarray(at, (at += size)));
    this.arrived.add(file);
  }

  private failure(file: string, reason: unknown): PyException {
    return newError(importErrorType, `the download of '${file}' failed: ${(reason as Error).message}`);
  }
}
