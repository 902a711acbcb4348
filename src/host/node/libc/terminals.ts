// Terminals and pseudo-terminals.

import fs from "node:fs";
import { O_CLOEXEC, O_NOCTTY, O_RDWR } from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import type { Terminals } from "../../posix.ts";
import { attempt } from "../system-error.ts";
import { allocate, bytesIn, checked, declare, isLoaded, succeeded, textIn } from "./foreign.ts";

const c = declare({
  posix_openpt: "int(int)",
  grantpt: "int(int)",
  unlockpt: "int(int)",
  ptsname: "str(int)",
  ptsname_r: "int(int, void*, size_t)",
  open: "int(str, int)",
  ttyname_r: "int(int, void*, size_t)",
  ioctl: "int(int, ulong, void*)",
  tcgetattr: "int(int, void*)",
  tcsetattr: "int(int, int, void*)",
  cfgetispeed: "uint(void*)",
  cfgetospeed: "uint(void*)",
  cfsetispeed: "int(void*, uint)",
  cfsetospeed: "int(void*, uint)",
});

const TIOCGWINSZ = 0x5413;
const CHARACTERS_AT = 17;
const CHARACTER_COUNT = 32;

function termiosOf(fd: number): DataView {
  const termios = allocate(64);
  checked(c.tcgetattr(fd, termios));
  return termios;
}

export const terminals: Terminals = {
  openPair() {
    const flags = O_RDWR | O_NOCTTY | O_CLOEXEC;
    const master = checked(c.posix_openpt(flags));
    try {
      checked(c.grantpt(master));
      checked(c.unlockpt(master));
      return [master, checked(c.open(c.ptsname(master), flags))];
    } catch (error) {
      fs.closeSync(master);
      throw error;
    }
  },
  nameOf(fd) {
    const name = new Uint8Array(4096);
    succeeded(c.ttyname_r(fd, name, name.length));
    return textIn(name);
  },
  nameOfPeer(master) {
    const name = new Uint8Array(4096);
    succeeded(c.ptsname_r(master, name, name.length));
    return textIn(name);
  },
  size(fd) {
    // `argparse` asks in every program, and a pipe or a file can be refused without loading libc.
    if (!isLoaded() && !attempt(() => fs.fstatSync(fd)).isCharacterDevice()) throw new HostError("ENOTTY");
    const size = new Uint16Array(4);
    checked(c.ioctl(fd, TIOCGWINSZ, size));
    return [size[1], size[0]];
  },
  settings(fd) {
    const termios = termiosOf(fd);
    return {
      flags: [0, 4, 8, 12].map((at) => termios.getUint32(at, true)),
      inputSpeed: c.cfgetispeed(termios),
      outputSpeed: c.cfgetospeed(termios),
      characters: bytesIn(termios, CHARACTERS_AT, CHARACTER_COUNT),
    };
  },
  configure(fd, when, { flags, inputSpeed, outputSpeed, characters }) {
    const termios = termiosOf(fd);
    flags.forEach((value, i) => termios.setUint32(4 * i, value, true));
    bytesIn(termios, CHARACTERS_AT, CHARACTER_COUNT).set(characters);
    checked(c.cfsetispeed(termios, inputSpeed));
    checked(c.cfsetospeed(termios, outputSpeed));
    checked(c.tcsetattr(fd, when, termios));
  },
};
