/**
 * Makes classes cheaper to instantiate. Inside a `try`, where all compiled Python code is, V8 will not optimise a call
 * of `super()`, so each float or tuple would cost two calls into the engine. A class whose bases do nothing when they
 * are constructed loses nothing by becoming a base class itself, with its prototype linked to theirs.
 */
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Plugin } from "rolldown";
import type { ESTree } from "rolldown/utils";
import { applyEdits, type Edit, parseModule, unexpected } from "./syntax-tree.ts";

/** Every object derives from this, so a constructor here would slow them all. */
const ROOT = { path: resolve("src/objects/model/object.ts"), name: "PyObject" };

/** The classes that a file declares at its top level, and where its imports come from. */
class SourceFile {
  readonly classes = new Map<string, ESTree.Class>();
  readonly imports = new Map<string, { path: string; name: string }>();

  constructor(path: string, source: string) {
    for (const statement of parseModule(path, source).body) {
      const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
      if (node?.type === "ClassDeclaration" && !node.declare) this.classes.set(node.id!.name, node);
      if (node?.type !== "ImportDeclaration" || !/^\..*\.ts$/.test(node.source.value)) continue;
      for (const specifier of node.specifiers) {
        if (specifier.type !== "ImportSpecifier" || specifier.imported.type !== "Identifier") continue;
        const origin = { path: resolve(dirname(path), node.source.value), name: specifier.imported.name };
        this.imports.set(specifier.local.name, origin);
      }
    }
  }
}

const files = new Map<string, SourceFile>();

function fileAt(path: string): SourceFile {
  if (!files.has(path)) files.set(path, new SourceFile(path, readFileSync(path, "utf8")));
  return files.get(path)!;
}

/** Whether a subclass would miss the member if it only shared the prototype. */
function needsInheritance(member: ESTree.ClassElement): boolean {
  if (member.type === "StaticBlock" || member.type === "TSIndexSignature") return false;
  if (member.static || member.key.type === "PrivateIdentifier") return true;
  return "kind" in member ? member.kind === "constructor" : member.value !== null;
}

/** Whether `name`, as `file` sees it, is a class that gives its subclasses nothing but a prototype. */
function isBare(file: SourceFile, name: string): boolean {
  const origin = file.imports.get(name);
  if (origin) return isBare(fileAt(origin.path), origin.name);
  const node = file.classes.get(name);
  if (!node || node.body.body.some(needsInheritance)) return false;
  return node.superClass === null || (node.superClass.type === "Identifier" && isBare(file, node.superClass.name));
}

function flatten(path: string, source: string, node: ESTree.Class, base: string): Edit[] {
  const opening = node.body.start + 1;
  const edits = [
    { start: (node.typeParameters ?? node.id!).end, end: opening, text: " {" },
    { start: opening, end: opening, text: ` static { Object.setPrototypeOf(this.prototype, ${base}.prototype); }` },
  ];
  for (const member of node.body.body) {
    if ("override" in member && member.override) {
      const start = source.lastIndexOf("override", member.key.start - 1);
      edits.push({ start, end: start + "override".length, text: "" });
    }
    if (member.type !== "MethodDefinition" || member.kind !== "constructor" || !member.value.body) continue;
    const [first] = member.value.body.body;
    const call = first?.type === "ExpressionStatement" ? first.expression : undefined;
    if (call?.type !== "CallExpression" || call.callee.type !== "Super" || call.arguments.length > 0)
      throw unexpected(path, source, member, "this constructor must start with `super()`");
    edits.push({ start: first.start, end: first.end, text: "" });
  }
  return edits;
}

export const flatClasses: Plugin = {
  name: "flat-classes",
  buildStart() {
    if (!isBare(fileAt(ROOT.path), ROOT.name))
      throw new Error(`${ROOT.name} must have no constructor, field initialiser, static or #private member`);
  },
  transform: {
    filter: { id: /\.ts$/, code: /\bclass .*\bextends\b/ },
    handler(source, path) {
      const file = new SourceFile(path, source);
      const edits = Array.from(file.classes.values()).flatMap((node) => {
        const base = node.superClass;
        return base?.type === "Identifier" && isBare(file, base.name) ? flatten(path, source, node, base.name) : [];
      });
      return applyEdits(source, edits);
    },
  },
};
