/** What runs when C calls: word 0 says which function, and the result takes its place. */
import type { Int, Value } from "../objects/model/object.ts";
import { crossing, setThrown } from "./calls.ts";
import { type Declaration, declarations, kindOf } from "./declare.ts";
import { errorValueOf } from "./generate.ts";
import { borrow, drop, linkAt, newReference, reclaimOlder } from "./links.ts";
import { type Address, intWord, native, Request, setWord, word } from "./native.ts";
import { attachThread, detachThread, standIn } from "./threads.ts";
import { runThunk } from "./types/thunks.ts";

/** Gives what belongs in word 0. */
type Handler = () => Int;

function resultWriter({ result }: Declaration): (returned: unknown) => Int {
  if (result === "new") return (returned) => newReference(returned as Value);
  if (result === "borrowed") return (returned) => borrow(returned as Value);
  return (returned) => (typeof returned === "bigint" ? returned : Number(returned ?? 0));
}

function handlerFor(declaration: Declaration): Handler {
  const { parameters } = declaration;
  const kinds = parameters.map(kindOf);
  const body = declaration.body as (...args: unknown[]) => unknown;
  const stolen = parameters.flatMap((name, i) => (name.startsWith("stolen") ? [i] : []));
  const write = resultWriter(declaration);
  const errorValue = errorValueOf(declaration);
  return () => {
    const args: unknown[] = new Array(kinds.length);
    for (let i = 0; i < kinds.length; i++) args[i] = kinds[i].read(i + 1);
    const given = stolen.length === 0 ? null : stolen.map((i) => args[i] as Address);
    try {
      for (let i = 0; i < kinds.length; i++) {
        const { convert } = kinds[i];
        if (convert !== undefined) args[i] = convert(args[i] as Address);
      }
      const returned = body(...args);
      crossing.restoreLinks?.();
      return write(returned);
    } catch (thrown) {
      crossing.restoreLinks?.();
      setThrown(thrown);
      return errorValue;
    } finally {
      given?.forEach(drop);
    }
  };
}

const handlers: (Handler | undefined)[] = [];
handlers[Request.Reclaim] = () => (reclaimOlder(), 0);
handlers[Request.Release] = () => (linkAt(word(1)).release(), 0);
handlers[Request.Attach] = () => (attachThread(word(1)), 0);
handlers[Request.Detach] = () => detachThread(intWord(1) !== 0);
handlers[Request.StandIn] = () => (standIn(), 0);
handlers[Request.Thunk] = () => runThunk(intWord(4), word(1), word(2), word(3));

export function dispatch(): void {
  const request = intWord(0);
  const declaration = request < Request.FirstFunction ? undefined : declarations[request - Request.FirstFunction];
  if (handlers.length <= request)
    handlers.push(...new Array(Request.FirstFunction + declarations.length - handlers.length).fill(undefined));
  const result = (handlers[request] ??= handlerFor(declaration!))();
  if (declaration?.result === "double") native.reals[0] = result as number;
  else setWord(0, result);
}
