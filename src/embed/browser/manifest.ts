/** What the browser build tells the page about its files. */

/** A chunk of the bundle, as a function that gives its exports. */
export type Chunk = ($load: (name: string) => unknown, $import: (name: string, part?: string) => unknown) => unknown;

export interface Manifest {
  /**
   * Each file that can be downloaded, with its name in `assets/` and the address that a bundler gave it. A script's
   * default export is its chunks; a pack holds files of the library.
   */
  assets: Record<string, [name: string, bundled?: () => URL]>;
  /** For runtimes that cannot download: packs in Base64, and the scripts whose chunks are in the entry. */
  held?: { packs: Record<string, string>; scripts: string[] };
  /** For a chunk, the scripts that hold it and all that it needs. */
  scripts: Record<string, string[]>;
  /** The scripts that ALL_SCRIPTS leaves out: they are large, and a page that needs it seldom allows them. */
  webAssembly: string[];
  /** For a pack, the other packs and scripts that importing its module will ask for. They are fetched together. */
  companions: Record<string, string[]>;
  /** The pack of each unit that has none of its own. */
  merged: Record<string, string>;
  /** For `embeddedLibrary`. */
  index: string;
}

/** The pack that holds what runs before there is an import system. */
export const BOOT_PACK = "boot";

/** One script with nearly every chunk, for pages on which a script cannot be run synchronously. */
export const ALL_SCRIPTS = "natives.js";

const BOOT_FILES = /^(?:importlib\/_bootstrap(?:_external)?|zipimport)\.py$/;
const COMMON_ENCODINGS = /^encodings\/(?:__init__|aliases|ascii|latin_1|utf_\w+|idna|\w*unicode_escape)\.py$/;

/** The library is downloaded in units: mostly a top-level module or package. */
export function unitOf(sourcePath: string): string {
  if (BOOT_FILES.test(sourcePath)) return BOOT_PACK;
  if (sourcePath.startsWith("encodings/") && !COMMON_ENCODINGS.test(sourcePath)) return "rare-encodings";
  // Importing the package must not fetch its one large module.
  if (/^importlib\/(?:metadata|resources)\//.test(sourcePath)) return "importlib-packages";
  return sourcePath.split(/[/.]/)[0];
}
