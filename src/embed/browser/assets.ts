/** Where the files that are downloaded lie: beside the script, where a bundler put them, or where the page says. */
import type { Manifest } from "./manifest.ts";

export const COPY_ADVICE =
  "Copy them beside your script (cp -r node_modules/taipan/dist/browser/assets out/), " +
  "or give the option 'assets' the address of that folder";

export class Assets {
  /** From the option `assets`. It holds for the whole page, since interpreters share their downloads. */
  folder: string | undefined;

  constructor(private readonly manifest: Manifest) {}

  urlOf(file: string): URL {
    const [name, bundled] = this.manifest.assets[file];
    const page = (globalThis as { location?: Location }).location?.href;
    if (this.folder !== undefined) return new URL(`${this.folder.replace(/\/?$/, "/")}${name}`, page);
    if (bundled === undefined) throw new Error("this build does not hold it, and the option 'assets' was not given");
    try {
      // Some bundlers give an object that only has a path.
      return new URL(String(bundled()), page);
    } catch {
      // Others leave a classic script no `import.meta.url`.
      return new URL(`assets/${name}`, SCRIPT ?? page);
    }
  }
}

const SCRIPT =
  ((globalThis as { document?: Document }).document?.currentScript as HTMLScriptElement | null)?.src || undefined;
