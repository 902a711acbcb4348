/**
 * A virtual file system: memory, with other volumes mounted in it. Every path is resolved here, one name at a time,
 * so `..` and symbolic links lead only to other virtual paths, as they do after `chroot`.
 */
import * as flag from "../file-constants.ts";
import type { DirectoryEntry, FileKind, Files, FileStatus, FileSystemStatus, HostPath } from "../host.ts";
import { HostError } from "../host.ts";
import type { MemoryVolume } from "./memory-volume.ts";
import { fail, type Handle, type Names, type Volume, type VolumeWriter } from "./volume.ts";

const MOST_LINKS = 40;
/** A dropped file keeps its descriptor until the engine collects it, which cannot be forced here. */
const MOST_DESCRIPTORS = 2 ** 20;
const LONGEST_NAME = 255;
const LONGEST_PATH = 4096;

/** Where a path leads. Only its last name may be missing. */
interface Place {
  readonly path: HostPath;
  readonly volume: Volume;
  readonly names: Names;
  /** The `S_IFMT` bits, or undefined if nothing is there. */
  readonly kind: number | undefined;
}

interface OpenFile {
  readonly handle: Handle;
  readonly flags: number;
  readonly place: Place | null;
  offset: number;
  descriptors: number;
}

function orUndefined<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof HostError) return undefined;
    throw error;
  }
}

export class VirtualFiles implements Files {
  /** Told of each regular file that is opened in a mounted volume. */
  onOpenMounted: ((path: HostPath, volume: Volume) => void) | null = null;
  private readonly mounts = new Map<HostPath, Volume>();
  private readonly descriptors = new Map<number, OpenFile>();
  private readonly root: Place;
  private workingFolder = "/";
  private mask = 0o022;
  /** No descriptor below this is free. */
  private lowestFree = 0;

  constructor(
    /** The three standard streams. */
    private readonly streams: readonly Handle[],
    readonly memory: MemoryVolume,
  ) {
    this.root = { path: "", volume: memory, names: [], kind: flag.S_IFDIR };
    this.reopenStandardStreams();
  }

  reopenStandardStreams(): void {
    this.streams.forEach((handle, fd) => {
      this.install(
        { handle, flags: fd === 0 ? flag.O_RDONLY : flag.O_WRONLY, place: null, offset: 0, descriptors: 0 },
        fd,
      );
    });
  }

  /** `create` receives the resolved path. The mount point is made in memory, so that its folder lists it. */
  mount(path: HostPath, create: (point: HostPath) => Volume): void {
    this.makeFolders(path);
    const point = this.realpath(path);
    if (point === "/") fail("EBUSY");
    const volume = create(point);
    const isFolder = (volume.modeOf([])! & flag.S_IFMT) === flag.S_IFDIR;
    if (!isFolder) {
      this.rmdir(point);
      this.writeFile(point, new Uint8Array(0));
    }
    this.mounts.set(point, volume);
  }

  makeFolders(path: HostPath): void {
    if (path === "" || this.kindOf(path) === "directory") return;
    this.makeFolders(path.slice(0, Math.max(0, path.lastIndexOf("/"))));
    if (this.kindOf(path) !== "directory") this.mkdir(path, 0o777);
  }

  writeFile(path: HostPath, data: Uint8Array): void {
    this.makeFolders(path.slice(0, Math.max(0, path.lastIndexOf("/"))));
    const fd = this.open(path, flag.O_WRONLY | flag.O_CREAT | flag.O_TRUNC, 0o666);
    this.write(fd, data);
    this.close(fd);
  }

  /** Fails if there is a mount point at or beneath `path`, or it is read-only. */
  checkMovable(path: HostPath): void {
    this.writerOf(this.movable(this.existing(path, false)));
  }

  closeAll(): void {
    for (const fd of this.descriptors.keys()) this.close(fd);
  }

  readFile(path: HostPath): Uint8Array | undefined {
    return this.withFile(path, (fd) => {
      // A file of the library learns its size at the first read.
      this.read(fd, new Uint8Array(0));
      const content = new Uint8Array(this.stat(fd).size);
      return content.subarray(0, this.read(fd, content));
    });
  }

  whenReadable(path: HostPath): Promise<void> | undefined {
    return this.withFile(path, (fd) => {
      orUndefined(() => this.read(fd, new Uint8Array(0)));
      return this.whenReady(fd);
    });
  }

  kindOf(path: HostPath): FileKind | undefined {
    const kind = orUndefined(() => this.resolve(path, true).kind);
    if (kind === undefined) return undefined;
    return kind === flag.S_IFREG ? "file" : kind === flag.S_IFDIR ? "directory" : "other";
  }

  open(path: HostPath, flags: number, mode: number): number {
    const isExclusive = (flags & flag.O_CREAT) !== 0 && (flags & flag.O_EXCL) !== 0;
    const place = this.resolve(path, !isExclusive && !(flags & flag.O_NOFOLLOW));
    const { kind, volume, names } = place;
    const writes = (flags & flag.O_ACCMODE) !== flag.O_RDONLY || (flags & flag.O_TRUNC) !== 0;
    if (kind === undefined && !(flags & flag.O_CREAT)) fail("ENOENT");
    if (kind !== undefined && isExclusive) fail("EEXIST");
    if (kind === flag.S_IFLNK) fail("ELOOP");
    if (kind === flag.S_IFDIR ? writes : path.endsWith("/")) fail("EISDIR");
    if (kind !== flag.S_IFDIR && flags & flag.O_DIRECTORY) fail("ENOTDIR");
    if (kind === undefined || (writes && kind !== flag.S_IFCHR)) this.writerOf(place);
    if (kind === flag.S_IFREG && volume !== this.memory) this.onOpenMounted?.(place.path, volume);
    const fd = this.freeDescriptor();
    const handle = volume.open(names, flags, mode & 0o7777 & ~this.mask);
    return this.install({ handle, flags, place, offset: 0, descriptors: 0 }, fd);
  }

  close(fd: number): void {
    const file = this.file(fd);
    this.descriptors.delete(fd);
    this.lowestFree = Math.min(this.lowestFree, fd);
    if (--file.descriptors === 0) file.handle.close?.();
  }

  read(fd: number, into: Uint8Array, position?: number): number {
    const file = this.file(fd);
    if ((file.flags & flag.O_ACCMODE) === flag.O_WRONLY) fail("EBADF");
    if (file.place?.kind === flag.S_IFDIR) fail("EISDIR");
    if (position !== undefined && position < 0) fail("EINVAL");
    const count = file.handle.read(into, position ?? file.offset);
    if (position === undefined) file.offset += count;
    return count;
  }

  write(fd: number, data: Uint8Array, position?: number): number {
    const file = this.file(fd);
    if ((file.flags & flag.O_ACCMODE) === flag.O_RDONLY) fail("EBADF");
    if (position !== undefined && position < 0) fail("EINVAL");
    if (file.flags & flag.O_APPEND) file.offset = file.handle.size!();
    const count = file.handle.write(data, position ?? file.offset);
    if (position === undefined) file.offset += count;
    return count;
  }

  seek(fd: number, offset: number, whence: number): number {
    const file = this.file(fd);
    if (file.handle.size === undefined) fail("ESPIPE");
    const target = offset + [0, file.offset, whence === flag.SEEK_END ? file.handle.size() : 0][whence];
    return (file.offset = target >= 0 ? target : fail("EINVAL"));
  }

  duplicate(fd: number, target?: number): number {
    if (target !== undefined && (target < 0 || target >= MOST_DESCRIPTORS)) fail("EBADF");
    return this.install(this.file(fd), target ?? this.freeDescriptor());
  }

  isTerminal(): boolean {
    return false;
  }

  isBlocking(fd: number): boolean {
    return !(this.file(fd).flags & flag.O_NONBLOCK);
  }

  sync(fd: number): void {
    this.file(fd);
  }

  whenReady(fd: number): Promise<void> | undefined {
    return this.file(fd).handle.whenReady?.();
  }

  stat(file: HostPath | number, followLinks = true): FileStatus {
    if (typeof file === "number") return this.file(file).handle.stat();
    const { volume, names } = this.existing(file, followLinks);
    return volume.stat(names);
  }

  statFileSystem(path: HostPath): FileSystemStatus {
    this.existing(path, true);
    const blockSize = 4096;
    const blocks = Math.ceil((this.memory.hostBytes + (this.memory.quota?.bytes ?? 2 ** 32)) / blockSize);
    const free = Math.max(0, blocks - Math.ceil(this.memory.usedBytes / blockSize));
    return { blockSize, blocks, blocksFree: free, blocksAvailable: free, files: blocks, filesFree: free };
  }

  truncate(file: HostPath | number, size: number): void {
    const fd = typeof file === "number" ? file : this.open(file, flag.O_WRONLY, 0);
    try {
      const { handle, flags } = this.file(fd);
      if (size < 0 || handle.truncate === undefined || (flags & flag.O_ACCMODE) === flag.O_RDONLY) fail("EINVAL");
      handle.truncate(size);
    } finally {
      if (fd !== file) this.close(fd);
    }
  }

  chmod(file: HostPath | number, mode: number): void {
    const place = this.existing(file, true);
    this.writerOf(place).chmod(place.names, mode & 0o7777);
  }

  chown(file: HostPath | number, uid: number, gid: number, followLinks: boolean): void {
    const status = this.stat(file, followLinks);
    if ((uid !== -1 && uid !== status.uid) || (gid !== -1 && gid !== status.gid)) fail("EPERM");
  }

  setTimes(file: HostPath | number, atimeNs: bigint, mtimeNs: bigint, followLinks: boolean): void {
    const place = this.existing(file, followLinks);
    this.writerOf(place).setTimes(place.names, atimeNs, mtimeNs);
  }

  access(path: HostPath, mode: number): boolean {
    const place = orUndefined(() => this.existing(path, true));
    if (place === undefined || (mode & flag.W_OK && place.volume.writer === null)) return false;
    return ((place.volume.modeOf(place.names)! >> 6) & mode) === mode;
  }

  list(path: HostPath): DirectoryEntry[] {
    const { volume, names } = this.folder(path);
    return volume.list(names);
  }

  mkdir(path: HostPath, mode: number): void {
    const place = this.vacant(path);
    this.writerOf(place).mkdir(place.names, mode & 0o7777 & ~this.mask);
  }

  rmdir(path: HostPath): void {
    const place = this.movable(this.existing(path, false));
    this.writerOf(place).rmdir(place.names);
  }

  unlink(path: HostPath): void {
    const place = this.movable(this.existing(path, false));
    this.writerOf(place).unlink(place.names);
  }

  rename(from: HostPath, to: HostPath): void {
    const source = this.movable(this.existing(from, false));
    const target = this.movable(this.resolve(to, false));
    if (source.volume !== target.volume) fail("EXDEV");
    this.writerOf(source).rename(source.names, target.names);
  }

  link(existing: HostPath, path: HostPath): void {
    const [source, target] = [this.existing(existing, false), this.vacant(path)];
    if (source.volume !== target.volume) fail("EXDEV");
    this.writerOf(target).link(source.names, target.names);
  }

  symlink(target: HostPath, path: HostPath): void {
    if (target === "" || target.length >= LONGEST_PATH) fail(target === "" ? "ENOENT" : "ENAMETOOLONG");
    const place = this.vacant(path);
    this.writerOf(place).symlink(target, place.names);
  }

  readlink(path: HostPath): HostPath {
    const { volume, names } = this.existing(path, false);
    return volume.readlink(names);
  }

  realpath(path: HostPath): HostPath {
    return this.existing(path, true).path || "/";
  }

  pathOf(fd: number): HostPath {
    return (this.file(fd).place ?? fail("ENOTDIR")).path || "/";
  }

  cwd(): HostPath {
    return this.realpath(this.workingFolder);
  }

  chdir(path: HostPath): void {
    this.workingFolder = this.folder(path).path || "/";
  }

  umask(mask: number): number {
    const previous = this.mask;
    this.mask = mask & 0o777;
    return previous;
  }

  private withFile<T>(path: HostPath, use: (fd: number) => T): T | undefined {
    return orUndefined(() => {
      const fd = this.open(path, flag.O_RDONLY, 0);
      try {
        return use(fd);
      } finally {
        this.close(fd);
      }
    });
  }

  private resolve(path: HostPath, followsLast: boolean): Place {
    if (path === "") fail("ENOENT");
    if (path.length >= LONGEST_PATH) fail("ENAMETOOLONG");
    const ahead = (path.startsWith("/") ? path : `${this.workingFolder}/${path}`).split("/").reverse();
    const trail = [this.root];
    for (let links = 0, name; (name = ahead.pop()) !== undefined;) {
      const folder = trail.at(-1)!;
      if (name === "" && folder.kind === undefined) continue;
      if (folder.kind !== flag.S_IFDIR) fail(folder.kind === undefined ? "ENOENT" : "ENOTDIR");
      if (name === ".." && trail.length > 1) trail.pop();
      if (name === "" || name === "." || name === "..") continue;
      const place = this.child(folder, name);
      if (place.kind !== flag.S_IFLNK || (ahead.length === 0 && !followsLast)) {
        trail.push(place);
        continue;
      }
      if (++links > MOST_LINKS) fail("ELOOP");
      const target = place.volume.readlink(place.names);
      if (target.startsWith("/")) trail.length = 1;
      ahead.push(...target.split("/").reverse());
    }
    return trail.at(-1)!;
  }

  private child(folder: Place, name: string): Place {
    if (name.length > LONGEST_NAME) fail("ENAMETOOLONG");
    const path = `${folder.path}/${name}`;
    const mounted = this.mounts.get(path);
    const volume = mounted ?? folder.volume;
    const names = mounted ? [] : [...folder.names, name];
    const mode = volume.modeOf(names);
    return { path, volume, names, kind: mode === undefined ? undefined : mode & flag.S_IFMT };
  }

  private existing(file: HostPath | number, followsLast: boolean): Place {
    const place = this.resolve(typeof file === "number" ? this.pathOf(file) : file, followsLast);
    return place.kind === undefined ? fail("ENOENT") : place;
  }

  private vacant(path: HostPath): Place {
    const place = this.resolve(path, false);
    return place.kind === undefined ? place : fail("EEXIST");
  }

  private folder(path: HostPath): Place {
    const place = this.existing(path, true);
    return place.kind === flag.S_IFDIR ? place : fail("ENOTDIR");
  }

  /** A mount point, and every folder above one, stays where it is. */
  private movable(place: Place): Place {
    for (const point of this.mounts.keys()) if (`${point}/`.startsWith(`${place.path}/`)) fail("EBUSY");
    return place;
  }

  private writerOf({ volume }: Place): VolumeWriter {
    return volume.writer ?? fail("EROFS");
  }

  private file(fd: number): OpenFile {
    return this.descriptors.get(fd) ?? fail("EBADF");
  }

  private freeDescriptor(): number {
    while (this.descriptors.has(this.lowestFree)) this.lowestFree++;
    return this.lowestFree < MOST_DESCRIPTORS ? this.lowestFree : fail("EMFILE");
  }

  private install(file: OpenFile, fd: number): number {
    file.descriptors++;
    if (this.descriptors.has(fd)) this.close(fd);
    this.descriptors.set(fd, file);
    return fd;
  }
}
