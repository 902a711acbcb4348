/** The modules of the `modules` option: plain objects, and what `defineModule` gave. */
import { importErrorType, newError, PyException, typeError } from "../objects/model/errors.ts";
import { declareMembers, objectType, PyType, type Value } from "../objects/model/object.ts";
import { PyFloat } from "../objects/model/values.ts";
import type { NativeBody } from "../objects/native/builtin.ts";
import type { ModuleBuilder, NativeModule, TypeBuilder } from "../objects/native/declare.ts";
import { parseSignature, type Signature } from "../objects/native/signature.ts";
import { str } from "../objects/protocol/display.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import type * as api from "./api.ts";
import { currentBridge, ExtensionObject } from "./bridge.ts";
import { callHost } from "./exceptions.ts";
import { callingOf, DEFINITION, marked } from "./markers.ts";
import { memberNames } from "./members.ts";
import { callHostFunction } from "./promises.ts";
import { toJavaScript } from "./to-js.ts";
import { toPython } from "./to-python.ts";

const API_VERSION = 1;
/** The annotations that the API promises. Others of the same table are Taipan's own, and may change. */
const ANNOTATION = /^(?:(?:int|float|bool|str|buffer|list|tuple|dict)(?: \| None)?)?$/;

function checkedSignature(written: string): [text: string, parsed: Signature] {
  const text = written.replace(/(\w\s*:\s*)bytes\b/g, "$1buffer");
  if (!/^\w+\(.*\)/s.test(text)) throw new Error(`bad signature: ${written}`);
  const parsed = parseSignature(text, "", 0);
  const unknown = parsed.parameters.find(({ annotation }) => !ANNOTATION.test(annotation));
  if (unknown !== undefined) throw new Error(`unknown annotation '${unknown.annotation}' in ${written}`);
  return [text, parsed];
}

/** From what the signature's converters gave. */
function hostArgument(argument: unknown): unknown {
  if (argument instanceof Uint8Array) return argument.slice();
  return Array.isArray(argument) ? argument.map(toJavaScript) : toJavaScript(argument as Value);
}

function native(written: string, body: api.NativeFunction, skipped = 0): [string, NativeBody] {
  const [text, { returns, kwargs }] = checkedSignature(written);
  const convert = (result: unknown): Value =>
    returns === "float" && typeof result === "number" ? new PyFloat(result) : toPython(result);
  return [
    text,
    (...args: unknown[]) => {
      const given = args.slice(skipped).map(hostArgument);
      if (kwargs !== null) given[given.length - 1] ??= {};
      return callHostFunction(() => body(...given), convert, callingOf(body));
    },
  ];
}

function typeBuilder<T>(type: PyType): api.TypeBuilder<T> {
  const declare = (member: (t: TypeBuilder) => unknown): void => declareMembers(type, member);
  declare((t) =>
    t.classMethod("__new__(cls, /, *args, **kwargs)", () => {
      throw typeError(`cannot create '${type.fullName}' instances`);
    }),
  );
  return {
    init(signature, create) {
      const declaration = native(
        signature.replace(/\(\s*(\))?/, (_, end) => `__new__(cls${end ?? ", "}`),
        create,
        1,
      );
      declare((t) => t.classMethod(...declaration));
    },
    method(signature, body, doc) {
      const declaration = native(signature, body);
      declare((t) => t.method(...declaration, doc));
    },
    property(name, get, set) {
      const read = (self: ExtensionObject): Value => toPython(callHost(() => get(self.target as T)));
      const write = (self: ExtensionObject, value: Value): void =>
        void callHost(() => set!(self.target as T, toJavaScript(value)));
      declare((t) => t.property(name, read, set && write));
    },
  };
}

function moduleBuilder(m: ModuleBuilder): api.ModuleBuilder {
  return {
    function: (signature, body, doc) => void m.function(...native(signature, body), doc),
    value: (name, value) => m.value(name, toPython(value)),
    type(name, representation, declare) {
      // Not `defineType`, whose types every interpreter shares.
      const type = new PyType(name, objectType);
      Object.assign(type, { module: m.name, isFinal: true, hasWeakref: true });
      type.referents = () => [];
      declare(typeBuilder(type));
      currentBridge().extensionTypes.unshift({ representation, type });
      m.types(type);
    },
  };
}

function fillDefined(m: ModuleBuilder, definition: api.ModuleDefinition): Resumable<void> {
  const { name } = m;
  const refuse = (reason: string): PyException => newError(importErrorType, `module '${name}' ${reason}`, { name });
  if (definition.apiVersion !== API_VERSION)
    throw refuse(
      `was built for version ${String(definition.apiVersion)} of Taipan's API, but this is version ${API_VERSION}`,
    );
  try {
    callHost(() => definition.declare(moduleBuilder(m)));
  } catch (thrown) {
    throw thrown instanceof PyException ? refuse(`could not be declared: ${wait(str(thrown))}`) : thrown;
  }
}

export function grantedModule(grant: object): NativeModule {
  const definition = marked<api.ModuleDefinition>(grant, DEFINITION);
  if (definition !== undefined) return (m) => fillDefined(m, definition);
  return (m) => {
    for (const name of callHost(() => memberNames(grant)))
      m.value(
        name,
        toPython(
          callHost(() => Reflect.get(grant, name)),
          grant,
        ),
      );
  };
}
