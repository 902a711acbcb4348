/**
 * What untrusted Python may see of a JavaScript object: its own properties and those of its classes, but nothing that
 * the language gives every object or function, since from there `Function` and `globalThis` can be reached.
 */

const HIDDEN = /^(?:constructor|prototype|caller|callee|arguments|__.*)$/s;

/** Proxies that stand for an object elsewhere. They have no properties of their own to look at. */
export const standIns = new WeakSet<object>();

/** A bound function can be constructed, and has no `prototype` that a proxy would have to show. */
export function proxyTarget(isCallable: boolean): object {
  return isCallable ? function () {}.bind(null) : {};
}

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** An object literal, of this realm or another. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (typeof value === "function" || standIns.has(value)) return false;
  return prototype === null || (Object.getPrototypeOf(prototype) === null && "isPrototypeOf" in value);
}

/** Unlike `instanceof`, this knows the objects of other realms, such as a test runner's. */
export function isKind(value: object, kind: string): boolean {
  return !standIns.has(value) && Object.prototype.toString.call(value) === `[object ${kind}]`;
}

/** Assignment would take `__proto__` for the prototype. */
export function setOwn(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name in object)
    Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
  else object[name] = value;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as PromiseLike<unknown>).then === "function";
}

/** The object, and its prototypes short of `Object.prototype`. A function shows only itself. */
function layersOf(object: object): object[] {
  const layers = [object];
  if (typeof object === "function") return layers;
  for (
    let layer = Object.getPrototypeOf(object);
    layer && Object.getPrototypeOf(layer);
    layer = Object.getPrototypeOf(layer)
  )
    layers.push(layer);
  return layers;
}

function isHidden(object: object, name: string): boolean {
  return HIDDEN.test(name) || (name === "stack" && Object.prototype.toString.call(object) === "[object Error]");
}

export function hasMember(object: object, name: string): boolean {
  if (isHidden(object, name)) return false;
  return standIns.has(object) ? name in object : layersOf(object).some((layer) => Object.hasOwn(layer, name));
}

export function memberNames(object: object): string[] {
  const names = layersOf(object).flatMap((layer) => Object.getOwnPropertyNames(layer));
  return [...new Set(names)].filter((name) => !isHidden(object, name));
}

/** Python may change data that is there, but neither add members nor replace functions, which the host would call. */
export function setMember(object: object, name: string, value: unknown): boolean {
  if (!hasMember(object, name) || typeof Reflect.get(object, name) === "function") return false;
  return Reflect.set(object, name, value);
}
