"""What only Windows has: files that another program holds, and names that no file may take."""

import os
import re
import sys

_IS_WINDOWS = sys.platform == "win32"
_LONGEST_NAME = 255
_DEVICES = "\\\\.\\"
_NOT_IN_A_NAME = re.compile(r'[<>:"|?*\x00-\x1f]')


def is_device(path: str) -> bool:
    """Such as NUL, CON or a named pipe."""
    return _IS_WINDOWS and os.path.abspath(path).startswith(_DEVICES)


def fault_in_name(path: str) -> str | None:
    """With a colon, what is written would be hidden within another file. In nul.csv it is lost."""
    name = os.path.basename(path)
    if _IS_WINDOWS and len(name) > _LONGEST_NAME:
        return "the name is too long"
    if _IS_WINDOWS and _NOT_IN_A_NAME.search(name):
        return 'Windows allows none of < > : " | ? * in a name'
    if is_device(path) and not path.startswith(_DEVICES) and "." in name:
        return f"Windows keeps the name {name.partition('.')[0].upper()} for a device"
    return None


if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _READ = wintypes.DWORD(0x80000000)
    _SHARE_NOTHING, _SHARE_ALL = 0, 7
    _OPEN_EXISTING = 3
    _SHARING_VIOLATION = 32
    _create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    _create_file.restype = wintypes.HANDLE

    def _opened(path: str, sharing: int) -> int:
        handle = _create_file(path, _READ, sharing, None, _OPEN_EXISTING, 0, None)
        if handle == wintypes.HANDLE(-1).value:
            code = ctypes.get_last_error()
            raise OSError(None, ctypes.FormatError(code).rstrip(". "), path, code)
        return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)

    def open_shared(path: str, flags: int) -> int:
        """An opener for reading. Python's own fails where the holder has the right to delete."""
        try:
            return os.open(path, flags)
        except PermissionError:
            return _opened(path, _SHARE_ALL)

    def is_held(path: str) -> bool:
        """Whether a program has the file open. Nobody can replace it until that ends."""
        try:
            os.close(_opened(path, _SHARE_NOTHING))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
        return False

else:
    open_shared = os.open

    def is_held(path: str) -> bool:
        return False
