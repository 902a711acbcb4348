// From a syntax tree to a code unit: future imports, preprocessing, scopes, code generation, the flow graph, assembly.
// Whatever is wrong with the program is thrown as a `SourceError`.

import { CodeFlag, type CodeUnit } from "../bytecode/code-unit.ts";
import { Op } from "../bytecode/opcodes.ts";
import type { Mod } from "../syntax/ast.ts";
import { SourceError, type WarningHandler } from "../syntax/error.ts";
import { compileNamespaceBody } from "./codegen/definitions.ts";
import { compileExpression } from "./codegen/expressions.ts";
import { lineSpan, Unit, type Compilation } from "./codegen/unit.ts";
import { guardRecursion } from "./diagnostics.ts";
import { NOWHERE } from "./flow/graph.ts";
import { readFuture, type Future } from "./future.ts";
import { preprocess } from "./preprocess.ts";
import { buildSymbolTable } from "./scopes/collect.ts";
import type { SymbolTable } from "./scopes/scope.ts";

/** `ast.PyCF_ALLOW_TOP_LEVEL_AWAIT`. */
export const ALLOW_TOP_LEVEL_AWAIT = 0x2000;

export interface CompileOptions {
  readonly filename: string;
  /** 1 drops assertions, and 2 docstrings too. */
  readonly optimize?: number;
  /** The `flags` of Python's `compile`: future features, and `ALLOW_TOP_LEVEL_AWAIT`. */
  readonly flags?: number;
  readonly omitsColumns?: boolean;
  readonly warn?: WarningHandler;
}

function prepare(tree: Mod, { optimize = 0, flags = 0, warn }: CompileOptions, fold: boolean): Future {
  const future = readFuture(tree, flags);
  preprocess(tree, { optimize, fold, warn, futureAnnotations: (future.flags & CodeFlag.FutureAnnotations) !== 0 });
  return future;
}

/** Rewrites `tree` in place as `compile` does when it is asked for a tree: `fold` is for `ast.PyCF_OPTIMIZED_AST`. */
export function preprocessModule(tree: Mod, options: CompileOptions, fold: boolean): void {
  guardRecursion(() => prepare(tree, { ...options, warn: undefined }, fold));
}

export function analyzeScopes(tree: Mod): SymbolTable {
  return guardRecursion(() => buildSymbolTable(tree, readFuture(tree, 0), false));
}

/** The tree is rewritten on the way, so it cannot be used again. */
export function compileModule(tree: Mod, options: CompileOptions): CodeUnit {
  if (tree.kind === "FunctionType") throw new SourceError("ValueError", "a function type cannot be compiled");
  return guardRecursion(() => {
    const { filename, optimize = 0, flags = 0, warn } = options;
    const future = prepare(tree, options, true);
    const symbols = buildSymbolTable(tree, future, (flags & ALLOW_TOP_LEVEL_AWAIT) !== 0);
    const interactive = tree.kind === "Interactive";
    const compilation: Compilation = {
      filename,
      optimize,
      omitsColumns: options.omitsColumns ?? false,
      futureFlags: future.flags,
      interactive,
      symbols,
      warn,
      compiled: new Map(),
      warned: new Set(),
    };
    const unit = new Unit(compilation, null, symbols.top, "<module>", 1);
    unit.begin();
    if (tree.kind === "Expression") {
      compileExpression(unit, tree.body);
      unit.emit(NOWHERE, Op.RETURN_VALUE);
    } else {
      compileNamespaceBody(unit, tree.body[0] ?? lineSpan(1), tree.body, !interactive);
      unit.returnNone();
    }
    return unit.finish();
  });
}
