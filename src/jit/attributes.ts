/** Attributes and global variables. */
import type { DictCell } from "../objects/dict/dict.ts";
import { PyCallable } from "../objects/model/callable.ts";
import { INLINE_FIELDS, writeField } from "../objects/model/instance.ts";
import { PyLazyImport } from "../objects/model/lazy-import.ts";
import { PyType, type Value } from "../objects/model/object.ts";
import { PyModule, tupleType } from "../objects/model/values.ts";
import { PyGetSet, PyMethod } from "../objects/native/descriptors.ts";
import { instanceDict, missingAttribute } from "../objects/protocol/attribute.ts";
import { superType } from "../objects/type/super.ts";
import { type Access, AccessKind, AttributeSite, methodCall } from "../vm/attribute-cache.ts";
import { SuperSite } from "../vm/feedback.ts";
import type { PyFunction } from "../vm/function.ts";
import { GlobalSite } from "../vm/globals.ts";
import { loadSuperAttribute, superLookup } from "../vm/operations/methods.ts";
import { callFunction } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { NULL, type Operand } from "./operand.ts";
import type { Finish } from "./unit.ts";
import { PyTupleGetter } from "../objects/tuple/tuple-getter.ts";

/** A variable that has been given a new value more often than this is not taken for a constant. */
const MOST_CHANGES = 1;

/** What a namespace has in a cell; undefined if that needs the slow way. */
export function readCell(e: Emitter, cell: DictCell): Operand | undefined {
  if (cell.value === undefined || cell.value instanceof PyLazyImport) return undefined;
  if (cell.changes <= MOST_CHANGES) {
    e.assume((cell.dependents ??= []));
    return e.constant(cell.value);
  }
  const value = e.compute(`${e.ref(cell)}.value`);
  e.guard(`${value.code}!==void 0`);
  return value;
}

function globalSite(e: Emitter, name: number): GlobalSite {
  const { routine, pc } = e.frame;
  return (routine.sites[pc] ??= new GlobalSite(routine, routine.code.names[name])) as GlobalSite;
}

export function loadGlobal(e: Emitter, name: number, pushesNull: boolean): void {
  if (e.isUnreached(e.site !== undefined || e.feedback !== 0)) return;
  const site = globalSite(e, name);
  let value: Operand | undefined;
  if (site.isCached && !e.isGeneric && site.global.value !== undefined) value = readCell(e, site.global);
  else if (site.isCached && !e.isGeneric && site.global.changes === 0) {
    e.assume((site.global.dependents ??= []));
    value = readCell(e, site.builtin);
  }
  e.replace(0, value ?? e.compute(e.reentrant(`${e.ref(site)}.load()`)));
  if (pushesNull) e.replace(0, NULL);
}

export function storeGlobal(e: Emitter, name: number): void {
  const site = globalSite(e, name);
  e.emit(`${e.raising(`${e.ref(site)}.store(${e.boxed(e.peek())})`)};`);
  e.isChecked = false;
  e.replace(1);
}

function attributeSite(e: Emitter, name: number, isStore: boolean): AttributeSite {
  const { routine, pc } = e.frame;
  return (routine.sites[pc] ??= new AttributeSite(routine.code.names[name], isStore)) as AttributeSite;
}

/** The ways of access to compile for an object, brought up to date. */
function accessesFor(e: Emitter, site: AttributeSite, { constant, shape }: Operand): Access[] {
  if (e.isGeneric) return [];
  if (constant instanceof PyType || constant instanceof PyModule) return [site.resolve(constant, constant.shape)];
  if (shape === null && site.isMegamorphic) return [];
  const known = site.accesses.filter((access) => shape === null || access.shape === shape);
  if (shape !== null && known.length === 0) return [site.resolve(null, shape)];
  return known.map((access) => site.resolve(access.owner, access.shape));
}

function appliesTo(e: Emitter, object: Operand, access: Access): string {
  if (access.owner === null) return e.test(object, access.shape);
  return `${object.code}===${e.ref(access.owner)}&&${keepsClass(e, access)}`;
}

/** A module's or a class's `__class__` can be assigned to, like an instance's. */
function keepsClass(e: Emitter, { owner, shape }: Access): string {
  return `${e.ref(owner)}.shape===${e.ref(shape)}`;
}

function assumeAccess(e: Emitter, access: Access, name: string, isStore: boolean): void {
  e.assumeLookups(access.type, name, ...(isStore ? ["__setattr__"] : ["__getattribute__", "__getattr__"]));
  if (access.owner !== null) e.assumeLookups(access.shape.type, name, "__getattribute__");
}

function fieldOf(object: Operand, { field, kind }: Access): string {
  if (field < INLINE_FIELDS) return `${object.code}.f${field}`;
  return `${object.code}.more${kind === AccessKind.Slot ? "?." : ""}[${field - INLINE_FIELDS}]`;
}

const isAlike = (a: Access, b: Access): boolean =>
  a.kind === b.kind &&
  a.field === b.field &&
  a.value === b.value &&
  a.cell === b.cell &&
  a.checksDict === b.checksDict &&
  (a.type === b.type || (a.kind !== AccessKind.ClassMethod && a.kind !== AccessKind.Descriptor));

function orMissing(name: string): Finish {
  const run = (value: Value | undefined, object: Value): Value => {
    if (value === undefined) throw missingAttribute(object, name);
    return value;
  };
  return { count: 1, run };
}

/** The value, and the first argument if it is a method to call, for an object to which the access applies. */
function loadBy(e: Emitter, object: Operand, access: Access, name: string, isCall: boolean): Operand[] | undefined {
  const present = (expression: string): Operand[] => {
    const value = e.compute(expression);
    e.guard(`${value.code}!==void 0`);
    return [value];
  };
  if (access.kind === AccessKind.InDict)
    return present(`${object.code}.dict?.getHinted(${e.ref(name)},${e.ref(access)})`);
  if (access.checksDict) e.guard(`!${object.code}.dict?.has(${e.ref(name)})`);
  const target = e.constant(access.value);
  switch (access.kind) {
    case AccessKind.Field:
      return [e.compute(fieldOf(object, access))];
    case AccessKind.Slot:
      return present(fieldOf(object, access));
    case AccessKind.Constant:
      return [target];
    case AccessKind.Global:
      return [readCell(e, access.cell!)!];
    case AccessKind.Method:
      return isCall
        ? [target, object]
        : [e.compute(e.raising(`${target.code}.get(${e.boxed(object)},${e.ref(access.type)})`))];
    case AccessKind.ClassMethod:
      if (isCall) return [target, e.constant(access.type)];
      return [e.compute(`new ${e.ref(PyMethod)}(${target.code},${e.ref(access.type)})`)];
    case AccessKind.Property: {
      const value = callFunction(e, access.value as PyFunction, [object]);
      return value && [value];
    }
    default:
      if (access.value instanceof PyTupleGetter && access.type.layout === tupleType)
        return present(`${object.code}.items[${access.value.index}]`);
      if (access.value instanceof PyGetSet && access.type.mro.includes(access.value.owner))
        return present(e.reentrantThen(e.call(access.value.getter, object), orMissing(name)));
      return [e.compute(e.reentrant(`${target.code}.get(${e.boxed(object)},${e.ref(access.type)})`))];
  }
}

function isCompilable({ kind, cell }: Access): boolean {
  if (kind === AccessKind.Global) return cell!.value !== undefined && !(cell!.value instanceof PyLazyImport);
  return kind !== AccessKind.Generic;
}

export function loadAttribute(e: Emitter, arg: number): void {
  if (e.isUnreached(e.site !== undefined)) return;
  const site = attributeSite(e, arg >> 1, false);
  const isCall = (arg & 1) !== 0;
  const object = e.plain(e.peek());
  const all = accessesFor(e, site, object);
  const accesses = all.filter(isCompilable);
  const isOpen = accesses.length < Math.max(all.length, 1);
  for (const access of accesses) assumeAccess(e, access, site.name, false);

  if (!isOpen && accesses.every((access) => isAlike(access, accesses[0]))) {
    let known = object;
    if (accesses.length > 1) e.guard(accesses.map((access) => appliesTo(e, object, access)).join("||"));
    else if (accesses[0].owner !== null) {
      known = e.expectValue(object, accesses[0].owner);
      e.guard(keepsClass(e, accesses[0]));
    } else known = e.expect(object, accesses[0].shape);
    const loaded = loadBy(e, known, accesses[0], site.name, isCall);
    if (loaded !== undefined) e.replace(1, ...(isCall && loaded.length === 1 ? [...loaded, NULL] : loaded));
    return;
  }

  const results = Array.from({ length: isCall ? 2 : 1 }, () => e.allocate(true, false, null));
  const deliver = (codes: string[]): string =>
    results.map(({ code }, i) => `${code}=${codes[i] ?? NULL.code};`).join("");
  const simple = accesses.filter(({ kind }) => kind !== AccessKind.Property && kind !== AccessKind.Global);
  for (const access of simple) {
    e.emit(`if(${appliesTo(e, object, access)}){`);
    e.emit(`${deliver(loadBy(e, object, access, site.name, isCall)!.map(({ code }) => code))}}else `);
  }
  if (isOpen || simple.length < accesses.length) {
    const load = e.reentrant(`${e.ref(site)}.${isCall ? "loadMethod" : "load"}(${object.code})`);
    e.emit(`{${deliver([load, `${e.ref(methodCall)}.self`])}}`);
  } else e.emit(e.leaving());
  const isAlways = (...kinds: AccessKind[]): boolean => !isOpen && accesses.every(({ kind }) => kinds.includes(kind));
  if (isCall && isAlways(AccessKind.Method)) results[1] = object;
  else if (isCall)
    results[1] = isAlways(AccessKind.Field, AccessKind.Slot, AccessKind.InDict) ? NULL : results[1].orEmpty();
  e.replace(1, ...results);
}

function storeBy(e: Emitter, object: Operand, value: string, access: Access, name: string): string {
  if (access.kind === AccessKind.InDict) {
    e.isChecked = false;
    return `${e.raising(`${e.call(instanceDict, object)}.set(${e.ref(name)},${value})`)};`;
  }
  const growth = access.kind === AccessKind.NewField ? `${object.code}.shape=${e.ref(access.nextShape)};` : "";
  const isThere = access.field < INLINE_FIELDS || access.kind === AccessKind.Field;
  return `${growth}${isThere ? `${fieldOf(object, access)}=${value}` : e.call(writeField, object, access.field, value)};`;
}

export function storeAttribute(e: Emitter, name: number): void {
  if (e.isUnreached(e.site !== undefined)) return;
  const site = attributeSite(e, name, true);
  const object = e.plain(e.peek());
  const all = accessesFor(e, site, object);
  const accesses = all.filter(isCompilable);
  const isOpen = accesses.length < Math.max(all.length, 1);
  for (const access of accesses) assumeAccess(e, access, site.name, true);
  const [only] = !isOpen && accesses.length === 1 ? accesses : [];
  if (only !== undefined) {
    e.emit(storeBy(e, e.expect(object, only.shape), e.boxed(e.peek(1)), only, site.name));
  } else {
    const { code } = e.plain(e.peek(1));
    for (const access of accesses)
      e.emit(`if(${e.test(object, access.shape)}){${storeBy(e, object, code, access, site.name)}}else `);
    e.emit(isOpen ? `${e.reentrant(`${e.ref(site)}.store(${object.code},${code})`)};` : e.leaving());
  }
  for (const { nextShape, shape } of accesses) if (nextShape !== null) e.forgetShapes(shape);
  if (only?.nextShape) e.learn(object, object.withShape(only.nextShape));
  e.replace(2);
}

export function loadSuper(e: Emitter, arg: number): void {
  if (e.isUnreached(e.site !== undefined)) return;
  const { start, types } = e.site instanceof SuperSite ? e.site : new SuperSite(null);
  const name = e.routine.code.names[arg >> 2];
  const self = e.peek(0);
  const candidates = self.shape === null ? types : [self.shape.type];
  const methods = new Set<Value | undefined>(candidates.map((type) => superLookup(start, type, name)));
  const [method] = methods;
  const isDirect = arg & 1 && !e.isGeneric && e.peek(2).constant === superType && methods.size === 1;
  if (isDirect && method instanceof PyCallable && method.bindsSelf && candidates.every((type) => type.isHeap)) {
    for (const type of candidates) e.assumeLookups(type, name);
    e.expectValue(e.peek(1), start);
    if (self.shape === null) e.guard(candidates.map((type) => `${self.code}?.shape?.type===${e.ref(type)}`).join("||"));
    return e.replace(3, e.constant(method), e.peek(0));
  }
  const value = e.compute(e.reentrant(e.call(loadSuperAttribute, e.ref(e.routine), arg, ...e.top(3))));
  e.replace(3, ...(arg & 1 ? [value, e.compute(`${e.ref(methodCall)}.self`).orEmpty()] : [value]));
}
