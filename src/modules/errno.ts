/** `errno`: the names of the error numbers. */
import { ERRNO } from "../host/errno.ts";
import { PyDict } from "../objects/dict/dict.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";

export default function fill(m: ModuleBuilder): void {
  const errorcode = new PyDict();
  for (const [name, code] of Object.entries(ERRNO)) if (!errorcode.has(code)) errorcode.set(code, name);
  m.doc("The names of the operating system's error numbers.");
  m.values({ errorcode, ...ERRNO });
}
