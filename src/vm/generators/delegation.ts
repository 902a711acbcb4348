/** `yield from`, `await` and `async for`. */
import { CodeFlag } from "../../bytecode/code-unit.ts";
import { AwaitSite } from "../../bytecode/operands.ts";
import {
  isError,
  type PyException,
  runtimeError,
  stopIterationType,
  toPythonError,
  typeError,
} from "../../objects/model/errors.ts";
import { PyObject, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyIterator } from "../../objects/model/values.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, callBound, trySpecial } from "../../objects/protocol/call.ts";
import { getIterator, isIterator } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { running } from "../stack.ts";
import { PyCoroutine, PyGenerator, returned } from "./generator.ts";

/** GET_ITER's argument in code that may not delegate to a coroutine. */
const REFUSES_COROUTINES = 3;

/** A native iterator that can end with a value, as a generator does. */
export abstract class NativeAwaiter extends PyObject {
  /** What it yields, or undefined once it has put its result in `returned`. */
  abstract send(): Resumable<Value | undefined>;
}

export function stopValue(stop: PyException): Value {
  return stop.fields?.value ?? null;
}

/** The result of the delegate for which `sendTo` just gave undefined. */
export function delegationResult(): Value {
  const value = returned.value;
  returned.value = null;
  return value;
}

/** What the delegate yields, or undefined if it has finished. */
export function sendTo(receiver: Value, value: Value): Resumable<Value | undefined> {
  if (receiver instanceof PyGenerator || receiver instanceof PyCoroutine) return receiver.send(value);
  if (receiver instanceof NativeAwaiter) return receiver.send();
  return sendToIterator(receiver, value);
}

function sendToIterator(receiver: Value, value: Value): Resumable<Value | undefined> {
  try {
    if (value === null && receiver instanceof PyIterator && !receiver.shape.type.isHeap) {
      const item = wait(receiver.next());
      returned.value = null;
      return item;
    }
    const next = value === null ? lookup(typeOf(receiver), "__next__") : undefined;
    return next === undefined
      ? wait(call(wait(getAttr(receiver, "send")), [value]))
      : wait(callBound(next, receiver, []));
  } catch (error) {
    if (!isError(error, stopIterationType)) throw error;
    returned.value = stopValue(error);
  }
}

/** What `yield from iterable` sends to. */
export function delegate(iterable: Value, arg: number): Resumable {
  if (iterable instanceof PyGenerator) return iterable;
  if (!(iterable instanceof PyCoroutine)) return getIterator(iterable);
  // `types.coroutine` sets the flag on code that was compiled as a plain generator.
  const { flags } = running.stack.placeAt(current.depth).routine.code;
  if (arg === REFUSES_COROUTINES && !(flags & CodeFlag.IterableCoroutine))
    throw typeError("cannot 'yield from' a coroutine object in a non-coroutine generator");
  return iterable;
}

function isCoroutine(value: Value): boolean {
  return (
    value instanceof PyCoroutine ||
    (value instanceof PyGenerator && (value.frame.routine.code.flags & CodeFlag.IterableCoroutine) !== 0)
  );
}

/** What `await value` sends to. */
export function awaitable(value: Value, site: AwaitSite = AwaitSite.Expression): Resumable {
  if (value instanceof PyCoroutine && value.delegate !== undefined)
    throw runtimeError("coroutine is being awaited already");
  if (isCoroutine(value)) return value;
  const iterator = wait(trySpecial(value, "__await__"));
  const name = typeName(value);
  if (iterator === undefined) {
    if (site === AwaitSite.Expression) throw typeError(`'${name}' object can't be awaited`);
    const method = site === AwaitSite.AsyncEnter ? "__aenter__" : "__aexit__";
    throw typeError(`'async with' received an object from ${method} that does not implement __await__: ${name}`);
  }
  if (isCoroutine(iterator)) throw typeError(`${name}.__await__() must return an iterator, not coroutine`);
  if (!isIterator(iterator)) throw typeError(`${name}.__await__() must return an iterator, not ${typeName(iterator)}`);
  return iterator;
}

export function asyncIterator(iterable: Value): Resumable {
  const iterator = wait(trySpecial(iterable, "__aiter__"));
  if (iterator === undefined)
    throw typeError(`'async for' requires an object with __aiter__ method, got ${typeName(iterable)}`);
  if (lookup(typeOf(iterator), "__anext__") === undefined) {
    throw typeError(
      `'async for' received an object from __aiter__ that does not implement __anext__: ${typeName(iterator)}`,
    );
  }
  return iterator;
}

export function nextAwaitable(iterator: Value): Resumable {
  const next = wait(trySpecial(iterator, "__anext__"));
  if (next === undefined)
    throw typeError(`'async for' requires an iterator with __anext__ method, got ${typeName(iterator)}`);
  try {
    return wait(awaitable(next));
  } catch (thrown) {
    const error = typeError(`'async for' received an invalid object from __anext__: ${typeName(next)}`);
    error.cause = error.context = toPythonError(thrown);
    error.suppressContext = true;
    throw error;
  }
}
