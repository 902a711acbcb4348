/** `hash()`. Hash tables call `__hash__` beneath a barrier, but this need not. */
import { declareMembers, defineType, type Int, PyObject, type Value } from "../model/object.ts";
import { Special } from "../model/special-names.ts";
import { PyTuple } from "../model/values.ts";
import { callSpecial } from "./call.ts";
import { mapEach } from "./each.ts";
import { hash } from "./hash.ts";
import { comparesByIdentity, special } from "./lookup.ts";
import { type Resumable, wait } from "./suspension.ts";
import { hasTrait, Trait } from "./traits.ts";

/** What an object's `__hash__` has returned, to be hashed in its place. */
class Answer extends PyObject {
  constructor(readonly result: Value) {
    super();
  }
}
declareMembers(defineType("hash_result", Answer), (t) => t.method("__hash__(self, /)", (self: Answer) => self.result));

function runsPython(value: Value): boolean {
  if (!(value instanceof PyObject)) return false;
  const { type } = value.shape;
  if (value instanceof PyTuple && hasTrait(type, Trait.PlainTuple)) return value.items.some(runsPython);
  return type.isHeap && !comparesByIdentity(type) && special(type, Special.Hash) !== null;
}

function answered(value: Value): Resumable {
  if (!runsPython(value)) return value;
  const { type } = (value as PyObject).shape;
  if (hasTrait(type, Trait.PlainTuple)) return new PyTuple(wait(mapEach((value as PyTuple).items, answered)));
  return new Answer(wait(callSpecial(special(type, Special.Hash)!, value)));
}

export function callHash(value: Value): Resumable<Int> {
  return hash(runsPython(value) ? wait(answered(value)) : value);
}
