/** Module objects. */
import { systemError, typeError } from "../../objects/model/errors.ts";
import type { Int, PyType, Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyModule } from "../../objects/model/values.ts";
import { setAttr } from "../../objects/protocol/plain.ts";
import { checkAbi } from "../abi.ts";
import { failure } from "../calls.ts";
import { api, badCall, required } from "../declare.ts";
import { drop, lend, linkAt, noteStored, valueAt } from "../links.ts";
import { constantText, writeWord } from "../memory.ts";
import {
  addFunctions,
  createMultiPhase,
  createSinglePhase,
  Definition,
  execute,
  initDefinition,
  ModuleLink,
  modulesByDefinition,
  namedModule,
  nameInSpec,
  nameOfModule,
} from "../modules.ts";
import type { Address } from "../native.ts";
import { badArgument } from "../strings.ts";

/** The object is gone by the time that `m_free` wants the state. */
const IS_MODULE = "if (a != NULL && PyModule_Check(a))";

function asModule(value: Value): PyModule {
  if (value instanceof PyModule) return value;
  throw badArgument();
}

function residentAt(address: Address): ModuleLink {
  const link = linkAt(required(address));
  if (link instanceof ModuleLink) return link;
  throw badArgument();
}

function fileOf(module: Value): Value {
  const file = asModule(module).dict.get("__file__");
  if (textValue(file) === undefined) throw systemError("module filename missing");
  return file!;
}

function add(module: Value, name: string, value: Value): void {
  if (!(module instanceof PyModule)) throw typeError("PyModule_AddObjectRef() first argument must be a module");
  module.dict.set(fromJs(name), value);
}

function addObject(module: Address, name: string, item: Address): void {
  if (item === 0) throw failure("PyModule_AddObjectRef() must be called with an exception raised if value is NULL");
  const value = valueAt(item);
  add(valueAt(required(module)), name, value);
  noteStored(module, item);
}

api("int PyABIInfo_Check(PyABIInfo *, text?)", checkAbi);
api("raw PyModuleDef_Init(PyModuleDef *)", initDefinition);
api("new PyModule_Create2(PyModuleDef *, int)", createSinglePhase);
api("new PyModule_FromDefAndSpec2(PyModuleDef *, object, int)", (definition: Address, spec: Value) =>
  createMultiPhase(new Definition(initDefinition(definition), nameInSpec(spec)), spec),
);
api("new PyModule_FromSlotsAndSpec(const PySlot *, object)", (slots: Address, spec: Value) =>
  createMultiPhase(new Definition(0, nameInSpec(spec), required(slots)), spec),
);
api("int PyModule_ExecDef(object, PyModuleDef *)", (module: Value, definition: Address) =>
  execute(asModule(module), new Definition(definition, textValue(nameOfModule(asModule(module)))!)),
);
api("int PyModule_Exec(object)", (module: Value) => {
  const { definition } = ModuleLink.for(asModule(module));
  if (definition !== null) execute(asModule(module), definition);
});
api("new PyModule_New(text)", (name: string) => namedModule(fromJs(name)));
api("new PyModule_NewObject(object)", namedModule);
api("raw PyModule_GetDict(raw)", (address: Address) => {
  const module = valueAt(required(address));
  if (!(module instanceof PyModule)) throw badCall();
  return lend(address, module.dict);
});
api("new PyModule_GetNameObject(object)", (module: Value) => nameOfModule(asModule(module)));
api("const char *PyModule_GetName(object)", (module: Value) =>
  constantText(textValue(nameOfModule(asModule(module)))!),
);
api("new PyModule_GetFilenameObject(object)", fileOf);
api("const char *PyModule_GetFilename(object)", (module: Value) => constantText(textValue(fileOf(module))!));
api(
  "PyModuleDef *PyModule_GetDef(raw)",
  (module: Address) => residentAt(module).definition?.address,
  `${IS_MODULE} return ((Module *)a)->definition;`,
);
api("int PyModule_GetStateSize(raw, Py_ssize_t *)", (module: Address, out: Address) => {
  writeWord(out, -1);
  writeWord(out, residentAt(module).definition?.get("state_size") ?? 0);
});
for (const suffix of ["", "_DuringGC"]) {
  api(
    `void *PyModule_GetState${suffix}(raw)`,
    (module: Address) => residentAt(module).state,
    `${IS_MODULE} return ((Module *)a)->state;`,
  );
  api(`int PyModule_GetToken${suffix}(raw, void **)`, (module: Address, out: Address) => {
    writeWord(out, 0);
    writeWord(out, residentAt(module).definition?.get("token") ?? 0);
  });
}

api("int PyModule_AddObjectRef(raw, text, raw)", addObject);
api("int PyModule_AddObject(raw, text, raw)", (module: Address, name: string, item: Address) => {
  addObject(module, name, item);
  drop(item);
});
api("int PyModule_Add(raw, text, raw)", (module: Address, name: string, item: Address) => {
  try {
    addObject(module, name, item);
  } finally {
    drop(item);
  }
});
api("int PyModule_AddIntConstant(object, text, long)", (module: Value, name: string, value: Int) =>
  add(module, name, value),
);
api("int PyModule_AddStringConstant(object, text, text)", (module: Value, name: string, text: string) =>
  add(module, name, fromJs(text)),
);
api("int PyModule_AddType(object, type)", (module: Value, type: PyType) => add(module, type.name, type));
api("int PyModule_AddFunctions(object, PyMethodDef *)", (module: Value, methods: Address) =>
  addFunctions(module, nameOfModule(asModule(module)), methods),
);
api("int PyModule_SetDocString(object, text)", (module: Value, doc: string) => setAttr(module, "__doc__", fromJs(doc)));

api("borrowed PyState_FindModule(PyModuleDef *)", (definition: Address) => modulesByDefinition.get(definition));
api(
  "int PyState_AddModule(object, PyModuleDef *)",
  (module: Value, definition: Address) => void modulesByDefinition.set(definition, asModule(module)),
);
api("int PyState_RemoveModule(PyModuleDef *)", (definition: Address) => void modulesByDefinition.delete(definition));
