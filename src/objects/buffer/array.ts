/** How an `array.array` is represented, where the VM and the JIT can see it. Its members are in modules/array. */
import { defineType } from "../model/object.ts";
import { PyExporter } from "./exporter.ts";

export type Store =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

export const enum ItemKind {
  Int8,
  Uint8,
  Int16,
  Uint16,
  Int32,
  Uint32,
  Float32,
  Float64,
  // Those above are one element of the store each, as they are.
  Int64,
  Uint64,
  Half,
  Character,
  Complex64,
  Complex128,
}

export interface ItemType {
  readonly code: string;
  readonly kind: ItemKind;
  /** In bytes. */
  readonly size: number;
  /** How many elements of the store an item takes. A 64-bit integer is two words, so that no bigint is made. */
  readonly lanes: number;
  readonly Store: new (length: number) => Store;
}

/** Its contents are the first `length` items of `store`, which it owns. */
export class PyArray extends PyExporter {
  readonly kind: ItemKind;
  length: number;

  constructor(
    readonly item: ItemType,
    public store: Store,
  ) {
    super();
    this.kind = item.kind;
    this.length = store.length / item.lanes;
  }

  bytes(): Uint8Array {
    return new Uint8Array(this.store.buffer, 0, this.length * this.item.size);
  }

  override get format(): string {
    return this.kind === ItemKind.Character ? "w" : this.item.code;
  }

  override get itemSize(): number {
    return this.item.size;
  }
}
export const arrayType = defineType("array.array", PyArray, {
  subclassable: true,
  hasWeakref: true,
  collection: "sequence",
});
