"""Bring the Slovene catalogue in line with the source. New messages are added with no translation."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).resolve().parent.parent / "surveycalc"
CATALOGUE = PACKAGE.parent / "resources" / "translations" / "sl.po"
HEADER = "# The Slovene translation of SurveyCalc. It is model-made, and follows the course's terms."


def messages() -> list[str]:
    found = extract_from_dir(PACKAGE, keywords={"_": None, "N_": None})
    return list(dict.fromkeys(str(entry[2]) for entry in found))


def main() -> None:
    with CATALOGUE.open("rb") as file:
        known = {entry.id: entry.string for entry in read_po(file)}
    catalogue = Catalog(locale="sl")
    for message in messages():
        catalogue.add(message, known.get(message, "")).flags.clear()
    with CATALOGUE.open("wb") as file:
        file.write(f'{HEADER}\nmsgid ""\nmsgstr ""\n'.encode())
        file.write(b'"Language: sl\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalogue, width=0, omit_header=True)


if __name__ == "__main__":
    main()
