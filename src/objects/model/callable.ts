/** Native descriptors and callables. The protocols use their methods directly while their type is not a subclass. */
import { type KeywordNames, PyObject, type PyType, type Value } from "./object.ts";
import type { Resumable } from "../protocol/suspension.ts";

export abstract class PyDescriptor extends PyObject {
  /** `instance` is undefined when the attribute is read from the class. */
  abstract get(instance: Value | undefined, owner: PyType): Resumable;
}

export abstract class PyDataDescriptor extends PyDescriptor {
  /** Deletes when `value` is undefined. */
  abstract set(instance: Value, value: Value | undefined): Resumable<void>;
}

export abstract class PyCallable extends PyDescriptor {
  /** Reading it from an instance and calling the result is calling it with the instance first. */
  abstract readonly bindsSelf: boolean;

  /** Neither keeps nor changes `args`. */
  abstract invoke(args: readonly Value[], names: KeywordNames): Resumable;

  /** Calls with one, two and three positional arguments, which subclasses make without a list. */
  invoke1(a: Value): Resumable {
    return this.invoke([a], undefined);
  }
  invoke2(a: Value, b: Value): Resumable {
    return this.invoke([a, b], undefined);
  }
  invoke3(a: Value, b: Value, c: Value): Resumable {
    return this.invoke([a, b, c], undefined);
  }
}
