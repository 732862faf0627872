"""Adding what was imported to a project that is already open."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain

from engine.editing.places import merge_places, place_names
from engine.editing.references import with_renamed_ids
from engine.editing.trips import NewIds, check_place_count, too_many_trips
from engine.editing.values import speller
from engine.formats.current_plan import blocks_of
from engine.formats.loaded import Loaded
from engine.formats.sheets.network import no_place_in_common
from engine.i18n import _, format_number, format_some, ngettext
from engine.limits import MAX_TRIPS
from engine.model.places import Place, Places
from engine.model.project import CURRENT, Day, Project, Scenario
from engine.model.schedule import Schedule, Standing
from engine.model.trips import Trips


def add_to(project: Project, imported: Loaded, *, as_new_days: bool = False) -> Loaded:
    """Trips join the day type of the same name, or make a new one. New deadheads win."""
    warnings = list(imported.warnings)
    incoming = _respelt(imported.project, speller(place_names(project)))
    places = _with_more_places(project.places, incoming.places, warnings)
    if _are_all_elsewhere(incoming, project):
        warnings.append(no_place_in_common())
    days = list(project.days)
    for day in (day for day in incoming.days if day.trips):
        names = [known.name.casefold() for known in days]
        if day.name.casefold() not in names or as_new_days:
            days.append(replace(day, name=_unused(day.name, names)))
        else:
            index = names.index(day.name.casefold())
            days[index] = _joined(days[index], day, project, warnings)
    lines = {**incoming.lines, **project.lines}
    added = replace(project, days=tuple(days), places=places, lines=lines)
    check_place_count(len(place_names(added)))
    return Loaded(added.after(project), tuple(warnings))


def _are_all_elsewhere(incoming: Project, project: Project) -> bool:
    """Whether deadheads that come alone name none of the project's terminals."""
    named = set(chain.from_iterable(incoming.places.deadheads))
    terminals = {name for day in project.days for name in day.trips.columns.place_names}
    is_alone = not any(day.trips for day in incoming.days)
    return is_alone and bool(named and terminals) and named.isdisjoint(terminals)


def _with_more_places(known: Places, incoming: Places, warnings: list[str]) -> Places:
    """The depot stays as it is unless nothing is known of it."""
    changed = sum(known.deadheads.get(pair, new) != new for pair, new in incoming.deadheads.items())
    if changed:
        sentence = ngettext(
            "{count} deadhead time replaces an earlier one.",
            "{count} deadhead times replace earlier ones.",
            changed,
        )
        warnings.append(sentence.format(count=format_number(changed)))
    details = {**known.details}
    details |= {n: p for n, p in incoming.details.items() if details.get(n, Place()) == Place()}
    places = replace(known, details=details, deadheads={**known.deadheads, **incoming.deadheads})
    if incoming.depot != known.depot and _is_located(incoming, incoming.depot):
        if not _is_located(places, known.depot):
            return replace(places, depots=incoming.depots)
        sentence = _("The depot is still “{depot}”; “{other}” is added as an ordinary place.")
        warnings.append(sentence.format(depot=known.depot, other=incoming.depot))
    return places


def _is_located(places: Places, name: str) -> bool:
    has_position = places.details.get(name, Place()).latitude is not None
    return has_position or name in chain.from_iterable(places.deadheads)


def _respelt(project: Project, spell: Callable[[str], str]) -> Project:
    for name in place_names(project):
        if spell(name) != name:
            project = merge_places(project, [name], spell(name))
    return project


def _unused(name: str, taken: list[str]) -> str:
    names = chain([name], (f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(each for each in names if each.casefold() not in taken)


def _joined(day: Day, incoming: Day, project: Project, warnings: list[str]) -> Day:
    if not day.trips:
        return replace(incoming, name=day.name)
    if len(day.trips) + len(incoming.trips) > MAX_TRIPS:
        raise too_many_trips()
    known = {trip[1:6] for trip in day.trips}
    if twins := [trip.id for trip in incoming.trips if trip[1:6] in known]:
        sentence = _("Added although “{day}” has trips just like them: {trips}.")
        warnings.append(sentence.format(day=day.name, trips=format_some(twins)))
    incoming = _with_free_ids(incoming, day.trips.columns.ids, warnings)
    day = replace(day, trips=Trips((*day.trips, *incoming.trips)))
    if incoming.schedule is None:
        return day
    plan = _one_plan(day.trips, [day.current_plan or Schedule(), incoming.schedule])
    others = (each for each in day.scenarios if each.name != CURRENT)
    shows_plan = day.schedule is None or day.schedule.standing is Standing.IMPORTED
    return replace(
        day,
        schedule=plan if shows_plan else day.schedule,
        scenarios=(Scenario(CURRENT, project.rules, plan), *others),
    )


def _with_free_ids(day: Day, taken: Iterable[str], warnings: list[str]) -> Day:
    used = set(taken)
    ids = NewIds(used.union(day.trips.columns.ids))
    renamed = {trip.id: ids.next_for(trip.line) for trip in day.trips if trip.id in used}
    if renamed:
        pairs = [f"{old} → {new}" for old, new in renamed.items()]
        sentence = _("Trip ids that were already in use are changed: {ids}.")
        warnings.append(sentence.format(ids=format_some(pairs)))
    trips = Trips(trip._replace(id=renamed.get(trip.id, trip.id)) for trip in day.trips)
    return with_renamed_ids(replace(day, trips=trips), renamed)


def _one_plan(trips: Trips, plans: list[Schedule]) -> Schedule:
    """Blocks with the same id are one bus."""
    blocks = [block for plan in plans for block in plan.blocks]
    block_of = {trip: block.id for block in blocks for trip in block.trips}
    first = {block.id: block for block in reversed(blocks)}
    joined = blocks_of(trips, [block_of.get(trip.id, "") for trip in trips])
    return Schedule(
        tuple(first[block.id]._replace(trips=block.trips) for block in joined),
        tuple(chain.from_iterable(plan.omitted for plan in plans)),
        imported=True,
    )
