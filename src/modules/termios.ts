/** `termios`: the settings of terminals. */
import { HostError } from "../host/host.ts";
import { strerror } from "../host/errno.ts";
import type { Posix } from "../host/posix.ts";
import { defineException, exceptionType, overflowError, typeError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { PyBytes, PyList, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call } from "../objects/protocol/call.ts";
import { mapEach } from "../objects/protocol/each.ts";
import { isIterable, toArray } from "../objects/protocol/iteration.ts";
import { intValue, toSize } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { toDescriptor } from "./posix/paths.ts";
import { constants, system } from "./posix/system.ts";

const CONSTANTS =
  "B0=0 B1000000=4104 B110=3 B115200=4098 B1152000=4105 B1200=9 B134=4 B150=5 B1500000=4106 B1800=10 B19200=14 " +
  "B200=6 B2000000=4107 B230400=4099 B2400=11 B2500000=4108 B300=7 B3000000=4109 B3500000=4110 B38400=15 " +
  "B4000000=4111 B460800=4100 B4800=12 B50=1 B500000=4101 B57600=4097 B576000=4102 B600=8 B75=2 B921600=4103 " +
  "B9600=13 BRKINT=2 BS0=0 BS1=8192 BSDLY=8192 CBAUD=4111 CBAUDEX=4096 CIBAUD=269418496 CLOCAL=2048 CR0=0 CR1=512 " +
  "CR2=1024 CR3=1536 CRDLY=1536 CREAD=128 CRTSCTS=2147483648 CS5=0 CS6=16 CS7=32 CS8=48 CSIZE=48 CSTOPB=64 ECHO=8 " +
  "ECHOCTL=512 ECHOE=16 ECHOK=32 ECHOKE=2048 ECHONL=64 ECHOPRT=1024 EXTA=14 EXTB=15 FF0=0 FF1=32768 FFDLY=32768 " +
  "FIOASYNC=21586 FIOCLEX=21585 FIONBIO=21537 FIONCLEX=21584 FIONREAD=21531 FLUSHO=4096 HUPCL=1024 ICANON=2 " +
  "ICRNL=256 IEXTEN=32768 IGNBRK=1 IGNCR=128 IGNPAR=4 IMAXBEL=8192 INLCR=64 INPCK=16 ISIG=1 ISTRIP=32 IUCLC=512 " +
  "IXANY=2048 IXOFF=4096 IXON=1024 NL0=0 NL1=256 NLDLY=256 NOFLSH=128 OCRNL=8 OFDEL=128 OFILL=64 OLCUC=2 ONLCR=4 " +
  "ONLRET=32 ONOCR=16 OPOST=1 PARENB=256 PARMRK=8 PARODD=512 PENDIN=16384 TAB0=0 TAB1=2048 TAB2=4096 TAB3=6144 " +
  "TABDLY=6144 TCFLSH=21515 TCGETA=21509 TCGETS=21505 TCIFLUSH=0 TCIOFF=2 TCIOFLUSH=2 TCION=3 TCOFLUSH=1 TCOOFF=0 " +
  "TCOON=1 TCSADRAIN=1 TCSAFLUSH=2 TCSANOW=0 TCSBRK=21513 TCSBRKP=21541 TCSETA=21510 TCSETAF=21512 TCSETAW=21511 " +
  "TCSETS=21506 TCSETSF=21508 TCSETSW=21507 TCXONC=21514 TIOCCONS=21533 TIOCEXCL=21516 TIOCGETD=21540 " +
  "TIOCGICOUNT=21597 TIOCGLCKTRMIOS=21590 TIOCGPGRP=21519 TIOCGSERIAL=21534 TIOCGSOFTCAR=21529 TIOCGWINSZ=21523 " +
  "TIOCINQ=21531 TIOCLINUX=21532 TIOCMBIC=21527 TIOCMBIS=21526 TIOCMGET=21525 TIOCMIWAIT=21596 TIOCMSET=21528 " +
  "TIOCNOTTY=21538 TIOCNXCL=21517 TIOCOUTQ=21521 TIOCPKT=21536 TIOCSCTTY=21518 TIOCSETD=21539 TIOCSLCKTRMIOS=21591 " +
  "TIOCSPGRP=21520 TIOCSSERIAL=21535 TIOCSSOFTCAR=21530 TIOCSTI=21522 TIOCSWINSZ=21524 TOSTOP=256 VDISCARD=13 " +
  "VEOF=4 VEOL=11 VEOL2=16 VERASE=2 VINTR=0 VKILL=3 VLNEXT=15 VMIN=6 VQUIT=1 VREPRINT=12 VSTART=8 VSTOP=9 VSUSP=10 " +
  "VSWTC=7 VSWTCH=7 VT0=0 VT1=16384 VTDLY=16384 VTIME=5 VWERASE=14 XCASE=4 XTABS=6144 NCCS=32";
const { ICANON, NCCS, TIOCGWINSZ, TIOCSWINSZ, VMIN, VTIME } = constants("", CONSTANTS);

const errorType = defineException("termios.error", exceptionType);

function onTerminal<T>(file: Value, action: (posix: Posix, fd: number) => T): Resumable<T> {
  const fd = wait(toDescriptor(file));
  try {
    return action(system(), fd);
  } catch (thrown) {
    throw thrown instanceof HostError
      ? wait(call(errorType, [thrown.errno, thrown.message ?? strerror(thrown.errno)]))
      : thrown;
  }
}

function getSettings(file: Value): Resumable {
  const { flags, inputSpeed, outputSpeed, characters } = wait(
    onTerminal(file, ({ terminals }, fd) => terminals.settings(fd)),
  );
  const isCount = (index: number): boolean => !(flags[3] & ICANON) && (index === VMIN || index === VTIME);
  const shown = Array.from(characters, (byte, i) => (isCount(i) ? byte : new PyBytes(Uint8Array.of(byte))));
  return new PyList([...flags, inputSpeed, outputSpeed, new PyList(shown)]);
}

function toCharacter(item: Value): Resumable<number> {
  if (item instanceof PyBytes && item.data.length === 1) return item.data[0];
  if (intValue(item) === undefined) throw typeError("tcsetattr: elements of attributes must be characters or integers");
  return toSize(item);
}

function setSettings(file: Value, when: number, settings: Value): Resumable<void> {
  if (!(settings instanceof PyList) || settings.items.length !== 7)
    throw typeError("tcsetattr, arg 3: must be 7 element list");
  const numbers = wait(mapEach(settings.items.slice(0, 6), (item) => toSize(item)));
  const given = settings.items[6];
  if (!(given instanceof PyList) || given.items.length !== NCCS)
    throw typeError(`tcsetattr: attributes[6] must be ${NCCS} element list`);
  const characters = Uint8Array.from(wait(mapEach(given.items, toCharacter)));
  const [inputSpeed, outputSpeed] = numbers.splice(4);
  wait(
    onTerminal(file, ({ terminals }, fd) =>
      terminals.configure(fd, when, { flags: numbers, inputSpeed, outputSpeed, characters }),
    ),
  );
}

/** Rows, columns and two sizes in pixels. */
function exchangeWindow(
  file: Value,
  request: number,
  window = new Uint16Array(4),
): Resumable<Uint16Array<ArrayBuffer>> {
  wait(onTerminal(file, ({ descriptors }, fd) => descriptors.ioctl(fd, request, new Uint8Array(window.buffer))));
  return window;
}

function setWindowSize(file: Value, size: Value): Resumable<void> {
  const given = isIterable(size) ? wait(toArray(size)) : [];
  if (given.length !== 2) throw typeError("tcsetwinsize, arg 2: must be a two-item sequence");
  const lengths = wait(mapEach(given, (item) => toSize(item)));
  if (lengths.some((length) => length < 0 || length > 0xffff)) throw overflowError("winsize value(s) out of range.");
  const window = wait(exchangeWindow(file, TIOCGWINSZ));
  window.set(lengths);
  wait(exchangeWindow(file, TIOCSWINSZ, window));
}

export default function fill(m: ModuleBuilder): void {
  m.types(errorType);
  m.values(constants("", CONSTANTS));
  m.function("tcgetattr(fd, /)", getSettings);
  m.function("tcsetattr(fd, when: int32, attributes, /)", setSettings);
  m.function(
    "tcgetwinsize(fd, /)",
    (file: Value) => new PyTuple([...wait(exchangeWindow(file, TIOCGWINSZ)).subarray(0, 2)]),
  );
  m.function("tcsetwinsize(fd, winsize, /)", setWindowSize);
  m.function(
    "tcdrain(fd, /)",
    (file: Value) => void wait(onTerminal(file, ({ processes }, fd) => processes.integerCall("tcdrain", fd))),
  );
  for (const [name, parameter] of [
    ["tcflush", "queue"],
    ["tcflow", "action"],
    ["tcsendbreak", "duration"],
  ] as const) {
    m.function(`${name}(fd, ${parameter}: int32, /)`, (file: Value, argument: number) => {
      wait(onTerminal(file, ({ processes }, fd) => processes.integerCall(name, fd, argument)));
    });
  }
}
