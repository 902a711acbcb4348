"""Takes pairs of arguments: `pack NAME` archives the folder `tree`, and `unpack NAME` fills `NAME.out`."""
import os
import sys
import tarfile
import zipfile

for action, name in zip(sys.argv[1::2], sys.argv[2::2]):
    *_, method, suffix = name.split(".")
    if suffix == "zip" and action == "pack":
        with zipfile.ZipFile(name, "w", getattr(zipfile, f"ZIP_{method.upper()}")) as archive:
            for file in os.listdir("tree"):
                archive.write(f"tree/{file}")
    elif action == "pack":
        with tarfile.open(name, "w" if suffix == "tar" else f"w:{suffix}") as archive:
            archive.add("tree")
    else:
        with (zipfile.ZipFile if suffix == "zip" else tarfile.open)(name) as archive:
            archive.extractall(f"{name}.out")
