// Pipes and socket pairs. Node cannot make the system's, so they are queues in this thread.

import { HostError } from "../../../host.ts";
import { Readiness } from "../../../waiter.ts";
import { ByteQueue, CAPACITY, Endpoint, NOTHING } from "./endpoint.ts";

/** A write this short is never split. */
const PIPE_BUF = 4096;

class Channel extends ByteQueue {
  hasReader = true;
  hasWriter = true;
}

export class PipeEnd extends Endpoint {
  private peer: PipeEnd = this;

  private constructor(
    private readonly incoming: Channel | null,
    private readonly outgoing: Channel | null,
    private readonly keepsMessages: boolean,
  ) {
    super();
  }

  /** The first end reads what the second writes. */
  static pair(isTwoWay: boolean, keepsMessages: boolean): [PipeEnd, PipeEnd] {
    const [there, back] = [new Channel(), isTwoWay ? new Channel() : null];
    const [first, second] = [new PipeEnd(there, back, keepsMessages), new PipeEnd(back, there, keepsMessages)];
    [first.peer, second.peer] = [second, first];
    return [first, second];
  }

  readiness(): number {
    const { incoming, outgoing } = this;
    let found = 0;
    if (incoming && (!incoming.isEmpty || (!incoming.hasWriter && outgoing))) found |= Readiness.Read;
    if (incoming && !incoming.hasWriter && !outgoing?.hasReader) found |= Readiness.HangUp;
    if (outgoing && (outgoing.size + PIPE_BUF <= CAPACITY || !outgoing.hasReader)) found |= Readiness.Write;
    if (outgoing && !outgoing.hasReader && !incoming) found |= Readiness.Error;
    return found;
  }

  override read(most: number, peeks: boolean): Uint8Array | null {
    const { incoming } = this;
    if (!incoming) throw new HostError("EBADF");
    if (incoming.isEmpty) return incoming.hasWriter && incoming.hasReader ? null : NOTHING;
    const data = this.keepsMessages ? incoming.takeMessage(most, peeks) : incoming.take(most, peeks);
    this.peer.changed();
    return data;
  }

  override write(data: Uint8Array): number | null {
    const { outgoing } = this;
    if (!outgoing) throw new HostError("EBADF");
    if (!outgoing.hasReader || !outgoing.hasWriter) throw new HostError("EPIPE");
    if (outgoing.size + PIPE_BUF > CAPACITY) return null;
    const taken = this.keepsMessages ? data : data.subarray(0, CAPACITY - outgoing.size);
    if (taken.length > 0 || this.keepsMessages) outgoing.add(taken);
    this.peer.changed();
    return taken.length;
  }

  shutDown(reading: boolean, writing: boolean): void {
    if (reading && this.incoming) this.incoming.hasReader = false;
    if (writing && this.outgoing) this.outgoing.hasWriter = false;
    this.peer.changed();
    this.changed();
  }

  protected override close(): void {
    this.shutDown(true, true);
  }
}
