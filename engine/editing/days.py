"""Day types: weekday, Saturday, Sunday and any others."""

from dataclasses import replace

from engine.editing.values import parse_name, required
from engine.errors import InputError
from engine.i18n import _
from engine.model.project import Day, Project


def add_day(project: Project, name: str) -> Project:
    return replace(project, days=(*project.days, Day(_free_name(project, name))))


def copy_day(project: Project, day: int, name: str) -> Project:
    """The copy has the trips, schedule and locks, but is not the feed's date."""
    copy = replace(project.days[day], name=_free_name(project, name), feed=None)
    return replace(project, days=(*project.days, copy))


def rename_day(project: Project, day: int, name: str) -> Project:
    return project.with_day(day, name=_free_name(project, name, but=day))


def remove_day(project: Project, day: int) -> Project:
    if len(project.days) == 1:
        raise InputError(_("A project needs at least one day type."), _("Add another one first."))
    return replace(project, days=(*project.days[:day], *project.days[day + 1 :]))


def suggested_day_name(project: Project) -> str:
    taken = {day.name.casefold() for day in project.days}
    usual = (_("Saturday"), _("Sunday"), _("Holiday"))
    return next((name for name in usual if name.casefold() not in taken), "")


def _free_name(project: Project, text: str, but: int | None = None) -> str:
    name = required(parse_name(text), _("Name"))
    for index, day in enumerate(project.days):
        if index != but and day.name.casefold() == name.casefold():
            raise InputError(
                _("There is already a day type named “{name}”.").format(name=day.name),
                _("Choose another name."),
            )
    return name
