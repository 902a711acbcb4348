import os, time

print(time.gmtime(0)[:], time.gmtime(951782400.9)[:], time.gmtime(-1)[:])
moment = time.gmtime(1709210096)
print(time.strftime("%a %A %b %B %d %H %I %j %m %M %p %S %U %w %W %y %Y %G %V %u %% %c", moment))
print(time.asctime(moment), time.strptime("2024-02-29 12:34", "%Y-%m-%d %H:%M")[:])
for bad in (2024, 13, 1, 0, 0, 0, 0, 1, 0), (2024, 1, 1, 24, 0, 0, 0, 1, 0), (2024,):
    try:
        time.strftime("%c", bad)
    except (TypeError, ValueError) as error:
        print(error)

for zone in "CET-1CEST,M3.5.0,M10.5.0/3", "AEST-10AEDT,M10.1.0,M4.1.0/3", "UTC0":
    os.environ["TZ"] = zone
    time.tzset()
    print(time.tzname, time.timezone, time.altzone, time.daylight)
    for seconds in 1711846799, 1711846800, 1730000000:
        local = time.localtime(seconds)
        print(time.strftime("%F %T %Z %z", local), local.tm_isdst, time.mktime(local) == seconds)
