

# Taipan's addition: where there is no database, the zones are the JavaScript engine's.
_zones_in_files = available_timezones


def available_timezones() -> set[str]:
    """Return the keys of all the zones that ZoneInfo can load."""
    keys = _zones_in_files()
    if TZPATH and find_tzfile("UTC") is None:
        with open(os.path.join(os.path.dirname(__file__), "names.txt"), encoding="ascii") as names:
            keys.update(key for line in names for key in line.partition(";")[0].split())
    return keys
