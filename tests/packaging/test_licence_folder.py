import hashlib
import importlib.util
import json
import shutil
import sys
import sysconfig
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

from surveycalc import licences, resources
from tests.support import ROOT

SPEC = importlib.util.spec_from_file_location("licence_folder", ROOT / "packaging" / "licence_folder.py")
SPEC.loader.exec_module(folder := importlib.util.module_from_spec(SPEC))
OWN = {"toy-1.0.dist-info/licenses/LICENSE": "Copyright Toy"}


def wheel(place, files, name="toy"):
    info = f"{name}-1.0.dist-info"
    files = files | {f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\nLicense: MIT\n"}
    path = place / f"{name}-1.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for file, content in files.items():
            archive.writestr(file, content)
        archive.writestr(f"{info}/RECORD", "".join(f"{file},,\n" for file in files))
    return path


def with_crate(licence):
    crate = {"name": "gear", "version": "2.0", "author": "Gear's makers", "licenses": [{"expression": licence}]}
    return OWN | {"toy-1.0.dist-info/sboms/toy.cyclonedx.json": json.dumps({"components": [crate]})}


def written(found, place):
    folder.write(found, place)
    return {path.name: path.read_text(encoding="utf-8") for path in (place / "licences").iterdir()}


@pytest.mark.parametrize(
    ("files", "named"),
    [
        ({}, "toy 1.0 MIT"),
        ({"toy-1.0.dist-info/LICENSE": "\n", "toy/license.py": "pass"}, "toy 1.0 MIT"),
        (OWN | {"toy.libs/libstrange-1a2b.so.3.1": ""}, "libstrange-1a2b.so.3.1 (toy)"),
        (OWN | {"toy.libs/Strange.DLL": ""}, "Strange.DLL (toy)"),
        (OWN | {"toy.libs/libscipy_openblas.so": ""}, "OpenBLAS and LAPACK (toy)"),
        (with_crate("MIT AND Strange-1.0"), "gear (toy) 2.0"),
    ],
)
def test_a_kit_fails_and_names_what_has_no_text(tmp_path, files, named):
    with pytest.raises(SystemExit) as failure:
        folder.write(folder.of_wheels([wheel(tmp_path, files)]), tmp_path)
    _heading, lacking, _advice = str(failure.value).splitlines()
    assert lacking.strip().startswith(named)
    assert not (tmp_path / "licences").exists()


def test_a_kit_carries_the_texts_of_a_wheel_its_libraries_and_its_crates(tmp_path):
    native = {"toy/fast.cpython-311-x86_64-linux-gnu.so": "", "toy/fast.pyd": "", "toy.libs/libcurl-1a2b.dll": ""}
    files = with_crate("Apache-2.0 WITH LLVM-exception") | native | {"toy/maps/COPYING": "Copyright Maps"}
    texts = written(folder.of_wheels([wheel(tmp_path, files)]), tmp_path)
    assert set(texts) == {"toy.txt", "curl-toy.txt", "Rust-crates-toy.txt", "INDEX.txt", "index.json"}
    assert texts["toy.txt"].startswith("Copyright Toy") and texts["toy.txt"].endswith("Copyright Maps")
    assert "Daniel Stenberg" in texts["curl-toy.txt"]
    assert all(words in texts["Rust-crates-toy.txt"] for words in ("gear 2.0", "Gear's makers", "Apache License"))
    assert "toy 1.0\n    MIT\n    toy.txt" in texts["INDEX.txt"]


def test_qt_gets_the_lgpl_the_gpl_and_its_notice_and_the_bundle_shows_them(tmp_path, monkeypatch):
    qt = wheel(tmp_path, {"PySide6/Qt6Core.dll": ""}, "PySide6_Essentials")
    texts = written(folder.of_wheels([qt]), tmp_path)
    page = texts["Qt-PySide6_Essentials.txt"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in page and "GNU GENERAL PUBLIC LICENSE" in page
    assert "download.qt.io" in texts["INDEX.txt"] and "you may replace them" in texts["INDEX.txt"]
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "surveycalc"))
    assert [library.page() for library in licences.libraries()] == [page, texts["PySide6_Essentials.txt"]]


def test_the_gnu_licences_are_verbatim():
    """The sums are those of Debian's /usr/share/common-licenses."""
    for name, digest in (("LGPL-3.0", "e3a994d82e644b03"), ("GPL-3.0", "3972dc9744f6499f")):
        text = (resources.LICENCES / f"{name}.txt").read_text(encoding="utf-8")
        assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)


def test_all_that_is_installed_has_its_text():
    found = licences.libraries()
    assert [library.name for library in found if not library.text] == []
    assert {"PROJ (pyproj)", "Libertinus fonts (typst)", "Rust crates (typst)"} <= {library.name for library in found}


def test_a_bundle_lists_only_what_it_takes(tmp_path):
    files = OWN | {"toy/__init__.py": "", "toy.libs/libstrange.so": "", "toy.libs/libtiff.so.6": ""}
    for built in (wheel(tmp_path, files), wheel(tmp_path, {"spare.py": ""}, "spare")):
        shutil.unpack_archive(built, tmp_path / "site", "zip")
    taken = [tmp_path / "site/toy/__init__.py", tmp_path / "site/toy.libs/libtiff.so.6", Path(json.__file__)]
    found = folder.of_files(taken, metadata.distributions(path=[str(tmp_path / "site")]))
    assert [library.name for library in found] == ["toy", "LibTIFF (toy)", "Python"]
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in found[-1].text


def test_a_bundle_fails_on_a_file_of_unknown_origin(tmp_path):
    (tmp_path / "libstrange.so.1").touch()
    with pytest.raises(SystemExit, match=r"libstrange\.so\.1"):
        folder.require_texts(folder.of_files([tmp_path / "libstrange.so.1"], []))


@pytest.mark.skipif(not Path("/usr/share/doc/libglib2.0-0/copyright").exists(), reason="needs Debian's GLib")
def test_a_library_of_the_system_brings_its_copyright_file_and_the_licences_that_this_refers_to(tmp_path, monkeypatch):
    glib = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"), "libglib-2.0.so.0")
    (found,) = folder.of_files([glib], [])
    assert found.text.startswith(Path("/usr/share/doc/libglib2.0-0/copyright").read_text(encoding="utf-8"))
    assert Path("/usr/share/common-licenses/LGPL-2.1").read_text(encoding="utf-8") in found.text
    assert "apt-get source glib2.0=" in found.note
    # Slim containers are installed without /usr/share/doc.
    monkeypatch.setattr(folder, "DEBIAN", tmp_path)
    with pytest.raises(SystemExit, match=r"libglib2\.0-0"):
        folder.require_texts(folder.of_files([glib], []))
