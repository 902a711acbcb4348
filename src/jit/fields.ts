/**
 * The fields and methods that generated code names. The type checker knows nothing of that code, so they are listed
 * here against their classes, and under `TAIPAN_DEBUG` every function that is generated is checked against the list.
 */
import type { PyArray } from "../objects/buffer/array.ts";
import type { DictCell, PyDict } from "../objects/dict/dict.ts";
import type { DictIterator } from "../objects/dict/iterators.ts";
import type { Enumerate } from "../objects/iterators/enumerate.ts";
import type { Lockstep } from "../objects/iterators/lockstep.ts";
import type { ListIterator } from "../objects/list/iterators.ts";
import type { PyDescriptor } from "../objects/model/callable.ts";
import type { Instance } from "../objects/model/instance.ts";
import type { PyType, Shape, Value } from "../objects/model/object.ts";
import type { current } from "../objects/model/state.ts";
import type { Batch, PyBytes, PyCell, PyFloat, PyIterator, PyList, PyRange } from "../objects/model/values.ts";
import type { PyBoundBuiltin, PyBuiltin } from "../objects/native/builtin.ts";
import type { PyMethod } from "../objects/native/descriptors.ts";
import type { RangeIterator } from "../objects/range/iterators.ts";
import type { PySet } from "../objects/set/set.ts";
import type { AttributeSite, methodCall } from "../vm/attribute-cache.ts";
import type { Frame } from "../vm/frame.ts";
import type { PyFunction } from "../vm/function.ts";
import type { temporaries } from "../objects/lifetime/temporaries.ts";
import type { GlobalSite } from "../vm/globals.ts";
import type { Routine } from "../vm/routine.ts";
import type { CallStack, running } from "../vm/stack.ts";
import type { Unit } from "./unit.ts";

const of = <T>(...names: (keyof T & string)[]): string[] => names;

const fields = (): string[][] => [
  of<string>("length", "slice", "includes", "charCodeAt"),
  of<Value[]>("length", "slice", "includes", "push", "pop"),
  of<Instance>("shape", "dict", "more", "f0", "f1", "f2", "f3", "f4", "f5"),
  of<Shape>("type"),
  of<PyType>("mro", "layout"),
  of<PyFloat | PyCell | DictCell>("value"),
  of<PyList>("items"),
  of<PyBytes>("data"),
  of<PyArray>("store", "kind", "length"),
  of<PyRange>("start", "stop"),
  of<PyDict>("size", "get", "getHinted", "set", "has", "entries"),
  of<PySet>("size", "add", "has"),
  of<PyDescriptor>("get"),
  of<PyMethod>("callable", "self"),
  of<PyBoundBuiltin>("builtin", "self"),
  of<PyBuiltin>("invoke2"),
  of<PyIterator>("next"),
  of<RangeIterator>("take"),
  of<ListIterator>("sequence", "index"),
  of<DictIterator>("source", "nextPosition"),
  of<Enumerate>("source", "count"),
  of<Lockstep>("sources"),
  of<Batch>("items", "limit", "takesObjects"),
  of<PyFunction>("routine", "closure"),
  of<Routine>("entry", "arity"),
  of<Frame>("slots", "pc", "sp", "depth", "state", "locals", "observation"),
  of<AttributeSite>("load", "loadMethod", "store"),
  of<GlobalSite>("load", "store"),
  of<typeof methodCall>("self"),
  of<typeof current>("depth", "checkDepth", "observedDepth"),
  of<typeof running>("stack"),
  of<CallStack>("originDepth"),
  of<typeof temporaries>("open"),
  of<Unit["assumptions"]>("hold"),
];

export function checkFields(source: string): void {
  const known = new Set(fields().flat());
  for (const [, name] of source.matchAll(/\.([a-zA-Z]\w*)/g))
    if (!known.has(name)) throw new Error(`generated code uses the field ${name}, which jit/fields.ts does not list`);
}
