/** `_socket`: TCP, UDP and Unix sockets. */
import { Family } from "../../host/posix.ts";
import { osErrorType, timeoutErrorType } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { hostCall } from "../posix/errors.ts";
import { files } from "../posix/paths.ts";
import { constants } from "../posix/system.ts";
import { SOCKET_CONSTANTS } from "./constants.ts";
import { hostErrorType, resolverErrorType, socketCall } from "./errors.ts";
import { declareControlSizes } from "./messages.ts";
import { declareNames } from "./names.ts";
import { socketType, timeoutValue } from "./socket-type.ts";
import { closeSocket, Socket, socketDefaults, toSocketTimeout } from "./socket.ts";
import { despiteDropped } from "../io/open-files.ts";

function openPair(family: number, type: number, protocol: number): Resumable {
  const ends = wait(despiteDropped(() => socketCall((sockets) => sockets.openPair(family, type, protocol))));
  return new PyTuple(ends.map((fd) => new Socket().adopt(fd, family, type, protocol)));
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Sockets. Use them through the socket module.");
  m.types(socketType, resolverErrorType, hostErrorType);
  m.values({ SocketType: socketType, error: osErrorType, timeout: timeoutErrorType, has_ipv6: true, SOMAXCONN: 4096 });
  for (const prefix in SOCKET_CONSTANTS) m.values(constants(prefix, SOCKET_CONSTANTS[prefix]));
  m.function(`socketpair(family: int32 = ${Family.Unix}, type: int32 = 1, proto: int32 = 0, /)`, openPair);
  m.function("close(fd: int32, /)", closeSocket);
  m.function("dup(fd: int32, /)", (fd: number) => wait(despiteDropped(() => hostCall(() => files().duplicate(fd)))));
  m.function("getdefaulttimeout()", () => timeoutValue(socketDefaults().timeout));
  m.function(
    "setdefaulttimeout(timeout, /)",
    (seconds: Value) => void (socketDefaults().timeout = wait(toSocketTimeout(seconds))),
  );
  declareNames(m);
  declareControlSizes(m);
}
