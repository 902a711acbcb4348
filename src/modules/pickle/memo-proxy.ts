/** The `memo` attribute of a pickler or an unpickler. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { forEachEntry, mapEach } from "../../objects/protocol/each.ts";
import { identity } from "../../objects/protocol/identity.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

abstract class MemoProxy<Key, Item> extends PyObject {
  constructor(readonly memo: Map<Key, Item>) {
    super();
  }

  abstract toDict(): PyDict;
}

export class PicklerMemo extends MemoProxy<Value, number> {
  toDict(): PyDict {
    return PyDict.from(Array.from(this.memo, ([object, index]) => [identity(object), new PyTuple([index, object])]));
  }

  static contentsOf(given: Value): Resumable<Map<Value, number>> {
    if (given instanceof PicklerMemo) return new Map(given.memo);
    const entries = wait(
      mapEach(asDict(given, "a PicklerMemoProxy").values(), (pair): Resumable<[Value, number]> => {
        if (!(pair instanceof PyTuple) || pair.items.length !== 2)
          throw typeError("'memo' values must be 2-item tuples");
        return [pair.items[1], wait(toSize(pair.items[0]))];
      }),
    );
    return new Map(entries);
  }
}

export class UnpicklerMemo extends MemoProxy<number, Value> {
  toDict(): PyDict {
    return PyDict.from(this.memo);
  }

  static contentsOf(given: Value): Resumable<Map<number, Value>> {
    if (given instanceof UnpicklerMemo) return new Map(given.memo);
    const memo = new Map<number, Value>();
    wait(
      forEachEntry(asDict(given, "an UnpicklerMemoProxy"), (key, value) => {
        if (intValue(key) === undefined) throw typeError("memo key must be integers");
        if (wait(toSize(key)) < 0) throw valueError("memo key must be positive integers.");
        memo.set(wait(toSize(key)), value);
      }),
    );
    return memo;
  }
}

function asDict(given: Value, alternative: string): PyDict {
  if (given instanceof PyDict) return given;
  throw typeError(`'memo' attribute must be ${alternative} object or dict, not ${typeName(given)}`);
}

for (const type of [
  defineType("_pickle.PicklerMemoProxy", PicklerMemo),
  defineType("_pickle.UnpicklerMemoProxy", UnpicklerMemo),
]) {
  declareMembers(type, (t) => {
    t.method("clear(self, /)", (self: PicklerMemo) => self.memo.clear());
    t.method("copy(self, /)", (self: PicklerMemo) => self.toDict());
    t.method("__reduce__(self, /)", (self: PicklerMemo) => new PyTuple([dictType, new PyTuple([self.toDict()])]));
  });
}
