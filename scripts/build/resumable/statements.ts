/** Statements that wait. A twin skips those that have run, and goes straight into the branch or loop of its wait. */
import type { ESTree } from "rolldown/utils";
import { ExpressionWriter } from "./expressions.ts";
import { childrenOf, isFunction, isLoop, type Node, Unsupported } from "./tree.ts";

export class StatementWriter extends ExpressionWriter {
  /** `lastWait` is the last that a twin may be heading for as it comes to them. */
  statements(nodes: Node[], lastWait = Math.max(0, ...nodes.map((node) => this.plan.lastWait(node)))): string {
    let text = "";
    let skipped = "";
    let isPastAll = !this.isTwin || lastWait === 0;
    for (const node of nodes) {
      const own = this.plan.lastWait(node);
      if (own === 0 && !isPastAll) {
        skipped += `${this.statement(node)}\n`;
        continue;
      }
      isPastAll ||= own === lastWait;
      if (skipped) text += `if(!$to){${skipped}}`;
      text += isPastAll ? `${this.statement(node)}\n` : `if($to<=${own}){${this.statement(node)}}\n`;
      skipped = "";
    }
    return skipped ? `${text}if(!$to){${skipped}}` : text;
  }

  /** Makes the boxes of a scope's variables. */
  boxes(scope: Node): string {
    const boxed = this.plan.variables.filter((variable) => variable.isBoxed && variable.scope === scope);
    const text = boxed.map(({ name, isHoisted }) => `${name}={v:${isHoisted ? "void 0" : name}};`).join("");
    return text && this.onFirstPass(text);
  }

  private onFirstPass(text: string): string {
    return this.isTwin ? `if(!$to){${text}}` : text;
  }

  private statement(node: Node): string {
    const { plan } = this;
    if (node === plan.fn.body) return `return ${this.expression(node)};`;
    if (node.type === "VariableDeclaration" && this.isHoisted(node)) return `${this.declaration(node)};`;
    if (plan.lastWait(node) === 0) return this.printer.print(node);
    switch (node.type) {
      case "ExpressionStatement":
        return `(${this.expression(node.expression)});`;
      case "ReturnStatement":
        return this.printer.returning(node, this.expression(node.argument!));
      case "ThrowStatement":
        return `throw ${this.expression(node.argument)};`;
      case "BlockStatement":
        return `{${this.boxes(node)}${this.statements(node.body)}}`;
      case "LabeledStatement":
        return `${node.label.name}:${this.statement(node.body)}`;
      case "IfStatement": {
        const otherwise = node.alternate === null ? "" : `else{${this.statement(node.alternate)}}`;
        return `if(${this.choice(node.test, node.consequent)}){${this.statement(node.consequent)}}${otherwise}`;
      }
      case "WhileStatement":
        return `while(${this.unlessPast(node.test, "true")}){${this.statement(node.body)}}`;
      case "DoWhileStatement":
        return `do{${this.statements([node.body], plan.lastWait(node))}}while(${this.expression(node.test)});`;
      case "ForStatement":
        return this.forLoop(node);
      case "ForOfStatement":
        return this.forOfLoop(node);
      case "SwitchStatement":
        return this.switchStatement(node);
      case "TryStatement":
        return this.tryStatement(node);
      default:
        throw new Unsupported(node, `a ${node.type}`);
    }
  }

  private isHoisted(declaration: Node): boolean {
    return this.plan.variables.some((variable) => variable.declaration === declaration && variable.isHoisted);
  }

  /** As an expression. */
  private declaration({ declarations }: ESTree.VariableDeclaration): string {
    const last = declarations.findLastIndex((each) => this.plan.lastWait(each) > 0);
    const assignments = declarations.map((each, i) => {
      if (this.plan.lastWait(each.id) > 0) throw new Unsupported(each, "a default that waits");
      const text = `(${this.printer.print(each.id)}=${each.init === null ? "void 0" : this.expression(each.init)})`;
      return i < last ? this.unlessPast(each, "0", text) : text;
    });
    return assignments.join(",");
  }

  private forLoop(node: ESTree.ForStatement): string {
    const { init, test, update, body } = node;
    const start = init?.type === "VariableDeclaration" ? this.declaration(init) : init && this.expression(init);
    const head = [
      init && this.unlessPast(init, "0", start!),
      test && this.unlessPast(test, "true"),
      update && this.expression(update),
    ];
    return `for(${head.join(";")}){${this.statements([body], this.plan.lastWait(update) || this.plan.lastWait(body))}}`;
  }

  private forOfLoop(node: ESTree.ForOfStatement): string {
    const { left, right, body } = node;
    const target = this.printer.print(left.type === "VariableDeclaration" ? left.declarations[0].id : left);
    const iterator = this.plan.temporary(node);
    const start = this.unlessPast(right, "0", `${iterator}=(${this.expression(right)})[Symbol.iterator]()`);
    const step = `const $step=${iterator}.next();if($step.done)break;(${target}=$step.value);`;
    return `for(${start};;){${this.onFirstPass(step)}${this.statement(body)}}`;
  }

  private switchStatement(node: ESTree.SwitchStatement): string {
    const last = this.plan.lastWait(node);
    let isPastAll = this.plan.lastWait(node.discriminant) === last;
    const cases = node.cases.map((each) => {
      if (this.plan.lastWait(each.test) > 0) throw new Unsupported(each, "a case that waits");
      const body = this.statements(each.consequent, isPastAll ? 0 : last);
      isPastAll ||= this.plan.lastWait(each) === last;
      return `${each.test === null ? "default" : `case ${this.printer.print(each.test)}`}:${body}`;
    });
    return `switch(${this.kept(node.discriminant)}){${cases.join("")}}`;
  }

  /** An Unwind passes `catch` and `finally` by, since the function has not ended. */
  private tryStatement(node: ESTree.TryStatement): string {
    const { block, handler, finalizer } = node;
    const ending = this.plan.lastWait(finalizer) > 0 ? this.noteEnding(node) : null;
    let text = this.statement(block);
    if (handler !== null) {
      const goesToHandler = this.isTwin && this.plan.lastWait(handler) > 0;
      const jump = goesToHandler ? `if($to>${this.plan.lastWait(block)})throw null;` : "";
      const error =
        handler.param && `${this.isHoisted(handler) ? "" : "let "}${this.printer.print(handler.param)}=$caught;`;
      const start = `if($isUnwind($caught))throw $caught;$at=0;${error ?? ""}`;
      text = `try{${jump}${text}}catch($caught){${goesToHandler ? this.onFirstPass(start) : start}${this.statement(handler.body)}}`;
    }
    if (finalizer === null) return text;
    let note = "$unwinds=$isUnwind($caught);";
    if (ending !== null) {
      const endAgain = `if(${ending}?.isThrown)throw ${ending}.value;if(${ending})return ${ending}.value;`;
      const isPast = `$to>${this.plan.lastWait(handler) || this.plan.lastWait(block)}`;
      text = `${this.onFirstPass(`${ending}=null;`)}${this.isTwin ? `if(${isPast}){${endAgain}}else` : ""}{${text}}`;
      note += `${ending}={isThrown:true,value:$caught};`;
    }
    const cleanUp = `if(!$unwinds){$at=0;${this.statement(finalizer)}}`;
    return `{let $unwinds=false;try{${text}}catch($caught){${note}throw $caught}finally{${cleanUp}}}`;
  }

  /** For a `finally` that waits: a temporary that tells a twin how the rest of the statement ended. */
  private noteEnding(statement: ESTree.TryStatement): string {
    const ending = this.plan.temporary(statement);
    const visit = (node: Node, isInLoop: boolean): void => {
      if (isFunction(node) || node === statement.finalizer) return;
      const isJump = node.type === "BreakStatement" || node.type === "ContinueStatement";
      if (isJump && (!isInLoop || node.label !== null)) throw new Unsupported(node, "a jump to a `finally` that waits");
      if (node.type === "ReturnStatement") this.printer.noteReturn(node, ending);
      for (const child of childrenOf(node)) visit(child, isInLoop || isLoop(node));
    };
    visit(statement, false);
    return ending;
  }
}
