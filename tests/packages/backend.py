"""A build backend for a project that is one module, named after its folder."""

import os
import zipfile


def write_wheel(folder, name, files):
    information = f"{name}-1.0.dist-info"
    files[f"{information}/METADATA"] = f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n"
    files[f"{information}/WHEEL"] = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    files[f"{information}/RECORD"] = "".join(f"{path},,\n" for path in [*files, f"{information}/RECORD"])
    with zipfile.ZipFile(f"{folder}/{name}-1.0-py3-none-any.whl", "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return os.path.basename(archive.filename)


def build_wheel(folder, config_settings=None, metadata_directory=None):
    name = os.path.basename(os.getcwd())
    with open(f"{name}.py") as source:
        return write_wheel(folder, name, {f"{name}.py": source.read()})


def build_editable(folder, config_settings=None, metadata_directory=None):
    name = os.path.basename(os.getcwd())
    return write_wheel(folder, name, {f"{name}.pth": os.getcwd()})
