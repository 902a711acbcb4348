// `_ast`: the node classes, and the conversions that `compile()` needs for them.
import type { Mod } from "../../syntax/ast.ts";

import { hasType, type PyType, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { validate } from "../../syntax/validate.ts";
import { CompileFlag } from "../../vm/compile.ts";
import { trees } from "../builtins/compile.ts";
import { nodeClasses } from "./classes.ts";
import { treeFromObjects } from "./from-objects.ts";
import { treeToObjects } from "./to-objects.ts";

export default function fill(m: ModuleBuilder): void {
  const { base, byName, abstract } = nodeClasses();
  m.function("_is_abstract(cls, /)", (cls: Value) => abstract.has(cls as PyType));
  m.values({
    PyCF_ALLOW_TOP_LEVEL_AWAIT: CompileFlag.AllowTopLevelAwait,
    PyCF_ONLY_AST: CompileFlag.OnlyAst,
    PyCF_TYPE_COMMENTS: CompileFlag.TypeComments,
    PyCF_OPTIMIZED_AST: CompileFlag.Optimized | CompileFlag.OnlyAst,
  });
  m.types(...byName.values());
  trees().converter = {
    isNode: (value) => hasType(value, base),
    fromObjects(root, mode): Resumable<Mod> {
      const tree = wait(treeFromObjects(root, mode));
      validate(tree);
      return tree;
    },
    toObjects: treeToObjects,
  };
}
