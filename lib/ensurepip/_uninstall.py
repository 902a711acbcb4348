"""`python -m ensurepip._uninstall` removes pip."""

import os
import subprocess
import sys
from importlib.util import find_spec

if __name__ == "__main__" and find_spec("pip") is not None:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    command = [sys.executable, "-m", "pip", "uninstall", "--yes", "--root-user-action=ignore", "pip"]
    sys.exit(subprocess.call(command, env=environment | {"PIP_CONFIG_FILE": os.devnull}))
