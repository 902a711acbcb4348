/** CALL_INTRINSIC_1 and CALL_INTRINSIC_2. */
import { CodeFlag } from "../../bytecode/code-unit.ts";
import { Intrinsic1, Intrinsic2 } from "../../bytecode/operands.ts";
import { prepareReraiseStar } from "../../objects/exceptions/group.ts";
import { isError, runtimeError, stopAsyncIterationType, stopIterationType } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { newTuple, type PyList, type PyTuple } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { unaryOp } from "../../objects/protocol/operators.ts";
import type { Resumable } from "../../objects/protocol/suspension.ts";
import { typingIntrinsic1, typingIntrinsic2 } from "../../objects/typing/intrinsics.ts";
import type { PyFunction } from "../function.ts";
import { AsyncYield } from "../generators/generator.ts";
import { importStar } from "../imports/statements.ts";
import { currentFrame, running } from "../stack.ts";

/** An iteration's end must not escape from a generator, where it would end the caller's loop in silence. */
function disarmStop(error: Value): Value {
  const flags = running.stack.placeAt(current.depth).routine.code.flags;
  const isAsync = (flags & CodeFlag.AsyncGenerator) !== 0;
  const kind = isAsync ? "async generator" : flags & CodeFlag.Coroutine ? "coroutine" : "generator";
  const stop = isAsync && isError(error, stopAsyncIterationType) ? stopAsyncIterationType : stopIterationType;
  if (!isError(error, stop)) return error;
  const replacement = runtimeError(`${kind} raised ${stop.name}`);
  replacement.cause = replacement.context = error;
  replacement.suppressContext = true;
  replacement.isFresh = false;
  return replacement;
}

export function intrinsic1(which: Intrinsic1, value: Value): Resumable {
  switch (which) {
    case Intrinsic1.Print: {
      const hook = current.interpreter.sys.get("displayhook");
      if (hook === undefined) throw runtimeError("lost sys.displayhook");
      return call(hook, [value]);
    }
    case Intrinsic1.ImportStar:
      return importStar(value, currentFrame()!.locals!);
    case Intrinsic1.StopIterationError:
      return disarmStop(value);
    case Intrinsic1.AsyncGenWrap:
      return new AsyncYield(value);
    case Intrinsic1.UnaryPositive:
      return unaryOp(value, "__pos__");
    case Intrinsic1.ListToTuple:
      return newTuple((value as PyList).items);
    default:
      return typingIntrinsic1(which, value);
  }
}

export function intrinsic2(which: Intrinsic2, a: Value, b: Value): Resumable {
  if (which === Intrinsic2.PrepReraiseStar) return prepareReraiseStar(a, b as PyList);
  if (which !== Intrinsic2.SetFunctionTypeParams) return typingIntrinsic2(which, a, b);
  (a as PyFunction).details.typeParams = b as PyTuple;
  return a;
}
