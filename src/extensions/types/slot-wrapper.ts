import type { PyType } from "../../objects/model/object.ts";
import { type NativeBody, PyBuiltin } from "../../objects/native/builtin.ts";
import type { Address } from "../native.ts";

/** A special method that calls a slot of a C type. */
export class SlotWrapper extends PyBuiltin {
  constructor(
    declaration: string,
    body: NativeBody,
    owner: PyType,
    readonly slot: string,
    readonly address: Address,
  ) {
    super(declaration, body, declaration.startsWith("__new__(") ? "new" : "method", owner);
  }
}
