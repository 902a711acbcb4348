/** A real folder, or one real file, as a volume. Nothing here lets the operating system follow a link. */
import { O_ACCMODE, O_CREAT, O_EXCL, O_TRUNC, S_IFDIR, S_IFMT, S_IFREG } from "../file-constants.ts";
import { type DirectoryEntry, type Files, type FileStatus, HostError, type HostPath } from "../host.ts";
import { RealFile } from "./real-file.ts";
import { fail, type Handle, type Names, type Volume, type VolumeWriter } from "./volume.ts";

/** No set-user-ID or sticky bits. */
const PERMISSIONS = 0o777;
/** On Windows: a stream or a drive, an ending that would be dropped (as from `.. `), or a device. */
const WINDOWS_SPECIAL = /:|[. ]$|^(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\.|$)/i;

export class FolderVolume implements Volume, VolumeWriter {
  readonly writer: VolumeWriter | null;

  constructor(
    private readonly real: Files,
    /** With no link in it. */
    private readonly root: HostPath,
    private readonly mountPoint: HostPath,
    isWritable: boolean,
  ) {
    this.writer = isWritable ? this : null;
  }

  modeOf(names: Names): number | undefined {
    try {
      return this.stat(names).mode;
    } catch (error) {
      if (error instanceof HostError) return undefined;
      throw error;
    }
  }

  stat(names: Names): FileStatus {
    return this.real.stat(this.path(names), false);
  }

  open(names: Names, flags: number, mode: number): Handle {
    // A device, a pipe or a socket leads out of the folder.
    const kind = (this.modeOf(names) ?? S_IFREG) & S_IFMT;
    if (kind !== S_IFREG && kind !== S_IFDIR) fail("EACCES");
    // The sandbox would refuse its bytecode. This way importlib compiles the source instead.
    if (names.at(-2) === "__pycache__") fail("EACCES");
    const allowed = flags & (O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC);
    return new RealFile(this.real, this.path(names), allowed, mode & PERMISSIONS);
  }

  list(names: Names): DirectoryEntry[] {
    return this.real.list(this.path(names));
  }

  /** A target is looked up in the virtual file system, so one within the folder is given its virtual name. */
  readlink(names: Names): HostPath {
    const target = this.real.readlink(this.path(names));
    return `${target}/`.startsWith(`${this.root}/`) ? this.mountPoint + target.slice(this.root.length) : target;
  }

  mkdir(names: Names, mode: number): void {
    this.real.mkdir(this.path(names), mode & PERMISSIONS);
  }

  rmdir(names: Names): void {
    this.real.rmdir(this.path(names));
  }

  unlink(names: Names): void {
    this.real.unlink(this.path(names));
  }

  rename(from: Names, to: Names): void {
    this.real.rename(this.path(from), this.path(to));
  }

  /** A link left in a real folder could later mislead the host's own programs. */
  link(): void {
    fail("EPERM");
  }

  symlink(): void {
    fail("EPERM");
  }

  chmod(names: Names, mode: number): void {
    this.real.chmod(this.path(names), mode & PERMISSIONS);
  }

  setTimes(names: Names, atimeNs: bigint, mtimeNs: bigint): void {
    this.real.setTimes(this.path(names), atimeNs, mtimeNs, false);
  }

  private path(names: Names): HostPath {
    // Windows would take these for separators.
    if (names.some((name) => name.includes("\\"))) fail("EINVAL");
    if (this.root.includes("\\") && names.some((name) => WINDOWS_SPECIAL.test(name))) fail("EINVAL");
    return [this.root, ...names].join("/");
  }
}
