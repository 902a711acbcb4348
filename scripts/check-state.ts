/**
 * Checks that `shared-state.txt` lists every top-level variable of `src/` that changes. All interpreters and threads of
 * a process share those, so anything else belongs in `perInterpreter`, `perThread` or an object.
 */
import { readdirSync, readFileSync } from "node:fs";
import { Scopes } from "./build/resumable/scopes.ts";
import { childrenOf, isFunction, type Node, unwrapped } from "./build/resumable/tree.ts";
import { parseModule } from "./build/syntax-tree.ts";

const LIST = "scripts/shared-state.txt";
const MUTATORS = /^(add|set(U?[iI]nt\d+|Float\d+|Big\w+)?|delete|clear|push|pop|shift|unshift|splice|fill|register)$/;
const EMPTY = /^(\[\]|new (Weak)?(Map|Set)\b.*\(\))$/;

/** What a node changes, if it does. */
function targetOf(node: Node): Node | undefined {
  if (node.type === "AssignmentExpression") return node.left;
  if (node.type === "UpdateExpression") return node.argument;
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property } = node.callee;
  const method = property.type === "Identifier" ? property.name : "";
  return method === "assign" ? node.arguments[0] : MUTATORS.test(method) ? object : undefined;
}

function rootOf(target: Node): Node {
  const node = unwrapped(target);
  return node.type === "MemberExpression" ? rootOf(node.object) : node;
}

function changingVariables(path: string): string[] {
  const source = readFileSync(path, "utf8");
  const program = parseModule(path, source);
  const declared = new Set<string>();
  const changing = new Set<string>();
  for (const statement of program.body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type !== "VariableDeclaration" || node.declare) continue;
    for (const { id, init } of node.declarations) {
      if (id.type !== "Identifier") continue;
      declared.add(id.name);
      const isOpen = statement !== node && init !== null && EMPTY.test(source.slice(init.start, init.end));
      if (node.kind !== "const" || isOpen) changing.add(id.name);
    }
  }
  const visit = (node: Node, scopes: Scopes | null): void => {
    const target = scopes && targetOf(node);
    const root = target && rootOf(target);
    if (root?.type === "Identifier" && declared.has(root.name) && !scopes!.variableAt.has(root))
      changing.add(root.name);
    const inner = scopes ?? (isFunction(node) ? new Scopes(node) : null);
    for (const child of childrenOf(node)) visit(child, inner);
  };
  visit(program, null);
  return [...changing];
}

// Extensions and the command's host exist once in a process, as C's own state does.
const files = readdirSync("src", { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && !/^(extensions|cli|host\/node)\//.test(file));
const found = files.flatMap((file) => changingVariables(`src/${file}`).map((name) => `${file} ${name}`));
const listed = readFileSync(LIST, "utf8")
  .split("\n")
  .filter((line) => line !== "" && !line.startsWith("#"));

for (const entry of found.filter((each) => !listed.includes(each))) {
  console.error(`src/${entry}: all interpreters and threads share this; give it an owner, or a place in ${LIST}`);
  process.exitCode = 1;
}
for (const entry of listed.filter((each) => !found.includes(each))) {
  console.error(`${LIST} lists ${entry}, which is no longer there or no longer changes`);
  process.exitCode = 1;
}
