/** The command-line options that built-in types obey. */
import { perInterpreter } from "./model/state.ts";
import { findAttr } from "./protocol/attribute.ts";
import { importFrom } from "./protocol/call.ts";
import { isTrue } from "./protocol/compare.ts";
import { barrier, wait } from "./protocol/suspension.ts";

function flag(name: string): () => boolean {
  return perInterpreter(() => barrier(() => isTrue(wait(findAttr(wait(importFrom("sys", "flags")), name)) ?? false)));
}

/** `-b` */
export const warnsAboutBytes = flag("bytes_warning");
/** `-X dev` */
export const isDevMode = flag("dev_mode");
