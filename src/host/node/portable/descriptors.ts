// Pipes, the flags of descriptors, and waiting for them.

import * as flag from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import { type Descriptors, WOULD_BLOCK } from "../../posix.ts";
import { Readiness, type Watch } from "../../waiter.ts";
import type { DescriptorTable } from "./descriptor-table.ts";
import { LARGEST_MESSAGE } from "./io-thread.ts";
import type { InheritedInput } from "./io/streams.ts";
import { terminalSize } from "./terminals.ts";
import { unsupported } from "./unsupported.ts";

const F_DUPFD = 0;
const F_DUPFD_CLOEXEC = 1030;
const TIOCGWINSZ = 0x5413;
const FIONREAD = 0x541b;

export function descriptorCalls(table: DescriptorTable): Descriptors {
  const { service } = table.io;
  return {
    pipe(flags) {
      const ends = service.pair(false, false).map((id, access) => {
        const fd = table.add({ id, kind: flag.S_IFIFO, flags: access | (flags & flag.O_NONBLOCK), offset: 0 });
        if (!(flags & flag.O_CLOEXEC)) table.inheritable.add(fd);
        return fd;
      });
      return [ends[0], ends[1]];
    },
    fcntl(fd, command, argument) {
      const file = table.get(fd);
      const number = Number(argument);
      if (command === flag.F_GETFD) return table.inheritable.has(fd) ? 0 : flag.FD_CLOEXEC;
      if (command === flag.F_GETFL) return file.flags;
      if (command === F_DUPFD || command === F_DUPFD_CLOEXEC) {
        const copy = table.add(file, number);
        if (command === F_DUPFD) table.inheritable.add(copy);
        return copy;
      }
      if (command === flag.F_SETFD) table.inheritable[number & flag.FD_CLOEXEC ? "delete" : "add"](fd);
      else if (command === flag.F_SETFL) file.flags = (file.flags & ~flag.O_NONBLOCK) | (number & flag.O_NONBLOCK);
      else return unsupported("this fcntl() command")();
      return 0;
    },
    ioctl(fd, request, argument) {
      const file = table.get(fd);
      if (typeof argument === "number" || (request !== TIOCGWINSZ && request !== FIONREAD))
        return unsupported("this ioctl() request")();
      const id = request === FIONREAD ? table.inputOf(file) : undefined;
      const waiting = id === undefined ? null : table.io.object<InheritedInput>(id).read(LARGEST_MESSAGE, true);
      const answer =
        request === FIONREAD
          ? Int32Array.of(waiting?.length ?? 0)
          : Uint16Array.from(terminalSize(table, fd).reverse());
      argument.set(new Uint8Array(answer.buffer).subarray(0, argument.length));
      return 0;
    },
    sendFile(to, from, offset, count) {
      if (table.kindOf(table.get(from)) !== flag.S_IFREG) throw new HostError("EINVAL");
      const start = offset ?? table.seek(from, 0, flag.SEEK_CUR);
      const piece = new Uint8Array(Math.min(count, LARGEST_MESSAGE));
      const size = table.read(from, piece, start);
      try {
        const sent = size === 0 ? 0 : table.write(to, piece.subarray(0, size));
        if (offset === null) table.seek(from, start + sent, flag.SEEK_SET);
        return sent;
      } catch (error) {
        if ((error as HostError).errno === new HostError("EAGAIN").errno) return WOULD_BLOCK;
        throw error;
      }
    },
    makeFifo: unsupported("a named pipe"),
    tryLockFile: unsupported("locking a file"),
    tryLockRange: unsupported("locking a file"),
    createEpoll: unsupported("epoll"),
    controlEpoll: unsupported("epoll"),
    readEpoll: unsupported("epoll"),
  };
}

/** Sets each watch's `found`. Gives the keys that a raw terminal has made signals of, or undefined if it did not wait. */
export function pollDescriptors(
  table: DescriptorTable,
  watches: readonly Watch[],
  timeoutMs: number,
): number[] | undefined {
  const asked: Watch[] = [];
  const ids: number[] = [];
  for (const watch of watches) {
    const file = table.find(watch.descriptor);
    const id = file?.real === undefined ? file?.id : watch.wanted & Readiness.Read ? table.inputOf(file) : undefined;
    // The system's own descriptors are written directly.
    const always = id === undefined ? Readiness.Read | Readiness.Write : file!.real === undefined ? 0 : Readiness.Write;
    watch.found = file === undefined ? Readiness.Invalid : watch.wanted & always;
    if (watch.found !== 0) timeoutMs = 0;
    if (id === undefined) continue;
    asked.push(watch);
    ids.push(id);
  }
  if (ids.length === 0) return timeoutMs > 0 ? undefined : [];
  const { found, keys } = table.io.service.poll(
    ids,
    asked.map(({ wanted }) => wanted),
    timeoutMs,
  );
  asked.forEach((watch, i) => (watch.found |= found[i]));
  return keys;
}
