/** How the instances of a built-in type are laid out for C. Each file of this folder registers some. */
import { objectType, type PyObject, type PyType, type Value } from "../../objects/model/object.ts";
import type { Link } from "../links.ts";
import type { Address, Helper } from "../native.ts";

export interface Layout<T extends Value = never> {
  /** `tp_basicsize` and `tp_itemsize`. */
  readonly size: number;
  readonly itemSize?: number;
  /** `tp_dealloc`, if that does more than free the memory. */
  readonly destructor?: Helper;
  readonly Link?: new (address: Address) => Link;
  /** How many items its memory must have room for. */
  count?(value: T): number;
  /** Fills memory that holds zeros. */
  write?(value: T, address: Address, link: Link): void;
  /** The object for memory that C has filled. Without this, the type's `__new__` makes an empty one. */
  read?(address: Address, type: PyType): PyObject;
  /** C may store a new object somewhere first, and fill it afterwards. */
  isUnfinished?(address: Address): boolean;
  reread?(value: T, address: Address): void;
}

const registered = new Map<PyType, Layout>([[objectType, { size: 16 }]]);
const inherited = new Map<PyType, Layout>();

export function defineLayout<T extends Value>(type: PyType, layout: Layout<T>): void {
  registered.set(type, layout as Layout);
}

export function layoutOf({ layout: native }: PyType): Layout {
  let layout = inherited.get(native);
  if (layout === undefined) {
    layout = registered.get(native.mro.find((base) => registered.has(base))!)!;
    inherited.set(native, layout);
  }
  return layout;
}
