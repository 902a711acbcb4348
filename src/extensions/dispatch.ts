/** What runs when C calls: word 0 says which function, and the result takes its place. */
import { compileFunction } from "node:vm";
import type { Int } from "../objects/model/object.ts";
import { setThrown } from "./calls.ts";
import { type Declaration, declarations, kindOf } from "./declare.ts";
import { errorValueOf } from "./generate.ts";
import { tidyInC } from "./lifetime/pressure.ts";
import { borrow, drop, fresh, links, newReference } from "./links.ts";
import { intWord, longWord, native, Request, setWord, word } from "./native.ts";
import { attachThread, detachThread, standIn } from "./threads.ts";
import { runThunk } from "./types/thunks.ts";

/** Gives what belongs in word 0. */
type Handler = () => Int;

/** Beneath C, sweeping frees few mirrors, so it waits for a call from Python unless that is long in coming. */
const OVERDUE = -8192;

function tidyIfOverdue(): void {
  if (fresh.credit < OVERDUE) tidyInC();
}

const RESULTS: Record<string, (returned: never) => Int> = { new: newReference, borrowed: borrow };
const asWord = (returned: unknown): Int => (typeof returned === "bigint" ? returned : Number(returned ?? 0));

/** Each function gets code of its own, so that the engine sees one callee at each call, and can inline them all. */
function handlerFor(declaration: Declaration): Handler {
  const { parameters, result, body } = declaration;
  const kinds = parameters.map(kindOf);
  const helpers: Record<string, unknown> = { body, drop, setThrown, tidyIfOverdue };
  helpers.write = Object.hasOwn(RESULTS, result) ? RESULTS[result] : asWord;
  kinds.forEach(({ read, convert }, i) => Object.assign(helpers, { [`read${i}`]: read, [`convert${i}`]: convert }));
  const each = (text: (i: number) => string): string[] => kinds.map((_, i) => text(i));
  const source = `return () => {
    ${each((i) => `const word${i} = read${i}(${i + 1});`).join(" ")}
    try {
      tidyIfOverdue();
      return write(body(${each((i) => (kinds[i].convert ? `convert${i}(word${i})` : `word${i}`)).join(", ")}));
    } catch (thrown) {
      setThrown(thrown);
      return ${errorValueOf(declaration)};
    } finally {
      ${each((i) => (parameters[i].startsWith("stolen") ? `drop(word${i});` : "")).join("")}
    }
  };`;
  return compileFunction(source, Object.keys(helpers))(...Object.values(helpers)) as Handler;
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

function addHandler(request: number): Handler {
  const declaration = declarations[request - Request.FirstFunction];
  const handler = handlerFor(declaration);
  while (handlers.length <= request) handlers.push(undefined);
  const asBits = (): Int => ((native.reals[0] = handler() as number), longWord(0));
  return (handlers[request] = declaration.result === "double" ? asBits : handler);
}

export function dispatch(): void {
  const request = intWord(0);
  setWord(0, ((request < handlers.length && handlers[request]) || addHandler(request))());
}
