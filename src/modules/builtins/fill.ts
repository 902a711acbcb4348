import { boolType, intType, objectType, strType, typeType } from "../../objects/model/object.ts";
import { bytesType, complexType, Ellipsis, floatType, NotImplemented } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { buildClass } from "./build-class.ts";
import { declareConsoleFunctions } from "./console.ts";
import { declareExecutionFunctions } from "./execution.ts";
import { declareIterationFunctions } from "./iteration.ts";
import { declareNumberFunctions } from "./numbers.ts";
import { declareObjectFunctions } from "./objects.ts";
import { declareTextFunctions } from "./text.ts";

export default function fill(m: ModuleBuilder): void {
  m.doc("The functions, types and constants that need no import.");
  m.function("__build_class__(*args, **kwds)", buildClass);
  m.values({
    None: null,
    Ellipsis,
    NotImplemented,
    False: false,
    True: true,
    __debug__: currentInterpreter().options.flags.optimize === 0,
  });
  m.types(objectType, typeType, boolType, intType, floatType, complexType, strType, bytesType);
  declareExecutionFunctions(m);
  declareObjectFunctions(m);
  declareIterationFunctions(m);
  declareNumberFunctions(m);
  declareTextFunctions(m);
  declareConsoleFunctions(m);
}
