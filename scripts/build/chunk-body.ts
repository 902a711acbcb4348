/**
 * Rewrites an ES module of the bundler's as the body of a function, which can be run at once in the middle of an
 * `import` statement of Python's. It gets its imports from `$load` and `$require`, and returns its exports.
 */
import type { ESTree } from "rolldown/utils";
import { applyEdits, type Edit, parseModule, unexpected, walk } from "./syntax-tree.ts";

/** Writes what an `import()` becomes. `property` is empty, or like `.name` for a module inside another chunk. */
export type Deferred = (chunk: string, property: string) => string;

const nameOf = (name: ESTree.ModuleExportName): string => JSON.stringify("name" in name ? name.name : name.value);

function importText({ source: { value }, specifiers }: ESTree.ImportDeclaration): string {
  const loading = value.startsWith("./") ? `$load("${value.slice(2)}")` : `$require("${value}")`;
  const named = specifiers.filter((specifier) => specifier.type === "ImportSpecifier");
  // The default export of one of Node's modules is the module itself.
  const isDefaultOfChunk = (type: string): boolean => type === "ImportDefaultSpecifier" && value.startsWith("./");
  const patterns = specifiers.flatMap(({ type, local: { name } }) =>
    type === "ImportSpecifier" ? [] : isDefaultOfChunk(type) ? `{default: ${name}}` : name,
  );
  if (named.length > 0)
    patterns.push(`{${named.map(({ imported, local }) => `${nameOf(imported)}: ${local.name}`).join(", ")}}`);
  return patterns.map((pattern) => `const ${pattern} = ${loading};`).join(" ") || `${loading};`;
}

/** The parts of `promise.then((...parameters) => result)`. */
function thenCall(node: ESTree.Node): { promise: ESTree.Node; parameters: ESTree.Node[]; result: ESTree.Node } | null {
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return null;
  const { object, property } = node.callee;
  const [callback] = node.arguments;
  if (property.type !== "Identifier" || property.name !== "then" || callback?.type !== "ArrowFunctionExpression")
    return null;
  return { promise: object, parameters: callback.params, result: callback.body };
}

function chunkImportedBy(node: ESTree.Node): string | null {
  const value = node.type === "ImportExpression" && node.source.type === "Literal" ? node.source.value : null;
  return typeof value === "string" && value.startsWith("./") ? value.slice(2) : null;
}

export function chunkBody(name: string, module: string, deferred: Deferred): string {
  const textOf = ({ start, end }: ESTree.Node): string => module.slice(start, end);

  function rewriteThen(node: ESTree.Node): string | undefined {
    const then = thenCall(node);
    if (then === null) return undefined;
    const { promise, parameters, result } = then;
    // The bundler writes this for the `import()` of a module that ended up in the same chunk.
    if (textOf(promise) === "Promise.resolve()" && result.type === "Identifier" && result.name.includes("_exports"))
      return result.name;
    const chunk = chunkImportedBy(promise);
    if (chunk === null) return undefined;
    if (result.type !== "MemberExpression" || result.computed || textOf(result.object) !== textOf(parameters[0]))
      throw unexpected(name, module, node, "a chunk may load at once, so its import() has no `then`");
    return deferred(chunk, `.${textOf(result.property)}`);
  }

  function rewrite(node: ESTree.Node): string | undefined {
    switch (node.type) {
      case "ImportDeclaration":
        return importText(node);
      case "ExportNamedDeclaration":
        if (node.declaration || node.source) throw unexpected(name, module, node, "only `export { ... }` is known");
        exported.push(...node.specifiers.map((one) => `${nameOf(one.exported)}: ${textOf(one.local)}`));
        return "";
      case "ExportAllDeclaration":
      case "ExportDefaultDeclaration":
        throw unexpected(name, module, node, "only `export { ... }` is known");
      case "ImportExpression": {
        const chunk = chunkImportedBy(node);
        return chunk === null ? undefined : deferred(chunk, "");
      }
      case "CallExpression":
        return rewriteThen(node);
      case "MemberExpression":
        return textOf(node) === "import.meta.url" ? "($folder + '/chunk.js')" : undefined;
      case "MetaProperty":
        if (node.meta.name === "import") throw unexpected(name, module, node, "only `import.meta.url` is known");
    }
    return undefined;
  }

  const exported: string[] = [];
  const edits: Edit[] = [];
  walk(parseModule(name, module), (node) => {
    const text = rewrite(node);
    if (text !== undefined) edits.push({ start: node.start, end: node.end, text });
    return text === undefined;
  });
  // V8 keeps a source that is all ASCII in half the memory.
  return `${applyEdits(module, edits)}\nreturn {${exported.join(", ")}};`.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
