/** Where a thread was when a limit stopped it. No Python code may run by then, so this does not use `traceback`. */
import type { PyCode } from "../objects/code/code.ts";
import type { Value } from "../objects/model/object.ts";
import type { Frame } from "../vm/frame.ts";
import { PyCoroutine } from "../vm/generators/generator.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import type { CallStack } from "../vm/stack.ts";
import { sourceOf } from "./sources.ts";

const MOST_FRAMES = 100;

type Place = Pick<Frame, "routine" | "pc">;

const isSupport = ({ routine }: Place): boolean => /\/_embedding\/|^<frozen importlib/.test(routine.code.filename);

/** A thread that only waits for a coroutine says less than the coroutine does. */
function awaitedPlaces(awaitable: Value | undefined): Place[] {
  const places: Place[] = [];
  for (let link = awaitable; link instanceof PyCoroutine; link = link.delegate) places.push(link.frame);
  return places;
}

function placesOf(stack: CallStack): Place[] {
  const places = Array.from({ length: stack.depth }, (_, i) => stack.placeAt(i + 1));
  const named = (name: string): number =>
    places.findLastIndex((place) => isSupport(place) && place.routine.code.name === name);
  const waiter = stack.frames[named("run_awaitable") + 1];
  // What is before `watch` is the event loop's own.
  return [...places.slice(named("watch") + 1), ...awaitedPlaces(waiter?.variable(0))].filter(
    (place) => !isSupport(place),
  );
}

function lineOf(code: PyCode, number: number): string {
  const { host, libraryPath } = currentInterpreter();
  // In a browser, the library's source would have to be downloaded.
  const read = (): Uint8Array | undefined =>
    code.filename.startsWith(libraryPath) ? undefined : host.files.readFile(code.filename);
  const line = (sourceOf(code) ?? new TextDecoder().decode(read())).split("\n")[number - 1]?.trim();
  return line ? `    ${line}\n` : "";
}

export function stopTraceback(stack: CallStack, limit: string): string {
  const places = placesOf(stack);
  const lines = places.slice(-MOST_FRAMES).map(({ routine: { code, decoded }, pc }) => {
    const number = code.lineAt(decoded!.offsets[pc]);
    return `  File "${code.filename}", line ${number}, in ${code.name}\n${lineOf(code, number)}`;
  });
  if (places.length > MOST_FRAMES) lines.unshift(`  [${places.length - MOST_FRAMES} earlier calls]\n`);
  return `Traceback (most recent call last):\n${lines.join("")}LimitError: Python was stopped at its ${limit} limit\n`;
}
