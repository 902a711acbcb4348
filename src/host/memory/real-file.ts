/**
 * An open file of a mount. However many of these Python keeps or drops, the process holds only a few descriptors for
 * them: the one that was used longest ago is closed, and its file is opened again by name if it is needed.
 */
import { O_ACCMODE, O_NOFOLLOW } from "../file-constants.ts";
import type { Files, FileStatus, HostPath } from "../host.ts";
import { fail, type Handle } from "./volume.ts";

const MOST_HELD = 128;

/** The files that have a descriptor, the one used longest ago first. */
const held = new Map<RealFile, number>();

export class RealFile implements Handle {
  private readonly opened: FileStatus;

  constructor(
    private readonly real: Files,
    private readonly path: HostPath,
    private readonly flags: number,
    mode: number,
  ) {
    this.opened = real.stat(this.hold(real.open(path, flags | O_NOFOLLOW, mode)));
  }

  size(): number {
    return this.stat().size;
  }

  stat(): FileStatus {
    return this.real.stat(this.descriptor());
  }

  read(into: Uint8Array, position: number): number {
    return this.real.read(this.descriptor(), into, position);
  }

  write(data: Uint8Array, position: number): number {
    return this.real.write(this.descriptor(), data, position);
  }

  truncate(size: number): void {
    this.real.truncate(this.descriptor(), size);
  }

  close(): void {
    const fd = held.get(this);
    if (held.delete(this)) this.real.close(fd!);
  }

  private descriptor(): number {
    return this.hold(held.get(this) ?? this.reopen());
  }

  private hold(fd: number): number {
    held.delete(this);
    held.set(this, fd);
    if (held.size > MOST_HELD) held.keys().next().value!.close();
    return fd;
  }

  /** After a rename, the name may lead to another file, even to one outside the mount. */
  private reopen(): number {
    const { dev, ino } = this.real.stat(this.path, false);
    if (dev !== this.opened.dev || ino !== this.opened.ino) fail("ESTALE");
    return this.real.open(this.path, (this.flags & O_ACCMODE) | O_NOFOLLOW, 0);
  }
}
