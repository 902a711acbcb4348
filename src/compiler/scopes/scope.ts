// A scope maps each name that appears in it to one number: the ways it is used, and (once resolved) where it lives.
// The numbering is that of Python's `_symtable`.

import type { Span } from "../../syntax/ast.ts";

export const enum Usage {
  Global = 1,
  Assigned = 2,
  Parameter = 4,
  Nonlocal = 8,
  Read = 16,
  /** Bound in a class body, and also passed through it to a method. */
  FreeInClass = 64,
  Imported = 128,
  Annotated = 256,
  ComprehensionTarget = 512,
  TypeParameter = 1024,
  /** A cell of a comprehension that was inlined here. */
  ComprehensionCell = 2048,
  Bound = Assigned | Parameter | Imported,
}

export const enum Binding {
  Unknown,
  Local,
  GlobalExplicit,
  GlobalImplicit,
  Free,
  Cell,
}

export const BINDING_SHIFT = 12;

export const enum ScopeKind {
  Function,
  Class,
  Module,
  Annotation,
  TypeAlias,
  TypeParameters,
  TypeVariable,
}

/** The cells that a class body provides, unasked, to the scopes inside it. */
export const CLASS_CELLS: readonly string[] = ["__class__", "__classdict__", "__conditional_annotations__"];

export class Scope {
  readonly kind: ScopeKind;
  readonly name: string;
  readonly span: Span;
  readonly parent: Scope | null;
  readonly symbols = new Map<string, number>();
  readonly parameters: string[] = [];
  children: Scope[] = [];
  /** Where each `global` or `nonlocal` name was first declared. */
  declarations: Map<string, Span> | null = null;
  /** The class whose name mangles private names here. */
  className: string | null;
  /** Among a generic class's type parameters, only their own names are mangled. */
  mangledNames: Set<string> | null;
  /** The scope of the `__annotate__` function for this scope's annotated assignments. */
  annotations: Scope | null = null;
  /** How error messages name this scope, if it is a comprehension. */
  comprehension: string | null = null;
  /** How error messages name this scope, if it is one of those that are evaluated lazily. */
  description = "";
  readonly isNested: boolean;
  isGenerator = false;
  isCoroutine = false;
  isInlined = false;
  hasVarArgs = false;
  hasVarKeywords = false;
  hasAnnotations = false;
  /** Whether names are looked up in the enclosing class's namespace first. */
  seesClass = false;
  needsClassCell = false;
  needsClassDict = false;
  hasConditionalAnnotations = false;

  constructor(kind: ScopeKind, name: string, span: Span, parent: Scope | null) {
    this.kind = kind;
    this.name = name;
    this.span = span;
    this.parent = parent;
    this.isNested = parent !== null && (parent.isNested || parent.isFunctionLike);
    this.className = kind === ScopeKind.Class ? name : (parent?.className ?? null);
    this.mangledNames = kind === ScopeKind.Class ? null : (parent?.mangledNames ?? null);
  }

  get isFunctionLike(): boolean {
    return this.kind !== ScopeKind.Class && this.kind !== ScopeKind.Module;
  }

  usage(name: string): number {
    return this.symbols.get(name) ?? 0;
  }

  binding(name: string): Binding {
    return this.usage(name) >> BINDING_SHIFT;
  }

  /** Inside `class C`, `__x` is `_C__x`. */
  mangle(name: string): string {
    if (this.className === null || !name.startsWith("__") || name.endsWith("__") || name.includes(".")) return name;
    if (this.mangledNames && !this.mangledNames.has(name)) return name;
    const prefix = this.className.replace(/^_+/, "");
    return prefix ? `_${prefix}${name}` : name;
  }
}

export interface SymbolTable {
  readonly top: Scope;
  /**
   * By the node that opens the scope. A function's annotations are under its `args`, and type parameters under their
   * list.
   */
  readonly scopes: Map<object, Scope>;
  /** The scopes of type parameters' bounds and defaults, by their expression (which may be a lambda too). */
  readonly typeVariableScopes: Map<object, Scope>;
}
