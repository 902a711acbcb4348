"""With PYTHONHASHSEED, str and bytes hash to CPython's values."""
import os, subprocess, sys

CODE = r"""
import sys
texts = [(unit + "abc")[: size % 5] + unit * size for unit in "aé’\ud800😀" for size in (*range(20), 127, 128, 255, 256, 511, 512, 1500)]
print(hash("key"), hash(tuple(texts)), hash(tuple(text.encode(errors="replace") for text in texts)), sys.flags.hash_randomization)
"""
for seed in "0", "42", "4294967295":
    subprocess.run([sys.executable, "-c", CODE], env=os.environ | {"PYTHONHASHSEED": seed})
