"""What a process inherits reaches an environment's Python whole: ignored signals, variables and arguments."""
import os, signal, subprocess, sys, venv

venv.create("env")
SHOW = "import signal as s; print([s.getsignal(n) == s.SIG_IGN for n in (s.SIGHUP, s.SIGINT, s.SIGQUIT)])"
SURVIVE = "import os, signal, time; os.kill(os.getpid(), signal.SIGHUP); time.sleep(0.1); " + SHOW
for script in 'nohup env/bin/python -c "$1"', '_=/usr/bin/nohup nohup "$0" -c "$1"', "trap '' HUP INT; env/bin/python -c \"$1\"":
    subprocess.run(["sh", "-c", script, sys.executable, SURVIVE], stdin=subprocess.DEVNULL)
print(subprocess.run(["env/bin/python", "-c", SURVIVE]).returncode, flush=True)

odd = {"a-b": "100%00 %25 $(x) '\"\n\n", "1st": "", "é.x": "\udcff=", "BASH_FUNC_f%%": "() { :\n}"}
code = "import os, sys; print(ascii(sorted(item for item in os.environ.items() if not item[0].isupper() or '%' in item[0])), sys.argv[1:], [n for n in os.environ if n.startswith('__')])"
subprocess.run(["env/bin/python", "-c", code, "--env-file", "missing"], env={"PATH": os.environ["PATH"], **odd})
