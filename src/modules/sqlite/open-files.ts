/**
 * The files that one instance of SQLite has open, and its locks on them.
 *
 * SQLite expects a lock to belong to the process, but each interpreter has an instance of its own. So an instance
 * takes all of its locks on a file through one descriptor, as locks of that open file. Those exclude other
 * interpreters, and the ordinary locks of other programs.
 */
import { ERRNO } from "../../host/errno.ts";
import { O_CLOEXEC, O_RDONLY, O_RDWR } from "../../host/file-constants.ts";
import { type Host, HostError } from "../../host/host.ts";

const [F_OFD_GETLK, F_OFD_SETLK] = [36, 37];
const [F_RDLCK, F_WRLCK, F_UNLCK] = [0, 1, 2];
/** Everybody who maps a write-ahead log's index holds a shared lock on this byte of it. */
const INDEX_IN_USE = 128n;

export interface OpenFile {
  readonly fd: number;
  readonly path: string;
  readonly identity: string;
  position: number;
}

export class OpenFiles {
  private readonly files = new Map<number, OpenFile>();
  private readonly lockers = new Map<string, number>();

  constructor(private readonly host: Host) {}

  open(path: string, flags: number, mode: number): number {
    const fd = this.host.files.open(path, flags | O_CLOEXEC, mode);
    const { dev, ino } = this.host.files.stat(fd);
    // SQLite refuses the numbers of the standard streams.
    this.files.set(fd + 3, { fd, path, identity: `${dev}:${ino}`, position: 0 });
    return fd + 3;
  }

  get(number: number): OpenFile {
    const file = this.files.get(number);
    if (file === undefined) throw new HostError("EBADF");
    return file;
  }

  close(number: number): void {
    const { fd, identity } = this.get(number);
    this.files.delete(number);
    const locker = this.lockers.get(identity);
    if (locker !== undefined && ![...this.files.values()].some((other) => other.identity === identity)) {
      this.lockers.delete(identity);
      this.host.files.close(locker);
    }
    this.host.files.close(fd);
  }

  /** Takes a lock, or asks who has it. `request` is a `struct flock`, which is laid out as on 64-bit Linux. */
  lock(number: number, request: Uint8Array, isQuery: boolean): void {
    const file = this.get(number);
    const copy = new Uint8Array(32);
    copy.set(request.subarray(0, 24));
    // The index cannot really be shared with another instance, so it is taken for this one alone.
    const isIndex = file.path.endsWith("-shm") && new DataView(copy.buffer).getBigInt64(8, true) === INDEX_IN_USE;
    if (isIndex && copy[0] === F_RDLCK) copy[0] = F_WRLCK;
    if (!this.askHost(file, isQuery ? F_OFD_GETLK : F_OFD_SETLK, copy)) copy[0] = F_UNLCK;
    if (isQuery) request.set(copy);
  }

  /** False if the host has no locks. */
  private askHost({ path, identity }: OpenFile, command: number, request: Uint8Array): boolean {
    const { posix, files } = this.host;
    if (posix === undefined) return false;
    if (!this.lockers.has(identity)) {
      let fd: number;
      try {
        fd = files.open(path, O_RDWR | O_CLOEXEC, 0);
      } catch {
        fd = files.open(path, O_RDONLY | O_CLOEXEC, 0);
      }
      this.lockers.set(identity, fd);
    }
    try {
      posix.descriptors.fcntl(this.lockers.get(identity)!, command, request);
      return true;
    } catch (thrown) {
      if (thrown instanceof HostError && thrown.errno === ERRNO.ENOSYS) return false;
      throw thrown;
    }
  }
}
