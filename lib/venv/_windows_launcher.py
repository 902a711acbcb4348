"""A program for Windows that runs a fixed command with its own arguments added, and ends as that does.

A batch file would not do: cmd.exe reinterprets arguments, and the scripts that pip installs can only start an .exe.
The program is a few dozen x86-64 instructions, so it is assembled here, where it can be read.
"""

import re
import struct

# Bytes in hexadecimal. A name stands for the 32-bit distance to that label, from the end of the instruction.
_CODE: str = """
start:   48 83 ec 58                                   # sub rsp, 88
         31 c9  48 8d 15 path  41 b8 00 80 00 00       # rcx = 0, rdx = path, r8 = 32768
         ff 15 GetModuleFileNameW
         48 8d 0d variable  48 8d 15 path              # The variable tells Taipan which environment this is.
         ff 15 SetEnvironmentVariableW
         ff 15 GetCommandLineW
         ba 20 00 00 00                                # Our own name ends at a space,
         66 83 38 22  0f 85 scan                       # unless it starts with a quote.
         b2 22  48 83 c0 02
scan:    0f b7 08  85 c9  0f 84 join                   # ecx = *rax; stop at the end
         48 83 c0 02  39 d1  0f 85 scan                # rax += 2; go on unless that was the delimiter
join:    48 8d 0d command  48 89 c2                    # rcx = command, rdx = rax
         ff 15 lstrcatW
         48 8d 0d handler  ba 01 00 00 00              # Ctrl-C is the child's business.
         ff 15 SetConsoleCtrlHandler
         48 8d 0d startup
         ff 15 GetStartupInfoW
         31 c9  48 8d 15 command  45 31 c0  45 31 c9   # rcx = 0, rdx = command, r8 = r9 = 0
         48 c7 44 24 20 01 00 00 00                    # inherit handles
         48 89 4c 24 28  48 89 4c 24 30  48 89 4c 24 38
         48 8d 05 startup  48 89 44 24 40
         48 8d 05 child  48 89 44 24 48
         ff 15 CreateProcessW
         85 c0  0f 84 failed
         31 c9  31 d2                                  # In a job, the child ends if this process is killed.
         ff 15 CreateJobObjectW
         48 89 c3  48 89 c1  ba 09 00 00 00            # rbx = rcx = rax, rdx = extended limits
         4c 8d 05 limits  41 b9 90 00 00 00
         ff 15 SetInformationJobObject
         48 89 d9  48 8b 15 child
         ff 15 AssignProcessToJobObject
         48 8b 0d child  83 ca ff                      # for ever
         ff 15 WaitForSingleObject
         48 8b 0d child  48 8d 15 status
         ff 15 GetExitCodeProcess
finish:  8b 0d status
         ff 15 ExitProcess
failed:  b9 f4 ff ff ff                                # standard error
         ff 15 GetStdHandle
         48 89 c1  48 8d 15 message  44 8b 05 length
         4c 8d 0d child  48 c7 44 24 20 00 00 00 00
         ff 15 WriteFile
         e9 finish
handler: b8 01 00 00 00  c3                            # return TRUE
"""
_PAGE: int = 0x1000
_SECTOR: int = 0x200
_LONGEST_TEXT: int = 2 * 32768
# The job's processes end with it, and their own children stay out of it.
_JOB_FLAGS: int = 0x2000 | 0x1000


def _rounded(size: int, unit: int) -> int:
    return -(-size // unit) * unit


def _assemble(words: list[str], addresses: dict[str, int]) -> bytes:
    code = b""
    for word in words:
        if word.endswith(":"):
            addresses[word[:-1]] = _PAGE + len(code)
        elif len(word) == 2:
            code += bytes.fromhex(word)
        else:
            code += struct.pack("<i", addresses.get(word, 0) - (_PAGE + len(code) + 4))
    return code


def _lay_out_data(functions: list[str], command: str, addresses: dict[str, int]) -> bytes:
    """The second section: the table of imports, and the variables. The command comes last, so that it can grow."""
    message = f"Cannot start {command}\r\nRun 'taipan -m venv --upgrade' on this environment.\r\n".encode(errors="replace")
    thunks = [struct.pack("<Q", addresses.get(f"name of {name}", 0)) for name in functions]
    table, library = addresses.get(functions[0], 0), addresses.get("library", 0)
    parts = {
        **dict(zip(functions, thunks)),
        "end of table": bytes(8),
        "imports": struct.pack("<5I20x", 0, 0, 0, library, table),
        "library": b"KERNEL32.dll\0",
        **{f"name of {name}": b"\0\0" + name.encode() + b"\0" for name in functions},
        "variable": "__PYVENV_LAUNCHER__\0".encode("utf-16-le"),
        "message": message,
        "length": struct.pack("<I", len(message)),
        "status": struct.pack("<I", 127),
        "limits": struct.pack("<16xI124x", _JOB_FLAGS),
        "startup": bytes(104),
        "child": bytes(24),
        "command": f"{command} ".encode("utf-16-le", "surrogatepass"),
    }
    data = b""
    for name, part in parts.items():
        addresses[name] = 2 * _PAGE + len(data)
        data += part.ljust(_rounded(len(part), 8), b"\0")
    addresses["path"] = 2 * _PAGE + len(data) + _LONGEST_TEXT
    return data


def launcher_program(*command: str) -> bytes:
    """The bytes of the .exe. No word of the command may hold a double quote, as no path on Windows does."""
    words = re.sub("#.*", "", _CODE).split()
    functions = [word for word in words if word[0].isupper() or word == "lstrcatW"]
    addresses: dict[str, int] = {}
    # The first round only finds where everything lies.
    for _ in range(2):
        data = _lay_out_data(functions, " ".join(f'"{word}"' for word in command), addresses)
        code = _assemble(words, addresses)
    code, data = (part.ljust(_rounded(len(part), _SECTOR), b"\0") for part in (code, data))
    data_size = len(data) + 2 * _LONGEST_TEXT
    directories = bytearray(16 * 8)
    struct.pack_into("<II", directories, 1 * 8, addresses["imports"], 40)
    struct.pack_into("<II", directories, 12 * 8, addresses[functions[0]], 8 * len(functions) + 8)
    headers = [
        struct.pack("<2s58xI", b"MZ", 64),
        # For x86-64, with two sections; an executable that can handle large addresses.
        struct.pack("<4sHH12xHH", b"PE", 0x8664, 2, 240, 0x22),
        struct.pack("<H2xII4xIIQII", 0x20B, len(code), len(data), _PAGE, _PAGE, 0x140000000, _PAGE, _SECTOR),
        # For Windows 6.0 and its console. It may be loaded at any address, and its data cannot be run.
        struct.pack("<H6xH6xII4xHH", 6, 6, _rounded(2 * _PAGE + data_size, _PAGE), _SECTOR, 3, 0x160),
        struct.pack("<4Q4xI", 2**20, _PAGE, 2**20, _PAGE, 16),
        directories,
        struct.pack("<8s4I12xI", b".text", len(code), _PAGE, len(code), _SECTOR, 0x60000020),
        struct.pack("<8s4I12xI", b".data", data_size, 2 * _PAGE, len(data), _SECTOR + len(code), 0xC0000040),
    ]
    return b"".join(headers).ljust(_SECTOR, b"\0") + code + data
