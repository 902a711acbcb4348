"""Messages for the system's logger, sent to its socket as the C library sends them."""

import operator as _operator
import os as _os
import sys as _sys
import time as _time
from _thread import RLock as _RLock

if _sys.platform == "win32":
    raise ModuleNotFoundError("No module named 'syslog'", name="syslog")

LOG_EMERG, LOG_ALERT, LOG_CRIT, LOG_ERR, LOG_WARNING, LOG_NOTICE, LOG_INFO, LOG_DEBUG = range(8)
LOG_PID, LOG_CONS, LOG_ODELAY, LOG_NDELAY, LOG_NOWAIT, LOG_PERROR = (1 << _bit for _bit in range(6))
LOG_KERN, LOG_USER, LOG_MAIL, LOG_DAEMON, LOG_AUTH, LOG_SYSLOG = range(0, 48, 8)
LOG_LPR, LOG_NEWS, LOG_UUCP, LOG_CRON, LOG_AUTHPRIV, LOG_FTP = range(48, 96, 8)
LOG_LOCAL0, LOG_LOCAL1, LOG_LOCAL2, LOG_LOCAL3, LOG_LOCAL4, LOG_LOCAL5, LOG_LOCAL6, LOG_LOCAL7 = range(128, 192, 8)

_ADDRESS = "/var/run/syslog" if _sys.platform == "darwin" else "/dev/log"
_LEVEL_BITS, _FACILITY_BITS = 0x7, 0x3F8


class _Log:
    def __init__(self) -> None:
        self.lock = _RLock()
        self.mask = 0xFF
        self.ident: str | None = None
        self.options, self.facility = 0, LOG_USER
        self.connection: "_socket.socket | None" = None
        self.terminator = b""

    def connect(self) -> None:
        if self.connection is not None:
            return
        import _socket

        for kind, self.terminator in (_socket.SOCK_DGRAM, b""), (_socket.SOCK_STREAM, b"\0"):
            try:
                self.connection = _socket.socket(_socket.AF_UNIX, kind)
                return self.connection.connect(_ADDRESS)
            except OSError:
                self.disconnect()

    def disconnect(self) -> None:
        if self.connection is not None:
            self.connection.close()
            self.connection = None

    def send(self, record: bytes) -> bool:
        # The logger may have been restarted since the last message.
        for _ in range(2):
            self.connect()
            if self.connection is None:
                break
            try:
                self.connection.sendall(record + self.terminator)
                return True
            except OSError:
                self.disconnect()
        return False


_log = _Log()


def _checked(text: str, what: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be str, not {'None' if text is None else type(text).__name__}")
    if b"\0" in text.encode():
        raise ValueError("embedded null character")
    return text


def _show(path: str | None, data: bytes) -> None:
    """Write to a device, or else to standard error. Logging never fails."""
    try:
        with open(path or 2, "wb", buffering=0, closefd=path is not None) as file:
            file.write(data)
    except OSError:
        pass


def openlog(ident: str = ..., logoption: int = 0, facility: int = LOG_USER) -> None:
    """Set the name, options and facility of later messages. The name is by default the script's."""
    if ident is ...:
        script = (getattr(_sys, "argv", None) or [""])[0]
        ident = _os.path.basename(script) or None
    else:
        _checked(ident, "openlog() argument 'ident'")
    logoption, facility = _operator.index(logoption), _operator.index(facility)
    _sys.audit("syslog.openlog", ident, logoption, facility)
    with _log.lock:
        _log.ident, _log.options = "python" if ident is None else ident, logoption
        if facility and not facility & ~_FACILITY_BITS:
            _log.facility = facility
        if logoption & LOG_NDELAY:
            _log.connect()


def syslog(*args: int | str) -> None:
    """syslog([priority=LOG_INFO,] message): send a message. It is dropped if no logger listens."""
    if len(args) not in (1, 2):
        raise TypeError("syslog.syslog requires 1 to 2 arguments")
    priority = _operator.index(args[0]) if len(args) == 2 else LOG_INFO
    message = _checked(args[-1], f"syslog() argument {len(args)}")
    _sys.audit("syslog.syslog", priority, message)
    with _log.lock:
        if _log.ident is None:
            openlog()
        level = priority & _LEVEL_BITS
        if not _log.mask & LOG_MASK(level):
            return
        process = f"[{_os.getpid()}]" if _log.options & LOG_PID else ""
        text = f"{_log.ident}{process}: {message}".encode(errors="surrogateescape")
        if _log.options & LOG_PERROR:
            _show(None, text.removesuffix(b"\n") + b"\n")
        head = f"<{(priority & _FACILITY_BITS or _log.facility) | level}>{_time.asctime()[4:19]} "
        if not _log.send(head.encode() + text) and _log.options & LOG_CONS:
            _show("/dev/console", text + b"\r\n")


def closelog() -> None:
    """Close the connection to the logger, and forget what `openlog` was given."""
    _sys.audit("syslog.closelog")
    with _log.lock:
        _log.disconnect()
        _log.ident = None


def setlogmask(maskpri: int, /) -> int:
    """Choose the priorities that are sent, and return the previous mask. Zero changes nothing."""
    maskpri = _operator.index(maskpri)
    _sys.audit("syslog.setlogmask", maskpri)
    previous, _log.mask = _log.mask, maskpri or _log.mask
    return previous


def LOG_MASK(pri: int, /) -> int:
    """The mask of one priority."""
    return 1 << _operator.index(pri)


def LOG_UPTO(pri: int, /) -> int:
    """The mask of a priority and all that are more urgent."""
    return (2 << _operator.index(pri)) - 1
