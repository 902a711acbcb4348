/** Running the code of `run` and `runAsync`. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import { runtimeError } from "../objects/model/errors.ts";
import { fromJs } from "../objects/model/text.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { Mod } from "../syntax/ast.ts";
import { dedent } from "../syntax/dedent.ts";
import { CompileFlag, CompileJob } from "../vm/compile.ts";
import { evaluate } from "../vm/evaluate.ts";
import { needsImportSystem, startImportSystemAtOnce } from "../vm/imports/bootstrap.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { runAwaitable } from "./python-proxy.ts";
import type { Requests } from "./requests.ts";
import { rememberSource } from "./sources.ts";
import { toPython } from "./to-python.ts";

const results = { count: 0 };

/** The last expression is assigned to a name that no program can spell, and that no other call uses. */
function keepLastValue(tree: Mod, id: string): void {
  const last = tree.kind === "Module" ? tree.body.at(-1) : undefined;
  if (tree.kind !== "Module" || last?.kind !== "Expr") return;
  const { value, kind: _kind, ...span } = last;
  const targets = [{ kind: "Name", id, ctx: "Store", ...span } as const];
  tree.body[tree.body.length - 1] = { kind: "Assign", targets, value, type_comment: null, ...span };
}

export function runSnippet(
  [given, filename, variables]: Requests["run"],
  globals: PyDict,
  mayAwait: boolean,
): Resumable {
  const source = dedent(given);
  const slot = `<result ${results.count++}>`;
  const job = new CompileJob(filename ?? "<string>", CompileFlag.AllowTopLevelAwait);
  const tree = wait(job.parse(source, "exec"));
  keepLastValue(tree, slot);
  const code = wait(job.compile(tree));
  const awaits = (code.flags & CodeFlag.Coroutine) !== 0;
  if (awaits && !mayAwait) throw runtimeError("cannot use top-level await under run(); use runAsync()");
  if (currentInterpreter().importlib === null && needsImportSystem(code)) startImportSystemAtOnce();
  wait(rememberSource(code, source));
  for (const [name, value] of variables) globals.set(fromJs(name), toPython(value));
  const result = wait(evaluate(code, globals));
  if (awaits) wait(runAwaitable(result));
  return globals.delete(slot) ?? null;
}
