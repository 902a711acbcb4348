"""Virtual environments: folders with their own Python command and their own packages."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Sequence
from types import SimpleNamespace

from ._shells import launcher_text, quoting_for
from ._windows_launcher import launcher_program

type _Path = str | os.PathLike[str]

CORE_VENV_DEPS: tuple[str, ...] = ("pip",)

# The version of the layout, which start-up checks.
_FORMAT: int = 2
_IS_WINDOWS: bool = sys.platform == "win32"


class EnvBuilder:
    """Makes environments. A subclass may override any of the steps that create() takes."""

    def __init__(
        self,
        system_site_packages: bool = False,
        clear: bool = False,
        symlinks: bool = False,
        upgrade: bool = False,
        with_pip: bool = False,
        prompt: str | None = None,
        upgrade_deps: bool = False,
        *,
        scm_ignore_files: Iterable[str] = frozenset(),
    ) -> None:
        self.system_site_packages = system_site_packages
        self.clear = clear
        self.symlinks = symlinks
        self.upgrade = upgrade
        self.with_pip = with_pip
        self.orig_prompt = prompt
        self.prompt = os.path.basename(os.getcwd()) if prompt == "." else prompt
        self.upgrade_deps = upgrade_deps
        self.scm_ignore_files = frozenset(name.lower() for name in scm_ignore_files)

    def create(self, env_dir: _Path) -> None:
        """Make an environment at env_dir."""
        context = self.ensure_directories(os.path.abspath(env_dir))
        for name in sorted(self.scm_ignore_files):
            getattr(self, f"create_{name}_ignore_file")(context)
        self.create_configuration(context)
        self.setup_python(context)
        # Before pip, so that the environment is whole even if pip cannot be had.
        if not self.upgrade:
            self.setup_scripts(context)
        if self.with_pip:
            self._setup_pip(context)
        if not self.upgrade:
            self.post_setup(context)
        if self.upgrade_deps:
            self.upgrade_dependencies(context)

    def clear_directory(self, path: _Path) -> None:
        """Delete everything in a folder, without following links."""
        for entry in list(os.scandir(path)):
            if entry.is_dir(follow_symlinks=False):
                shutil.rmtree(entry.path)
            else:
                os.remove(entry.path)

    def ensure_directories(self, env_dir: _Path) -> SimpleNamespace:
        """Make the environment's folders, and return the context that the other steps take."""
        env_dir = os.fspath(env_dir)
        if os.pathsep in env_dir:
            raise ValueError(f"Cannot make an environment in {env_dir!r}: {os.pathsep!r} separates the folders of PATH")
        if "\n" in env_dir or "\r" in env_dir:
            raise ValueError(f"Cannot make an environment in {env_dir!r}: a script's first line cannot hold that path")
        if self.clear and os.path.isdir(env_dir):
            self.clear_directory(env_dir)
        bases = dict.fromkeys(["base", "platbase", "installed_base", "installed_platbase"], env_dir)
        paths = sysconfig.get_paths("nt_venv" if _IS_WINDOWS else "posix_venv", bases)
        for folder in env_dir, paths["scripts"], paths["include"], paths["purelib"], paths["platlib"]:
            if os.path.lexists(folder) and not os.path.isdir(folder):
                raise ValueError(f"Cannot make the folder {folder!r}: a file has that name")
            os.makedirs(folder, exist_ok=True)
        lib64 = os.path.join(env_dir, "lib64")
        if sys.platform == "linux" and not os.path.lexists(lib64):
            os.symlink("lib", lib64)

        env_name = os.path.basename(env_dir)
        python_dir, python_exe = os.path.split(sys._base_executable)
        env_exe = os.path.join(paths["scripts"], "python.exe" if _IS_WINDOWS else "python")
        return SimpleNamespace(
            env_dir=env_dir,
            env_name=env_name,
            prompt=env_name if self.prompt is None else self.prompt,
            executable=sys._base_executable,
            python_dir=python_dir,
            python_exe=python_exe,
            inc_path=paths["include"],
            lib_path=paths["purelib"],
            platlib_path=paths["platlib"],
            bin_path=paths["scripts"],
            bin_name=os.path.basename(paths["scripts"]),
            env_exe=env_exe,
            env_exec_cmd=env_exe,
        )

    def create_configuration(self, context: SimpleNamespace) -> None:
        """Write pyvenv.cfg."""
        options = {
            "--copies": not self.symlinks,
            "--without-pip": not self.with_pip,
            "--system-site-packages": self.system_site_packages,
            "--clear": self.clear,
            "--upgrade": self.upgrade,
            "--upgrade-deps": self.upgrade_deps,
            f'--prompt="{self.orig_prompt}"': self.orig_prompt is not None,
            "--without-scm-ignore-files": not self.scm_ignore_files,
        }
        command = [sys.executable, "-m", "venv", *filter(options.get, options), context.env_dir]
        settings = {
            "home": context.python_dir,
            "include-system-site-packages": "true" if self.system_site_packages else "false",
            "version": "{}.{}.{}".format(*sys.version_info),
            **({} if self.prompt is None else {"prompt": repr(self.prompt)}),
            "executable": os.path.realpath(sys.executable),
            "command": " ".join(command),
            "taipan-format": str(_FORMAT),
        }
        context.cfg_path = os.path.join(context.env_dir, "pyvenv.cfg")
        with open(context.cfg_path, "w", encoding="utf-8", errors="backslashreplace") as file:
            for key, value in settings.items():
                print(key, "=", " ".join(value.splitlines()), file=file)

    def create_git_ignore_file(self, context: SimpleNamespace) -> None:
        """Have Git ignore the environment. A .gitignore that is already there is kept."""
        path = os.path.join(context.env_dir, ".gitignore")
        if not os.path.lexists(path):
            _replace_file(path, b"# A virtual environment does not belong in version control.\n*\n", 0o666)

    def setup_python(self, context: SimpleNamespace) -> None:
        """Write the environment's commands: a launcher, and links to it or copies of it."""
        if _IS_WINDOWS:
            launcher = launcher_program(sys._node_executable, "--", context.executable)
        else:
            launcher = os.fsencode(launcher_text(sys._node_executable, context.executable))
        aliases = {"python", "python3", "python{}.{}".format(*sys.version_info), context.python_exe} - {"taipan"}
        for name in "taipan", *sorted(aliases):
            path = os.path.join(context.bin_path, f"{name}.exe" if _IS_WINDOWS else name)
            if self.symlinks and name != "taipan" and not _IS_WINDOWS:
                _remove_file(path)
                os.symlink("taipan", path)
            else:
                _replace_file(path, launcher, 0o777)

    def setup_scripts(self, context: SimpleNamespace) -> None:
        """Write the activation scripts."""
        self.install_scripts(context, os.path.join(os.path.dirname(__file__), "scripts"))

    def post_setup(self, context: SimpleNamespace) -> None:
        """Does nothing. A subclass may install packages here."""

    def replace_variables(self, text: str, context: SimpleNamespace) -> str:
        """Fill in a script's placeholders, quoted for the shell that context.script_path is for."""
        quote = quoting_for(getattr(context, "script_path", ""))
        values = {
            "DIR": context.env_dir,
            "NAME": context.env_name,
            "PROMPT": context.prompt,
            "BIN_NAME": context.bin_name,
            "PYTHON": context.env_exe,
        }
        return re.sub(f"__VENV_({'|'.join(values)})__", lambda match: quote(values[match[1]]), text)

    def install_scripts(self, context: SimpleNamespace, path: _Path) -> None:
        """Copy the files in path's folders "common" and "posix" or "nt", filling in their placeholders."""
        for group in "common", "nt" if _IS_WINDOWS else "posix":
            top = os.path.join(path, group)
            for folder, _, names in os.walk(top):
                target = os.path.normpath(os.path.join(context.bin_path, os.path.relpath(folder, top)))
                os.makedirs(target, exist_ok=True)
                for name in names:
                    context.script_path = os.path.join(folder, name)
                    self._install_script(context, os.path.join(target, name))

    def upgrade_dependencies(self, context: SimpleNamespace) -> None:
        """Upgrade pip from the package index."""
        self._call_new_python(context, "-m", "pip", "install", "--upgrade", *CORE_VENV_DEPS)

    def _install_script(self, context: SimpleNamespace, target: str) -> None:
        with open(context.script_path, "rb") as file:
            data = file.read()
        if b"__VENV_" in data and b"\0" not in data:
            data = os.fsencode(self.replace_variables(os.fsdecode(data), context))
        if target.endswith(".bat"):
            data = re.sub(rb"\r?\n", b"\r\n", data)
        _replace_file(target, data, os.stat(context.script_path).st_mode | 0o200)

    def _setup_pip(self, context: SimpleNamespace) -> None:
        self._call_new_python(context, "-I", "-m", "ensurepip", "--upgrade", "--default-pip", stderr=subprocess.STDOUT)

    def _call_new_python(self, context: SimpleNamespace, *args: str, stderr: int | None = None) -> None:
        environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
        environment["VIRTUAL_ENV"] = context.env_dir
        subprocess.check_output([context.env_exec_cmd, *args], env=environment, stderr=stderr)

    @classmethod
    def _same_path(cls, path1: str, path2: str) -> bool:
        return os.path.normcase(path1) == os.path.normcase(path2)


def _remove_file(path: str) -> None:
    if os.path.lexists(path):
        os.remove(path)


def _replace_file(path: str, data: bytes, mode: int) -> None:
    # Writing through an old link would overwrite what it leads to, such as another Python.
    _remove_file(path)
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(data)


def create(
    env_dir: _Path,
    system_site_packages: bool = False,
    clear: bool = False,
    symlinks: bool = False,
    with_pip: bool = False,
    prompt: str | None = None,
    upgrade_deps: bool = False,
    *,
    scm_ignore_files: Iterable[str] = frozenset(),
) -> None:
    """Make an environment at env_dir."""
    builder = EnvBuilder(
        system_site_packages, clear, symlinks, False, with_pip, prompt, upgrade_deps, scm_ignore_files=scm_ignore_files
    )
    builder.create(env_dir)


def main(args: Sequence[str] | None = None) -> None:
    """Do what `taipan -m venv` does with these arguments."""
    from ._command import run

    run(args)
