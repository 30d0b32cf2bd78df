"""The libraries that Qt needs from a Linux system, and getting those that are missing."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys

# Library, then its package for apt and for pacman. dnf and zypper find it by its own name.
LIBRARIES = (
    ("libEGL.so.1", "libegl1", "libglvnd"),
    ("libGL.so.1", "libgl1", "libglvnd"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    ("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    ("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    ("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    ("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    ("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    ("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    ("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    ("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    ("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
)


def missing() -> "list[tuple[str, str, str]]":
    absent = []
    for library in LIBRARIES:
        try:
            ctypes.CDLL(library[0])
        except OSError:
            absent.append(library)
    return absent


def install_command(absent: "list[tuple[str, str, str]]") -> str:
    """One shell command for this system's package manager, or "" if it has none we know."""
    names, for_apt, for_pacman = (" ".join(dict.fromkeys(each)) for each in zip(*absent))  # noqa: B905
    by_name = " ".join(shlex.quote(f"{name}()(64bit)") for name in names.split())
    commands = {
        "apt-get": f"apt-get update && apt-get install -y {for_apt}",
        "dnf": f"dnf install -y {by_name}",
        "zypper": f"zypper --non-interactive install {by_name}",
        "pacman": f"pacman -S --needed --noconfirm {for_pacman}",
    }
    return next((command for tool, command in commands.items() if shutil.which(tool)), "")


def ensure() -> None:
    """Install what is missing as root, ask before using sudo, or exit with the command."""
    absent = missing() if sys.platform == "linux" else []
    if not absent:
        return
    print("Qt needs these system libraries:", ", ".join(each[0] for each in absent), flush=True)
    command = install_command(absent)
    if not command:
        sys.exit("Install them with your package manager, then launch again.")
    shell = ["sh", "-c", command]
    if os.geteuid() == 0:
        subprocess.call(shell, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
    elif shutil.which("sudo") and sys.stdin.isatty():
        answer = input(f"Run `{command}` with sudo? [y/N] ")
        if answer.strip().lower() in ("y", "yes"):
            subprocess.call(["sudo", *shell])
    if missing():
        sys.exit(f"Run this, then launch again:\n  sudo sh -c {shlex.quote(command)}")
