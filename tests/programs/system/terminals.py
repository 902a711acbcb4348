import fcntl
import grp
import os
import pwd
import resource
import struct
import tempfile
import termios
import tty

master, slave = os.openpty()
print(os.isatty(slave), os.ttyname(slave).startswith("/dev/pts/"))
termios.tcsetwinsize(slave, (30, 100))
print(os.get_terminal_size(slave), struct.unpack("hh", fcntl.ioctl(slave, termios.TIOCGWINSZ, bytes(8))[:4]))
os.write(master, b"typo\x7f\x7fe\n")
print(os.read(slave, 100))
tty.setraw(slave)
settings = termios.tcgetattr(slave)
print(settings[3] & termios.ECHO, settings[6][termios.VMIN])
os.write(master, b"\x7f")
print(os.read(slave, 100))

with tempfile.NamedTemporaryFile() as first, open(first.name) as second:
    try:
        termios.tcgetattr(first)
    except termios.error as error:
        print(error)
    fcntl.flock(first, fcntl.LOCK_EX)
    try:
        fcntl.flock(second, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        print("locked")
    print(fcntl.fcntl(first, fcntl.F_GETFD) == fcntl.FD_CLOEXEC)

print(pwd.getpwuid(0).pw_name, pwd.getpwnam("root").pw_uid, grp.getgrgid(0).gr_gid)
try:
    pwd.getpwnam("no such user")
except KeyError as error:
    print(error)

soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (200, hard))
print(resource.getrlimit(resource.RLIMIT_NOFILE)[0], os.sysconf("SC_OPEN_MAX"))
