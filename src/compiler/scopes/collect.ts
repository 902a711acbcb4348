// Walks the tree to make its scopes and record how each uses each name, refusing what is in the wrong kind of scope.

import type * as ast from "../../syntax/ast.ts";
import { syntaxError } from "../diagnostics.ts";
import { isFutureImport, type Future } from "../future.ts";
import { CodeFlag } from "../../bytecode/code-unit.ts";
import { operatorChain } from "../operator-chain.ts";
import { resolveScope } from "./resolve.ts";
import { Scope, ScopeKind, Usage, type SymbolTable } from "./scope.ts";

type ComprehensionExpr = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp;

const COMPREHENSIONS = {
  ListComp: ["<listcomp>", "list comprehension"],
  SetComp: ["<setcomp>", "set comprehension"],
  DictComp: ["<dictcomp>", "dict comprehension"],
  GeneratorExp: ["<genexpr>", "generator expression"],
} as const;

const MODULE_SPAN: ast.Span = { lineno: 0, col_offset: 0, end_lineno: 0, end_col_offset: 0 };

export function buildSymbolTable(tree: ast.Mod, future: Future, allowTopLevelAwait: boolean): SymbolTable {
  const collector = new Collector(future, allowTopLevelAwait);
  if (tree.kind === "Expression") collector.expression(tree.body);
  else if (tree.kind !== "FunctionType") collector.statements(tree.body);
  resolveScope(collector.top);
  return collector;
}

/** Where in its scope the walk is. */
class Place {
  inConditional = false;
  inTry = false;
  inLoopTarget = false;
  inIterable = false;
  /** The annotation of a function's local variable is never evaluated. */
  unevaluated = false;
}

class Collector implements SymbolTable {
  readonly top = new Scope(ScopeKind.Module, "top", MODULE_SPAN, null);
  readonly scopes = new Map<object, Scope>();
  readonly typeVariableScopes = new Map<object, Scope>();
  private scope = this.top;
  private place = new Place();
  private readonly outerPlaces: Place[] = [];
  private readonly future: Future;
  private readonly allowTopLevelAwait: boolean;

  constructor(future: Future, allowTopLevelAwait: boolean) {
    this.future = future;
    this.allowTopLevelAwait = allowTopLevelAwait;
  }

  private get stringAnnotations(): boolean {
    return (this.future.flags & CodeFlag.FutureAnnotations) !== 0;
  }

  private open(kind: ScopeKind, name: string, key: object | null, at: ast.Span): Scope {
    const scope = new Scope(kind, name, at, this.scope);
    if (key) this.scopes.set(key, scope);
    // Annotations that become strings capture nothing.
    if (kind !== ScopeKind.Annotation || !this.stringAnnotations) this.scope.children.push(scope);
    this.enter(scope);
    return scope;
  }

  /** Opens one of the scopes that are evaluated lazily, and can see the names of a class around them. */
  private openLazy(kind: ScopeKind, name: string, key: object | null, at: ast.Span, description: string): Scope {
    const inClass = this.scope.kind === ScopeKind.Class || this.scope.seesClass;
    const scope = this.open(kind, name, key, at);
    scope.description = description;
    if (kind !== ScopeKind.TypeParameters) this.define(".format", Usage.Parameter | Usage.Read, at);
    if (inClass) {
      scope.seesClass = true;
      this.define("__classdict__", Usage.Read, at);
    }
    return scope;
  }

  private enter(scope: Scope): void {
    const { inIterable } = this.place;
    this.outerPlaces.push(this.place);
    this.place = new Place();
    this.place.inIterable = inIterable;
    this.scope = scope;
  }

  private leave(): void {
    this.place = this.outerPlaces.pop()!;
    this.scope = this.scope.parent!;
  }

  private define(name: string, usage: number, at: ast.Span, scope = this.scope): void {
    if (usage & Usage.Bound) checkAssignable(name, at);
    if (usage & Usage.TypeParameter) scope.mangledNames?.add(name);
    const key = this.scope.mangle(name);
    const before = scope.usage(key);
    if (usage & before & Usage.Parameter) throw syntaxError(at, `duplicate parameter '${name}' in function definition`);
    if (usage & before & Usage.TypeParameter) throw syntaxError(at, `duplicate type parameter '${name}'`);
    let after = before | usage;
    if (this.place.inLoopTarget && scope === this.scope) {
      if (after & (Usage.Global | Usage.Nonlocal)) {
        throw syntaxError(at, `comprehension inner loop cannot rebind assignment expression target '${name}'`);
      }
      after |= Usage.ComprehensionTarget;
    }
    scope.symbols.set(key, after);
    if (usage & Usage.Parameter) scope.parameters.push(key);
    else if (usage & Usage.Global) this.top.symbols.set(key, this.top.usage(key) | usage);
  }

  private declare(name: string, usage: Usage.Global | Usage.Nonlocal, at: ast.Span): void {
    this.define(name, usage, at);
    const key = this.scope.mangle(name);
    const declarations = (this.scope.declarations ??= new Map());
    if (!declarations.has(key)) declarations.set(key, at);
  }

  statements(body: ast.Stmt[]): void {
    for (const statement of body) this.statement(statement);
  }

  private statement(node: ast.Stmt): void {
    switch (node.kind) {
      case "FunctionDef":
      case "AsyncFunctionDef":
        return this.functionDef(node);
      case "ClassDef":
        return this.classDef(node);
      case "TypeAlias":
        return this.typeAlias(node);
      case "Return":
      case "Expr":
        return this.expression(node.value);
      case "Delete":
        return this.expressions(node.targets);
      case "Assign":
        this.expressions(node.targets);
        return this.expression(node.value);
      case "AugAssign":
        return this.expressions([node.target, node.value]);
      case "AnnAssign":
        return this.annotatedAssignment(node);
      case "Raise":
        return this.expressions([node.exc, node.cause]);
      case "Assert":
        return this.expressions([node.test, node.msg]);
      case "Import":
      case "ImportFrom":
        return this.import(node);
      case "Global":
      case "Nonlocal":
        return this.declaration(node);
      case "Pass":
      case "Break":
      case "Continue":
        return;
    }
    const { place } = this;
    const { inConditional, inTry } = place;
    place.inConditional = true;
    switch (node.kind) {
      case "If":
      case "While":
        this.expression(node.test);
        this.statements(node.body);
        this.statements(node.orelse);
        break;
      case "For":
      case "AsyncFor":
        if (node.kind === "AsyncFor") this.requireCoroutine("async for", node);
        this.expressions([node.target, node.iter]);
        this.statements(node.body);
        this.statements(node.orelse);
        break;
      case "With":
      case "AsyncWith":
        if (node.kind === "AsyncWith") this.requireCoroutine("async with", node);
        for (const item of node.items) this.expressions([item.context_expr, item.optional_vars]);
        this.statements(node.body);
        break;
      case "Match":
        this.expression(node.subject);
        for (const { pattern, guard, body } of node.cases) {
          this.pattern(pattern);
          this.expression(guard);
          this.statements(body);
        }
        break;
      default:
        place.inTry = true;
        this.statements(node.body);
        for (const handler of node.handlers) {
          this.expression(handler.type);
          if (handler.name !== null) this.define(handler.name, Usage.Assigned, handler);
          this.statements(handler.body);
        }
        this.statements(node.orelse);
        this.statements(node.finalbody);
    }
    place.inConditional = inConditional;
    place.inTry = inTry;
  }

  private get awaitsAtTopLevel(): boolean {
    return this.allowTopLevelAwait && this.scope === this.top;
  }

  /** Whether the current scope may await, or is a comprehension that will ask the scope around it. */
  private get mayAwait(): boolean {
    const { scope } = this;
    return (
      this.awaitsAtTopLevel || scope.comprehension !== null || (scope.kind === ScopeKind.Function && scope.isCoroutine)
    );
  }

  private requireCoroutine(what: string, at: ast.Span): void {
    if (!this.mayAwait) throw syntaxError(at, `'${what}' outside async function`);
    this.scope.isCoroutine = true;
  }

  private functionDef(node: ast.FunctionDef | ast.AsyncFunctionDef): void {
    const { args } = node;
    this.define(node.name, Usage.Assigned, node);
    this.expressions(args.defaults);
    this.expressions(args.kw_defaults);
    this.expressions(node.decorator_list);
    const generic = this.openTypeParameters(node, node.name);

    const annotations = this.openLazy(ScopeKind.Annotation, "__annotate__", args, node, "an annotation");
    const annotated = [...args.posonlyargs, ...args.args, args.vararg, args.kwarg, ...args.kwonlyargs];
    for (const annotation of [...annotated.map((arg) => arg?.annotation), node.returns]) {
      if (!annotation) continue;
      annotations.hasAnnotations = true;
      this.expression(annotation);
    }
    this.leave();

    this.open(ScopeKind.Function, node.name, node, node).isCoroutine = node.kind === "AsyncFunctionDef";
    this.parameters(args);
    this.statements(node.body);
    this.leave();
    if (generic) this.leave();
  }

  private parameters(args: ast.Arguments): void {
    for (const arg of [...args.posonlyargs, ...args.args, ...args.kwonlyargs, args.vararg, args.kwarg]) {
      if (arg) this.define(arg.arg, Usage.Parameter, arg);
    }
    this.scope.hasVarArgs = args.vararg !== null;
    this.scope.hasVarKeywords = args.kwarg !== null;
  }

  private classDef(node: ast.ClassDef): void {
    this.define(node.name, Usage.Assigned, node);
    this.expressions(node.decorator_list);
    const generic = this.openTypeParameters(node, node.name);
    this.expressions(node.bases);
    this.keywords(node.keywords);
    this.open(ScopeKind.Class, node.name, node, node);
    if (generic) {
      this.define("__type_params__", Usage.Assigned, node);
      this.define(".type_params", Usage.Read, node);
    }
    this.statements(node.body);
    this.leave();
    if (generic) this.leave();
  }

  private typeAlias(node: ast.TypeAlias): void {
    const { id } = node.name as ast.Name;
    this.expression(node.name);
    const generic = this.openTypeParameters(node, id);
    this.openLazy(ScopeKind.TypeAlias, id, node, node, "a type alias");
    this.expression(node.value);
    this.leave();
    if (generic) this.leave();
  }

  /** Returns whether there are any, and so whether a scope was opened. */
  private openTypeParameters(node: ast.Stmt & { type_params: ast.TypeParam[] }, name: string): boolean {
    const { type_params } = node;
    if (type_params.length === 0) return false;
    const scope = this.openLazy(ScopeKind.TypeParameters, name, type_params, node, "the definition of a generic");
    if (node.kind === "ClassDef") {
      this.define(".type_params", Usage.Assigned | Usage.Read, node);
      this.define(".generic_base", Usage.Assigned | Usage.Read, node);
      scope.className = name;
      scope.mangledNames = new Set();
    } else if (node.kind === "FunctionDef" || node.kind === "AsyncFunctionDef") {
      this.define(".defaults", Usage.Parameter, node);
      if (node.args.kw_defaults.some(Boolean)) this.define(".kwdefaults", Usage.Parameter, node);
    }
    for (const parameter of type_params) {
      if (parameter.name === "__classdict__") {
        throw syntaxError(parameter, "reserved name '__classdict__' cannot be used for type parameter");
      }
      this.define(parameter.name, Usage.TypeParameter | Usage.Assigned, parameter);
      if (parameter.kind === "TypeVar" && parameter.bound) {
        this.typeVariable(parameter, parameter.bound, parameter.bound.kind === "Tuple" ? "constraint" : "bound");
      }
      if (parameter.default_value) this.typeVariable(parameter, parameter.default_value, "default");
    }
    return true;
  }

  private typeVariable({ kind, name }: ast.TypeParam, value: ast.Expr, role: string): void {
    this.typeVariableScopes.set(value, this.openLazy(ScopeKind.TypeVariable, name, null, value, `a ${kind} ${role}`));
    this.expression(value);
    this.leave();
  }

  private annotatedAssignment(node: ast.AnnAssign): void {
    const { scope } = this;
    const { target } = node;
    scope.hasAnnotations = true;
    if (target.kind === "Name") {
      const usage = scope.usage(scope.mangle(target.id));
      if (usage & (Usage.Global | Usage.Nonlocal) && scope !== this.top && node.simple) {
        throw syntaxError(
          node,
          `annotated name '${target.id}' can't be ${usage & Usage.Global ? "global" : "nonlocal"}`,
        );
      }
      if (node.simple) this.define(target.id, Usage.Annotated | Usage.Assigned, target);
      else if (node.value) this.define(target.id, Usage.Assigned, target);
    } else {
      this.expression(target);
    }

    const isConditionalInClass = scope.kind === ScopeKind.Class && this.place.inConditional;
    if (scope === this.top || isConditionalInClass) {
      scope.hasConditionalAnnotations = true;
      this.define("__conditional_annotations__", Usage.Read, node.annotation);
    }
    if (scope.annotations) this.enter(scope.annotations);
    else
      scope.annotations = this.openLazy(ScopeKind.Annotation, "__annotate__", null, node.annotation, "an annotation");
    if (isConditionalInClass) this.define("__conditional_annotations__", Usage.Read, node.annotation);
    this.place.unevaluated = scope.kind === ScopeKind.Function;
    this.expression(node.annotation);
    this.leave();
    this.expression(node.value);
  }

  private import(node: ast.Import | ast.ImportFrom): void {
    if (node.is_lazy) {
      const form = node.kind === "Import" ? "lazy import" : "lazy from ... import";
      if (this.place.inTry) throw syntaxError(node, `${form} not allowed inside try/except blocks`);
      if (this.scope.kind === ScopeKind.Function) throw syntaxError(node, `${form} not allowed inside functions`);
      if (this.scope.kind === ScopeKind.Class) throw syntaxError(node, `${form} not allowed inside classes`);
      if (node.names[0].name === "*") throw syntaxError(node, "lazy from ... import * is not allowed");
    }
    for (const alias of node.names) {
      if (alias.name !== "*") this.define((alias.asname ?? alias.name).split(".")[0], Usage.Imported, alias);
      else if (this.scope !== this.top) throw syntaxError(alias, "import * only allowed at module level");
    }
    if (isFutureImport(node) && !this.future.statements.has(node)) {
      throw syntaxError(node, "from __future__ imports must occur at the beginning of the file");
    }
  }

  private declaration(node: ast.Global | ast.Nonlocal): void {
    const keyword = node.kind.toLowerCase();
    for (const name of node.names) {
      const usage = this.scope.usage(this.scope.mangle(name));
      if (usage & Usage.Parameter) throw syntaxError(node, `name '${name}' is parameter and ${keyword}`);
      if (usage & Usage.Read) throw syntaxError(node, `name '${name}' is used prior to ${keyword} declaration`);
      if (usage & Usage.Annotated) throw syntaxError(node, `annotated name '${name}' can't be ${keyword}`);
      if (usage & Usage.Assigned)
        throw syntaxError(node, `name '${name}' is assigned to before ${keyword} declaration`);
      this.declare(name, node.kind === "Global" ? Usage.Global : Usage.Nonlocal, node);
    }
  }

  private pattern(node: ast.Pattern): void {
    switch (node.kind) {
      case "MatchValue":
        return this.expression(node.value);
      case "MatchSingleton":
        return;
      case "MatchAs":
      case "MatchStar":
        if (node.kind === "MatchAs" && node.pattern) this.pattern(node.pattern);
        if (node.name !== null) this.define(node.name, Usage.Assigned, node);
        return;
      case "MatchMapping":
        this.expressions(node.keys);
        break;
      case "MatchClass":
        this.expression(node.cls);
    }
    for (const pattern of node.patterns) this.pattern(pattern);
    if (node.kind === "MatchMapping" && node.rest !== null) this.define(node.rest, Usage.Assigned, node);
    if (node.kind !== "MatchClass") return;
    node.kwd_attrs.forEach((name, i) => checkAssignable(name, node.kwd_patterns[i]));
    for (const pattern of node.kwd_patterns) this.pattern(pattern);
  }

  private expressions(nodes: (ast.Expr | null)[]): void {
    for (const node of nodes) this.expression(node);
  }

  private keywords(keywords: ast.Keyword[]): void {
    for (const keyword of keywords) checkAssignable(keyword.arg, keyword);
    for (const keyword of keywords) this.expression(keyword.value);
  }

  expression(node: ast.Expr | null): void {
    if (node === null) return;
    switch (node.kind) {
      case "Name":
        return this.name(node);
      case "Constant":
        return;
      case "Attribute":
        if (node.ctx !== "Load") checkAssignable(node.attr, node, node.ctx);
        return this.expression(node.value);
      case "Call":
        this.expression(node.func);
        this.expressions(node.args);
        return this.keywords(node.keywords);
      case "BinOp": {
        const chain = operatorChain(node);
        this.expression(chain[0].left);
        for (const { right } of chain) this.expression(right);
        return;
      }
      case "Compare":
        this.expression(node.left);
        return this.expressions(node.comparators);
      case "Subscript":
        this.expression(node.value);
        return this.expression(node.slice);
      case "Tuple":
      case "List":
      case "Set":
        return this.expressions(node.elts);
      case "BoolOp":
      case "JoinedStr":
      case "TemplateStr":
        return this.expressions(node.values);
      case "UnaryOp":
        return this.expression(node.operand);
      case "Starred":
        return this.expression(node.value);
      case "IfExp":
        return this.expressions([node.test, node.body, node.orelse]);
      case "Dict":
        this.expressions(node.keys);
        return this.expressions(node.values);
      case "Slice":
        return this.expressions([node.lower, node.upper, node.step]);
      case "FormattedValue":
      case "Interpolation":
        return this.expressions([node.value, node.format_spec]);
      case "Lambda":
        this.expressions(node.args.defaults);
        this.expressions(node.args.kw_defaults);
        this.open(ScopeKind.Function, "<lambda>", node, node);
        this.parameters(node.args);
        this.expression(node.body);
        return this.leave();
      case "NamedExpr":
        return this.namedExpression(node);
      case "Yield":
      case "YieldFrom":
        this.refuseInLazyScope("yield expression", node);
        this.expression(node.value);
        this.scope.isGenerator = true;
        if (this.scope.comprehension) throw syntaxError(node, `'yield' inside ${this.scope.comprehension}`);
        return;
      case "Await":
        this.refuseInLazyScope("await expression", node);
        if (!this.awaitsAtTopLevel && !this.scope.isFunctionLike) throw syntaxError(node, "'await' outside function");
        this.requireCoroutine("await", node);
        return this.expression(node.value);
      default:
        return this.comprehension(node);
    }
  }

  private name(node: ast.Name): void {
    if (this.place.unevaluated) return;
    if (node.ctx !== "Load") {
      checkAssignable(node.id, node, node.ctx);
      return this.define(node.id, Usage.Assigned, node);
    }
    this.define(node.id, Usage.Read, node);
    if (node.id === "super" && this.scope.isFunctionLike) this.define("__class__", Usage.Read, node);
  }

  private refuseInLazyScope(what: string, at: ast.Span): void {
    if (this.scope.description) throw syntaxError(at, `${what} cannot be used within ${this.scope.description}`);
  }

  private namedExpression(node: ast.NamedExpr): void {
    this.refuseInLazyScope("named expression", node);
    if (this.place.inIterable) {
      throw syntaxError(node, "assignment expression cannot be used in a comprehension iterable expression");
    }
    if (this.scope.comprehension) this.bindOutsideComprehension(node.target as ast.Name);
    this.expression(node.value);
    this.expression(node.target);
  }

  /** In `[y := x for x in xs]`, `y` belongs to the function or module around the comprehension. */
  private bindOutsideComprehension(target: ast.Name): void {
    const { id } = target;
    const key = this.scope.mangle(id);
    let owner = this.scope;
    for (; owner.comprehension || owner.kind === ScopeKind.Annotation; owner = owner.parent!) {
      const usage = owner.usage(key);
      if (usage & Usage.ComprehensionTarget && usage & Usage.Assigned) {
        throw syntaxError(target, `assignment expression cannot rebind comprehension iteration variable '${id}'`);
      }
    }
    if (owner.kind === ScopeKind.Function || owner === this.top) {
      const isGlobal = owner === this.top || owner.usage(key) & Usage.Global;
      this.declare(id, isGlobal ? Usage.Global : Usage.Nonlocal, target);
      return this.define(id, owner === this.top ? Usage.Global : Usage.Assigned, target, owner);
    }
    let where = "in a class body";
    if (owner.kind === ScopeKind.TypeParameters) where = "within the definition of a generic";
    if (owner.kind === ScopeKind.TypeAlias) where = "in a type alias";
    if (owner.kind === ScopeKind.TypeVariable) where = "in a TypeVar bound";
    throw syntaxError(target, `assignment expression within a comprehension cannot be used ${where}`);
  }

  private comprehension(node: ComprehensionExpr): void {
    const [name, description] = COMPREHENSIONS[node.kind];
    this.iterable(node.generators[0].iter);
    const scope = this.open(ScopeKind.Function, name, node, node);
    scope.comprehension = description;
    this.define(".0", Usage.Parameter, node);
    node.generators.forEach(({ target, iter, ifs, is_async }, i) => {
      if (is_async) scope.isCoroutine = true;
      this.place.inLoopTarget = true;
      this.expression(target);
      this.place.inLoopTarget = false;
      if (i > 0) this.iterable(iter);
      this.expressions(ifs);
    });
    this.expressions(node.kind === "DictComp" ? [node.value, node.key] : [node.elt]);
    scope.isGenerator = node.kind === "GeneratorExp";
    this.leave();
    if (!scope.isCoroutine || scope.isGenerator) return;
    if (!this.mayAwait) throw syntaxError(node, "asynchronous comprehension outside of an asynchronous function");
    this.scope.isCoroutine = true;
  }

  private iterable(node: ast.Expr): void {
    const { inIterable } = this.place;
    this.place.inIterable = true;
    this.expression(node);
    this.place.inIterable = inIterable;
  }
}

function checkAssignable(name: string | null, at: ast.Span, context: ast.ExprContext = "Store"): void {
  if (name === "__debug__") throw syntaxError(at, `cannot ${context === "Del" ? "delete" : "assign to"} __debug__`);
}
