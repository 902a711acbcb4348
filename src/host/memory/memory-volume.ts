/** Files that live in memory, within a quota. */
import { O_TRUNC, S_IFDIR, S_IFLNK, S_IFMT, S_IFREG } from "../file-constants.ts";
import type { DirectoryEntry, FileStatus, HostPath } from "../host.ts";
import { copyOut, fail, type Handle, type Names, plainStatus, type Volume, type VolumeWriter } from "./volume.ts";

const DEVICE = 1;
const NOTHING = new Uint8Array(0);
const LARGEST_FILE = 2 ** 31;
/** What a name costs beyond its text, so that empty files cannot fill the memory. */
const ENTRY_BYTES = 128;

class Inode {
  /** Past `size`, it holds zeros. */
  data = NOTHING;
  size = 0;
  /** How much of `size` is in the volume's `hostBytes`. */
  hostSize = 0;
  /** How much of `size` is in its `removedBytes`. */
  removedSize = 0;
  target = "";
  links = 0;
  handles = 0;
  mtimeNs: bigint;
  readonly children: Map<string, Inode> | null;

  constructor(
    public mode: number,
    readonly number: number,
    public atimeNs: bigint,
  ) {
    this.mtimeNs = atimeNs;
    this.children = (mode & S_IFMT) === S_IFDIR ? new Map() : null;
  }

  /** Every change shows, since importlib trusts a folder's listing for as long as its time stays the same. */
  touch(time: bigint): void {
    this.mtimeNs = time > this.mtimeNs || this.mtimeNs - time > 1_000_000_000n ? time : this.mtimeNs + 1000n;
  }

  stat(): FileStatus {
    const status = plainStatus(this.mode, this.size, DEVICE, this.number, this.mtimeNs);
    return { ...status, nlink: this.links, atimeNs: this.atimeNs };
  }
}

export class MemoryVolume implements Volume, VolumeWriter {
  readonly writer = this;
  usedBytes = 0;
  /** How much of that the host wrote, which no quota counts. */
  hostBytes = 0;
  /** Nor does it count a file that is removed but still open, which may just have been dropped, except as it changes. */
  private removedBytes = 0;
  /** `exceeded` throws, in place of a change that would take the rest past `bytes`. */
  quota: { bytes: number; exceeded(): never } | null = null;
  /** Told before Python makes a file this large. It may throw. */
  beforeGrowth: ((bytes: number) => void) | null = null;
  private isHosts = false;
  private inodeCount = 1;
  private readonly root: Inode;

  constructor(private readonly timeNs = (): bigint => BigInt(Date.now()) * 1_000_000n) {
    this.root = new Inode(S_IFDIR | 0o755, 1, timeNs());
  }

  /** Makes changes on the host's behalf. */
  forHost(change: () => void): void {
    this.isHosts = true;
    try {
      change();
    } finally {
      this.isHosts = false;
    }
  }

  modeOf(names: Names): number | undefined {
    return this.find(names)?.mode;
  }

  stat(names: Names): FileStatus {
    return this.require(names).stat();
  }

  open(names: Names, flags: number, mode: number): Handle {
    const node = this.find(names) ?? this.create(names, S_IFREG | mode);
    if (flags & O_TRUNC) this.resize(node, 0);
    node.handles++;
    return {
      size: () => node.size,
      stat: () => node.stat(),
      read: (into, position) => copyOut(node.data.subarray(0, node.size), into, position),
      write: (data, position) => {
        if (data.length === 0) return 0;
        this.resize(node, Math.max(node.size, position + data.length));
        node.data.set(data, position);
        return data.length;
      },
      truncate: (size) => this.resize(node, size),
      close: () => {
        node.handles--;
        this.freeIfUnused(node);
      },
    };
  }

  list(names: Names): DirectoryEntry[] {
    return Array.from(this.folder(names), ([name, { children, target }]) => ({
      name,
      kind: children !== null ? "directory" : target !== "" ? "symlink" : "file",
    }));
  }

  readlink(names: Names): HostPath {
    return this.require(names).target || fail("EINVAL");
  }

  mkdir(names: Names, mode: number): void {
    this.create(names, S_IFDIR | mode);
  }

  rmdir(names: Names): void {
    if (this.folder(names).size > 0) fail("ENOTEMPTY");
    this.detach(names);
  }

  unlink(names: Names): void {
    if (this.require(names).children !== null) fail("EISDIR");
    this.detach(names);
  }

  rename(from: Names, to: Names): void {
    const node = this.require(from);
    const replaced = this.find(to);
    if (replaced === node) return;
    if (from.every((name, i) => name === to[i])) fail("EINVAL");
    if (replaced !== undefined && node.children !== null) this.rmdir(to);
    else if (replaced !== undefined) this.unlink(to);
    this.attach(to, node);
    this.detach(from);
  }

  link(existing: Names, names: Names): void {
    const node = this.require(existing);
    if (node.children !== null) fail("EPERM");
    this.attach(names, node);
  }

  symlink(target: HostPath, names: Names): void {
    const node = this.create(names, S_IFLNK | 0o777);
    node.target = target;
    this.charge(target.length);
    node.size = target.length;
  }

  chmod(names: Names, mode: number): void {
    const node = this.require(names);
    node.mode = (node.mode & S_IFMT) | mode;
  }

  setTimes(names: Names, atimeNs: bigint, mtimeNs: bigint): void {
    Object.assign(this.require(names), { atimeNs, mtimeNs });
  }

  private find(names: Names): Inode | undefined {
    let node: Inode | undefined = this.root;
    for (const name of names) node = node?.children?.get(name);
    return node;
  }

  private require(names: Names): Inode {
    return this.find(names) ?? fail("ENOENT");
  }

  private folder(names: Names): Map<string, Inode> {
    return this.require(names).children ?? fail("ENOTDIR");
  }

  private create(names: Names, mode: number): Inode {
    const node = new Inode(mode, ++this.inodeCount, this.timeNs());
    this.attach(names, node);
    return node;
  }

  private attach(names: Names, node: Inode): void {
    if (this.find(names) !== undefined) fail("EEXIST");
    const parent = this.require(names.slice(0, -1));
    const name = names.at(-1)!;
    this.charge(ENTRY_BYTES + name.length);
    parent.children!.set(name, node);
    parent.touch(this.timeNs());
    node.links++;
  }

  private detach(names: Names): void {
    const node = this.require(names);
    const parent = this.require(names.slice(0, -1));
    const name = names.at(-1)!;
    parent.children!.delete(name);
    parent.touch(this.timeNs());
    node.links--;
    this.usedBytes -= ENTRY_BYTES + name.length;
    this.freeIfUnused(node);
  }

  private freeIfUnused(node: Inode): void {
    if (node.links > 0) return;
    if (node.handles === 0) this.resize(node, 0);
    else this.noteRemoved(node, node.size - node.hostSize);
  }

  private noteRemoved(node: Inode, size: number): void {
    this.removedBytes += size - node.removedSize;
    node.removedSize = size;
  }

  private resize(node: Inode, size: number): void {
    if (size > LARGEST_FILE) fail("EFBIG");
    if (size > node.data.length && !this.isHosts) this.beforeGrowth?.(size);
    this.noteRemoved(node, 0);
    if (this.isHosts) this.usedBytes += size - node.size;
    else this.charge(size - node.size);
    const hostSize = this.isHosts ? size : Math.min(size, node.hostSize);
    this.hostBytes += hostSize - node.hostSize;
    node.hostSize = hostSize;
    if (size > node.data.length) {
      const larger = new Uint8Array(Math.min(LARGEST_FILE, Math.max(size, Math.floor(1.4 * node.data.length))));
      larger.set(node.data);
      node.data = larger;
    } else if (size < node.size) node.data = node.data.slice(0, size);
    node.size = size;
    if (node.links === 0) this.noteRemoved(node, size - hostSize);
    node.touch(this.timeNs());
  }

  private charge(bytes: number): void {
    if (this.isHosts) this.hostBytes += bytes;
    const counted = this.usedBytes - this.hostBytes - this.removedBytes;
    if (bytes > 0 && !this.isHosts && this.quota !== null && counted + bytes > this.quota.bytes) this.quota.exceeded();
    this.usedBytes += bytes;
  }
}
