import { hasType, type KeywordNames, type PyType, type Value } from "../../objects/model/object.ts";
import { type NativeBody, PyBuiltin } from "../../objects/native/builtin.ts";
import type { Resumable } from "../../objects/protocol/suspension.ts";
import { existingLink } from "../links.ts";
import { vectorcall } from "../functions.ts";
import { readWord } from "../memory.ts";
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

/** The `__call__` of a type whose instances each have a vectorcall function. */
export class CallWrapper extends SlotWrapper {
  constructor(
    declaration: string,
    body: NativeBody,
    owner: PyType,
    address: Address,
    private readonly offset: number,
  ) {
    super(declaration, body, owner, "tp_call", address);
  }

  override invoke(args: readonly Value[], names: KeywordNames): Resumable {
    const isUsual = args.length > (names?.length ?? 0) && hasType(args[0], this.owner!);
    const link = isUsual ? existingLink(args[0]) : undefined;
    const target = link === undefined ? 0 : readWord(link.address + this.offset);
    return target === 0 ? super.invoke(args, names) : vectorcall(target, args[0], args, names, 1);
  }
}
