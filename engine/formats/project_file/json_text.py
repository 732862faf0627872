"""JSON with one record a line, written and parsed without holding Python's lock for long."""

import json
from collections.abc import Iterator
from typing import Any

from engine.formats.project_file.codecs import DamageError
from engine.i18n import _
from engine.progress import Monitor

_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


class Rows(list[Any]):
    """A list whose every item is written on one line."""


def pieces(value: object, indent: str = "") -> Iterator[str]:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        for position, (key, item) in enumerate(value.items()):
            yield f"{',' if position else '{'}\n{inner}{_one_line(key)}: "
            yield from pieces(item, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value and not isinstance(value[0], str):
        for position, item in enumerate(value):
            yield f"{',' if position else '['}\n{inner}"
            yield from [_one_line(item)] if isinstance(value, Rows) else pieces(item, inner)
        yield f"\n{indent}]"
    else:
        yield _one_line(value)


def decode(content: bytes) -> str:
    """A Windows editor may have added a byte order mark, or chosen UTF-16."""
    if not content.strip(b"\0 \r\n"):
        raise DamageError(_("The file is empty."))
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise DamageError(_("Its text is not UTF-8."), row) from error


def parse(text: str, monitor: Monitor) -> object:
    # The parser calls back for each object, which lets other threads run and Cancel act.
    def to_object(pairs: list[tuple[str, object]]) -> dict[str, object]:
        monitor.check()
        found = dict(pairs)
        if len(found) < len(pairs):
            last = {key: position for position, (key, _value) in enumerate(pairs)}
            twice = next(key for at, (key, _value) in enumerate(pairs) if last[key] != at)
            raise DamageError(_("“{name}” is given twice.").format(name=twice))
        return found

    try:
        return json.loads(text, object_pairs_hook=to_object)
    except json.JSONDecodeError as error:
        raise DamageError(_("Its text is cut short or is not JSON."), error.lineno) from error
    except (RecursionError, ValueError) as error:  # endless nesting, or an endless number
        raise DamageError(_("Its text is cut short or is not JSON.")) from error
