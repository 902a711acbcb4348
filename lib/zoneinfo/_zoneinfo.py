"""A ZoneInfo that also shows its table of transitions, under the names by which pandas reads CPython's Python version."""

import _zoneinfo
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from . import _common, _tzpath

_DAY: int = 86400
# Every file's own transitions have ended by then.
_RULE_YEAR: int = 2400


class _Period(NamedTuple):
    utcoff: timedelta


def _new_year(year: int) -> int:
    return (datetime(year, 1, 1) - datetime(1970, 1, 1)).days * _DAY


def _weeks(year: int) -> list[int]:
    return [*range(_new_year(year), _new_year(year + 1), 7 * _DAY), _new_year(year + 1)]


class _YearlyRule:
    """How a zone changes its clocks after the end of its table."""

    def __init__(self, zone: ZoneInfo, std: _Period, dst: _Period) -> None:
        self._zone, self.std, self.dst = zone, std, dst

    def _saves(self, seconds: int) -> bool:
        return datetime.fromtimestamp(seconds, self._zone).utcoffset() == self.dst.utcoff

    def transitions(self, year: int) -> tuple[int, int]:
        """When saving starts and ends, in seconds since 1970 by the clock that shows just before."""
        # The calendar repeats itself every 400 years, and the table may cover the year itself.
        ruled = _RULE_YEAR + year % 400
        weeks = _weeks(ruled)
        changes: dict[bool, int] = {}
        for before, after in zip(weeks, weeks[1:]):
            saves = self._saves(after)
            if saves == self._saves(before):
                continue
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (before, middle) if self._saves(middle) == saves else (middle, after)
            offset = (self.std if saves else self.dst).utcoff
            changes[saves] = after + int(offset.total_seconds()) - _new_year(ruled) + _new_year(year)
        return changes[True], changes[False]


class ZoneInfo(_zoneinfo.ZoneInfo):
    @cached_property
    def _table(self) -> tuple[list[int], list[_Period], _Period]:
        path = _tzpath.find_tzfile(self.key)
        with _common.load_tzdata(self.key) if path is None else open(path, "rb") as file:
            indices, starts, offsets, *_ = _common.load_data(file)
        periods = [_Period(timedelta(seconds=offset)) for offset in offsets]
        return list(starts), [periods[index] for index in indices], periods[0]

    @property
    def _trans_utc(self) -> list[int]:
        return self._table[0]

    @property
    def _ttinfos(self) -> list[_Period]:
        return self._table[1]

    @property
    def _tti_before(self) -> _Period:
        return self._table[2]

    @property
    def _fixed_offset(self) -> bool:
        return self.utcoffset(None) is not None

    @cached_property
    def _tz_after(self) -> _Period | _YearlyRule:
        moments = [datetime.fromtimestamp(seconds, self) for seconds in _weeks(_RULE_YEAR)]
        periods = {bool(moment.dst()): _Period(moment.utcoffset()) for moment in moments}
        return _YearlyRule(self, periods[False], periods[True]) if len(periods) == 2 else periods.popitem()[1]
