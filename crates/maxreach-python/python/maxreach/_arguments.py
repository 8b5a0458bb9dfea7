"""Arguments that Python writes in its own way, in the library's terms."""

import datetime
import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._containers import fields_of, is_a, is_list, label, pairs_of, records_of
from ._errors import FileError, InputError, mistyped

#: All arguments of a call, by their names.
Arguments: TypeAlias = dict[str, Any]

MODEL_KEYS = ["period", "timetable", "connections", "requirements", "initial", "target", "horizon"]
CHANGES = ["hold", "longer", "period", "late", "order", "at_most", "random"]
CHANGES += ["supplement", "headway", "turnaround", "link_trips", "unit"]
CONNECTION_FIELDS = ["from", "to", "delay", "tokens", "name", "slack"]


def file_of(setting: str, file: Any, nameless: str) -> tuple[str, str | bytes | None]:
    """The path of a file, or else the name and the content of an open one."""
    if isinstance(file, str | os.PathLike):
        return os.path.expanduser(os.fsdecode(file)), None
    if not hasattr(file, "read"):
        raise mistyped(setting, "a path or an open file", file)
    name = getattr(file, "name", None)
    name = name if isinstance(name, str) else nameless
    try:
        return name, file.read()
    except (OSError, ValueError) as error:
        raise FileError(f"cannot read {name}: {error}", setting) from error


def bytes_of(content: str | bytes | None) -> bytes | None:
    """A lone surrogate is kept, for the reader to refuse at its place."""
    return content.encode(errors="surrogatepass") if isinstance(content, str) else content


def day_of(setting: str, day: Any) -> str | None:
    """A service day as its text."""
    if day is None or isinstance(day, str):
        return day
    if not isinstance(day, datetime.date):
        raise mistyped(setting, "a date, or a string such as '2026-03-04'", day)
    # A service day runs past midnight, so a time of day does not tell which one is meant.
    if any(getattr(day, it, 0) for it in ("hour", "minute", "second", "microsecond", "nanosecond")):
        advice = "give the day alone, and a part of it as `between`"
        raise InputError(f"`{setting}`: {day} is not at midnight; {advice}", setting)
    return f"{day.year:04}-{day.month:02}-{day.day:02}"


def _by_event(setting: str, values: Any, model: _native.Model) -> list[tuple[str, Any]]:
    """The items of a dict or a series whose keys are events."""
    if not _has_keys(values):
        raise mistyped(setting, "a dict whose keys are events", values)
    return [(event_name(setting, key, model), value) for key, value in pairs_of(values)]


def by_name(setting: str, values: Any) -> list[tuple[str, Any]]:
    """The items of a dict or a series whose keys are no events."""
    if not _has_keys(values):
        raise mistyped(setting, "a dict", values)
    return [(label(key), value) for key, value in pairs_of(values)]


def dates_of(setting: str, dates: Any, model: _native.Model) -> Any:
    """Due dates or releases, as a path, the content of a table, or pairs of an event and times."""
    if isinstance(dates, str | os.PathLike):
        return file_of(setting, dates, "")[0]
    if is_a(dates, "pandas", "DataFrame"):
        named = dates.rename(columns=lambda key: event_name(setting, key, model))
        return bytes_of("sep=,\n" + named.to_csv(index=named.index.name == "step"))
    if not isinstance(dates, Mapping):
        raise mistyped(setting, "a dict of lists, a data frame or a path", dates)
    return [
        (event, [it for _, it in pairs_of(times)] if is_a(times, "pandas", "Series") else times)
        for event, times in _by_event(setting, dates, model)
    ]


def in_order(setting: str, times: Any, model: _native.Model) -> Any:
    """Times by name, as a list in the order of the events. Any others stay as they are."""
    if not _has_keys(times):
        return times
    events = model.events
    by_position = {}
    for name, time in _by_event(setting, times, model):
        position = model.position(name)
        if position is None:
            raise InputError(f"`{setting}`: no event is named `{name}`", setting)
        if position in by_position:
            raise InputError(f"`{setting}` has two times for `{events[position]}`", setting)
        by_position[position] = time
    for position, event in enumerate(events):
        if position not in by_position:
            raise InputError(f"`{setting}` has no time for `{event}`", setting)
    return [by_position[position] for position in range(len(events))]


def changed(model: _native.Model, arguments: Arguments) -> _native.Model:
    """The model with the changes of `Model.changed`."""
    changes = {it: arguments.get(it) for it in CHANGES}
    if changes["link_trips"] is False:
        changes["link_trips"] = None
    if all(it is None for it in changes.values()):
        return model
    for setting in "supplement", "longer", "random":
        if changes[setting] is not None:
            changes[setting] = _amounts(setting, changes[setting])
    if changes["late"] is not None:
        changes["late"] = _by_event("late", changes["late"], model)
    return model.changed(changes)


def _amounts(setting: str, amounts: Any) -> list[str]:
    """The values of `--supplement`, `--longer` or `--random`."""
    if _has_keys(amounts):
        return [f"{label(kind)}={_plain(setting, it)}" for kind, it in pairs_of(amounts)]
    return [str(_plain(setting, it)) for it in (amounts if is_list(amounts) else [amounts])]


def with_keys(model: _native.Model, arguments: Arguments) -> _native.Model:
    """The model with those keys of a model file that are given."""
    given = {key: arguments[key] for key in MODEL_KEYS if arguments[key] is not None}
    model = changed(model, {key: arguments[key] for key in ("order", "unit")})
    if given:
        model = model.with_keys(_json(given, model))
    # These take all that they do in a question. They come last, as `with_keys` would lift them.
    return changed(model, {key: arguments[key] for key in ("at_most", "random")})


def _json(keys: Arguments, model: _native.Model) -> str:
    members = []
    for key, value in keys.items():
        if key == "timetable":
            entries = _by_event(key, value, model)
            # A dict would keep only the last of two entries for one event.
            lines = [_member(name, _plain(f"{key}[{name!r}]", it)) for name, it in entries]
            members.append(f'"timetable": {{{", ".join(lines)}}}')
        elif key == "connections":
            members.append(_member(key, [_connection(it, model) for it in _records(key, value)]))
        elif key == "requirements":
            members.append(_member("require", [_requirement(it) for it in _records(key, value)]))
        else:
            members.append(_member(key, _plain(key, value)))
    return f"{{{', '.join(members)}}}"


def _member(key: str, value: object) -> str:
    return f"{json.dumps(key, ensure_ascii=False)}: {json.dumps(value, ensure_ascii=False)}"


def _has_keys(values: object) -> bool:
    return isinstance(values, Mapping) or is_a(values, "pandas", "Series")


def event_name(setting: str, key: object, model: _native.Model) -> str:
    """The node 7 is the event `x7`. A number is never a position, which could count from 0 or 1."""
    name = label(key)
    if not (name.isascii() and name.isdigit()) or name in model:
        return name
    if f"x{name}" in model:
        return f"x{name}"
    raise InputError(f"`{setting}`: no event is named `{name}` or `x{name}`", setting)


def _plain(place: str, value: Any) -> Any:
    """A value that JSON holds exactly."""
    if value is None or isinstance(value, str):
        return value
    if is_list(value):
        return [_plain(place, item) for item in value]
    if not isinstance(value, numbers.Number):
        raise mistyped(place, "a number or a string", value)
    number = _native.exact(place, value)
    is_short = number.denominator == 1 and abs(number) < 10**15
    return int(number) if is_short else f"{number.numerator}/{number.denominator}"


def _records(setting: str, records: Any) -> Iterable[Any]:
    if is_a(records, "pandas", "DataFrame"):
        return records_of(records)
    if not is_list(records):
        raise mistyped(setting, "a list or a data frame", records)
    return map(fields_of, records)


def _connection(fields: Any, model: _native.Model) -> dict[str, Any]:
    if is_list(fields) and len(fields := list(fields)) <= len(CONNECTION_FIELDS):
        fields = dict(zip(CONNECTION_FIELDS, fields, strict=False))
    if not isinstance(fields, Mapping):
        wanted = f"({', '.join(CONNECTION_FIELDS)}), its start, or a dict with such keys"
        raise InputError(f"`connections`: each is a tuple {wanted}", "connections")
    return {
        _key(key): event_name("connections", it, model)
        if _key(key) in ("from", "to")
        else _plain("connections", it)
        for key, it in fields.items()
        if it is not None
    }


def _requirement(fields: Any) -> dict[str, Any]:
    if not isinstance(fields, Mapping):
        raise mistyped("requirements", "a list of dicts", fields)
    return {_key(key): _plain("requirements", it) for key, it in fields.items()}


def _key(key: object) -> str:
    return "from" if key == "from_" else str(key)
