/** One end of a stream of messages between threads or processes, which can be read with or without the event loop. */
export interface Link<Message> {
  send(message: Message): void;
  /** Blocks. Undefined if nothing came in time. */
  receive(timeoutMs: number): Message | undefined;
  /** Receives, from the event loop, whatever `receive` did not. */
  listen(listener: (message: Message) => void): void;
  /** Whether the event loop stays alive for its sake. */
  hold(isHeld: boolean): void;
  close(): void;
}

/** The last message of a link to another process. */
export interface Ended {
  kind: "ended";
  /** The limit at which the process was killed, or else what happened to it. */
  limit?: "timeMs" | "memoryMb";
  problem?: string;
}

/** Shows that Python is not stuck. `stallMs` is how long it may go without doing so, from now on. */
export type Beat = (stallMs?: number) => void;
