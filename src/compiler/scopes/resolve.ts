// Decides where each name lives. A scope resolves its own names by looking outwards; the free names of its children
// then turn its locals into cells. List, set and dict comprehensions are merged into the scope around them.

import { syntaxError } from "../diagnostics.ts";
import { Binding, BINDING_SHIFT, CLASS_CELLS, ScopeKind, Usage, type Scope } from "./scope.ts";

const USAGE_MASK = (1 << BINDING_SHIFT) - 1;

/** Resolves `scope` and all inside it. Returns the names that it takes from enclosing functions. */
export function resolveScope(scope: Scope): Set<string> {
  const { symbols } = scope;
  const free = new Set<string>();
  for (const [name, usage] of symbols) {
    const binding = resolveName(scope, name, usage);
    if (binding === Binding.Free) free.add(name);
    symbols.set(name, usage | (binding << BINDING_SHIFT));
  }
  if (scope.children.length === 0) return free;

  const captured = new Set<string>();
  for (const child of scope.children) {
    const childFree = resolveScope(child);
    child.isInlined = child.comprehension !== null && !child.isGenerator && !scope.seesClass;
    if (child.isInlined) inline(scope, child, childFree);
    for (const name of childFree) captured.add(name);
  }
  scope.children = scope.children.flatMap((child) => (child.isInlined ? child.children : child));

  if (scope.isFunctionLike) {
    for (const [name, usage] of symbols) {
      if (usage >> BINDING_SHIFT !== Binding.Local) continue;
      if (captured.delete(name) || usage & Usage.ComprehensionCell) {
        symbols.set(name, (usage & USAGE_MASK) | (Binding.Cell << BINDING_SHIFT));
      }
    }
  } else if (scope.kind === ScopeKind.Class) {
    scope.needsClassCell = captured.delete("__class__");
    scope.needsClassDict = captured.delete("__classdict__");
    if (captured.delete("__conditional_annotations__")) scope.hasConditionalAnnotations = true;
  }

  for (const name of captured) {
    const usage = symbols.get(name);
    if (usage === undefined) {
      if (enclosingUsage(scope, name)) symbols.set(name, Binding.Free << BINDING_SHIFT);
    } else if (scope.kind === ScopeKind.Class || scope.seesClass) {
      symbols.set(name, usage | Usage.FreeInClass);
    }
    free.add(name);
  }
  return free;
}

function resolveName(scope: Scope, name: string, usage: number): Binding {
  const refuse = (message: string): never => {
    throw syntaxError(scope.declarations?.get(name) ?? scope.span, message);
  };
  if (usage & Usage.Global) {
    return usage & Usage.Nonlocal ? refuse(`name '${name}' is nonlocal and global`) : Binding.GlobalExplicit;
  }
  if (usage & Usage.Nonlocal) {
    if (scope.parent === null) refuse("nonlocal declaration not allowed at module level");
    const outer = enclosingUsage(scope, name);
    if (!outer) refuse(`no binding for nonlocal '${name}' found`);
    if (outer & Usage.TypeParameter) refuse(`nonlocal binding not allowed for type parameter '${name}'`);
    return Binding.Free;
  }
  if (usage & Usage.Bound) return Binding.Local;
  if (scope.seesClass && name !== "__classdict__") {
    let owner = scope.parent!;
    while (owner.kind !== ScopeKind.Class) owner = owner.parent!;
    const inClass = ownUsage(owner, name);
    if (inClass & Usage.Global) return Binding.GlobalExplicit;
    if (inClass & Usage.Bound && !(inClass & Usage.Nonlocal)) return Binding.GlobalImplicit;
  }
  return enclosingUsage(scope, name) ? Binding.Free : Binding.GlobalImplicit;
}

/** Names that a scope has only because a comprehension was merged into it, which its other children cannot see. */
const borrowedNames = new WeakMap<Scope, Set<string>>();

function ownUsage(scope: Scope, name: string): number {
  const usage = scope.usage(name);
  return usage && borrowedNames.get(scope)?.has(name) ? 0 : usage;
}

/** How the nearest enclosing function binds `name`, or 0 if it is global. */
function enclosingUsage(scope: Scope, name: string): number {
  for (let outer = scope.parent; outer !== null; outer = outer.parent) {
    if (outer.kind === ScopeKind.Class && CLASS_CELLS.includes(name)) return Usage.Assigned;
    if (!outer.isFunctionLike) continue;
    const usage = ownUsage(outer, name);
    if (usage & Usage.Global) return 0;
    if (usage & Usage.Bound && !(usage & Usage.Nonlocal)) return usage;
  }
  return 0;
}

function inline(scope: Scope, comprehension: Scope, free: Set<string>): void {
  const isClass = scope.kind === ScopeKind.Class;
  for (const [name, symbol] of comprehension.symbols) {
    if (symbol & Usage.Parameter) continue;
    let binding: Binding = symbol >> BINDING_SHIFT;
    const isCell = binding === Binding.Cell || (symbol & Usage.ComprehensionCell) !== 0;
    const capturedInside = (): boolean => comprehension.children.some((child) => child.binding(name) === Binding.Free);
    // A class body cannot read its own implicit cells, and so neither can code inlined into it.
    if (isClass && binding === Binding.Free && CLASS_CELLS.includes(name)) {
      binding = Binding.GlobalImplicit;
      if (!capturedInside()) free.delete(name);
      comprehension.symbols.delete(name);
    }
    let merged = scope.symbols.get(name);
    if (merged === undefined) {
      merged = (symbol & USAGE_MASK) | (binding << BINDING_SHIFT);
      borrowedNames.set(scope, (borrowedNames.get(scope) ?? new Set<string>()).add(name));
    } else if (merged & Usage.Bound && !isClass && !capturedInside()) {
      free.delete(name);
    }
    scope.symbols.set(name, isCell ? merged | Usage.ComprehensionCell : merged);
  }
}
