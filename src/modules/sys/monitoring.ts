/** `sys.monitoring` (PEP 669). */
import { PyCode } from "../../objects/code/code.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { newNamespace } from "../../objects/namespace.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { BRANCH_EVENTS, Events, markers, NATIVE_EXIT_EVENTS } from "../../vm/tracing/events.ts";
import { currentTracer, Tool, TOOL_COUNT } from "../../vm/tracing/tracer.ts";

const EVENT_LIMIT = Events.BRANCH * 2;

function toolWithId(id: number): Tool {
  if (id < 0 || id >= TOOL_COUNT) throw valueError(`invalid tool ${id} (must be between 0 and ${TOOL_COUNT - 1})`);
  return currentTracer().tools[id];
}

function toolInUse(id: number): Tool {
  if (toolWithId(id).name === null) throw valueError(`tool ${id} is not in use`);
  return toolWithId(id);
}

function checkedCode(code: Value): PyCode {
  if (!(code instanceof PyCode)) throw typeError("code must be a code object");
  return code;
}

function checkedEvents(events: number, description: string): number {
  if (events < 0 || events >= EVENT_LIMIT) throw valueError(`invalid ${description} 0x${(events >>> 0).toString(16)}`);
  const withCall = NATIVE_EXIT_EVENTS | Events.CALL;
  if (events & NATIVE_EXIT_EVENTS && (events & withCall) !== withCall)
    throw valueError("cannot set C_RETURN or C_RAISE events independently");
  return (events & ~(NATIVE_EXIT_EVENTS | Events.BRANCH)) | (events & Events.BRANCH ? BRANCH_EVENTS : 0);
}

function clearTool(id: number, name: Value): Resumable<null> {
  Object.assign(toolWithId(id), new Tool(), { name });
  return currentTracer().changed();
}

function registerCallback(id: number, event: number, callback: Value): Resumable {
  const { callbacks } = toolWithId(id);
  if (event === 0 || event & (event - 1)) throw valueError("The callback can only be set for one event at a time");
  if (event < 0 || event >= EVENT_LIMIT) throw valueError(`invalid event ${event}`);
  wait(audit("sys.monitoring.register_callback", callback));
  const previous = callbacks.get(event) ?? null;
  for (const each of event === Events.BRANCH ? [event, Events.BRANCH_LEFT, Events.BRANCH_RIGHT] : [event]) {
    if (callback === null) callbacks.delete(each);
    else callbacks.set(each, callback);
  }
  return previous;
}

function setEvents(id: number, given: number): Resumable<null> {
  toolWithId(id);
  const events = checkedEvents(given, "event set");
  const tool = toolInUse(id);
  if (tool.events === events) return null;
  if (events & ~tool.events) tool.disabled = new WeakMap();
  tool.events = events;
  return currentTracer().changed();
}

function setLocalEvents(id: number, target: Value, given: number): Resumable<null> {
  const code = checkedCode(target);
  toolWithId(id);
  const events = checkedEvents(given, "local event set");
  const tool = toolInUse(id);
  const previous = tool.localEvents.get(code) ?? 0;
  if (previous === events) return null;
  tool.localCount += Math.sign(events) - Math.sign(previous);
  tool.localEvents.set(code, events);
  tool.disabled.get(code)?.forEach((disabled, pc, all) => all.set(pc, disabled & (previous | tool.events)));
  return currentTracer().changed();
}

function allEvents(): PyDict {
  const users = (event: number): number =>
    currentTracer().tools.reduce((bits, tool, id) => (tool.events & event ? bits | (1 << id) : bits), 0);
  return PyDict.from(
    Object.entries(Events)
      .map(([name, event]) => [name, users(event)] as const)
      .filter(([, bits]) => bits !== 0),
  );
}

export default function fill(m: ModuleBuilder): void {
  m.values({
    DEBUGGER_ID: 0,
    COVERAGE_ID: 1,
    PROFILER_ID: 2,
    OPTIMIZER_ID: 5,
    DISABLE: markers().disable,
    MISSING: markers().missing,
    events: newNamespace(PyDict.from(Object.entries({ ...Events, NO_EVENTS: 0 }))),
  });
  m.function("use_tool_id(tool_id: int32, name, /)", (id: number, name: Value) => {
    const tool = toolWithId(id);
    if (strValue(name) === undefined) throw valueError("tool name must be a str");
    if (tool.name !== null) throw valueError(`tool ${id} is already in use`);
    tool.name = name;
  });
  m.function("clear_tool_id(tool_id: int32, /)", (id: number) => clearTool(id, toolWithId(id).name));
  m.function("free_tool_id(tool_id: int32, /)", (id: number) => clearTool(id, null));
  m.function("get_tool(tool_id: int32, /)", (id: number) => toolWithId(id).name);
  m.function("register_callback(tool_id: int32, event: int32, func, /)", registerCallback);
  m.function("get_events(tool_id: int32, /)", (id: number) => toolWithId(id).events);
  m.function("set_events(tool_id: int32, event_set: int32, /)", setEvents);
  m.function(
    "get_local_events(tool_id: int32, code, /)",
    (id: number, code: Value) => toolWithId(id).localEvents.get(checkedCode(code)) ?? 0,
  );
  m.function("set_local_events(tool_id: int32, code, event_set: int32, /)", setLocalEvents);
  m.function("restart_events()", () => {
    for (const tool of currentTracer().tools) tool.disabled = new WeakMap();
  });
  m.function("_all_events()", allEvents);
}
