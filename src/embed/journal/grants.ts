/** The `modules` option, as an interpreter with a journal is given it: every function and object is a stand-in. */
import type { ModuleBuilder, ModuleDefinition, TypeBuilder } from "../api.ts";
import { DEFINITION, defineModule, marked } from "../markers.ts";
import type { Crossing } from "./crossing.ts";

/** Saved sessions know a native function by its name, so its parameters and its place in the module may change. */
const nameIn = (signature: string): string => /^\w*/.exec(signature)![0];

function journaledType<T>(crossing: Crossing, prefix: string, type: TypeBuilder<T>): TypeBuilder<T> {
  return {
    init: (signature, create) => type.init(signature, crossing.root(prefix, create)),
    method: (signature, body, doc) =>
      type.method(signature, crossing.root(`${prefix}.${nameIn(signature)}`, body), doc),
    property: (name, get, set) =>
      type.property(name, crossing.root(`${prefix}.${name}`, get), set && crossing.root(`${prefix}.${name}=`, set)),
  };
}

function journaledBuilder(crossing: Crossing, prefix: string, module: ModuleBuilder): ModuleBuilder {
  return {
    function: (signature, body, doc) =>
      module.function(signature, crossing.root(`${prefix}.${nameIn(signature)}`, body), doc),
    value: (name, value) => module.value(name, crossing.root(`${prefix}.${name}`, { value }).value),
    type(name, representation, declare) {
      const className = `${prefix}.${name}`;
      crossing.classes.set(className, representation);
      const recogniser = { [Symbol.hasInstance]: (value: unknown) => crossing.isInstance(value, className) };
      module.type(name, recogniser as unknown as typeof representation, (type) =>
        declare(journaledType(crossing, className, type)),
      );
    },
  };
}

export function journaledModule(crossing: Crossing, name: string, grant: object): object {
  const definition = marked<ModuleDefinition>(grant, DEFINITION);
  if (definition === undefined) return crossing.root(`module ${name}`, grant);
  const { apiVersion } = definition;
  return defineModule({
    apiVersion,
    declare: (module) => definition.declare(journaledBuilder(crossing, name, module)),
  });
}
