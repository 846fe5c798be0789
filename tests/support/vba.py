"""Runs the built add-in's VBA in pyOpenVBA's interpreter. The system is faked: nothing starts."""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._model import Application
from pyopenvba.interpreter import _intrinsics, _preprocess
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import VBAInt, error

WINDOW = 4242


class Emulator:
    def __init__(self, addin, mac, monkeypatch):
        self.started, self.dialogs, self.is_blocked = [], [], False
        self._mac, emulator = mac, self

        class Shell(VBAObject):
            @method
            def Run(self, command, window, wait):  # noqa: N802
                if emulator.is_blocked:
                    raise error(70)
                emulator.started.append((command, int(window), bool(wait)))

        def script_task(*arguments):
            self.started.append(arguments)
            return "1" if self.is_blocked else ""

        fakes = {
            "environ": {"ComSpec": r"C:\Windows\system32\cmd.exe"}.get,
            "applescripttask": script_task,
            "msgbox": lambda text, *_: self.dialogs.append(text),
        }
        for name, fake in fakes.items():
            monkeypatch.setitem(
                _intrinsics.INTRINSICS, name, lambda _, given, __, f=fake: f(*given)
            )
            monkeypatch.delitem(_intrinsics.UNIMPLEMENTED, name, raising=False)
        window = MemberSpec(name="Hwnd", kind="property", getter=lambda _: VBAInt(WINDOW, "Long"))
        monkeypatch.setitem(Application._vba_members, "hwnd", window)
        monkeypatch.setitem(_preprocess.DEFAULT_CONSTANTS, "Mac", mac)

        self.app = ExcelApplication()
        self.app.interpreter.host.create = lambda name: Shell()
        with ExcelFile(addin) as built:
            for name, source in built.vba_modules().items():
                if name.startswith("Backhaul"):
                    self.app.add_module(source, name=name)

    def click(self, button):
        """`button` is its element in the ribbon."""
        control = type("Control", (VBAObject,), {})
        control._vba_members = {
            "tag": MemberSpec(name="Tag", kind="property", getter=lambda _: button.get("tag"))
        }
        self.app.run(button.get("onAction"), control())


def mac_shell_command(script, parameters):
    """The command that xlwings' AppleScript builds, by evaluating its own concatenation."""
    names = re.search(r"set \{(.*)\} to SplitString", script)[1].split(", ")
    values = dict(zip(names, parameters.split("|"), strict=True))
    expression = re.search(r"set ShellCommand to (.*?)\n\ttry", script, re.DOTALL)[1]
    terms = re.findall(r'"((?:[^"\\]|\\.)*)"|(\w+)', expression)
    return "".join(values[name] if name else text.replace('\\"', '"') for text, name in terms)
