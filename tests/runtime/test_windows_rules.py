"""Tcl's Windows rules, run on any machine with a fake for the calls that need Windows."""

import ntpath
import os
import stat
import sys

import pytest

from tcl2py.runtime import TclError, to_list, to_str
from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.windows import Windows
from tcl2py.runtime.core.interp import Interp


class FakeWin32:
    def __init__(self):
        self.all_flags = {}

    def flags(self, path):
        os.stat(path)
        return self.all_flags.get(os.path.abspath(path), stat.FILE_ATTRIBUTE_ARCHIVE)

    def set_flags(self, path, flags):
        self.all_flags[os.path.abspath(path)] = flags

    def long_name(self, path):
        return path.replace("/", "\\")

    def short_name(self, path):
        return path[:6].upper() + "~1"

    def real_name(self, path):
        return ntpath.normpath(path)

    def working_folder(self, drive=""):
        return "E:\\data" if drive.upper() == "E:" else "C:\\fpga\\top"

    def has_drive(self, root):
        return root in ("C:/", "E:/")

    def version(self):
        return "10.0"


@pytest.fixture
def tcl(monkeypatch, tmp_path):
    """Calls a command under the Windows rules, in an empty folder."""
    interp = Interp()
    monkeypatch.setattr(platforms, "current", Windows(FakeWin32()))
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "PATH", "PATHEXT", "WINDIR", "HOMEDRIVE", "HOMEPATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ComSpec", r"C:\Windows\cmd.exe")
    monkeypatch.setenv("UserProfile", r"C:\Users\ada")
    return lambda *words: to_str(interp.call(*words))


def touch(*names):
    for name in names:
        os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
        open(name, "w").close()


@pytest.mark.parametrize(
    "words, expected",
    [
        (r"dirname C:\proj\run.tcl", "C:/proj"),
        (r"dirname C:\run.tcl", "C:/"),
        ("dirname e:run.tcl", "e:"),
        (r"dirname \\nas\ip", "//nas/ip"),
        (r"dirname \\nas\ip\uart\rx.v", "//nas/ip/uart"),
        ("dirname ~", "C:/Users"),
        (r"tail C:\proj\run.tcl", "run.tcl"),
        ("tail e:run.tcl", "run.tcl"),
        (r"tail \\nas\ip", ""),
        ("join C:/a D:/b", "D:/b"),
        (r"join C:\a\ b\\c", "C:/a/b/c"),
        ("join e: sim out", "e:sim/out"),
        (r"join C:/a \top", "/top"),
        (r"join a \\nas\ip b", "//nas/ip/b"),
        ("join a ./e:b", "a/e:b"),
        (r"split C:\a\e:b\~c", "C:/ a ./e:b ./~c"),
        (r"split \\nas\ip\x", "//nas/ip x"),
        (r"split \\nas", "/ nas"),
        (r"split ~\x", "~ x"),
        (r"pathtype C:\x", "absolute"),
        ("pathtype C:x", "volumerelative"),
        (r"pathtype \x", "volumerelative"),
        (r"pathtype x\y", "relative"),
        ("pathtype NUL", "absolute"),
        (r"extension v1.2\notes", ""),
        (r"rootname v1.2\notes.txt", r"v1.2\notes"),
        ("nativename C:/a//b/", r"C:\a\b"),
        ("nativename C:/", "C:\\"),
        ("nativename ~/x", r"C:\Users\ada\x"),
        (r"normalize ..\ip\.\a.v", "C:/fpga/ip/a.v"),
        (r"normalize \tmp", "C:/tmp"),
        ("normalize e:x", "E:/data/x"),
        ("normalize c:/../a../b", "C:/a/b"),
        (r"normalize \\nas\ip\..\..\x", "//nas/ip/x"),
        ("separator", "\\"),
        ("volumes", "C:/ E:/"),
    ],
)
def test_file_names(tcl, words, expected):
    assert tcl("file", *words.split()) == expected


def test_backslashes_reach_files(tcl):
    tcl("file", "mkdir", r"a\b")
    touch("a/b/c.txt")
    tcl("file", "copy", r"a\b\c.txt", "a\\")
    assert os.path.isfile("a/c.txt")
    assert tcl("file", "size", r"a\c.txt") == "0"


def test_attributes(tcl):
    touch("long_name.txt")
    tcl("file", "attributes", "long_name.txt", "-readonly", "yes", "-archive", "0")
    assert tcl("file", "attributes", "long_name.txt") == (
        "-archive 0 -hidden 0 -longname long_name.txt -readonly 1"
        " -shortname LONG_N~1 -system 0"
    )
    for words, complaint in [
        ("long_name.txt -permissions", "must be -archive, -hidden,"),
        ("long_name.txt -longname x", "attribute is readonly"),
        ("long_name.txt -hidden maybe", "expected boolean"),
        ("absent -hidden", "no such file"),
    ]:
        with pytest.raises(TclError, match=complaint):
            tcl("file", "attributes", *words.split())


def test_glob_ignores_case_and_goes_by_the_hidden_attribute(tcl):
    touch("rtl/A.V", "rtl/.b.v", "rtl/c.v", "rtl/run.bat")
    tcl("file", "attributes", "rtl/c.v", "-hidden", "1")
    assert sorted(to_list(tcl("glob", r"rtl\\*.v"))) == ["rtl/.b.v", "rtl/A.V"]
    assert tcl("glob", "-types", "hidden", "-directory", "rtl\\", "*") == "rtl/c.v"
    assert tcl("glob", "-types", "x", "-path", r"rtl\r", "*") == "rtl/run.bat"


def test_auto_execok(tcl, monkeypatch):
    touch("bin/vsim.bat", "bin/vsim.exe", "bin/notes.txt", "here.cmd")
    monkeypatch.setenv("Path", 'absent;"bin"')
    assert tcl("auto_execok", "vsim") == "bin/vsim.exe"
    assert tcl("auto_execok", "here") == "./here.cmd"
    assert tcl("auto_execok", "notes") == ""
    assert tcl("auto_execok", "dir") == "C:/Windows/cmd.exe /c dir"
    touch("bin/lint.pl")
    monkeypatch.setenv("PATHEXT", ".bat;.exe;.pl")
    assert tcl("auto_execok", r"bin\vsim") == "bin/vsim.bat"
    assert tcl("auto_execok", "lint") == "bin/lint.pl"


def test_command_lines(tcl):
    touch("my tools/a.exe", "b.bat")
    line = platforms.current.command_line
    assert line(["my tools/a", 'x "y"', "", "z\\"]) == (
        '"my tools\\a.exe" "x \\"y\\"" "" z\\'
    )
    assert line(["b", "plain", "a&b", 'say "x"', "%PATH%", "c d\\"]) == (
        r'C:\Windows\cmd.exe /d /v:off /s /c ".\b.bat plain "a&b" "say ""x""" '
        r'""^%"PATH"^%"" "c d\\""'
    )


def test_what_cannot_work_is_a_tcl_error(tcl):
    touch("b.bat")
    with pytest.raises(TclError, match="line end"):
        tcl("exec", "b", "two\nlines")
    with pytest.raises(TclError, match='couldn\'t execute "absent": no such file'):
        tcl("exec", "absent")
    with pytest.raises(TclError, match="file owned on Windows"):
        tcl("file", "owned", "b.bat")


def test_no_unix_call_is_needed(tcl, monkeypatch):
    for module in ("pwd", "grp", "fcntl"):
        monkeypatch.setitem(sys.modules, module, None)
    for function in ("geteuid", "getuid", "uname", "chown", "mknod"):
        monkeypatch.delattr(os, function, raising=False)
    touch("a")
    tcl("file", "stat", "a", "status")
    assert "blksize" not in tcl("array", "names", "status")
    assert tcl("file", "attributes", "a", "-hidden") == "0"
    described = platforms.current.describe()
    assert (described["platform"], described["pathSeparator"]) == ("windows", ";")


def test_environment_names_ignore_case(tcl):
    key = platforms.current.environment_key
    assert [key(name, {"Path": ""}) for name in ("PATH", "new")] == ["Path", "new"]


def test_an_interpreter_starts_with_the_platforms_variables(tcl):
    interp = Interp()
    assert interp.get_var("tcl_platform(platform)") == "windows"
    interp.set_var("env", "other", "COMSPEC")
    assert interp.get_var("env(comspec)") == os.environ["ComSpec"] == "other"
