/** Compiles a library module to a `.pyc` file, with Taipan's own compiler and no interpreter. */
import "../../src/objects/index.ts";
import { compileModule } from "../../src/compiler/compile.ts";
import { constantValue } from "../../src/objects/code/code.ts";
import { SourceError } from "../../src/syntax/error.ts";
import { parse } from "../../src/syntax/parse.ts";
import { BOOTSTRAP_MODULES } from "../../src/vm/imports/frozen.ts";
import { PYC_HEADER_SIZE, PYC_MAGIC, UNCHECKED_HASH } from "../../src/vm/marshal/format.ts";
import { marshalForLibrary } from "../../src/vm/marshal/write.ts";

export { cachePathOf } from "../../src/vm/imports/frozen.ts";

export function precompile(source: Uint8Array, path: string): Uint8Array {
  const module = path.slice(0, -".py".length).replaceAll("/", ".");
  const filename = [...BOOTSTRAP_MODULES.values()].includes(module) ? `<frozen ${module}>` : path;
  const warn = (): boolean => false;
  try {
    const tree = parse(new TextDecoder().decode(source), { mode: "exec", filename, warn });
    const body = marshalForLibrary(constantValue(compileModule(tree, { filename, optimize: 0, flags: 0, warn })));
    const file = new Uint8Array(PYC_HEADER_SIZE + body.length);
    file.set(new Uint8Array(Uint32Array.of(PYC_MAGIC, UNCHECKED_HASH).buffer));
    file.set(body, PYC_HEADER_SIZE);
    return file;
  } catch (error) {
    throw new Error(`cannot compile ${path}${error instanceof SourceError ? `:${error.lineno}: ${error.msg}` : ""}`, {
      cause: error,
    });
  }
}
