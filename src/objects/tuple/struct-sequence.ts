/** Native named tuples, such as `os.stat_result`. Fields past the visible ones are kept in `more`. */
import { PyDict } from "../dict/dict.ts";
import { isError, typeError, typeErrorType } from "../model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value, withType } from "../model/object.ts";
import { newTuple, PyList, PyTuple, tupleType } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { repr } from "../protocol/display.ts";
import { mapEach } from "../protocol/each.ts";
import { toArray } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** Null stands for an item that has a position and no name. */
type Fields = readonly (string | null)[];

const visibleCounts = new Map<PyType, number>();

/** With `isInstantiable` false, only natives make one, as with `sys.flags`. */
export function defineStructSequence(
  dottedName: string,
  fields: Fields,
  visibleCount = fields.length,
  isInstantiable = true,
): PyType {
  const type = defineType(dottedName, class extends PyObject {}, { base: tupleType });
  visibleCounts.set(type, visibleCount);
  declareMembers(type, (t) => {
    declareFields(t, fields, visibleCount);
    if (!isInstantiable) {
      return void t.classMethod("__new__(cls, /, *args, **kwargs)", () => {
        throw typeError(`cannot create '${type.fullName}' instances`);
      });
    }
    t.classMethod("__new__(cls, sequence, dict=?)", (_: PyType, sequence: Value, named: Value | undefined) =>
      construct(type, fields, sequence, named),
    );
  });
  return type;
}

/** `values` has every field, visible or not. */
export function newStructSequence(type: PyType, values: readonly Value[]): PyTuple {
  const visibleCount = visibleCounts.get(type)!;
  const tuple = withType(new PyTuple(values.slice(0, visibleCount)), type);
  tuple.more = values.slice(visibleCount);
  return tuple;
}

function fieldAt(self: PyTuple, index: number): Value {
  return (index < self.items.length ? self.items[index] : self.more?.[index - self.items.length]) ?? null;
}

function declareFields(t: TypeBuilder, fields: Fields, visibleCount: number): void {
  const { type } = t;
  const names = fields.filter((name) => name !== null);
  fields.forEach((name, i) => name === null || t.member(name, (self: PyTuple) => fieldAt(self, i)));
  t.value("n_sequence_fields", visibleCount);
  t.value("n_fields", fields.length);
  t.value("n_unnamed_fields", fields.length - names.length);
  t.value("__match_args__", newTuple(fields.slice(0, visibleCount).filter((name) => name !== null)));
  t.method("__repr__(self, /) -> str", (self: PyTuple) => {
    return `${type.fullName}(${wait(mapEach(self.items, (item, i) => `${names[i]}=${wait(repr(item))}`)).join(", ")})`;
  });
  t.method("__reduce__(self, /)", (self: PyTuple) => {
    const hidden = PyDict.from(fields.slice(visibleCount).map((name, i) => [name, fieldAt(self, visibleCount + i)]));
    return newTuple([type, newTuple([newTuple(self.items), hidden])]);
  });
  t.method("__replace__(self, /, **changes)", (self: PyTuple, changes: PyDict | null) => {
    if (names.length < fields.length) {
      throw typeError(`__replace__() is not supported for ${type.fullName} because it has unnamed field(s)`);
    }
    const values = names.map((name, i) => {
      const changed = changes?.delete(name);
      return changed === undefined ? fieldAt(self, i) : changed;
    });
    if (changes?.size) throw typeError(`Got unexpected field name(s): ${wait(repr(new PyList(changes.keys())))}`);
    return newStructSequence(type, values);
  });
}

function construct(type: PyType, fields: Fields, sequence: Value, named: Value | undefined): Resumable<PyTuple> {
  let values: Value[];
  try {
    values = wait(toArray(sequence));
  } catch (error) {
    throw isError(error, typeErrorType) ? typeError("constructor requires a sequence") : error;
  }
  const name = type.fullName;
  if (named !== undefined && !(named instanceof PyDict))
    throw typeError(`${name}() takes a dict as second arg, if any`);
  const fewest = visibleCounts.get(type)!;
  if (values.length < fewest || values.length > fields.length) {
    const range = values.length < fewest ? `an at least ${fewest}` : `an at most ${fields.length}`;
    const expected = fewest === fields.length ? `a ${fewest}` : range;
    throw typeError(`${name}() takes ${expected}-sequence (${values.length}-sequence given)`);
  }
  const unused = named?.copy();
  for (const field of fields.slice(values.length)) values.push(unused?.delete(field) ?? null);
  if (unused?.size) throw typeError(`${name}() got duplicate or unexpected field name(s)`);
  return newStructSequence(type, values);
}
