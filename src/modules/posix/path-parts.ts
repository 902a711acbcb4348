/** What `posixpath` takes from `posix` for speed. These only work on text. */
import type { Value } from "../../objects/model/object.ts";
import { fromJs, strValue, toJs } from "../../objects/model/text.ts";
import { newTuple, PyBytes } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { pathFromBytes } from "../../host/path-text.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { fromHostText, fspath } from "./paths.ts";

const UNTIDY = /^$|\/\/|(^|\/)\.\.?(\/|$)|.\/$/s;

/** POSIX leaves the meaning of exactly two leading slashes to the system, so they are kept. */
function rootOf(path: string): string {
  return !path.startsWith("/") ? "" : path[1] === "/" && path[2] !== "/" ? "//" : "/";
}

function normalized(path: string): string {
  if (!UNTIDY.test(path)) return path;
  const root = rootOf(path);
  const kept: string[] = [];
  for (const part of path.split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== ".." || kept.at(-1) === ".." || (root === "" && kept.length === 0)) kept.push(part);
    else kept.pop();
  }
  return root + kept.join("/") || ".";
}

/** The path's text, and the function that turns text back into its type. */
function opened(given: Value): Resumable<[string, (text: string) => Value]> {
  const path = wait(fspath(given));
  if (path instanceof PyBytes) return [pathFromBytes(path.data), (text) => fromHostText(text, true)];
  return [toJs(strValue(path)!), fromJs];
}

export function declarePathParts(m: ModuleBuilder): void {
  m.function(
    "_path_normpath(path)",
    (given: Value) => {
      const [path, wrap] = wait(opened(given));
      return wrap(normalized(path));
    },
    "Normalize a path: remove doubled slashes, and resolve '.' and '..'.",
  );
  m.function(
    "_path_splitroot_ex(path, /)",
    (given: Value) => {
      const [path, wrap] = wait(opened(given));
      const root = rootOf(path);
      return newTuple([wrap(""), wrap(root), wrap(path.slice(root.length))]);
    },
    "Split a path into its drive, which is always empty, its root, and the rest.",
  );
}
