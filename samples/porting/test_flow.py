import subprocess
import sys

from areas import big_cells


def test_the_margin_counts():
    assert big_cells("u*", 15) == ["u_alu", "u_ram"]


def test_the_report(tmp_path, monkeypatch):
    monkeypatch.setenv("OUT", str(tmp_path))
    subprocess.run([sys.executable, "ported/signoff.py"], check=True)
    assert (tmp_path / "big.txt").read_text() == "u_alu: 18.0\nu_ram: 72.0\n"
