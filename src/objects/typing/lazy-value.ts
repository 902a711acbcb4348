/** The bounds, defaults and values of type parameters and aliases, which the `type` syntax evaluates at first use. */
import { declareMembers, defineType, PyObject, type Value } from "../model/object.ts";
import { PyTuple } from "../model/values.ts";
import { call } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { mapEach } from "../protocol/each.ts";
import { showType } from "./parameters.ts";

/** `annotationlib.Format.STRING`. */
const STRING_FORMAT = 4;

/** Stands in for the function where the value was given outright. */
class ConstantEvaluator extends PyObject {
  constructor(readonly value: Value) {
    super();
  }
}
const constantEvaluatorType = defineType("_typing._ConstEvaluator", ConstantEvaluator);

export class LazyValue {
  private constructor(
    private known: Value | undefined,
    readonly compute: Value,
  ) {}

  static of(value: Value): LazyValue {
    return new LazyValue(value, null);
  }

  static computedBy(compute: Value): LazyValue {
    return new LazyValue(undefined, compute);
  }

  get(): Resumable {
    if (this.known === undefined) this.known = wait(call(this.compute));
    return this.known;
  }

  /** What the `evaluate_...` attributes give. */
  evaluator(): Resumable {
    return this.compute ?? new ConstantEvaluator(wait(this.get()));
  }
}

declareMembers(constantEvaluatorType, (t) => {
  t.method("__repr__(self, /) -> str", (self: ConstantEvaluator) => `<constevaluator ${wait(repr(self.value))}>`);
  t.method("__call__(self, format: int32, /) -> str", ({ value }: ConstantEvaluator, format: number) => {
    if (format !== STRING_FORMAT) return value;
    return value instanceof PyTuple ? `(${wait(mapEach(value.items, showType)).join(", ")})` : showType(value);
  });
});
