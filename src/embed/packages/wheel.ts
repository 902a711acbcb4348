/** Reading a wheel, and unpacking one into an interpreter's files. */
import { unzipSync } from "fflate";
import type { LocalSession } from "../session.ts";
import { normalized } from "./requirements.ts";

/** Saved sessions depend on this, and on where `unpackWheel` puts each file. */
export const PACKAGES_FOLDER = "/usr/local/lib/site-packages";

const METADATA = /^[^/]+\.dist-info\/METADATA$/;
const EXTENSION = /^(?![^/]*\.libs\/)(.*?\w)(?:\.(?:cpython|cp3|abi3|pypy)[\w-]*)?\.(?:so|pyd)$/;
const COMPILED = /\.(?:so(?:\.\d+)*|pyd|dll|dylib|pyc)$/;

export interface Metadata {
  name: string;
  version: string;
  requirements: string[];
}

export interface Wheel extends Metadata {
  bytes: Uint8Array;
  /** The names of the C extensions in it. */
  extensions: string[];
}

export function parseMetadata(content: Uint8Array): Metadata {
  const header = new TextDecoder()
    .decode(content)
    .split(/\r?\n\r?\n/, 1)[0]
    .replace(/\r?\n[ \t]+/g, " ");
  const values = (field: string): string[] =>
    Array.from(header.matchAll(new RegExp(`^${field}:(.*)$`, "gim")), (match) => match[1].trim());
  const [[name], [version]] = [values("Name"), values("Version")];
  if (!name || !version) throw new Error("its METADATA lacks a name or a version");
  return { name: normalized(name), version, requirements: values("Requires-Dist") };
}

/** Where a member goes, within the folder of packages. Undefined for scripts, headers and the like. */
function placeOf(member: string): string | undefined {
  if (member.startsWith("/") || member.split("/").includes(".."))
    throw new Error(`it has a file outside its folder, '${member}'`);
  const [, scheme, rest] = /^[^/]+\.data\/([^/]+)\/(.*)$/.exec(member) ?? [];
  const path = scheme === undefined ? member : scheme === "purelib" || scheme === "platlib" ? rest : "";
  return path === "" || path.endsWith("/") ? undefined : path;
}

/** `label` names it in errors. */
export function readWheel(bytes: Uint8Array, label: string): Wheel {
  try {
    const extensions: string[] = [];
    const filter = ({ name }: { name: string }): boolean => {
      const module = EXTENSION.exec(placeOf(name) ?? "")?.[1];
      if (module !== undefined) extensions.push(module.replaceAll("/", "."));
      return METADATA.test(name);
    };
    const [metadata] = Object.values(unzipSync(bytes, { filter }));
    if (metadata === undefined) throw new Error("it has no METADATA");
    return { ...parseMetadata(metadata), bytes, extensions };
  } catch (error) {
    throw new Error(`${label} is not a valid wheel: ${(error as Error).message}`, { cause: error });
  }
}

/**
 * A C extension becomes a module that raises ImportError. Many packages expect that, and do without:
 *
 *     try: from ._speedups import escape
 *     except ImportError: from ._native import escape
 */
const NO_EXTENSION =
  'raise ImportError(f"{__name__} is a C extension, which an embedded interpreter cannot load", name=__name__)\n';

export function unpackWheel(session: LocalSession, bytes: Uint8Array): void {
  const modules: string[] = [];
  const filter = ({ name }: { name: string }): boolean => {
    const path = placeOf(name);
    const module = EXTENSION.exec(path ?? "")?.[1];
    if (module !== undefined) modules.push(module);
    return path !== undefined && !COMPILED.test(path);
  };
  const members = unzipSync(bytes, { filter });
  const write = (path: string, content: Uint8Array): unknown =>
    session.request("writeFile", [`${PACKAGES_FOLDER}/${path}`, content], {});
  // The source that an extension was compiled from may be there too, and then takes this one's place.
  for (const module of modules) write(`${module}.py`, new TextEncoder().encode(NO_EXTENSION));
  for (const [member, content] of Object.entries(members)) write(placeOf(member)!, content);
  session.addToSearchPath(PACKAGES_FOLDER);
}
