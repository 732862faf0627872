"""Bring each catalogue up to date with the source, and compile it.

python -m resources.translations
"""

from pathlib import Path

from babel.messages import Catalog, mofile, pofile
from babel.messages.extract import extract_from_dir

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parents[1]


def source_messages() -> Catalog:
    template = Catalog()
    for package in ("engine", "gui"):
        for file, _line, message, _comments, context in extract_from_dir(ROOT / package):
            template.add(message, locations=[(f"{package}/{file}", 0)], context=context)
    return template


def catalogues() -> list[Path]:
    return sorted(FOLDER.glob("*/LC_MESSAGES/arcgenx.po"))


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return pofile.read_po(file)


def main() -> None:
    template = source_messages()
    for path in catalogues():
        catalogue = read(path)
        catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
        with path.open("wb") as file:
            pofile.write_po(file, catalogue, 100, ignore_obsolete=True, include_lineno=False)
        with path.with_suffix(".mo").open("wb") as file:
            mofile.write_mo(file, catalogue)
        missing = sum(not all(_forms(message.string)) for message in catalogue)
        print(f"{path.relative_to(ROOT)}: {missing} of {len(catalogue)} messages to translate")


def _forms(string: object) -> tuple[object, ...]:
    return tuple(string) if isinstance(string, tuple | list) else (string,)


if __name__ == "__main__":
    main()
