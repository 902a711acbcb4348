/** How the basic built-in types are represented. Their methods are declared in each type's own folder. */
import type { PyDict } from "../dict/dict.ts";
import { defineType, type Int, PyObject, type Value } from "./object.ts";
import type { Resumable } from "../protocol/suspension.ts";

export class PyFloat extends PyObject {
  constructor(readonly value: number) {
    super();
  }
}
export const floatType = defineType("float", PyFloat, { subclassable: true, matchesSelf: true });

export class PyComplex extends PyObject {
  constructor(
    readonly real: number,
    readonly imag: number,
  ) {
    super();
  }
}
export const complexType = defineType("complex", PyComplex, { subclassable: true });

/** The one form that an int has. */
export function fromBigInt(value: bigint): Int {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

const sequence = { subclassable: true, matchesSelf: true, collection: "sequence" } as const;

/** Owns `items`, which never change. */
export class PyTuple extends PyObject {
  /** Its `tableHash`, or 0 until that is known. */
  knownHash = 0;

  constructor(readonly items: readonly Value[]) {
    super();
  }
}
export const tupleType = defineType("tuple", PyTuple, sequence);
export const emptyTuple = new PyTuple([]);

export function newTuple(items: readonly Value[]): PyTuple {
  return items.length === 0 ? emptyTuple : new PyTuple(items);
}

/** Owns `items`, which has no holes. */
export class PyList extends PyObject {
  constructor(public items: Value[]) {
    super();
    this.id = 0;
  }

  /** While C holds a list, `items` is a proxy for C's array, and must stay so. */
  replaceItems(items: Value[]): void {
    if (!(this.items as { assign?(items: Value[]): boolean }).assign?.(items)) this.items = items;
  }
}
export const listType = defineType("list", PyList, sequence);

/** Owns `data`, which never changes. */
export class PyBytes extends PyObject {
  constructor(readonly data: Uint8Array) {
    super();
  }
}
export const bytesType = defineType("bytes", PyBytes, { subclassable: true, matchesSelf: true });

export class PySlice extends PyObject {
  constructor(
    readonly start: Value,
    readonly stop: Value,
    readonly step: Value,
  ) {
    super();
  }
}
export const sliceType = defineType("slice", PySlice);

export class PyRange extends PyObject {
  constructor(
    readonly start: Int,
    readonly stop: Int,
    readonly step: Int,
  ) {
    super();
  }
}
export const rangeType = defineType("range", PyRange, { collection: "sequence" });

export class PyCell extends PyObject {
  constructor(public value: Value | undefined) {
    super();
  }
}
export const cellType = defineType("cell", PyCell);

export class PyModule extends PyObject {
  declare dict: PyDict;
  constructor(dict: PyDict) {
    super();
    this.dict = dict;
  }
}
export const moduleType = defineType("module", PyModule, { subclassable: true, hasDict: true, hasWeakref: true });

class PyEllipsis extends PyObject {}
export const ellipsisType = defineType("ellipsis", PyEllipsis);
export const Ellipsis: PyObject = new PyEllipsis();

class PyNotImplemented extends PyObject {}
export const notImplementedType = defineType("NotImplementedType", PyNotImplemented);
export const NotImplemented: PyObject = new PyNotImplemented();

/** Where a generator may put items without yielding them, for a consumer that will take them all. */
export interface Batch {
  readonly items: Value[];
  readonly limit: number;
  /** Else only small ints and floats: on anything else the consumer may raise or run Python code, which cannot be put off. */
  readonly takesObjects: boolean;
}

const NO_INPUTS: readonly PyIterator[] = [];

/** A native iterator. `builder.iterator()` gives its type `__iter__` and `__next__`. */
export abstract class PyIterator extends PyObject {
  /** The next item, or undefined at the end. */
  abstract next(): Resumable<Value | undefined>;

  /** `next`, which may first add any number of items to the batch. */
  nextMany(_batch: Batch): Resumable<Value | undefined> {
    return this.next();
  }

  /** The iterators that it takes its items from. */
  inputs(): readonly PyIterator[] {
    return NO_INPUTS;
  }
}
