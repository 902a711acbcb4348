/** Numbers for instructions, which compiled code writes into `callSites`. They do not keep its routines alive. */
import type { Frame } from "./frame.ts";

export type Place = Pick<Frame, "routine" | "pc">;

export class PlaceTable {
  private readonly places: WeakRef<Place>[] = [];
  private free: number[] = [];
  private sweepAt = 4096;

  /** The number is good for as long as the caller keeps `place`. */
  add(place: Place): number {
    if (this.free.length === 0 && this.places.length >= this.sweepAt) {
      this.free = [...this.places.keys()].filter((number) => this.places[number].deref() === undefined);
      if (this.free.length < this.places.length / 2) this.sweepAt = 2 * this.places.length;
    }
    const number = this.free.pop() ?? this.places.length;
    this.places[number] = new WeakRef(place);
    return number;
  }

  at(number: number): Place {
    return this.places[number].deref()!;
  }
}
