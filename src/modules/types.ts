/** The `_types` module: the built-in types that have no name in `builtins`. */
import { defineType, nativeTypes, PyObject } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";

/** Only C extensions make capsules, so the type has no instances. */
export const capsuleType = defineType("PyCapsule", class extends PyObject {});

/** Each export, and the type's own name. */
const EXPORTS: Readonly<Record<string, string>> = {
  AsyncGeneratorType: "async_generator",
  BuiltinFunctionType: "builtin_function_or_method",
  BuiltinMethodType: "builtin_function_or_method",
  CapsuleType: "PyCapsule",
  CellType: "cell",
  ClassMethodDescriptorType: "classmethod_descriptor",
  CodeType: "code",
  CoroutineType: "coroutine",
  EllipsisType: "ellipsis",
  FrameType: "frame",
  FrameLocalsProxyType: "FrameLocalsProxy",
  FunctionType: "function",
  GeneratorType: "generator",
  GenericAlias: "types.GenericAlias",
  GetSetDescriptorType: "getset_descriptor",
  LambdaType: "function",
  LazyImportType: "lazy_import",
  MappingProxyType: "mappingproxy",
  MemberDescriptorType: "member_descriptor",
  MethodDescriptorType: "method_descriptor",
  MethodType: "method",
  MethodWrapperType: "method-wrapper",
  ModuleType: "module",
  NoneType: "NoneType",
  NotImplementedType: "NotImplementedType",
  SimpleNamespace: "types.SimpleNamespace",
  TracebackType: "traceback",
  UnionType: "typing.Union",
  WrapperDescriptorType: "wrapper_descriptor",
};

export default function fill(m: ModuleBuilder): void {
  const byName = new Map(nativeTypes.map((type) => [type.fullName, type]));
  for (const name in EXPORTS) {
    const type = byName.get(EXPORTS[name]);
    if (type !== undefined) m.value(name, type);
  }
}
