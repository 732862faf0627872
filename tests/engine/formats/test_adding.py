from engine.formats import load
from engine.formats.adding import add_to
from engine.formats.loaded import Loaded
from engine.model.project import Project
from engine.model.timetable import Timetable
from tests.builders import places, project_of, schedule, trip
from tests.engine.formats.sheets.files import HEADER, minutes, read, runs, told, trips, write


def project(plan=None):
    timetable = Timetable([trip("1", "6:00", "6:30", "Centro", "B")], places(Depot_B=10))
    return project_of(timetable, plan, layover=5)


def test_trips_join_the_day_under_its_spellings_and_free_ids(tmp_path):
    added = load(write(tmp_path, f"{HEADER}\n1,2,b,7:00,CENTRO,7:30"), into=project())
    assert runs(added) == ["Centro 06:00 B 06:30", "B 07:00 Centro 07:30"]
    assert trips(added).field("id") == ["1", "2-001"]
    assert "1 → 2-001" in told(added)
    assert added.project.rules.layover == 5


def test_adding_the_same_trips_again_is_told():
    assert "just like them" in told(add_to(project(), Loaded(project())))


def test_another_day_type_is_added_beside_the_first(tmp_path):
    added = load(write(tmp_path, f"{HEADER},day\n1,2,B,7:00,B,7:30,Sunday"), into=project())
    assert [(day.name, len(day.trips)) for day in added.project.days] == [
        ("Weekday", 1),
        ("Sunday", 1),
    ]
    again = add_to(project(), Loaded(project()), as_new_days=True)
    assert [day.name for day in again.project.days] == ["Weekday", "Weekday (2)"]


def test_deadheads_alone(tmp_path):
    added = load(write(tmp_path, "from,to,minutes\ndepot,b,12\nB,centro,4"), into=project())
    assert minutes(added) == {"Depot>B": 12, "B>Centro": 4}
    assert added.project.days == project().days
    assert "1 deadhead time replaces" in told(added)


def test_a_depot_is_adopted_only_where_none_is_known(tmp_path):
    imported = read(tmp_path, f"{HEADER}\n2,1,A,7:00,B,7:30", "De,Para,Minutos\nGaragem,A,8")
    assert add_to(Project(), imported).project.places.depot == "Garagem"
    assert add_to(project(), imported).project.places.depot == "Depot"


def test_plans_are_joined_but_a_solved_schedule_stays(tmp_path):
    first = read(tmp_path, f"{HEADER},block\n1,1,A,8:00,B,8:30,7")
    second = read(tmp_path, f"{HEADER},block\n1,2,B,7:00,A,7:30,7")
    day = add_to(first.project, second).project.days[0]
    assert day.schedule.blocks[0].trips == ("2-001", "1")
    assert [each.schedule for each in day.scenarios] == [day.schedule]
    solved = add_to(project(schedule("1")), second).project.days[0].schedule
    assert solved == schedule("1", stale=True)


def test_deadheads_for_other_places_are_told(tmp_path):
    added = load(write(tmp_path, "from,to,minutes\nX,Y,4"), into=project())
    assert "No deadhead names a place" in told(added)
