/**
 * Expressions that wait. `$at` is the wait under way. In a twin, `$to` is the wait that it is heading for, and 0 once
 * it is there: until then, what has already run is skipped, and temporaries stand in for its values.
 */
import type { ESTree } from "rolldown/utils";
import type { Plan } from "./plan.ts";
import type { Printer } from "./printer.ts";
import { childrenOf, isFunction, isWait, type Node, Unsupported, unwrapped } from "./tree.ts";

/** For each logical operator, a left operand that leads to the right one. */
const LEADS_RIGHT: Record<string, string> = { "&&": "true", "||": "false", "??": "null" };

export class ExpressionWriter {
  private enclosingWait = 0;

  constructor(
    protected readonly plan: Plan,
    protected readonly printer: Printer,
    protected readonly isTwin: boolean,
  ) {}

  expression(node: Node): string {
    if (this.plan.lastWait(node) === 0) return this.printer.print(node);
    if (isWait(node)) return this.wait(node);
    switch (node.type) {
      case "ConditionalExpression":
        return `${this.choice(node.test, node.consequent)}?${this.expression(node.consequent)}:${this.expression(node.alternate)}`;
      case "LogicalExpression": {
        const left = this.plan.lastWait(node.right) > 0 && this.unlessPast(node.left, LEADS_RIGHT[node.operator]);
        return `${left || this.expression(node.left)}${node.operator}${this.expression(node.right)}`;
      }
      case "AssignmentExpression":
        if (this.plan.lastWait(node.right) > 0) return this.assignment(node);
        break;
      case "AssignmentPattern":
        throw new Unsupported(node, "a default that waits");
    }
    const last = childrenOf(node).findLast((child) => this.plan.lastWait(child) > 0)!;
    const { callee, key, computed } = node as { callee?: Node; key?: Node; computed?: boolean };
    return this.printer.splice(node, (child) => {
      if (child.start >= last.start || (child === key && !computed)) return this.expression(child);
      return child === callee ? this.reference(child) : this.kept(child);
    });
  }

  /** A test, which a twin decides by where its wait is. */
  protected choice(test: Node, consequent: Node): string {
    return this.unlessPast(test, `$to<=${this.plan.lastWait(consequent)}`);
  }

  /** The expression, or `instead` in a twin that is heading for a later wait. */
  protected unlessPast(node: Node, instead: string, text = this.expression(node)): string {
    return this.isTwin ? `($to>${this.plan.lastWait(node)}?${instead}:(${text}))` : `(${text})`;
  }

  /** An expression whose value is needed after a later wait. */
  protected kept(node: Node): string {
    const inner = unwrapped(node);
    const isConstant = inner.type === "Identifier" && !this.printer.scopes.variableAt.get(inner)?.isReassigned;
    if (isConstant || isFunction(inner) || /^(Literal|ThisExpression|Super|TemplateElement)$/.test(inner.type))
      return this.printer.print(node);
    if (node.type === "Property")
      return this.printer.splice(node, (child) =>
        child === node.value || node.computed ? this.kept(child) : this.expression(child),
      );
    const name = this.plan.temporary(node);
    if (node.type !== "SpreadElement") return this.unlessPast(node, name, `${name}=(${this.expression(node)})`);
    const copy = node.argument.type === "ObjectExpression" ? "" : "$copy";
    return `...${this.unlessPast(node, name, `${name}=${copy}(${this.expression(node.argument)})`)}`;
  }

  /** A callee or a target, where a member must stay a member. */
  private reference(node: Node): string {
    if (node.type === "TSNonNullExpression") return this.reference(node.expression);
    if (node.type !== "MemberExpression") return this.kept(node);
    if (this.printer.source.slice(node.object.start, node.object.end).includes("?."))
      throw new Unsupported(node, "a long optional chain");
    return this.printer.splice(node, (child) =>
      child === node.object || node.computed ? this.kept(child) : this.expression(child),
    );
  }

  private assignment({ left, operator, right }: ESTree.AssignmentExpression): string {
    const target = left.type === "MemberExpression" ? this.reference(left) : this.expression(left);
    const value = this.expression(right);
    if (!this.isTwin || !(operator.slice(0, -1) in LEADS_RIGHT)) return `${target}${operator}${value}`;
    return `($to?${target}=${value}:${target}${operator}${value})`;
  }

  private wait(node: ESTree.CallExpression): string {
    const [operand] = node.arguments;
    const number = this.plan.lastWait(node);
    if (number === this.plan.lastWait(operand)) return `(${this.expression(operand)})`;
    const outer = this.enclosingWait;
    this.enclosingWait = number;
    const run = `$at=${number},$v=(${this.expression(operand)})`;
    this.enclosingWait = outer;
    if (!this.isTwin) return `(${run},$at=${outer},$v)`;
    return `($to===${number}?($to=0,$v=$resume($v,$error)):(${run}),$at=${outer},$v)`;
  }
}
