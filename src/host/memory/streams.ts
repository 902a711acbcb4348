/** Standard streams that are functions, and the null device. */
import { S_IFCHR, S_IFIFO } from "../file-constants.ts";
import { copyOut, fail, type Handle, plainStatus, type Volume } from "./volume.ts";

const DEVICE = 3;
const pipeStatus: Handle["stat"] = () => plainStatus(S_IFIFO | 0o600, 0, DEVICE, 1);

/** `admit` learns how many bytes are about to be written, and may throw. */
export function outputStream(write: (text: string) => void, admit: (count: number) => void): Handle {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return {
    stat: pipeStatus,
    read: () => fail("EBADF"),
    write(data) {
      admit(data.length);
      const text = decoder.decode(data, { stream: true });
      if (text !== "") write(text);
      return data.length;
    },
  };
}

export class InputStream implements Handle {
  readonly stat = pipeStatus;
  private readonly pending: Uint8Array[] = [];
  private arrival: Promise<void> | undefined;

  /** `ask` gives the next text, where none is the end of input. */
  constructor(private readonly ask: () => string | Promise<string>) {}

  read(into: Uint8Array): number {
    if (this.pending.length === 0 && this.arrival === undefined) {
      const answer = this.ask();
      if (typeof answer === "string") this.accept(answer);
      else this.await(answer);
    }
    const data = this.pending.shift() ?? fail("EAGAIN");
    if (data.length > into.length) this.pending.unshift(data.subarray(into.length));
    return copyOut(data, into, 0);
  }

  write(): never {
    return fail("EBADF");
  }

  whenReady(): Promise<void> | undefined {
    return this.arrival;
  }

  /** Has the next read ask again. An answer to the earlier question is still kept, if it comes. */
  stopWaiting(): void {
    this.arrival = undefined;
  }

  private await(answer: Promise<string>): void {
    const arrival = answer
      .then((text) => {
        if (text !== "" || this.arrival === arrival) this.accept(text);
      })
      .finally(() => {
        if (this.arrival === arrival) this.arrival = undefined;
      });
    this.arrival = arrival;
  }

  private accept(text: string): void {
    this.pending.push(new TextEncoder().encode(text));
  }
}

const nullStatus: Handle["stat"] = () => plainStatus(S_IFCHR | 0o666, 0, DEVICE, 2);

export const nullDevice: Volume = {
  writer: null,
  modeOf: () => nullStatus().mode,
  stat: nullStatus,
  open: () => ({ size: () => 0, stat: nullStatus, read: () => 0, write: (data) => data.length }),
  list: () => fail("ENOTDIR"),
  readlink: () => fail("EINVAL"),
};
