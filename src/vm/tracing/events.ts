/** The events of `sys.monitoring`, on which `sys.settrace` and `sys.setprofile` are built too. Each is one bit. */
import { Instance } from "../../objects/model/instance.ts";
import { objectType } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";

export const Events = {
  PY_START: 1,
  PY_RESUME: 2,
  PY_RETURN: 4,
  PY_YIELD: 8,
  CALL: 16,
  LINE: 32,
  INSTRUCTION: 64,
  JUMP: 128,
  BRANCH_LEFT: 256,
  BRANCH_RIGHT: 512,
  STOP_ITERATION: 1024,
  RAISE: 2048,
  EXCEPTION_HANDLED: 4096,
  PY_UNWIND: 8192,
  PY_THROW: 16384,
  RERAISE: 32768,
  C_RETURN: 65536,
  C_RAISE: 131072,
  BRANCH: 262144,
} as const;

export const ENTRY_EVENTS = Events.PY_START | Events.PY_RESUME | Events.PY_THROW;
export const EXIT_EVENTS = Events.PY_RETURN | Events.PY_YIELD | Events.PY_UNWIND;
export const BRANCH_EVENTS = Events.BRANCH_LEFT | Events.BRANCH_RIGHT;
/** These are turned on and off with CALL. */
export const NATIVE_EXIT_EVENTS = Events.C_RETURN | Events.C_RAISE;

/** `sys.monitoring.DISABLE` and `MISSING`. */
export const markers = perInterpreter(() => ({
  disable: new Instance(objectType.rootShape),
  missing: new Instance(objectType.rootShape),
}));
