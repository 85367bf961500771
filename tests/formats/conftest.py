import json

import pytest

from surveycalc.cli import main


@pytest.fixture
def command(tmp_path, capsys):
    """Run a command on these contents, and return its JSON."""

    def run(name, *contents, flags=""):
        paths = [tmp_path / f"file{i}.dat" for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main([name, *map(str, paths), "--json", *flags.split()])
        out, err = capsys.readouterr()
        assert status == 0, err
        return json.loads(out)

    return run
