// The `match` statement. A pattern consumes the subject on top of the stack. Captured values are moved beneath the
// pattern's working values, and stored only when all of it has matched. On failure it jumps into a ladder of POP_TOPs,
// at the rung that clears what it has on the stack.

import { Op } from "../../bytecode/opcodes.ts";
import { BinaryOp } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Constant } from "../../syntax/constant.ts";
import { constantKey } from "../constant-pool.ts";
import { syntaxError } from "../diagnostics.ts";
import { AS_NEXT, Block, NOWHERE } from "../flow/graph.ts";
import { constantRepr } from "../unparse.ts";
import { emitComparison, jumpIf } from "./conditions.ts";
import { emitUnpack } from "./displays.ts";
import { compileExpression } from "./expressions.ts";
import { accessName } from "./names.ts";
import { compileStatements } from "./statements.ts";
import type { Unit } from "./unit.ts";

function isWildcard(pattern: ast.Pattern): boolean {
  return (pattern.kind === "MatchAs" || pattern.kind === "MatchStar") && pattern.name === null;
}

export function compileMatch(unit: Unit, { subject, cases }: ast.Match): void {
  const end = new Block();
  const last = cases[cases.length - 1];
  const fallback = cases.length > 1 && isWildcard(last.pattern) ? last : null;
  const tested = fallback ? cases.slice(0, -1) : cases;
  compileExpression(unit, subject);
  tested.forEach((clause, i) => {
    const { pattern, guard } = clause;
    const keepsSubject = i < tested.length - 1;
    if (keepsSubject) unit.emit(pattern, Op.COPY, 1);
    const matcher = new Matcher(unit);
    matcher.match(pattern, guard !== null || clause === last);
    for (const name of matcher.captures) accessName(unit, pattern, name, "Store");
    if (guard) jumpIf(unit, guard, false, matcher.rung(0));
    if (keepsSubject) unit.emit(AS_NEXT, Op.POP_TOP);
    compileStatements(unit, clause.body);
    unit.jump(NOWHERE, Op.JUMP, end);
    matcher.placeLadder(pattern);
  });
  if (fallback) {
    unit.emit(fallback.pattern, Op.NOP);
    if (fallback.guard) jumpIf(unit, fallback.guard, false, end);
    compileStatements(unit, fallback.body);
  }
  unit.place(end);
}

class Matcher {
  /** The names captured so far; the first is the highest on the stack. */
  readonly captures: string[] = [];
  private readonly unit: Unit;
  private readonly ladder: Block[] = [];
  /** How many working values lie above the captures, not counting the current subject. */
  private working = 0;

  constructor(unit: Unit) {
    this.unit = unit;
  }

  rung(pops: number): Block {
    while (this.ladder.length <= pops) this.ladder.push(new Block());
    return this.ladder[pops];
  }

  placeLadder(at: ast.Span): void {
    for (let pops = this.ladder.length - 1; pops >= 0; pops--) {
      this.unit.place(this.ladder[pops]);
      if (pops > 0) this.unit.emit(at, Op.POP_TOP);
    }
  }

  /** `mayBeIrrefutable` is false where a pattern that always matches would hide those after it. */
  match(node: ast.Pattern, mayBeIrrefutable = true): void {
    const { unit } = this;
    switch (node.kind) {
      case "MatchValue":
        if (node.value.kind !== "Constant" && node.value.kind !== "Attribute") {
          throw syntaxError(node, "patterns may only match literals and attribute lookups");
        }
        compileExpression(unit, node.value);
        emitComparison(unit, node, "Eq");
        unit.emit(node, Op.TO_BOOL);
        return this.fail(node, Op.POP_JUMP_IF_FALSE);
      case "MatchSingleton":
        unit.loadConstant(node, node.value);
        emitComparison(unit, node, "Is");
        return this.fail(node, Op.POP_JUMP_IF_FALSE);
      case "MatchAs":
        if (node.pattern) {
          unit.emit(node, Op.COPY, 1);
          this.working++;
          this.match(node.pattern, mayBeIrrefutable);
          this.working--;
        } else if (!mayBeIrrefutable) {
          const what = node.name === null ? "wildcard" : `name capture '${node.name}'`;
          throw syntaxError(node, `${what} makes remaining patterns unreachable`);
        }
        return this.capture(node, node.name);
      case "MatchStar":
        return this.capture(node, node.name);
      case "MatchSequence":
        return this.sequence(node);
      case "MatchMapping":
        return this.mapping(node);
      case "MatchClass":
        return this.instance(node);
      case "MatchOr":
        return this.alternatives(node, mayBeIrrefutable);
    }
  }

  private fail(at: ast.Span, jump: Op): void {
    this.unit.jump(at, jump, this.rung(this.working + this.captures.length));
  }

  /** Moves the top of the stack down to position `depth`. */
  private bury(at: ast.Span, depth: number): void {
    for (; depth > 1; depth--) this.unit.emit(at, Op.SWAP, depth);
  }

  private capture(at: ast.Span, name: string | null, above = 0): void {
    if (name === null) return this.unit.emit(at, Op.POP_TOP);
    if (this.captures.includes(name)) throw syntaxError(at, `multiple assignments to name '${name}' in pattern`);
    this.bury(at, above + this.working + this.captures.push(name));
  }

  private requireLength(at: ast.Span, comparison: "Eq" | "GtE", length: number): void {
    this.unit.emit(at, Op.GET_LEN);
    this.unit.loadConstant(at, BigInt(length));
    emitComparison(this.unit, at, comparison);
    this.fail(at, Op.POP_JUMP_IF_FALSE);
  }

  private requireNotNone(at: ast.Span): void {
    this.unit.emit(at, Op.COPY, 1);
    this.unit.loadConstant(at, null);
    emitComparison(this.unit, at, "IsNot");
    this.fail(at, Op.POP_JUMP_IF_FALSE);
  }

  /** Matches the values that have just been spread over the stack. A wildcard's is dropped at `dropAt`, if given. */
  private matchEach(patterns: ast.Pattern[], dropAt: ast.Span | null = null): void {
    this.working += patterns.length;
    for (const pattern of patterns) {
      this.working--;
      if (dropAt && isWildcard(pattern)) this.unit.emit(dropAt, Op.POP_TOP);
      else this.match(pattern);
    }
  }

  private sequence(node: ast.MatchSequence): void {
    const { unit } = this;
    const { patterns } = node;
    const { length } = patterns;
    const isStar = (pattern: ast.Pattern): boolean => pattern.kind === "MatchStar";
    const star = patterns.findIndex(isStar);
    if (star !== patterns.findLastIndex(isStar)) throw syntaxError(node, "multiple starred names in sequence pattern");
    this.working++;
    unit.emit(node, Op.MATCH_SEQUENCE);
    this.fail(node, Op.POP_JUMP_IF_FALSE);
    if (star < 0) this.requireLength(node, "Eq", length);
    else if (length > 1) this.requireLength(node, "GtE", length - 1);

    if (!patterns.every(isWildcard) && (star < 0 || !isWildcard(patterns[star]))) {
      this.working--;
      emitUnpack(unit, node, length, star, "sequence pattern");
      return this.matchEach(patterns);
    }
    // With `*_`, the items that matter are indexed and the rest never read.
    patterns.forEach((pattern, i) => {
      if (isWildcard(pattern)) return;
      unit.emit(node, Op.COPY, 1);
      if (i > star) unit.emit(node, Op.GET_LEN);
      unit.loadConstant(node, BigInt(i > star ? length - i : i));
      if (i > star) unit.emit(node, Op.BINARY_OP, BinaryOp.Subtract);
      unit.emit(node, Op.BINARY_OP, BinaryOp.Subscript);
      this.match(pattern);
    });
    this.working--;
    unit.emit(node, Op.POP_TOP);
  }

  private mapping(node: ast.MatchMapping): void {
    const { unit } = this;
    const { keys, rest } = node;
    this.working++;
    unit.emit(node, Op.MATCH_MAPPING);
    this.fail(node, Op.POP_JUMP_IF_FALSE);
    if (keys.length === 0 && rest === null) {
      this.working--;
      return unit.emit(node, Op.POP_TOP);
    }
    if (keys.length > 0) this.requireLength(node, "GtE", keys.length);
    const seen = new Set<string>();
    for (const key of keys) {
      if (key.kind === "Constant") {
        const identity = equalityKey(key.value);
        if (seen.has(identity))
          throw syntaxError(node, `mapping pattern checks duplicate key (${constantRepr(key.value)})`);
        seen.add(identity);
      } else if (key.kind !== "Attribute") {
        throw syntaxError(node, "mapping pattern keys may only match literals and attribute lookups");
      }
      compileExpression(unit, key);
    }
    unit.emit(node, Op.BUILD_TUPLE, keys.length);
    unit.emit(node, Op.MATCH_KEYS);
    this.working += 2;
    this.requireNotNone(node);
    unit.emit(node, Op.UNPACK_SEQUENCE, keys.length);
    this.working--;
    this.matchEach(node.patterns);

    // What is left is the subject and the tuple of keys.
    this.working -= 2;
    if (rest === null) {
      unit.emit(node, Op.POP_TOP);
      return unit.emit(node, Op.POP_TOP);
    }
    unit.emit(node, Op.BUILD_MAP, 0);
    unit.emit(node, Op.SWAP, 3);
    unit.emit(node, Op.DICT_UPDATE, 2);
    unit.emit(node, Op.UNPACK_SEQUENCE, keys.length);
    for (let left = keys.length; left > 0; left--) {
      unit.emit(node, Op.COPY, left + 1);
      unit.emit(node, Op.SWAP, 2);
      unit.emit(node, Op.DELETE_SUBSCR);
    }
    this.capture(node, rest);
  }

  private instance(node: ast.MatchClass): void {
    const { unit } = this;
    const { kwd_attrs: names } = node;
    names.forEach((name, i) => {
      const again = names.indexOf(name, i + 1);
      if (again >= 0) throw syntaxError(node.kwd_patterns[again], `attribute name repeated in class pattern: ${name}`);
    });
    compileExpression(unit, node.cls);
    unit.loadConstant(node, { kind: "tuple", items: names });
    unit.emit(node, Op.MATCH_CLASS, node.patterns.length);
    this.working++;
    this.requireNotNone(node);
    this.working--;
    unit.emit(node, Op.UNPACK_SEQUENCE, node.patterns.length + names.length);
    this.matchEach([...node.patterns, ...node.kwd_patterns], node);
  }

  private alternatives(node: ast.MatchOr, mayBeIrrefutable: boolean): void {
    const { unit } = this;
    const matched = new Block();
    let names: string[] = [];
    node.patterns.forEach((pattern, i) => {
      const matcher = new Matcher(unit);
      unit.emit(pattern, Op.COPY, 1);
      matcher.match(pattern, mayBeIrrefutable && i === node.patterns.length - 1);
      if (i === 0) names = matcher.captures;
      else matcher.reorderCaptures(node, pattern, names);
      unit.jump(pattern, Op.JUMP, matched);
      matcher.placeLadder(pattern);
    });
    unit.emit(node, Op.POP_TOP);
    this.fail(node, Op.JUMP);
    unit.place(matched);
    // The new captures lie on the subject, and go beneath everything.
    names.forEach((name, i) => this.capture(node, name, names.length - i));
    unit.emit(node, Op.POP_TOP);
  }

  /** Puts this alternative's captures in the order in which the first alternative leaves them. */
  private reorderCaptures(whole: ast.MatchOr, at: ast.Span, order: string[]): void {
    const { captures } = this;
    if (captures.length !== order.length || !order.every((name) => captures.includes(name))) {
      throw syntaxError(whole, "alternative patterns bind different names");
    }
    const swapWithTop = (index: number): void => {
      if (index === 0) return;
      [captures[0], captures[index]] = [captures[index], captures[0]];
      this.unit.emit(at, Op.SWAP, index + 1);
    };
    for (let index = order.length - 1; index > 0; index--) {
      if (captures[index] === order[index]) continue;
      swapWithTop(captures.indexOf(order[index]));
      swapWithTop(index);
    }
  }
}

/** Equal for literals that compare equal, such as 1, 1.0 and True. */
function equalityKey(value: Constant): string {
  if (typeof value === "object" && value !== null && "imag" in value && value.imag === 0) value = value.real;
  if (typeof value === "boolean" || (typeof value === "number" && Number.isInteger(value))) value = BigInt(value);
  return constantKey(value);
}
