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

/** What a journal gives in place of calling the host's function yet. The call is to be made again when `until` settles. */
export class Postponed {
  constructor(readonly until: Promise<void>) {}
}

/** What a journal must hear of. */
export interface Observer {
  /** A function of the host's is about to be called, by code that would take a Postponed. */
  beforeCall(): void;
  /** A thread is about to wait for this promise of the host's. */
  beforeWait(promise: object): void;
}

class Bridge {
  observer: Observer | null = null;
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
