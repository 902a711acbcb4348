/** Copies source text, with variables under their new names and each function that waits rewritten. */
import { Plan } from "./plan.ts";
import type { Scopes } from "./scopes.ts";
import { childrenOf, type FunctionNode, isFunction, isWait, type Node } from "./tree.ts";

export class Printer {
  private readonly plans = new Map<FunctionNode, Plan>();
  /** For a `return` on its way to a `finally` that waits: the temporaries that must keep its value. */
  private readonly endings = new Map<Node, Set<string>>();

  constructor(
    readonly source: string,
    readonly scopes: Scopes,
    private readonly rewrite: (plan: Plan, printer: Printer) => string,
  ) {}

  /** For a node that has no wait of its own function's, unless in tail position. */
  print(node: Node): string {
    if (isWait(node)) return `(${this.print(node.arguments[0])})`;
    if (node.type === "Identifier") return this.name(node);
    if (node.type === "ReturnStatement")
      return this.returning(node, node.argument === null ? "void 0" : this.print(node.argument));
    if (!isFunction(node) || node.body === null) return this.splice(node, (child) => this.print(child));
    if (!this.plans.has(node)) this.plans.set(node, new Plan(node, this.scopes));
    const plan = this.plans.get(node)!;
    const body = plan.waits ? this.rewrite(plan, this) : this.print(node.body);
    const text = this.splice(node, (child) => (child === node.body ? body : this.print(child)));
    // Hoisting leaves a loop one variable for all its turns, so a closure takes its own copy.
    const copies = this.scopes.variables
      .filter(({ isHoisted, isInLoop, uses }) => isHoisted && isInLoop && uses.some(({ closure }) => closure === node))
      .map(({ name }) => name);
    return copies.length === 0 ? text : `((${copies})=>${text})(${copies})`;
  }

  /** The node's own text around what `print` makes of its children. A pattern loses its type. */
  splice(node: Node, print: (child: Node) => string): string {
    const { source } = this;
    let text = node.type === "Property" && node.shorthand ? `${source.slice(node.key.start, node.key.end)}:` : "";
    let at = node.start;
    for (const child of childrenOf(node)) {
      text += source.slice(at, child.start) + print(child);
      at = child.end;
    }
    const type = node.type.endsWith("Pattern") ? (node as { typeAnnotation?: Node }).typeAnnotation : undefined;
    return text + source.slice(at, type?.start ?? node.end);
  }

  noteReturn(node: Node, temporary: string): void {
    this.endings.set(node, (this.endings.get(node) ?? new Set<string>()).add(temporary));
  }

  returning(node: Node, value: string): string {
    const temporaries = [...(this.endings.get(node) ?? [])];
    return `return ${temporaries.length === 0 ? value : `(${temporaries.join("=")}={value:(${value})}).value`};`;
  }

  private name(node: Node): string {
    const variable = this.scopes.variableAt.get(node);
    if (variable === undefined) return this.source.slice(node.start, node.end);
    return variable.isBoxed && node.start >= variable.owner.body!.start ? `${variable.name}.v` : variable.name;
  }
}
