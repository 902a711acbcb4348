// The instruction sequences that suspend a frame: `yield`, `yield from` and `await`.

import { Op } from "../../bytecode/opcodes.ts";
import { AwaitSite, Intrinsic1, Resume } from "../../bytecode/operands.ts";
import type { Span } from "../../syntax/ast.ts";
import { Block, NOWHERE } from "../flow/graph.ts";
import type { Unit } from "./unit.ts";

export function emitYield(unit: Unit, at: Span): void {
  if (unit.scope.isCoroutine) unit.emit(at, Op.CALL_INTRINSIC_1, Intrinsic1.AsyncGenWrap);
  unit.emit(at, Op.YIELD_VALUE, 0);
  unit.emit(at, Op.RESUME, Resume.AfterYield);
}

/** Drives the iterator on the stack (two slots) to its end, leaving its result. Returns the label of the SEND. */
export function emitDelegation(unit: Unit, at: Span, resume: Resume): Block {
  const thrown = new Block();
  const done = new Block();
  unit.loadConstant(at, null);
  const send = unit.place();
  unit.jump(at, Op.SEND, done);
  // `throw()` and `close()` raise at the yield, and a StopIteration from there is the result too.
  unit.jump(at, Op.SETUP_FINALLY, thrown);
  unit.emit(at, Op.YIELD_VALUE, 1);
  unit.emit(NOWHERE, Op.POP_BLOCK);
  unit.emit(at, Op.RESUME, resume);
  unit.jump(at, Op.JUMP_NO_INTERRUPT, send);
  unit.place(thrown);
  unit.emit(at, Op.CLEANUP_THROW);
  unit.place(done);
  unit.emit(at, Op.END_SEND);
  return send;
}

export function emitAwait(unit: Unit, at: Span, site: AwaitSite): void {
  unit.emit(at, Op.GET_AWAITABLE, site);
  unit.emit(at, Op.PUSH_NULL);
  emitDelegation(unit, at, Resume.AfterAwait);
}

/** Awaits the next item of the asynchronous iterator on the stack. Returns the target for END_ASYNC_FOR. */
export function emitAsyncNext(unit: Unit, at: Span, exhausted: Block): Block {
  unit.jump(at, Op.SETUP_FINALLY, exhausted);
  unit.emit(at, Op.GET_ANEXT);
  unit.emit(at, Op.PUSH_NULL);
  const send = emitDelegation(unit, at, Resume.AfterAwait);
  unit.emit(at, Op.POP_BLOCK);
  return send;
}
