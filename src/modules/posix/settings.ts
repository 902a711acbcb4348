/** `sysconf` and `confstr`. */
import { O_PATH } from "../../host/file-constants.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { hasIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { hostCall } from "./errors.ts";
import { files, fromHostText, toDescriptor, toPathOrDescriptor } from "./paths.ts";
import { constants, integerCall, systemCall } from "./system.ts";

const NUMBERS =
  "ARG_MAX=0 CHILD_MAX=1 CLK_TCK=2 NGROUPS_MAX=3 OPEN_MAX=4 STREAM_MAX=5 TZNAME_MAX=6 VERSION=29 PAGESIZE=30 " +
  "PAGE_SIZE=30 SEM_NSEMS_MAX=32 SEM_VALUE_MAX=33 LINE_MAX=43 IOV_MAX=60 GETGR_R_SIZE_MAX=69 GETPW_R_SIZE_MAX=70 " +
  "LOGIN_NAME_MAX=71 TTY_NAME_MAX=72 THREAD_STACK_MIN=75 NPROCESSORS_CONF=83 NPROCESSORS_ONLN=84 PHYS_PAGES=85 " +
  "AVPHYS_PAGES=86 HOST_NAME_MAX=180";
const TEXTS = "PATH=0 GNU_LIBC_VERSION=2 GNU_LIBPTHREAD_VERSION=3";
const FILE_LIMITS =
  "LINK_MAX=0 MAX_CANON=1 MAX_INPUT=2 NAME_MAX=3 PATH_MAX=4 PIPE_BUF=5 CHOWN_RESTRICTED=6 NO_TRUNC=7 VDISABLE=8";

function toSetting(name: Value, names: PyDict): Resumable<number> {
  if (textValue(name) === undefined) {
    if (!hasIndex(name)) throw typeError("configuration names must be strings or integers");
    return toSize(name);
  }
  const number = names.get(name);
  if (number === undefined) throw valueError("unrecognized configuration name");
  return toSize(number);
}

export function declareSettings(m: ModuleBuilder): void {
  const table = (name: string, prefix: string, list: string): PyDict => {
    const names = PyDict.from(Object.entries(constants(prefix, list)));
    m.value(name, names);
    return names;
  };
  const numbers = table("sysconf_names", "SC_", NUMBERS);
  const texts = table("confstr_names", "CS_", TEXTS);
  const fileLimits = table("pathconf_names", "PC_", FILE_LIMITS);
  m.function("sysconf(name, /)", (name: Value) => integerCall("sysconf", wait(toSetting(name, numbers))));
  m.function("fpathconf(fd, name, /)", (fd: Value, name: Value) =>
    integerCall("fpathconf", wait(toDescriptor(fd)), wait(toSetting(name, fileLimits))),
  );
  m.function("pathconf(path, name)", (given: Value, name: Value) => {
    const { target, object } = wait(toPathOrDescriptor(given, "pathconf"));
    const setting = wait(toSetting(name, fileLimits));
    if (typeof target === "number") return integerCall("fpathconf", target, setting);
    const fd = hostCall(() => files().open(target, O_PATH, 0), object);
    try {
      return integerCall("fpathconf", fd, setting);
    } finally {
      files().close(fd);
    }
  });
  m.function("confstr(name, /)", (name: Value) => {
    const setting = wait(toSetting(name, texts));
    const text = systemCall(({ processes }) => processes.configurationText(setting));
    return text === null ? null : fromHostText(text);
  });
}
