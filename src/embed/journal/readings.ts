/**
 * Writing and reading back the Readings between two entries. A later release may look at a clock or at an object's
 * members a little more or less often, so a reader gives what it has, and lets the rest go unread.
 */
import type { Operation } from "../remote/stand-ins.ts";
import { digestText, EMPTY_DIGEST } from "./digests.ts";
import type { ClockName, Outcome, Readings, Target } from "./format.ts";

export type ClockValues = Record<ClockName, number>;
export type Member = NonNullable<Readings["members"]>[number];
export type StreamName = "stdout" | "stderr";

export class ReadingsWriter {
  /** Undefined while there are none. */
  readings: Readings | undefined;
  readonly clocks: ClockValues = { wall: 0, monotonic: 0, processor: 0, files: 0 };

  take(): Readings | undefined {
    const { readings } = this;
    this.readings = undefined;
    return readings;
  }

  clock(name: ClockName, value: number): void {
    const pairs = (((this.readings ??= {}).clocks ??= {})[name] ??= []);
    if (pairs.length > 0 && value === this.clocks[name]) pairs[pairs.length - 1]++;
    else pairs.push(value - this.clocks[name], 1);
    this.clocks[name] = value;
  }

  random(bytes: Uint8Array): void {
    ((this.readings ??= {}).random ??= []).push(bytes.slice());
  }

  member(member: Member): void {
    ((this.readings ??= {}).members ??= []).push(member);
  }

  /** Only the length of `stderr` is kept: warnings and tracebacks are worded differently from release to release. */
  output(stream: StreamName, text: string): void {
    const readings = (this.readings ??= {});
    const [length, digest] = readings.stdout ?? [0, EMPTY_DIGEST];
    if (stream === "stdout") readings.stdout = [length + text.length, digestText(text, digest)];
    else readings.stderr = (readings.stderr ?? 0) + text.length;
  }
}

export class ReadingsReader {
  private readonly places: Partial<Record<ClockName, { pair: number; reads: number; value: number }>> = {};
  private readonly unwritten: Record<StreamName, number>;
  private readonly members: Member[];
  private randomIndex = 0;
  private clockReadsLeft = 0;

  /** `clocks` are their values before these readings. */
  constructor(
    readonly readings: Readings,
    private readonly clocks: ClockValues,
  ) {
    this.unwritten = { stdout: readings.stdout?.[0] ?? 0, stderr: readings.stderr ?? 0 };
    this.members = (readings.members ?? []).toReversed();
    for (const pairs of Object.values(readings.clocks ?? {}))
      for (let i = 1; i < pairs.length; i += 2) this.clockReadsLeft += pairs[i];
  }

  get isUsedUp(): boolean {
    const { unwritten, members, readings } = this;
    const isRandomLeft = this.randomIndex < (readings.random?.length ?? 0);
    return (
      this.clockReadsLeft === 0 &&
      members.length === 0 &&
      !isRandomLeft &&
      unwritten.stdout <= 0 &&
      unwritten.stderr <= 0
    );
  }

  /** The clocks' values after these readings. */
  finalClocks(): ClockValues {
    const values = { ...this.clocks };
    for (const [name, pairs] of Object.entries(this.readings.clocks ?? {}))
      for (let i = 0; i < pairs.length; i += 2) values[name as ClockName] += pairs[i];
    return values;
  }

  clock(name: ClockName): number | undefined {
    const pairs = this.readings.clocks?.[name] ?? [];
    const place = (this.places[name] ??= { pair: -2, reads: 0, value: this.clocks[name] });
    if (place.reads === 0) {
      if (place.pair + 2 >= pairs.length) return undefined;
      place.value += pairs[(place.pair += 2)];
      place.reads = pairs[place.pair + 1];
    }
    place.reads--;
    this.clockReadsLeft--;
    return place.value;
  }

  random(length: number): Uint8Array | undefined {
    const { random = [] } = this.readings;
    for (let i = this.randomIndex; i < random.length; i++)
      if (random[i].length === length) return random[(this.randomIndex = i + 1) - 1];
    return undefined;
  }

  member(target: Target, operation: Operation, key: unknown): Outcome | undefined {
    const index = this.members.findLastIndex(
      (member) => member[0] === target && member[1] === operation && member[2] === key,
    );
    return index < 0 ? undefined : this.members.splice(index, 1)[0][3];
  }

  /** False if nothing more was written here. */
  output(stream: StreamName, length: number): boolean {
    if (this.unwritten[stream] <= 0) return false;
    this.unwritten[stream] -= length;
    return true;
  }

  hasWrittenAll(stream: StreamName): boolean {
    return this.unwritten[stream] <= 0;
  }
}
