/**
 * Gives `wait` its meaning (src/objects/protocol/suspension.ts). A function that waits runs as it is written, inside a
 * `try`. If an Unwind passes, its variables are saved for its *twin*: a copy that can start from any of its waits.
 *
 *     function twice(f) {              function twice(f) {
 *       const x = wait(f());             let $at = 0, $v, x;
 *       return x + x;                    try { x = ($at = 1, $v = f(), $at = 0, $v); }
 *     }                                  catch ($thrown) { throw $suspend($thrown, null, [$at, f, x], twin); }
 *                                        return x + x;
 *                                      }
 *
 * So code that is never set aside allocates nothing, as it would with generators or promises.
 */
import { resolve } from "node:path";
import type { Plugin } from "rolldown";
import { parseSync } from "rolldown/utils";
import type { Plan } from "./plan.ts";
import { Printer } from "./printer.ts";
import { Scopes } from "./scopes.ts";
import { StatementWriter } from "./statements.ts";
import { childrenOf, isFunction, isWait, type Node, Unsupported } from "./tree.ts";

const SUPPORT = JSON.stringify(resolve("src/objects/protocol/suspension.ts"));
const IMPORT = `import{copyOf as $copy,isUnwind as $isUnwind,resultOrThrow as $resume,suspendAt as $suspend}from ${SUPPORT};`;

function has(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => has(child, test));
}

function rewriteBody(plan: Plan, printer: Printer): string {
  const { fn, body, region, variables } = plan;
  const isDeclared = (node: Node): boolean => node.type === "FunctionDeclaration";
  const start = body.indexOf(region[0]);
  const before = [...body.filter(isDeclared), ...body.slice(0, start).filter((node) => !isDeclared(node))];
  const during = region.filter((node) => !isDeclared(node));
  const after = body.slice(start + region.length).filter((node) => !isDeclared(node));

  const [first, twin] = [false, true].map((isTwin) => new StatementWriter(plan, printer, isTwin));
  const [firstTry, twinTry] = [first.statements(during), twin.statements(during)];
  const hoisted = variables.filter(({ isHoisted }) => isHoisted).map(({ name }) => name);
  const saved = variables.filter(({ isHoisted, declaration, scope, uses }) => {
    const isEarlier = declaration === fn || (scope === fn.body && before.includes(declaration));
    return isHoisted || (isEarlier && uses.some(({ node }) => node.start >= region[0].start));
  });
  const names = [...saved.map(({ name }) => name), ...plan.temporaryNames];
  const uses = (type: string): boolean => [...during, ...after].some((part) => has(part, (node) => node.type === type));
  const self = uses("ThisExpression") ? "this" : "null";
  const rest = first.statements(after);
  const guarded = (text: string, resume: string): string =>
    `try{${text}}catch($thrown){throw $suspend($thrown,${self},[${["$at", ...names]}],${resume})}${rest}`;
  const parameters = ["$v", "$error", "$to", ...names];
  const twinBody = `{let $at=0;${guarded(twinTry, "$twin")}}`;
  // An arrow function would have the engine put `this` on the heap at every call, but only it can use `super`.
  const resume = uses("Super")
    ? `(()=>{const $twin=(${parameters})=>${twinBody};return $twin})()`
    : `function $twin(${parameters})${twinBody}`;
  const locals = ["$at=0", "$v", ...hoisted, ...plan.temporaryNames];
  return `{let ${locals};${first.boxes(fn)}${first.boxes(fn.body!)}${first.statements(before)}${guarded(firstTry, resume)}}`;
}

/** The source, with each function that waits rewritten. */
export function makeResumable(source: string, path: string): string {
  const { program, errors } = parseSync(path, source);
  if (errors.length > 0) return source;
  let text = "";
  let at = 0;
  const visit = (node: Node): void => {
    if (!source.slice(node.start, node.end).includes("wait(")) return;
    if (isWait(node)) throw new Unsupported(node, "a wait outside any function");
    if (!isFunction(node)) return childrenOf(node).forEach(visit);
    text += source.slice(at, node.start) + new Printer(source, new Scopes(node), rewriteBody).print(node);
    at = node.end;
  };
  try {
    childrenOf(program).forEach(visit);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    throw new Error(`${path}:${source.slice(0, error.node.start).split("\n").length}: ${error.message}`);
  }
  return `${text}${source.slice(at)}\n${IMPORT}`;
}

/** Several bundles are made of the same files. */
const done = new Map<string, string>();

export const resumableFunctions: Plugin = {
  name: "resumable-functions",
  transform: {
    filter: { id: /\.ts$/, code: /^import \{[^}]*\bwait\b[^}]*\} from "[^"]*suspension\.ts"/m },
    handler: (code, path) => done.get(code) ?? done.set(code, makeResumable(code, path)).get(code),
  },
};
