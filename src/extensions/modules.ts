/** Making and executing modules from their definitions. */
import { type PyException, systemError } from "../objects/model/errors.ts";
import { defineType, PyObject, type Value } from "../objects/model/object.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { moduleType, PyModule } from "../objects/model/values.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { getAttr, repr, setAttr, str } from "../objects/protocol/plain.ts";
import { newModule } from "../vm/native-modules.ts";
import { checkAbi } from "./abi.ts";
import { callRaw, causedBy, enter, importError, leave } from "./calls.ts";
import { METHOD_DEFINITION_SIZE, moduleFunction } from "./functions.ts";
import { defineLayout } from "./layouts/layout.ts";
import { drop, findLink, Link, linkForGood, linkOf, newReference, takeValue, typeAddress } from "./links.ts";
import { allocate, entriesAt, readOptionalText, readWord, readWords, WORD, writeWord } from "./memory.ts";
import type { Address } from "./native.ts";
import { readSlots } from "./types/slot-numbers.ts";

/** A `PyModuleDef` that `PyModuleDef_Init` has made an object of. */
export class DefinitionObject extends PyObject {
  constructor(readonly address: Address) {
    super();
  }
}
export const moduleDefinitionType = defineType("moduledef", DefinitionObject);

export function initDefinition(address: Address): Address {
  writeWord(address + WORD, typeAddress(moduleDefinitionType));
  if (findLink(address) === undefined) linkForGood(address, new DefinitionObject(address));
  return address;
}

const PER_INTERPRETER_GIL = 2;
const FIRST_FIELD = 40;
const FIELDS = ["name", "doc", "state_size", "methods", "slots", "state_traverse", "state_clear", "state_free"];

export const loading = {
  interpreterId: 0,
  /** The full name of the module whose single-phase initialisation is running. */
  name: "",
};

/** What a `PyModuleDef` or an array of slots says. */
export class Definition {
  readonly executors: Address[] = [];
  private readonly values = new Map<string, number>();

  /** `address` is the `PyModuleDef`, or 0 if there are only `slots`. */
  constructor(
    readonly address: Address,
    name: string,
    slots: Address = 0,
  ) {
    if (address !== 0)
      readWords(address + FIRST_FIELD, FIELDS.length).forEach((value, i) => this.values.set(FIELDS[i], value));
    const unknown = (number: unknown): unknown => systemError(`unknown module slot ID ${number}`);
    const seen = new Set<string>();
    for (const [slot, value] of readSlots(
      address === 0 ? slots : this.get("slots"),
      address !== 0,
      "module",
      unknown,
    )) {
      const key = slot.slice("mod_".length);
      if (key === "abi") checkAbi(value, name);
      else if (seen.has(key) && (key !== "exec" || address === 0))
        throw systemError(`module ${name} has multiple Py_${slot} slots`);
      seen.add(key);
      if (key === "exec") this.executors.push(value);
      else this.values.set(key, value);
    }
    if (address === 0 && !seen.has("abi"))
      throw systemError(
        `module ${name} does not define Py_mod_abi, which is mandatory for modules defined from slots only.`,
      );
    if (address !== 0 || !this.get("token")) this.values.set("token", address);
  }

  get(key: string): number {
    return this.values.get(key) ?? 0;
  }

  defaultToken(token: Address): void {
    if (this.get("token") === 0) this.values.set("token", token);
  }
}

/** The fields of a module (layer.h). */
const enum ModuleField {
  Definition = 24,
  State = 32,
  FreeState = 40,
  Traverse = 48,
  Clear = 56,
  End = 64,
}

export class ModuleLink extends Link {
  definition: Definition | null = null;
  isExecuted = false;

  static for(module: PyModule): ModuleLink {
    return linkOf(module) as ModuleLink;
  }

  get state(): Address {
    return readWord(this.address + ModuleField.State);
  }

  define(definition: Definition): void {
    this.definition = definition;
    writeWord(this.address + ModuleField.Definition, definition.address);
    if (definition.get("state_size") <= 0) this.allocateState(definition);
  }

  /** The functions that look after its state are not called before there is any. */
  allocateState(definition: Definition): void {
    if (this.state === 0 && definition.get("state_size") > 0)
      writeWord(this.address + ModuleField.State, allocate(definition.get("state_size")));
    writeWord(this.address + ModuleField.FreeState, definition.get("state_free"));
    writeWord(this.address + ModuleField.Traverse, definition.get("state_traverse"));
    writeWord(this.address + ModuleField.Clear, definition.get("state_clear"));
  }
}

defineLayout(moduleType, { size: ModuleField.End, destructor: "moduleDealloc", Link: ModuleLink });

export function addFunctions(module: Value, name: Value, methods: Address): void {
  for (const entry of entriesAt(methods, METHOD_DEFINITION_SIZE)) {
    const made = moduleFunction(entry, module, name);
    setAttr(module, made.name, made);
  }
}

function populate(module: Value, name: Value, definition: Definition): void {
  if (module instanceof PyModule) ModuleLink.for(module).define(definition);
  addFunctions(module, name, definition.get("methods"));
  const doc = readOptionalText(definition.get("doc"));
  if (doc !== undefined) setAttr(module, "__doc__", fromJs(doc));
}

export function namedModule(name: Value): PyModule {
  const module = barrier(() => newModule(""));
  module.dict.set("__name__", name);
  return module;
}

/** `PyModule_Create`. */
export function createSinglePhase(address: Address): PyModule {
  let name = readOptionalText(readWord(initDefinition(address) + FIRST_FIELD)) ?? "";
  if (loading.name.endsWith(`.${name}`)) [name, loading.name] = [loading.name, ""];
  const definition = new Definition(address, name);
  if (definition.get("slots") !== 0) throw systemError(`module ${name}: PyModule_Create is incompatible with m_slots`);
  const module = namedModule(fromJs(name));
  ModuleLink.for(module).allocateState(definition);
  populate(module, fromJs(name), definition);
  return module;
}

export function refuseSubinterpreter(name: string): void {
  if (loading.interpreterId !== 0) throw importError(`module ${name} does not support loading in subinterpreters`);
}

/** Raises unless a step of an import has either succeeded or set an error. */
export function checkStep(hasFailed: boolean, error: PyException | null, step: string, silentStep = step): void {
  if (hasFailed) throw error ?? systemError(`${silentStep} failed without setting an exception`);
  if (error !== null) throw causedBy(systemError(`${step} raised unreported exception`), error);
}

/** Calls C with an object first, and gives what `finish` makes of the outcome while that is still valid. */
function callStep<T>(
  target: Address,
  object: Value,
  extra: Address,
  finish: (...outcome: ReturnType<typeof callRaw>) => T,
): T {
  const outer = enter();
  const reference = newReference(object);
  try {
    return finish(...callRaw(target, reference, extra));
  } finally {
    drop(reference);
    leave(outer);
  }
}

export const nameInSpec = (spec: Value): string => str(getAttr(spec, "name"));

/** `PyModule_FromDefAndSpec`. */
export function createMultiPhase(definition: Definition, spec: Value): Value {
  const name = nameInSpec(spec);
  if (definition.get("state_size") < 0)
    throw systemError(`module ${name}: m_size may not be negative for multi-phase initialization`);
  if (definition.get("multiple_interpreters") !== PER_INTERPRETER_GIL) refuseSubinterpreter(name);
  const module =
    definition.get("create") === 0
      ? namedModule(fromJs(name))
      : callStep(definition.get("create"), spec, definition.address, (result, _status, error) => {
          checkStep(result === 0, error, `creation of module ${name}`);
          return takeValue(result);
        });
  if (!(module instanceof PyModule)) {
    if (FIELDS.some((key) => key.startsWith("state") && definition.get(key) !== 0))
      throw systemError(`module ${name} is not a module object, but requests module state`);
    if (definition.executors.length > 0)
      throw systemError(`module ${name} specifies execution slots, but did not create a ModuleType instance`);
  }
  populate(module, fromJs(name), definition);
  return module;
}

/** `PyModule_ExecDef`. */
export function execute(module: PyModule, definition: Definition): void {
  const resident = ModuleLink.for(module);
  resident.allocateState(definition);
  resident.isExecuted = true;
  for (const executor of definition.executors) {
    callStep(executor, module, 0, (_result, status, error) => {
      if (status !== 0 || error !== null)
        checkStep(status !== 0, error, `execution of module ${repr(module)}`, `execution of ${repr(module)}`);
    });
  }
}

export function nameOfModule(module: PyModule): Value {
  const name = module.dict.get("__name__");
  if (textValue(name) === undefined) throw systemError("nameless module");
  return name!;
}

/** The modules of `PyState_FindModule`, by definition. */
export const modulesByDefinition = new Map<Address, PyModule>();
