/** A package index, through the Simple API in either of its forms. */
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { compare, valid, validRange } from "@renovatebot/pep440";
import type { InstallOptions } from "../api.ts";
import { allows, PYTHON_VERSION } from "./requirements.ts";
import { readWheel, type Wheel } from "./wheel.ts";

const ACCEPT = "application/vnd.pypi.simple.v1+json, text/html;q=0.1";
const MINOR_VERSION = Number(PYTHON_VERSION.split(".")[1]);

interface Listed {
  filename: string;
  url: string;
  hashes?: { sha256?: string };
  "requires-python"?: string | null;
  yanked?: boolean | string;
}

export interface Release {
  version: string;
  url: URL;
  isYanked: boolean;
}

function listedIn(html: string): Listed[] {
  const entities: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"' };
  const unescaped = (text: string): string =>
    text.replace(/&(?:#(x?[\da-f]+)|(\w+));/gi, (whole, code?: string, name = "") =>
      code === undefined ? (entities[name] ?? whole) : String.fromCharCode(Number(`0${code}`)),
    );
  return Array.from(html.matchAll(/<a\s((?:"[^"]*"|'[^']*'|[^>"'])*)>([^<]*)/gi), ([, attributes, text]) => {
    const attribute = (name: string): string =>
      unescaped(new RegExp(`${name}=(["'])(.*?)\\1`, "i").exec(attributes)?.[2] ?? "");
    const yanked = /\bdata-yanked\b/i.test(attributes);
    return {
      filename: text.trim(),
      url: attribute("href"),
      "requires-python": attribute("data-requires-python"),
      yanked,
    };
  });
}

/**
 * Higher is better, and 0 will not do. A wheel of pure Python is best. Failing that, one for Linux and a recent CPython
 * may work without its extensions.
 */
function suitability(pythonTag: string, abiTag: string, platformTag: string): number {
  const minors = pythonTag.split(".").map((tag) => Number(/^(?:py|cp)3(\d*)$/.exec(tag)?.[1] ?? NaN));
  const minor = Math.max(...minors.filter((each) => each <= MINOR_VERSION));
  if (minor < 0) return 0;
  if (abiTag === "none" && platformTag === "any") return 1000 + minor;
  return platformTag.includes("linux") ? 1 + minor + (platformTag.includes("x86_64") ? 100 : 0) : 0;
}

export class PackageIndex {
  private readonly pages = new Map<string, Promise<Release[] | undefined>>();
  private readonly wheels = new Map<string, Promise<Wheel>>();

  constructor(
    private readonly address: string,
    private readonly fetcher: NonNullable<InstallOptions["fetch"]>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** The best wheel of each version that has one, newest first. Undefined if the index has no such package. */
  releases(name: string): Promise<Release[] | undefined> {
    if (!this.pages.has(name)) {
      this.pages.set(name, this.readPage(name));
      // It may have been asked for early, and never be needed.
      this.pages.get(name)!.catch(() => {});
    }
    return this.pages.get(name)!;
  }

  /** A `#sha256=` in the address is checked. */
  wheel(url: URL): Promise<Wheel> {
    if (!this.wheels.has(url.href)) this.wheels.set(url.href, this.download(url));
    return this.wheels.get(url.href)!;
  }

  private async get(url: URL, accept: string): Promise<[response: Response, body: Uint8Array]> {
    const { fetcher, signal } = this;
    const shown = url.origin + url.pathname;
    try {
      const ask = (): Promise<Response> => fetcher(url.href.replace(/#.*/, ""), { headers: { accept }, signal });
      // A connection that was kept open may have been closed just as it was used again.
      const response = await ask().catch(ask);
      if (!response.ok && response.status !== 404) throw new Error(`status ${response.status}`);
      return [response, new Uint8Array(await response.arrayBuffer())];
    } catch (error) {
      signal?.throwIfAborted();
      throw new Error(`the download of ${shown} failed: ${(error as Error).message}`, { cause: error });
    }
  }

  private async download(url: URL): Promise<Wheel> {
    const filename = url.pathname.split("/").at(-1)!;
    const [response, bytes] = await this.get(url, "*/*");
    if (!response.ok) throw new Error(`the download of ${url.origin}${url.pathname} failed: status 404`);
    const expected = /^#sha256=(\w+)/.exec(url.hash)?.[1];
    if (expected !== undefined && bytesToHex(sha256(bytes)) !== expected.toLowerCase())
      throw new Error(`${filename} does not have the SHA-256 that it should`);
    return readWheel(bytes, filename);
  }

  private async readPage(name: string): Promise<Release[] | undefined> {
    const page = addressOf(`${this.address.replace(/\/$/, "")}/${name}/`);
    const [response, body] = await this.get(page, ACCEPT);
    if (!response.ok) return undefined;
    const text = new TextDecoder().decode(body);
    const listed = response.headers.get("content-type")?.includes("json")
      ? (JSON.parse(text) as { files: Listed[] }).files
      : listedIn(text);
    const best = new Map<string, Release & { score: number }>();
    for (const { filename, url, hashes, yanked, "requires-python": requiresPython } of listed) {
      const [, version, ...tags] = /^[^-]+-([^-]+)(?:-\d[^-]*)?-([^-]+)-([^-]+)-([^-]+)\.whl$/.exec(filename) ?? [];
      if (version === undefined || valid(version) === null) continue;
      const score = suitability(tags[0], tags[1], tags[2]) / (yanked ? 10_000 : 1);
      const range = requiresPython?.replace(/\s+/g, "") ?? "";
      if (score <= (best.get(version)?.score ?? 0) || (validRange(range) && !allows(range, PYTHON_VERSION))) continue;
      const address = new URL(url, response.url || page);
      if (hashes?.sha256 !== undefined) address.hash = `sha256=${hashes.sha256}`;
      best.set(version, { version, url: address, isYanked: Boolean(yanked), score });
    }
    return [...best.values()].sort((a, b) => compare(b.version, a.version));
  }
}

/** In a page, a path starts from the page's address. */
export function addressOf(text: string): URL {
  try {
    return new URL(text, globalThis.location?.href);
  } catch {
    throw new TypeError(`'${text}' is not a URL: give a wheel on disk as its bytes`);
  }
}
