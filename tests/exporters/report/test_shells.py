"""The command that repeats a run gives each word to the program unchanged."""

import random
import shutil
import subprocess

import pytest

from ftree.exporters.report import provenance
from ftree.exporters.report.shells import cmd_command, posix_command, powershell_command


@pytest.mark.parametrize("shell", ["sh", "bash"])
def test_a_real_shell_gets_the_words_back(shell, tmp_path):
    if not shutil.which(shell):
        pytest.skip(f"needs {shell}")
    draw = random.Random(1)
    signs = "qЖ $`!\"'\\*?~#&;|(){},=%"
    words = ["".join(draw.choices(signs, k=draw.randrange(5))) for _ in range(500)]
    command = posix_command(["printf", "%s\\n", *words])
    done = subprocess.run([shell, "-c", command], capture_output=True, cwd=tmp_path)
    assert done.stdout.decode().splitlines() == words


@pytest.mark.parametrize(
    ("word", "in_powershell", "in_cmd"),
    [
        ("plant.xml", "plant.xml", "plant.xml"),
        ("C:\\My trees\\a&b.xml", '"C:\\My trees\\a&b.xml"', '"C:\\My trees\\a&b.xml"'),
        ("it's $5.xml", "'it''s $5.xml'", '"it\'s $5.xml"'),
        ("%TEMP%.xml", '"%TEMP%.xml"', '^%"TEMP"^%".xml"'),
        ("K8,D2", '"K8,D2"', '"K8,D2"'),
        ("„a“", "'„a“'", '"„a“"'),
        ("a\\%", '"a\\%"', '"a\\\\"^%'),
    ],
)
def test_the_shells_of_windows(word, in_powershell, in_cmd):
    assert (powershell_command([word]), cmd_command([word])) == (in_powershell, in_cmd)


def test_windows_gets_two_commands_only_where_they_differ(monkeypatch):
    def commands(file):
        facts = provenance.Invocation("analyze", [file], {"top": "-a"}, {}).facts()
        return [text for _, text in facts[1:]]

    monkeypatch.setattr(provenance, "_IS_WINDOWS", True)
    assert commands("-m.eq") == ["ftree analyze ./-m.eq --top=-a"]
    assert commands("$m") == ["ftree analyze '$m' --top=-a", 'ftree analyze "$m" --top=-a']
