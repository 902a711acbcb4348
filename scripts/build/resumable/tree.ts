/** Walking the syntax tree of a TypeScript file, leaving its types out. */
import type { ESTree } from "rolldown/utils";

export type Node = ESTree.Node;
export type FunctionNode = ESTree.Function | ESTree.ArrowFunctionExpression;

const WRAPPERS = new Set(["ParenthesizedExpression", "TSAsExpression", "TSNonNullExpression", "TSSatisfiesExpression"]);
const LOOPS = new Set(["ForStatement", "ForOfStatement", "ForInStatement", "WhileStatement", "DoWhileStatement"]);

export function isFunction(node: Node): node is FunctionNode {
  const { type } = node;
  return type === "FunctionDeclaration" || type === "FunctionExpression" || type === "ArrowFunctionExpression";
}

export const isLoop = (node: Node): boolean => LOOPS.has(node.type);

/** The expression inside any parentheses and casts. */
export function unwrapped(node: Node): Node {
  return WRAPPERS.has(node.type) ? unwrapped((node as ESTree.TSAsExpression).expression) : node;
}

function isCode(value: unknown): value is Node {
  const type = (value as Node | null)?.type;
  return typeof type === "string" && (!type.startsWith("TS") || WRAPPERS.has(type));
}

const known = new WeakMap<Node, Node[]>();

/** In the order of the source. A shorthand property has only its value. */
export function childrenOf(node: Node): Node[] {
  let children = known.get(node);
  if (children !== undefined) return children;
  children = [];
  for (const value of node.type === "Property" && node.shorthand ? [node.value] : Object.values(node)) {
    if (Array.isArray(value)) children.push(...value.filter(isCode));
    else if (isCode(value)) children.push(value);
  }
  known.set(node, children);
  return children.sort((a, b) => a.start - b.start);
}

/** The names that a pattern binds or assigns. */
export function namesIn(pattern: Node): Node[] {
  const node = unwrapped(pattern);
  if (node.type === "Identifier") return [node];
  if (node.type === "Property") return namesIn(node.value);
  if (node.type === "AssignmentPattern") return namesIn(node.left);
  return node.type === "MemberExpression" ? [] : childrenOf(node).flatMap(namesIn);
}

export function isWait(node: Node): node is ESTree.CallExpression {
  return node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "wait";
}

export class Unsupported extends Error {
  constructor(
    readonly node: Node,
    what: string,
  ) {
    super(`${what} is not supported in a function that waits`);
  }
}
