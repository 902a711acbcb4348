import os
import signal
import subprocess
import tempfile
from subprocess import PIPE, STDOUT


def shell(command, **options):
    return subprocess.run(["sh", "-c", command], stdout=PIPE, text=True, **options).stdout


print(subprocess.run("tr a-z A-Z; echo oops >&2; exit 3", shell=True, input="text", capture_output=True, text=True))
print(repr(shell("echo out; echo err >&2", stderr=STDOUT)))
print(repr(shell("echo $GREETING; pwd; umask", env={"GREETING": "héllo"}, cwd="/", umask=0o27)))

data = bytes(range(256)) * 2048
print(subprocess.run(["cat"], input=data, stdout=PIPE).stdout == data)

for arguments, options in [(["no-such-program"], {}), (["true"], {"cwd": "/no/such/folder"}), (["/dev/null"], {})]:
    try:
        subprocess.run(arguments, **options)
    except OSError as error:
        print(type(error).__name__, error.filename)

with subprocess.Popen(["sleep", "30"], start_new_session=True) as sleeper:
    try:
        sleeper.wait(0.01)
    except subprocess.TimeoutExpired:
        print("still running:", sleeper.poll(), os.getsid(sleeper.pid) == sleeper.pid)
    sleeper.terminate()
print(signal.Signals(-sleeper.returncode).name)

reader, writer = os.pipe()
os.set_inheritable(writer, True)
probe = f"test -e /dev/fd/{writer} && echo open || echo closed"
print(shell(probe).strip(), shell(probe, pass_fds=[writer]).strip(), shell(probe, close_fds=False).strip())
os.close(reader)
try:
    os.write(writer, b"nobody reads")
except BrokenPipeError as error:
    print(error)
os.close(writer)

# A child goes on from where its parent has seeked to.
with tempfile.TemporaryFile(buffering=0) as file:
    file.write(b"skipped kept")
    file.seek(8)
    print(shell("cat", stdin=file))

print(os.waitstatus_to_exitcode(os.system("exit 7")))
pid = os.posix_spawnp("sh", ["sh", "-c", "exit 5"], os.environ)
print(os.WEXITSTATUS(os.waitpid(pid, 0)[1]))
try:
    os.waitpid(pid, 0)
except ChildProcessError as error:
    print(error)

print(os.spawnlp(os.P_WAIT, "sh", "sh", "-c", "exit 3"), os.spawnl(os.P_WAIT, "/no/such/program", "program"))
processors = os.sched_getaffinity(0)
os.sched_setaffinity(0, [min(processors)])
print(os.process_cpu_count(), os.getresuid()[1] == os.geteuid())
for path in ["", "a//b/./../c/", "//x/..", "///../y", "../a/../..", b"./\xff/."]:
    print(repr(os.path.normpath(path)), os.path.splitroot(path))
