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

/** Text, where none is the end of input. A late answer is a function, which the reader calls and which may throw. */
type Answer = string | Promise<() => string>;

export class InputStream implements Handle {
  readonly stat = pipeStatus;
  private readonly answers: (() => string)[] = [];
  private unread: Uint8Array = new Uint8Array(0);
  private arrival: Promise<void> | undefined;

  constructor(private readonly ask: () => Answer) {}

  read(into: Uint8Array): number {
    if (this.unread.length === 0) this.unread = new TextEncoder().encode(this.nextText());
    const count = copyOut(this.unread, into, 0);
    this.unread = this.unread.subarray(count);
    return count;
  }

  write(): never {
    return fail("EBADF");
  }

  whenReady(): Promise<void> | undefined {
    return this.arrival;
  }

  /** Has the next read ask again, and drops the answer to the question that is open. */
  stopWaiting(): void {
    this.arrival = undefined;
  }

  private nextText(): string {
    if (this.answers.length > 0) return this.answers.shift()!();
    if (this.arrival !== undefined) fail("EAGAIN");
    const answer = this.ask();
    if (typeof answer === "string") return answer;
    const arrival = answer.then((late) => {
      if (this.arrival !== arrival) return;
      this.answers.push(late);
      this.arrival = undefined;
    });
    this.arrival = arrival;
    return fail("EAGAIN");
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
