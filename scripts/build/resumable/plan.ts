/** Where a function waits, and which of its variables must outlast that. */
import type { Scopes, Variable } from "./scopes.ts";
import { childrenOf, type FunctionNode, isFunction, isWait, type Node, Unsupported, unwrapped } from "./tree.ts";

export class Plan {
  /** Waits are numbered from 1, in the order in which they run. For a node that has any, this gives the last. */
  private readonly lastWaits = new Map<Node, number>();
  /** The function's own statements, or its expression. */
  readonly body: Node[];
  readonly variables: Variable[];
  private readonly tailWaits = new Set<Node>();
  private readonly temporaries = new Map<Node, string>();
  private count = 0;

  constructor(
    readonly fn: FunctionNode,
    scopes: Scopes,
  ) {
    const body = fn.body!;
    this.body = body.type === "BlockStatement" ? body.body : [body];
    if (body.type !== "BlockStatement") this.noteTail(body);
    this.number(body, false);
    this.variables = scopes.variables.filter(({ owner }) => owner === fn);
    if (!this.waits) return;
    if (fn.async || fn.generator) throw new Unsupported(fn, "`async` or `yield`");
    for (const variable of this.variables) this.place(variable, scopes.variables.indexOf(variable));
    const hoisted = new Set(this.variables.filter(({ isHoisted }) => isHoisted).map(({ declaration }) => declaration));
    for (const variable of this.variables) variable.isHoisted = hoisted.has(variable.declaration);
  }

  get waits(): boolean {
    return this.count > 0;
  }

  /** The statements from the first that waits to the last. */
  get region(): Node[] {
    const waits = (node: Node): boolean => this.lastWait(node) > 0;
    return this.body.slice(this.body.findIndex(waits), this.body.findLastIndex(waits) + 1);
  }

  /** 0 if it has none. */
  lastWait(node: Node | null): number {
    return (node && this.lastWaits.get(node)) ?? 0;
  }

  /** The variable that keeps an expression's value during a later wait. */
  temporary(node: Node): string {
    if (!this.temporaries.has(node)) this.temporaries.set(node, `$${this.temporaries.size}`);
    return this.temporaries.get(node)!;
  }

  get temporaryNames(): string[] {
    return [...this.temporaries.values()];
  }

  /** Nothing is left to do after `return wait(f())`, so it is a plain call. */
  private noteTail(expression: Node): void {
    const node = unwrapped(expression);
    if (isWait(node)) this.tailWaits.add(node);
    else if (node.type === "ConditionalExpression") [node.consequent, node.alternate].forEach((n) => this.noteTail(n));
    else if (node.type === "LogicalExpression") this.noteTail(node.right);
  }

  private number(node: Node, isInTry: boolean): void {
    if (isFunction(node)) return;
    if (node.type === "ReturnStatement" && node.argument !== null && !isInTry) this.noteTail(node.argument);
    const before = this.count;
    const children = node.type === "ForStatement" ? [node.init, node.test, node.body, node.update] : childrenOf(node);
    for (const child of children) {
      const isProtected = node.type === "TryStatement" && (child === node.block || node.finalizer !== null);
      if (child !== null) this.number(child, isInTry || isProtected);
    }
    if (isWait(node) && !this.tailWaits.has(node)) this.count++;
    if (this.count > before) this.lastWaits.set(node, this.count);
  }

  private place(variable: Variable, serial: number): void {
    const { scope, declaration, uses } = variable;
    const isTopLevel = scope === this.fn || scope === this.fn.body;
    if (!isTopLevel && this.lastWait(scope) === 0) return;
    const { region } = this;
    const isLate = declaration !== this.fn && declaration.end > region[0].start;
    if (declaration.type === "FunctionDeclaration" && isTopLevel) return;
    if (declaration.type.endsWith("Declaration") && declaration.type !== "VariableDeclaration" && isLate)
      throw new Unsupported(declaration, "this declaration");
    const captures = uses.filter(({ closure }) => closure !== undefined);
    const isCapturedEarly = captures.some(
      ({ node, closure }) => node.start < declaration.end || closure!.type === "FunctionDeclaration",
    );
    const isDeclared = declaration.type === "VariableDeclaration";
    variable.isBoxed = captures.length > 0 && (variable.isReassigned || (isLate && isDeclared && isCapturedEarly));
    if (variable.isBoxed && !isTopLevel && scope.type !== "BlockStatement")
      throw new Unsupported(variable.id, "a closure over a changing variable of a loop, a case or a catch");
    variable.isHoisted = declaration !== this.fn && (variable.isBoxed || (isLate && scope.start < region.at(-1)!.end));
    if (isTopLevel && declaration.start >= region.at(-1)!.end) variable.isHoisted = variable.isBoxed;
    if (!isTopLevel) variable.name += `$${serial}`;
  }
}
