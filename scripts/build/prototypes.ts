/** What the build bundles to learn the C API's prototypes. */
import "../../src/objects/index.ts";
import "../../src/extensions/api/index.ts";

export { headerText } from "../../src/extensions/generate.ts";
export { buildLayer } from "../../src/extensions/compile.ts";
