/** What runs when C calls: word 0 says which function, and the result takes its place. */
import type { Int, Value } from "../objects/model/object.ts";
import { setThrown } from "./calls.ts";
import { type Declaration, declarations, kindOf } from "./declare.ts";
import { errorValueOf } from "./generate.ts";
import { tidyInC } from "./lifetime/pressure.ts";
import { borrow, drop, fresh, links, newReference } from "./links.ts";
import { type Address, intWord, native, Request, setWord, word } from "./native.ts";
import { attachThread, detachThread, standIn } from "./threads.ts";
import { runThunk } from "./types/thunks.ts";

/** Gives what belongs in word 0. */
type Handler = () => Int;

const RESULTS: Record<string, (returned: unknown) => Int> = {
  new: (returned) => newReference(returned as Value),
  borrowed: (returned) => borrow(returned as Value),
};
const asWord = (returned: unknown): Int => (typeof returned === "bigint" ? returned : Number(returned ?? 0));

function handlerFor(declaration: Declaration): Handler {
  const { parameters, result } = declaration;
  const kinds = parameters.map(kindOf);
  const body = declaration.body as (...args: unknown[]) => unknown;
  const stolen = parameters.flatMap((name, i) => (name.startsWith("stolen") ? [i] : []));
  const write = Object.hasOwn(RESULTS, result) ? RESULTS[result] : asWord;
  const errorValue = errorValueOf(declaration);
  return () => {
    const args: unknown[] = new Array(kinds.length);
    for (let i = 0; i < kinds.length; i++) args[i] = kinds[i].read(i + 1);
    const given = stolen.length === 0 ? null : stolen.map((i) => args[i] as Address);
    try {
      if (fresh.credit <= 0) tidyInC();
      for (let i = 0; i < kinds.length; i++) {
        const { convert } = kinds[i];
        if (convert !== undefined) args[i] = convert(args[i] as Address);
      }
      return write(body(...args));
    } catch (thrown) {
      setThrown(thrown);
      return errorValue;
    } finally {
      given?.forEach(drop);
    }
  };
}

/** C has freed memory that a destructor had shown to Python. */
function forget(number: number): 0 {
  const link = links[number];
  link?.undo();
  link?.dropReferences();
  return 0;
}

const handlers: (Handler | undefined)[] = [];
handlers[Request.Forget] = () => forget(intWord(1));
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
