"""The language of messages, numbers and dates, for the engine and the window alike."""

import datetime
import gettext

import resources

LANGUAGES = {"en": "English", "pt_BR": "Português (Brasil)"}
MOST_NAMED = 10
_SEPARATORS = {"en": str.maketrans("", ""), "pt_BR": str.maketrans(",.", ".,")}

_language = "en"
_catalogue = gettext.NullTranslations()


def set_language(code: str) -> None:
    global _language, _catalogue
    _language = code if code in LANGUAGES else "en"
    _catalogue = gettext.translation(
        "arcgenx", resources.FOLDER / "translations", [_language], fallback=True
    )


def language() -> str:
    return _language


def _(message: str) -> str:
    return _catalogue.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue.ngettext(singular, plural, count)


def pgettext(context: str, message: str) -> str:
    """Translate a word that has several senses."""
    return _catalogue.pgettext(context, message)


def N_(message: str) -> str:
    """Mark a constant for extraction; `_` translates it where it is shown."""
    return message


def format_number(value: float, decimals: int = 0, *, grouped: bool = True) -> str:
    """Write a number the local way, with at most `decimals` places."""
    text = f"{value:{',' if grouped else ''}.{decimals}f}"
    if decimals:
        text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text.translate(_SEPARATORS[_language])


def format_date(date: datetime.date) -> str:
    from babel import dates  # slow to import, and the solve command never needs it

    return dates.format_date(date, "medium" if _language == "en" else "short", locale=_language)


def format_some(names: list[str] | tuple[str, ...], most: int = MOST_NAMED) -> str:
    """List the first few names and count the rest."""
    listed = ", ".join(names[:most])
    if len(names) <= most:
        return listed
    return _("{names} and {count} more").format(
        names=listed, count=format_number(len(names) - most)
    )
