"""The part of the Windows API that subprocess needs, over Taipan's portable host.

The handle of a file or a pipe is its descriptor. That of a process is its pid, with a high bit set.
"""

import _posix
import os
import re
import select
import sys
from collections.abc import Mapping

STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE = 0xFFFFFFF6, 0xFFFFFFF5, 0xFFFFFFF4
SW_HIDE = 0
STARTF_USESHOWWINDOW, STARTF_FORCEONFEEDBACK, STARTF_FORCEOFFFEEDBACK, STARTF_USESTDHANDLES = 1, 0x40, 0x80, 0x100
DETACHED_PROCESS, CREATE_NEW_CONSOLE, CREATE_NEW_PROCESS_GROUP = 8, 0x10, 0x200
CREATE_BREAKAWAY_FROM_JOB, CREATE_DEFAULT_ERROR_MODE, CREATE_NO_WINDOW = 0x1000000, 0x4000000, 0x8000000
NORMAL_PRIORITY_CLASS, IDLE_PRIORITY_CLASS, HIGH_PRIORITY_CLASS, REALTIME_PRIORITY_CLASS = 0x20, 0x40, 0x80, 0x100
BELOW_NORMAL_PRIORITY_CLASS, ABOVE_NORMAL_PRIORITY_CLASS = 0x4000, 0x8000
WAIT_OBJECT_0, WAIT_TIMEOUT, STILL_ACTIVE, INFINITE = 0, 258, 259, 0xFFFFFFFF
FILE_TYPE_CHAR = 2

_PROCESS: int = 1 << 40
_NO_THREAD: int = _PROCESS
_SIGKILL: int = 9
# What a program that has been waited for elsewhere, as asyncio does, is taken to have returned.
_UNKNOWN_STATUS: int = 255


def GetModuleFileName(module: int, /) -> str:
    """Taipan has no DLL, so its `sys.dllhandle` is 0, which stands for the program."""
    if module != 0:
        raise OSError("only the program's own file name is known")
    return sys._node_executable


def GetStdHandle(which: int, /) -> int:
    return STD_INPUT_HANDLE - which


def CreatePipe(attributes: None, size: int, /) -> tuple[int, int]:
    return os.pipe()


def GetFileType(handle: int, /) -> int:
    return FILE_TYPE_CHAR if os.isatty(handle) else 1


def CloseHandle(handle: int, /) -> None:
    if not handle & _PROCESS:
        os.close(handle)
    elif handle != _NO_THREAD:
        _exit_status(handle, keeps=False)


def NeedCurrentDirectoryForExePath(name: str, /) -> bool:
    return "\\" in name or "NoDefaultCurrentDirectoryInExePath" not in os.environ


def _shell() -> str:
    return os.environ.get("ComSpec") or os.path.join(os.environ["SystemRoot"], "System32", "cmd.exe")


def CreateProcess(
    application: str | None,
    command_line: str,
    process_attributes: None,
    thread_attributes: None,
    inherits_handles: int,
    flags: int,
    environment: Mapping[str, str] | None,
    cwd: str | None,
    startup: object,
    /,
) -> tuple[int, int, int, int]:
    first, rest = re.fullmatch(r'(?s)("[^"]*"?|[^ \t]*)[ \t]*(.*)', command_line).groups()
    program = application or first.strip('"')
    if program.lower().endswith((".bat", ".cmd")):
        # Windows does the same.
        program, first, rest = _shell(), "cmd.exe", f'/d /s /c "{command_line}"'
    elif os.path.dirname(program):
        program = os.path.abspath(program)
    for name, value in (environment or {}).items():
        if not (isinstance(name, str) and isinstance(value, str)):
            raise TypeError("environment can only contain strings")
        if not name or "=" in name[1:]:
            raise ValueError("illegal environment variable name")
    if "\0" in command_line:
        raise ValueError("embedded null character")
    variables = None if environment is None else [f"{name}={value}" for name, value in environment.items()]
    streams = []
    if startup is not None and startup.dwFlags & STARTF_USESTDHANDLES:
        streams = [int(handle) for handle in (startup.hStdInput, startup.hStdOutput, startup.hStdError)]
    detaches = bool(flags & (DETACHED_PROCESS | CREATE_NEW_CONSOLE | CREATE_BREAKAWAY_FROM_JOB))
    pid = _posix.create_process(program, first, rest, variables, cwd, streams, detaches)
    return pid | _PROCESS, _NO_THREAD, pid, 0


def _exit_status(handle: int, keeps: bool = True) -> int | None:
    options = _posix.WEXITED | _posix.WNOHANG | (_posix.WNOWAIT if keeps else 0)
    try:
        ending = _posix.waitid(_posix.P_PID, handle ^ _PROCESS, options)
    except ChildProcessError:
        return _UNKNOWN_STATUS
    return ending and ending.si_status


def WaitForSingleObject(handle: int, milliseconds: int, /) -> int:
    if _exit_status(handle) is None and milliseconds > 0:
        descriptor = _posix.pidfd_open(handle ^ _PROCESS)
        try:
            waiter = select.poll()
            waiter.register(descriptor, select.POLLIN)
            waiter.poll(None if milliseconds == INFINITE else milliseconds)
        finally:
            os.close(descriptor)
    return WAIT_TIMEOUT if _exit_status(handle) is None else WAIT_OBJECT_0


def GetExitCodeProcess(handle: int, /) -> int:
    status = _exit_status(handle)
    return STILL_ACTIVE if status is None else status


def TerminateProcess(handle: int, status: int, /) -> None:
    """The exit status is always 1."""
    if _exit_status(handle) is None:
        os.kill(handle ^ _PROCESS, _SIGKILL)


def _run_in_shell(command: str) -> int:
    """os.system."""
    handle, *_ = CreateProcess(_shell(), f'cmd.exe /d /s /c "{os.fsdecode(command)}"', None, None, 1, 0, None, None, None)
    WaitForSingleObject(handle, INFINITE)
    return _exit_status(handle, keeps=False)
