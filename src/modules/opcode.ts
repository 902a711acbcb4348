// `_opcode`: what `opcode` and `dis` ask about instructions. Taipan has no specialized or instrumented ones.

import { OpFlag, OPS, stackEffect } from "../bytecode/opcodes.ts";
import { runtimeError, typeError, valueError } from "../objects/model/errors.ts";
import { typeName, type Value } from "../objects/model/object.ts";
import { newTuple, PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { PyCode } from "../objects/code/code.ts";

const PREDICATES: Record<string, OpFlag> = {
  has_arg: OpFlag.Arg,
  has_const: OpFlag.Const,
  has_name: OpFlag.Name,
  has_jump: OpFlag.Jump,
  has_free: OpFlag.Free,
  has_local: OpFlag.Local,
  has_exc: OpFlag.Setup,
};

// Each list is in the order of its enum in bytecode/operands.ts.
const OPERATORS = {
  ADD: "+",
  AND: "&",
  FLOOR_DIVIDE: "//",
  LSHIFT: "<<",
  MATRIX_MULTIPLY: "@",
  MULTIPLY: "*",
  REMAINDER: "%",
  OR: "|",
  POWER: "**",
  RSHIFT: ">>",
  SUBTRACT: "-",
  TRUE_DIVIDE: "/",
  XOR: "^",
};
const INTRINSICS_1 = `1_INVALID PRINT IMPORT_STAR STOPITERATION_ERROR ASYNC_GEN_WRAP UNARY_POSITIVE LIST_TO_TUPLE
  TYPEVAR PARAMSPEC TYPEVARTUPLE SUBSCRIPT_GENERIC TYPEALIAS`;
const INTRINSICS_2 = `2_INVALID PREP_RERAISE_STAR TYPEVAR_WITH_BOUND TYPEVAR_WITH_CONSTRAINTS SET_FUNCTION_TYPE_PARAMS
  SET_TYPEPARAM_DEFAULT`;

function intrinsicNames(names: string): PyList {
  return new PyList(names.split(/\s+/).map((name) => `INTRINSIC_${name}`));
}

function binaryOperators(): PyList {
  const plain = Object.entries(OPERATORS);
  const all = [...plain, ...plain.map(([name, symbol]) => [`INPLACE_${name}`, `${symbol}=`]), ["SUBSCR", "[]"]];
  return new PyList(all.map(([name, symbol]) => newTuple([`NB_${name}`, symbol])));
}

function effectOf(opcode: number, arg: number | null, jump: Value): number {
  if (jump !== null && typeof jump !== "boolean") throw valueError("stack_effect: jump must be False, True or None");
  if (OPS[opcode] === undefined) throw valueError("invalid opcode or oparg");
  return stackEffect(opcode, arg ?? 0, jump !== false);
}

export default function fill(m: ModuleBuilder): void {
  m.value("ENABLE_SPECIALIZATION", 0);
  m.function(
    "stack_effect(opcode: int32, oparg: int32 | None = None, /, *, jump=None)",
    effectOf,
    "Return how an instruction changes the depth of the stack.",
  );
  m.function("is_valid(opcode: int32)", (opcode: number) => OPS[opcode] !== undefined);
  for (const [name, flag] of Object.entries(PREDICATES))
    m.function(`${name}(opcode: int32)`, (opcode: number) => ((OPS[opcode]?.flags ?? 0) & flag) !== 0);
  m.function("get_nb_ops()", binaryOperators);
  m.function("get_intrinsic1_descs()", () => intrinsicNames(INTRINSICS_1));
  m.function("get_intrinsic2_descs()", () => intrinsicNames(INTRINSICS_2));
  m.function("get_special_method_names()", () => new PyList(["__enter__", "__exit__", "__aenter__", "__aexit__"]));
  m.function("get_specialization_stats()", () => null);
  m.function("get_executor(code, offset: int32)", (code: Value) => {
    if (!(code instanceof PyCode)) throw typeError(`expected a code object, not '${typeName(code)}'`);
    throw runtimeError("Executors are not available in this build");
  });
}
