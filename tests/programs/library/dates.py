"""The native datetime agrees with the one in Python on random values, and with CPython on zones and errors."""
import _pydatetime as plain
import datetime as native
import pickle
import random
import struct
from io import BytesIO
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError


def observations(module, seed):
    generator = random.Random(seed)
    number = generator.randrange
    zone = module.timezone(module.timedelta(minutes=number(-900, 900), seconds=generator.choice([0, 7])))
    step = module.timedelta(number(-9999, 9999), generator.random() * 1e5, number(10**7))
    moment = module.datetime.fromordinal(number(20_000, 3_600_000)) + step
    aware = moment.replace(tzinfo=zone)
    yield step, step * generator.random(), step / 7, step // 3, divmod(step, module.timedelta(hours=5)), str(-step)
    yield moment, tuple(moment.isocalendar()), moment.ctime(), moment.date() - step, aware.timetz(), aware.utctimetuple()
    yield aware.timestamp(), module.datetime.fromtimestamp(number(-(10**10), 10**10) / 7, zone), aware.astimezone(module.UTC)
    yield f"{aware:%Y %G-%V %j %f %z %:z %Z %%}", aware.__reduce_ex__(4)[1][0], aware < moment.replace(tzinfo=module.UTC)
    yield module.datetime.fromisoformat(aware.isoformat("_", generator.choice(["hours", "milliseconds", "auto"])))


for seed in range(60):
    for ours, theirs in zip(observations(native, seed), observations(plain, seed)):
        assert repr(ours) == repr(theirs), (ours, theirs)

from datetime import UTC, date, datetime, time, timedelta, timezone

rule = b"CET-1CEST,M3.5.0,M10.5.0/3"
block = b"TZif2" + bytes(15) + struct.pack(">6l", 0, 0, 0, 0, 1, 4) + struct.pack(">lbb", 3600, 0, 0) + b"CET\0"
paris = ZoneInfo.from_file(BytesIO(block + block + b"\n" + rule + b"\n"), key="Paris")
for start in datetime(2031, 3, 30, 0, 30, tzinfo=UTC), datetime(2031, 10, 26, 0, 30, tzinfo=UTC):
    for hours in range(2):
        local = (start + timedelta(hours=hours)).astimezone(paris)
        print(repr(local), local.tzname(), local.dst(), local.astimezone(UTC), local == local.astimezone(UTC))
print([datetime(2031, 3, 30, 2, 30, fold=fold, tzinfo=paris).isoformat() for fold in (0, 1)], paris.utcoffset(None))
tokyo = datetime(2020, 1, 1, tzinfo=ZoneInfo("Asia/Tokyo"))
print(tokyo, pickle.loads(pickle.dumps(tokyo)).tzinfo is ZoneInfo("Asia/Tokyo"), {tokyo.astimezone(UTC): 1}[tokyo])


class Day(date):
    pass


print(repr(Day(2024, 2, 28) + timedelta(1)), datetime.strptime("5 May 1999", "%d %b %Y"), time.fromisoformat("T2400Z"))
for attempt in (
    lambda: date(2023, 2, 29),
    lambda: date.max + timedelta(1),
    lambda: timedelta(days=10**9),
    lambda: timezone(timedelta(1)),
    lambda: datetime.min < tokyo,
    lambda: datetime.fromisoformat("2020-01-01 1"),
    lambda: ZoneInfo("No/Where"),
):
    try:
        attempt()
    except (ValueError, OverflowError, TypeError, ZoneInfoNotFoundError) as error:
        print(repr(error))
