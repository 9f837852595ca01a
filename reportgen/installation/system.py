"""This module checks for the system libraries that a PDF needs.

The Makefile runs this file on its own, so it imports nothing from reportgen.
"""

import ctypes.util
import os
import shutil
import subprocess
import sys

_LIBRARIES = ("pango-1.0", "pangoft2-1.0", "harfbuzz-subset")
_DEBIAN = ["libpango-1.0-0", "libpangoft2-1.0-0", "libharfbuzz-subset0"]
_COMMANDS = {
    "apt-get": "sudo apt-get install " + " ".join(_DEBIAN),
    "dnf": "sudo dnf install pango harfbuzz",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install libpango-1_0-0 libharfbuzz-subset0",
    "apk": "sudo apk add pango harfbuzz-subset",
    "brew": "brew install pango",
}


def pango_advice() -> str:
    """Return an instruction for installing Pango and HarfBuzz, with the command for this machine if it is known."""
    if sys.platform == "win32":
        return "Install MSYS2, and in its shell run `pacman -S mingw-w64-ucrt-x86_64-pango`"
    command = next((command for tool, command in _COMMANDS.items() if shutil.which(tool)), None)
    return f"Run `{command}`" if command else "Install Pango and HarfBuzz, as WeasyPrint's installation guide describes"


def ensure_libraries() -> None:
    """Install any missing libraries and exit, if running as root with apt. Otherwise print how to install them."""
    missing = [name for name in _LIBRARIES if not ctypes.util.find_library(name)]
    if not missing:
        return
    if sys.platform == "linux" and shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        sys.exit(subprocess.run(["apt-get", "install", "-y", "-qq", *_DEBIAN], env=quiet, check=False).returncode)
    # The search above misses some systems' libraries, so this is advice. A build that lacks Pango stops by itself.
    print(f"These libraries were not found: {', '.join(missing)}. {pango_advice()}.", file=sys.stderr)


if __name__ == "__main__":
    ensure_libraries()
