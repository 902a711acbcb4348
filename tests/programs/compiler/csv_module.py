import csv
import io

ROWS = [["a", 'say "hi"', "x,y", "two\nlines"], [1, 2.5, None, "😀"], [""]]
for options in [{}, {"quoting": csv.QUOTE_NONNUMERIC}, {"dialect": "excel-tab"}, {"quoting": csv.QUOTE_NOTNULL}]:
    text = io.StringIO(newline="")
    csv.writer(text, **options).writerows(ROWS)
    text.seek(0)
    print(ascii(text.getvalue()), ascii(list(csv.reader(text, **options))))
print(list(csv.DictReader(["a;b", "1; 2;3"], delimiter=";", skipinitialspace=True)))
for lines, options in [(['"a"b'], {"strict": True}), (['"a'], {"strict": True}), ([b"a"], {}), ([], {"delimiter": ""})]:
    try:
        list(csv.reader(lines, **options))
    except (csv.Error, TypeError) as error:
        print(repr(error))
