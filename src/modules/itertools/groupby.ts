/** `groupby`. It and its current group share one item of lookahead. */
import { type Answer, MORE, Stage } from "../../objects/iterators/resumable.ts";
import { declareMembers, defineType, type Value } from "../../objects/model/object.ts";
import { type PyIterator, PyTuple } from "../../objects/model/values.ts";
import { call1 } from "../../objects/protocol/call.ts";
import { sameOrEqual } from "../../objects/protocol/compare.ts";
import { endOnStop, iterate } from "../../objects/protocol/iteration.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { defineTool } from "./define.ts";

class GroupBy extends Stage {
  /** The item that was read and not yet given. */
  held: Value | undefined = undefined;
  heldKey: Value = null;
  group: Group | null = null;
  private lastKey: Value | undefined = undefined;

  constructor(
    source: PyIterator,
    private readonly keyFunction: Value,
  ) {
    super(source);
  }

  hold(item: Value): Resumable<void> {
    this.heldKey = this.keyFunction === null ? item : wait(call1(this.keyFunction, item));
    this.held = item;
  }

  override next(): Resumable<Outcome> {
    this.group = null;
    let answer: Answer;
    try {
      answer = this.held === undefined ? MORE : wait(this.startGroup());
    } catch (thrown) {
      return endOnStop(thrown);
    }
    return answer === MORE ? this.draw() : answer;
  }

  protected accept(item: Value): Resumable<Answer> {
    wait(this.hold(item));
    return this.startGroup();
  }

  private startGroup(): Resumable<Answer> {
    if (this.lastKey !== undefined && wait(sameOrEqual(this.lastKey, this.heldKey))) return MORE;
    this.lastKey = this.heldKey;
    this.group = new Group(this, this.heldKey);
    return new PyTuple([this.heldKey, this.group]);
  }
}

class Group extends Stage {
  constructor(
    private readonly parent: GroupBy,
    private readonly key: Value,
  ) {
    super(parent.source);
  }

  override next(): Resumable<Outcome> {
    if (this.parent.group !== this) return undefined;
    return this.parent.held === undefined ? this.draw() : this.takeHeld();
  }

  protected accept(item: Value): Resumable<Answer> {
    wait(this.parent.hold(item));
    return this.takeHeld();
  }

  private takeHeld(): Resumable<Outcome> {
    const parent = this.parent;
    if (!wait(sameOrEqual(this.key, parent.heldKey))) return undefined;
    const item = parent.held;
    parent.held = undefined;
    return item;
  }
}

const groupType = defineType("itertools._grouper", Group);
declareMembers(groupType, (t) => t.iterator());

export const groupingTypes = [
  groupType,
  defineTool(
    "groupby(iterable, key=None)",
    GroupBy,
    (iterable: Value, key: Value) => new GroupBy(wait(iterate(iterable)), key),
    "Gives (key, iterator) for each run of items with equal keys.",
  ),
];
