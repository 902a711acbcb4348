/** What one interpreter remembers of the objects that have crossed. It holds none of them alive. */
import { PyObject, type PyType } from "../objects/model/object.ts";
import { perInterpreter } from "../objects/model/state.ts";
import type { Conversions } from "./api.ts";

/** An instance of a class that a native module has declared as a type. */
export class ExtensionObject extends PyObject {
  constructor(
    type: PyType,
    readonly target: object,
  ) {
    super();
    this.shape = type.rootShape;
  }
}

class Bridge {
  /** It has been granted `js`, so nothing need be hidden from it. */
  isTrusted = false;
  conversions: Conversions = {};
  readonly proxies = new WeakMap<PyObject, object>();
  readonly liveProxies = new WeakMap<PyObject, object>();
  /** The Python object for a proxy, or for an instance of an extension's class. */
  readonly originals = new WeakMap<object, PyObject>();
  /** The latest first, so that a subclass comes before its base. */
  readonly extensionTypes: { representation: Function; type: PyType }[] = [];

  extensionObject(value: object): PyObject | undefined {
    const found = this.extensionTypes.find(({ representation }) => value instanceof representation);
    if (found === undefined) return undefined;
    const object = new ExtensionObject(found.type, value);
    this.originals.set(value, object);
    return object;
  }
}

export const currentBridge = perInterpreter(() => new Bridge());
