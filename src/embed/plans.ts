/** What each request runs in the interpreter, and what is made of its result. */
import { flushOpenFiles } from "../modules/io/standard-streams.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { repr } from "../objects/protocol/plain.ts";
import { PyCoroutine } from "../vm/generators/generator.ts";
import { importAbsolute } from "../vm/imports/import.ts";
import type { CallOptions } from "./api.ts";
import { invokeFrom } from "./exceptions.ts";
import { invokeFromHost, runAwaitable } from "./python-proxy.ts";
import type { RequestName, Requests } from "./requests.ts";
import type { FileRequestName } from "./session-files.ts";
import { runSnippet } from "./snippet.ts";
import { toJavaScript, toJavaScriptCopy, toLiveJavaScript } from "./to-js.ts";
import { toPython } from "./to-python.ts";

/** The body is resumable. */
type Plan = [body: () => Resumable, convert: (result: Value) => unknown];

/** The functions of `_operator`, by the number of operands. */
const OPERATORS: Record<number, Record<string, string> | undefined> = {
  1: { "+": "pos", "-": "neg", "~": "invert", not: "not_" },
  2: {
    ...{ "+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod", "**": "pow", "@": "matmul" },
    ...{ "&": "and_", "|": "or_", "^": "xor", "<<": "lshift", ">>": "rshift", "[]": "getitem" },
    ...{ "<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">": "gt", ">=": "ge", in: "contains", is: "is_" },
  },
};

function operation([operator, operands]: Requests["operate"]): () => Resumable {
  const functions = OPERATORS[operands.length] ?? {};
  if (!Object.hasOwn(functions, operator))
    throw new TypeError(`there is no operator '${operator}' that takes ${operands.length} operand(s)`);
  const ordered = operator === "in" ? operands.toReversed() : operands;
  return () =>
    invokeFrom(
      "_operator",
      functions[operator],
      ordered.map((operand) => toPython(operand)),
    );
}

/** Without reference counts, a file that was never closed is written only when somebody flushes it. */
function flushing(body: () => Resumable): () => Resumable {
  return () => {
    const result = wait(body());
    wait(flushOpenFiles());
    return result;
  };
}

export function plan(
  name: Exclude<RequestName, FileRequestName>,
  args: unknown[],
  { live }: CallOptions,
  globals: PyDict,
  mayAwait: boolean,
): Plan {
  const convert = live ? toLiveJavaScript : toJavaScript;
  const first = (): Value => toPython(args[0]);
  switch (name) {
    case "run":
      return [flushing(() => runSnippet(args as Requests["run"], globals, mayAwait)), convert];
    case "import":
      return [() => importAbsolute(args[0] as string), convert];
    case "call": {
      const finish = (result: Value): Resumable =>
        mayAwait && result instanceof PyCoroutine ? runAwaitable(result) : result;
      return [flushing(() => finish(wait(invokeFromHost(first(), args[1] as unknown[])))), convert];
    }
    case "live":
      return [first, toLiveJavaScript];
    case "copy":
      return [first, toJavaScriptCopy];
    case "repr":
      return [first, repr];
    case "operate":
      return [operation(args as Requests["operate"]), toJavaScript];
  }
}
