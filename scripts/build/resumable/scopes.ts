/** Which variable each name in a function refers to. */
import { childrenOf, type FunctionNode, isFunction, isLoop, namesIn, type Node } from "./tree.ts";

export interface Use {
  readonly node: Node;
  /** The closure that it is in, if any: the outermost inside the variable's own function. */
  readonly closure: FunctionNode | undefined;
}

export class Variable {
  readonly uses: Use[] = [];
  isReassigned = false;
  /** What the output calls it. */
  name: string;
  /** It is declared at the top of its function, and its own declaration becomes an assignment. */
  isHoisted = false;
  /** Its value is in a box, which closures made before and after a wait share. */
  isBoxed = false;

  constructor(
    readonly id: Node,
    /** A parameter's is its function, and a caught error's its clause. */
    readonly declaration: Node,
    readonly scope: Node,
    readonly owner: FunctionNode,
    readonly isInLoop: boolean,
  ) {
    this.name = nameOf(id);
  }
}

const nameOf = (id: Node): string => (id as { name: string }).name;

export class Scopes {
  readonly variables: Variable[] = [];
  /** For declarations and uses alike. */
  readonly variableAt = new Map<Node, Variable>();
  private readonly open: Map<string, Variable>[] = [];
  private readonly functions: FunctionNode[] = [];
  private loops = 0;

  constructor(outermost: FunctionNode) {
    this.visit(outermost);
  }

  private declare(pattern: Node, declaration: Node, scope: Node): void {
    for (const id of namesIn(pattern)) {
      const variable = new Variable(id, declaration, scope, this.functions.at(-1)!, this.loops > 0);
      this.variables.push(variable);
      this.variableAt.set(id, variable);
      this.open.at(-1)!.set(variable.name, variable);
    }
  }

  private declareAll(scope: Node): void {
    const children = childrenOf(scope).flatMap((child) => (child.type === "SwitchCase" ? child.consequent : [child]));
    for (const child of children) {
      if (child.type === "VariableDeclaration") for (const { id } of child.declarations) this.declare(id, child, scope);
      else if (child.type === "FunctionDeclaration" || child.type === "ClassDeclaration")
        this.declare(child.id!, child, scope);
    }
    if (scope.type === "CatchClause" && scope.param !== null) this.declare(scope.param, scope, scope);
    if (isFunction(scope)) for (const parameter of scope.params) this.declare(parameter, scope, scope);
  }

  private use(node: Node): void {
    const variable = this.open.findLast((scope) => scope.has(nameOf(node)))?.get(nameOf(node));
    if (variable === undefined || variable.id === node) return;
    variable.uses.push({ node, closure: this.functions[this.functions.indexOf(variable.owner) + 1] });
    this.variableAt.set(node, variable);
  }

  private visit(node: Node): void {
    if (node.type === "Identifier") return this.use(node);
    const { loops } = this;
    if (isFunction(node)) this.functions.push(node);
    this.loops = isFunction(node) ? 0 : isLoop(node) ? loops + 1 : loops;
    const isScope =
      isFunction(node) || isLoop(node) || /^(BlockStatement|SwitchStatement|CatchClause)$/.test(node.type);
    if (isScope) {
      this.open.push(new Map());
      this.declareAll(node);
    }
    const { key, property, label, computed } = node as { key?: Node; property?: Node; label?: Node; computed?: true };
    for (const child of childrenOf(node))
      if (child !== label && (computed || (child !== key && child !== property))) this.visit(child);
    const target = node.type === "AssignmentExpression" ? node.left : node.type === "UpdateExpression" && node.argument;
    for (const id of target ? namesIn(target) : [])
      if (this.variableAt.has(id)) this.variableAt.get(id)!.isReassigned = true;
    if (isScope) this.open.pop();
    if (isFunction(node)) this.functions.pop();
    this.loops = loops;
  }
}
