/** The file that keeps a chunk's code cache: the engine's data, and then a checksum. The engine aborts on damaged data. */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

type Checksum = (data: Uint8Array, start: number) => number;

/** `zlib.crc32`, without the milliseconds that loading `node:zlib` would add to every start. */
function nativeChecksum(): Checksum | undefined {
  const legacy = process as { noDeprecation?: boolean; binding?(name: string): { crc32?: Checksum } };
  const wasQuiet = legacy.noDeprecation;
  try {
    if (!wasQuiet) legacy.noDeprecation = true;
    return legacy.binding?.("zlib").crc32;
  } catch {
    return undefined;
  } finally {
    if (!wasQuiet) delete legacy.noDeprecation;
  }
}

function plainChecksum(data: Uint8Array, start: number): number {
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  let sum = start;
  for (let at = 0; at + 4 <= data.length; at += 4) sum = (Math.imul(sum, 0x01000193) + words.getInt32(at, true)) | 0;
  return sum >>> 0;
}

/** The start of a code cache made now, which tells the engine's version and flags. It refuses a cache of others. */
function engineStamp(): Buffer {
  return new Script("").createCachedData().subarray(0, 16);
}

/** The flags that Taipan sets as it runs have no bearing on bytecode, so a cache may pass from one stamp to another. */
function restamp(cache: Buffer, from: Buffer, to: Buffer): Buffer {
  for (let i = 0; i < to.length; i++) if (from[i] !== to[i]) cache[i] = to[i];
  return cache;
}

export class CodeCaches {
  private readonly stamp = engineStamp();
  /** The engine takes a cache from its own version on another system or Node, and then crashes. */
  private readonly suffix = `.${process.platform}-${process.arch}-${process.version}-${this.stamp.toString("hex", 8)}.cache`;
  private readonly checksum = nativeChecksum() ?? plainChecksum;

  /** Undefined if it is missing or damaged. */
  read(chunkPath: string): Buffer | undefined {
    try {
      const file = readFileSync(chunkPath + this.suffix);
      const data = file.subarray(0, -4);
      const isWhole = file.readUInt32LE(data.length) === this.checksum(data, 1);
      return isWhole ? restamp(data, this.stamp, engineStamp()) : undefined;
    } catch {
      return undefined;
    }
  }

  /** False if the folder may not be written. */
  write(chunkPath: string, script: Script): boolean {
    const path = chunkPath + this.suffix;
    const draft = `${path}.${process.pid}`;
    try {
      writeFileSync(draft, "");
    } catch {
      return false;
    }
    try {
      const data = restamp(script.createCachedData(), engineStamp(), this.stamp);
      const file = Buffer.concat([data], data.length + 4);
      file.writeUInt32LE(this.checksum(data, 1), data.length);
      writeFileSync(draft, file);
      renameSync(draft, path);
    } catch {
      rmSync(draft, { force: true });
    }
    return true;
  }
}
