// The `from __future__ import` statements that open a module.

import { CodeFlag } from "../bytecode/code-unit.ts";
import type { ImportFrom, Mod, Stmt } from "../syntax/ast.ts";
import { syntaxError } from "./diagnostics.ts";
import { docstringOf } from "./docstring.ts";

export interface Future {
  readonly flags: number;
  /** Any other future import is misplaced. */
  readonly statements: ReadonlySet<Stmt>;
}

const FEATURES = new Map<string, number>([
  ["nested_scopes", 0],
  ["generators", 0],
  ["division", 0],
  ["absolute_import", 0],
  ["with_statement", 0],
  ["print_function", 0],
  ["unicode_literals", 0],
  ["generator_stop", 0],
  ["barry_as_FLUFL", CodeFlag.FutureBarryAsBdfl],
  ["annotations", CodeFlag.FutureAnnotations],
]);

export function isFutureImport(statement: Stmt): statement is ImportFrom {
  return statement.kind === "ImportFrom" && !statement.level && statement.module === "__future__";
}

export function readFuture(tree: Mod, inheritedFlags: number): Future {
  let flags = inheritedFlags & CodeFlag.FutureMask;
  const statements = new Set<Stmt>();
  if (tree.kind !== "Module" && tree.kind !== "Interactive") return { flags, statements };
  for (let i = docstringOf(tree.body) === null ? 0 : 1; i < tree.body.length; i++) {
    const statement = tree.body[i];
    if (!isFutureImport(statement)) break;
    if (statement.is_lazy) throw syntaxError(statement, "lazy from __future__ import is not allowed");
    for (const alias of statement.names) {
      const flag = FEATURES.get(alias.name);
      if (alias.name === "braces") throw syntaxError(alias, "not a chance");
      if (flag === undefined) throw syntaxError(alias, `future feature ${alias.name} is not defined`);
      flags |= flag;
    }
    statements.add(statement);
  }
  return { flags, statements };
}
