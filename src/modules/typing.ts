/** The `_typing` module. */
import type { Value } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { genericClass } from "../objects/typing/intrinsics.ts";
import { typeAliasType } from "../objects/typing/type-alias.ts";
import {
  noDefault,
  paramSpecArgsType,
  paramSpecKwargsType,
  paramSpecType,
  typeVarTupleType,
  typeVarType,
} from "../objects/typing/type-parameters.ts";
import { unionType } from "../objects/typing/union.ts";

export default function fill(m: ModuleBuilder): void {
  m.function("_idfunc(x, /)", (value: Value) => value);
  m.types(typeVarType, typeVarTupleType, paramSpecType, paramSpecArgsType, paramSpecKwargsType);
  m.types(genericClass(), typeAliasType, unionType);
  m.value("NoDefault", noDefault);
}
