"""A process that has closed a standard stream, or loops over its input beside a thread, ends as usual."""
import subprocess, sys, time

print(subprocess.run([sys.executable, "-c", "import os; os.pipe(); os.close(2)"], timeout=60).returncode)
READER = """
import sys, threading
threading.Thread(target=threading.Event().wait, daemon=True).start()
for line in {}: print(repr(line), flush=True)
"""
for stream in "sys.stdin", "sys.stdin.buffer":
    with subprocess.Popen([sys.executable, "-c", READER.format(stream)], stdin=-1, stdout=-1, bufsize=0) as child:
        child.stdin.write(b"one\n")
        first = child.stdout.readline()
        time.sleep(0.1)
        print(first, child.communicate()[0])
