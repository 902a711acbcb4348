/** `anext`, and the awaitable through which it gives a default. */
import {
  isError,
  stopAsyncIterationType,
  stopIteration,
  toPythonError,
  typeError,
} from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, trySpecial } from "../../objects/protocol/call.ts";
import { isIterator } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { awaitable } from "../../vm/generators/delegation.ts";

class NextOrDefault extends PyObject {
  private iterator: Value | undefined = undefined;

  constructor(
    private readonly awaited: Value,
    private readonly fallback: Value,
  ) {
    super();
  }

  /** Calls a method of what is awaited. */
  forward(method: string, args: readonly Value[]): Resumable {
    if (this.iterator === undefined) {
      const found = wait(awaitable(this.awaited));
      this.iterator = isIterator(found) ? found : wait(trySpecial(found, "__await__"))!;
    }
    try {
      return wait(call(wait(getAttr(this.iterator!, method)), args));
    } catch (thrown) {
      const error = toPythonError(thrown);
      throw isError(error, stopAsyncIterationType) ? stopIteration(this.fallback) : error;
    }
  }
}

declareMembers(defineType("anext_awaitable", NextOrDefault), (t) => {
  t.method("__await__(self, /)", (self: Value) => self);
  t.method("__iter__(self, /)", (self: Value) => self);
  t.method("__next__(self, /)", (self: NextOrDefault) => self.forward("__next__", []));
  t.method("send(self, arg, /)", (self: NextOrDefault, value: Value) => self.forward("send", [value]));
  t.method("throw(self, /, *args)", (self: NextOrDefault, args: Value[]) => self.forward("throw", args));
  t.method("close(self, /)", (self: NextOrDefault) => self.forward("close", []));
});

export function anext(iterator: Value, fallback: Value | undefined): Resumable {
  const awaited = wait(trySpecial(iterator, "__anext__"));
  if (awaited === undefined) throw typeError(`'${typeName(iterator)}' object is not an async iterator`);
  return fallback === undefined ? awaited : new NextOrDefault(awaited, fallback);
}
