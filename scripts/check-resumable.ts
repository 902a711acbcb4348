/**
 * The part of the type check that `tsc` cannot do alone (see src/objects/protocol/suspension.ts). It lets a result be
 * dropped or tested for truth whatever its type, and takes any function where one that returns nothing is wanted.
 */
import { relative, resolve } from "node:path";
import * as ast from "typescript/ast";
import { API, type Signature, type Type } from "typescript/sync";

const api = new API({ cwd: process.cwd() });
const snapshot = api.createSnapshot({ openProjects: [resolve("tsconfig.json")] });
const [{ checker, program }] = snapshot.getProjects();

function remembering(test: (type: Type) => boolean): (type: Type) => boolean {
  const known = new Map<number, boolean>();
  return (type) => known.get(type.id) ?? known.set(type.id, test(type)).get(type.id)!;
}

const membersOf = (type: Type): readonly Type[] => (type.isUnionType() ? type.getTypes() : [type]);
const signaturesOf = (type: Type): Signature[] =>
  membersOf(type).flatMap((member) => (member.isObjectType() ? member.getCallSignatures() : []));
const isMarker = remembering((type) => type.isObjectType() && type.getSymbol()?.name === "Suspended");
const isPending = remembering((type) => membersOf(type).some(isMarker));
const isResumableFunction = remembering((type) => signaturesOf(type).some((each) => isPending(each.getReturnType())));

type FunctionNode = ast.FunctionLikeDeclaration;
const isLiteral = (node: ast.Node): node is ast.ArrowFunction =>
  ast.isArrowFunction(node) || ast.isFunctionExpression(node);
const isDeclaredResumable = (fn: ast.Node | undefined): boolean =>
  /^Resumable\b/.test((fn as FunctionNode | undefined)?.type?.getText() ?? "");
const isCallOf = (node: ast.Node, name: string): boolean =>
  ast.isCallExpression(node) && node.expression.getText() === name;

function enclosingFunction(node: ast.Node): FunctionNode | undefined {
  const { parent } = node;
  return parent === undefined || ast.isFunctionLikeDeclaration(parent) ? parent : enclosingFunction(parent);
}

function handlesUnwind(fn: ast.Node): boolean {
  return fn.getFullText().slice(0, fn.getLeadingTriviaWidth()).includes("@unwinds");
}

/** Whether whoever is given this function expects a resumable one; undefined if nobody is. */
function isExpectedResumable(value: ast.Expression): boolean | undefined {
  const expected = checker.getContextualType(value);
  const declarations = (expected ? signaturesOf(expected) : []).map((each) => each.declaration?.resolve());
  const others = declarations.filter((declaration) => declaration !== (value as ast.Node));
  return others.length === 0 ? undefined : others.every(isDeclaredResumable);
}

/** The outermost expression whose value is this one's. */
function outermost(node: ast.Node): ast.Node {
  const { parent } = node;
  const isBranch = ast.isConditionalExpression(parent) && parent.condition !== node;
  const isLast =
    ast.isBinaryExpression(parent) &&
    parent.right === node &&
    /^(&&|\|\||\?\?|,)$/.test(parent.operatorToken.getText());
  return isBranch || isLast || ast.isParenthesizedExpression(parent) ? outermost(parent) : node;
}

function isProtected(node: ast.Node): boolean {
  const { parent } = node;
  if (ast.isTryStatement(parent) && (parent.tryBlock === node || parent.finallyBlock !== undefined)) return true;
  return !ast.isFunctionLikeDeclaration(parent) && isProtected(parent);
}

function report(node: ast.Node, fault: string): void {
  const file = node.getSourceFile();
  console.error(`${relative(".", file.fileName)}:${file.text.slice(0, node.getStart()).split("\n").length}: ${fault}`);
  process.exitCode = 1;
}

function checkFile(file: ast.SourceFile): void {
  const calls: ast.CallExpression[] = [];
  const casts: ast.AsExpression[] = [];
  const passed: ast.Expression[] = [];
  const visit = (node: ast.Node): void => {
    if (ast.isAsExpression(node)) casts.push(node);
    if (ast.isCallExpression(node)) calls.push(node);
    const values = ast.isCallExpression(node) || ast.isNewExpression(node) ? (node.arguments ?? []) : [];
    for (const value of ast.isPropertyAssignment(node) ? [node.initializer] : values)
      if (ast.isIdentifier(value) || ast.isPropertyAccessExpression(value)) passed.push(value);
    node.forEachChild(visit);
  };
  visit(file);

  const types = checker.getTypeAtLocation([...calls, ...passed]);
  const waiting = new Set<FunctionNode>();
  calls.forEach((call, i) => {
    const isWait = isCallOf(call, "wait");
    if (!isWait && !isPending(types[i])) return;
    const fn = enclosingFunction(call);
    if (fn === undefined) return report(call, "a resumable call outside any function needs a barrier");
    if (handlesUnwind(fn)) return;
    waiting.add(fn);
    const { parent } = outermost(call);
    const isTail = parent === fn || (ast.isReturnStatement(parent) && !isProtected(parent));
    if (!isWait && !isTail && !isCallOf(parent, "wait")) report(call, "this call is resumable: wait for it");
  });
  for (const fn of waiting) {
    const isAllowed = (isLiteral(fn) ? isExpectedResumable(fn) : undefined) ?? isDeclaredResumable(fn);
    if (!isAllowed) report(fn, "this function makes a resumable call, and is not taken for resumable itself");
  }
  const [before, after] = [casts.map(({ expression }) => expression), casts].map((all) =>
    checker.getTypeAtLocation(all),
  );
  casts.forEach((cast, i) => {
    if (isResumableFunction(before[i]) && !isResumableFunction(after[i]))
      report(cast, "this cast hides that it is resumable");
  });
  passed.forEach((value, i) => {
    if (isResumableFunction(types[calls.length + i]) && isExpectedResumable(value) === false)
      report(value, "this function is resumable, and a plain one is wanted");
  });
}

for (const name of program.getSourceFileNames())
  if (/^src.(?!syntax|bytecode|compiler|host)/.test(relative(".", name))) checkFile(program.getSourceFile(name)!);
api.close();
