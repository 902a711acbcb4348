/** Instances of classes that derive from `object` alone. One JavaScript class serves all, so engines see one map. */
import { PyObject, type Shape, type Value } from "./object.ts";

export const INLINE_FIELDS = 6;

export class Instance extends PyObject {
  f0: Value | undefined;
  f1: Value | undefined;
  f2: Value | undefined;
  f3: Value | undefined;
  f4: Value | undefined;
  f5: Value | undefined;

  constructor(shape: Shape) {
    super();
    this.shape = shape;
    this.f0 = this.f1 = this.f2 = this.f3 = this.f4 = this.f5 = undefined;
    this.more = undefined;
    this.dict = undefined;
    this.id = 0;
  }
}

export function readField(instance: Instance, field: number): Value | undefined {
  switch (field) {
    case 0:
      return instance.f0;
    case 1:
      return instance.f1;
    case 2:
      return instance.f2;
    case 3:
      return instance.f3;
    case 4:
      return instance.f4;
    case 5:
      return instance.f5;
    default:
      return instance.more?.[field - INLINE_FIELDS];
  }
}

export function writeField(instance: Instance, field: number, value: Value | undefined): void {
  switch (field) {
    case 0:
      instance.f0 = value;
      break;
    case 1:
      instance.f1 = value;
      break;
    case 2:
      instance.f2 = value;
      break;
    case 3:
      instance.f3 = value;
      break;
    case 4:
      instance.f4 = value;
      break;
    case 5:
      instance.f5 = value;
      break;
    default: {
      const more = (instance.more ??= [undefined, undefined, undefined, undefined]);
      while (more.length < field - INLINE_FIELDS) more.push(undefined);
      more[field - INLINE_FIELDS] = value;
    }
  }
}

/** The value of one of `__slots__`, whatever represents the object. */
export function readSlot(object: PyObject, slot: number): Value | undefined {
  return object instanceof Instance ? readField(object, slot) : object.more?.[slot];
}

export function writeSlot(object: PyObject, slot: number, value: Value | undefined): void {
  if (object instanceof Instance) writeField(object, slot, value);
  else (object.more ??= [])[slot] = value;
}
