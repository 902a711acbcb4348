/** The base of native objects whose memory others may see. buffer.ts describes the protocol. */
import { bufferError } from "../model/errors.ts";
import { PyObject } from "../model/object.ts";

/** Its type also calls `declareBuffer`. */
export abstract class PyExporter extends PyObject {
  /** How many holders forbid a change of size. */
  pins = 0;
  /** Counts changes of size, so that a view can tell that it is out of date. */
  resizes = 0;

  /** Exactly the present contents, not copied. */
  abstract bytes(): Uint8Array;

  get isReadOnly(): boolean {
    return false;
  }

  /** An item's `struct` format. */
  get format(): string {
    return "B";
  }

  get itemSize(): number {
    return 1;
  }

  /** Call before changing the size or moving the memory. */
  beforeResize(message = "Existing exports of data: object cannot be re-sized"): void {
    if (this.pins > 0) throw bufferError(message);
    this.resizes = (this.resizes + 1) & 0x3fffffff;
  }

  pin(): void {
    this.pins++;
  }

  unpin(): void {
    this.pins--;
  }
}
