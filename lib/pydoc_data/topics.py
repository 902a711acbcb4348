"""A short text for each label that `pydoc` asks for, with the page of Python's documentation that tells the rest."""

# Each entry starts with a line of "# label | title | page".
_TEXTS = '''
# assert | The "assert" statement | reference/simple_stmts
    assert condition, message

Raises AssertionError if the condition is false. The message is optional.
With -O the whole statement is left out, so do not check input with it.
# assignment | Assignment | reference/simple_stmts
    name = value
    first, *rest = items
    thing.attribute = table[key] = value

Works out the right side once, then binds each target from left to right.
Nothing is copied: the target refers to the same object.
# assignment-expressions | Assignment expressions | reference/expressions
    while line := file.readline(): ...

Binds a name, and also has the value as its result.
# async | Coroutines | reference/compound_stmts
    async def fetch():
        async with connect() as link:
            async for message in link: ...

Calling an "async def" function makes a coroutine, which runs when it is
awaited or given to an event loop, as by asyncio.run(). "async with" and
"async for" may wait at each step.
# atom-identifiers | Private names | reference/expressions
Inside class Box, a name such as __size stands for _Box__size, so that a
subclass does not reuse it by accident. Names that also end with two
underscores are left alone.
# atom-literals | Literals | reference/expressions
Strings, bytes and numbers can be written directly: "text", b"data", 12,
1.5, 2j. Their values never change. Compare them with ==, not with "is".
# attribute-access | Customizing attribute access | reference/datamodel
__getattribute__ handles every read of an attribute, and __getattr__ only
those that fail. __setattr__ and __delattr__ handle changes. A class
attribute with __get__, __set__ or __delete__ is a descriptor, and handles
access to itself. __slots__ fixes which attributes instances can have.
# attribute-references | Attribute references | reference/expressions
    thing.name

Looks in the object, its class and that class's bases. Raises
AttributeError if the name is in none of them.
# augassign | Augmented assignment | reference/simple_stmts
    total += step

Works out the target once, applies the operator and stores the result. A
mutable object, such as a list, may be changed in place.
# await | The "await" expression | reference/expressions
    result = await awaitable

Pauses the coroutine until the awaitable is done, and gives its result.
Other tasks can run meanwhile.
# binary | Arithmetic operators | reference/expressions
+, - and * add, subtract and multiply. / divides to a float, // rounds the
quotient down, and % gives the remainder, with the divisor's sign. @ is for
matrices. On sequences, + joins and * repeats.
# bitwise | Bitwise operators | reference/expressions
&, | and ^ are and, or and exclusive or of the bits of two integers. On
sets they are intersection, union and symmetric difference.
# bltin-code-objects | Code objects | library/stdtypes
Compiled code, as from compile() or a function's __code__. It holds no
globals. exec() and eval() run it.
# bltin-ellipsis-object | Ellipsis | library/stdtypes
The single object written "..." or Ellipsis. It serves as a placeholder, in
type hints and in the indexes of arrays.
# bltin-null-object | None | library/stdtypes
The single object that stands for no value. A function gives it when it
returns nothing else. Test for it with "is None".
# bltin-type-objects | Type objects | library/stdtypes
type(thing) gives an object's class, which is itself an object. The types
module names those that are not built-in names.
# booleans | Boolean operators | reference/expressions
"a and b" gives a if a is false, and otherwise b. "a or b" gives a if a is
true, and otherwise b. Neither works out b unless it must. "not a" gives
True or False.
# break | The "break" statement | reference/simple_stmts
Leaves the innermost "for" or "while" loop, and skips its "else" block.
"finally" blocks on the way out still run.
# callable-types | Callable objects | reference/datamodel
An instance can be called like a function if its class defines __call__.
# calls | Calls | reference/expressions
    function(1, *more, key=2, **options)

Positional arguments fill parameters in order, and keywords by name. *
spreads an iterable and ** a mapping. The rest take their defaults.
# class | Class definitions | reference/compound_stmts
    class Circle(Shape):
        def __init__(self, radius):
            self.radius = radius

Runs the block, and makes a class whose attributes are the names that it
bound. Calling the class makes an instance.
# comparisons | Comparisons | reference/expressions
<, <=, >, >=, == and != compare values. "is" asks whether two objects are
the same one, and "in" whether one holds the other. They chain: a < b < c
means a < b and b < c, with b worked out once.
# compound | Compound statements | reference/compound_stmts
"if", "while", "for", "try", "with", "match", "def" and "class" each have a
header that ends in a colon, and an indented block.
# context-managers | Context managers | reference/datamodel
"with" calls an object's __enter__ before its block and __exit__ after it.
__exit__ is told of any exception, and suppresses it by returning true.
# continue | The "continue" statement | reference/simple_stmts
Skips the rest of the innermost loop's block, and starts its next turn.
# conversions | Arithmetic conversions | reference/expressions
When numbers of different types meet, an int is widened to a float, and
the result is complex if either number is.
# customization | Basic special methods | reference/datamodel
__new__ makes an instance and __init__ fills it in. __repr__, __str__ and
__format__ show it. __eq__, __lt__ and their kin compare it, __hash__ lets
it be a key, and __bool__ gives its truth.
# debugger | The debugger | library/pdb
Call breakpoint(), or run a script with "-m pdb". At the prompt, n runs a
line, s steps into a call, c continues, p prints, w shows the stack, q
quits and h lists the other commands.
# del | The "del" statement | reference/simple_stmts
    del name, thing.attribute, items[index]

Removes a binding, an attribute or an item. The object itself lives on
while anything else refers to it.
# dict | Dictionary displays | reference/expressions
    {"a": 1, **others}
    {word: len(word) for word in words}

Makes a new dict. Of two equal keys, the later one's value is kept.
# dynamic-features | Dynamic features | reference/executionmodel
A function looks its free variables up when it runs, not when it is made.
Code given to eval() or exec() sees the globals and locals that it is
passed, and not the variables of enclosing functions.
# else | The "else" clause | reference/compound_stmts
After "if", it runs when no condition held. After a loop, it runs unless
"break" ended the loop. After "try", it runs when nothing was raised.
# exceptions | Exceptions | reference/executionmodel
An exception leaves each block and call until a "try" statement has a
handler for its class. If none has, the program ends with a traceback.
# execmodel | The execution model | reference/executionmodel
A module, a function's body and a class's body are each a block of code. A
block runs in a frame, which holds its variables and where it has got to.
# exprlists | Tuples and expression lists | reference/expressions
    1, 2        (1,)        ()        (*first, *second)

The comma makes a tuple. Only the empty one needs its parentheses.
# floating | Floating-point literals | reference/lexical_analysis
    1.5    .5    2.    6.02e23    1_000.0

A float is binary and has 53 bits of precision, so 0.1 is approximate.
# for | The "for" statement | reference/compound_stmts
    for item in iterable:
        ...

Runs the block once for each item. An "else" block runs afterwards, unless
"break" ended the loop. Use range() to count, and enumerate() to number.
# formatstrings | Formatting | library/string
    f"{name!r} owes {amount:>10,.2f}"
    "{} owes {amount}".format(name, amount=5)

After the colon come, each optional: fill and alignment (<, >, ^), sign,
width, grouping (, or _), precision, and a type such as d, x, f, e or %.
# function | Function definitions | reference/compound_stmts
    def name(a, /, b, c=1, *rest, d, **options):
        ...

Makes a function. Parameters before / are passed only by position, and
those after * only by keyword. Defaults are worked out once, at "def".
# global | The "global" statement | reference/simple_stmts
    global name

Makes assignments to the name in this function change the module's
variable. Reading a global needs no declaration.
# id-classes | Names with underscores | reference/lexical_analysis
_name is internal, and "from module import *" leaves it out. __name__ has a
meaning to Python. __name is private to its class. _ alone is the wildcard
in a pattern, and the last result at the prompt.
# identifiers | Names | reference/lexical_analysis
A name has letters, digits and underscores, and does not start with a
digit. Case matters, any script will do, and keywords are reserved.
# if | The "if" statement | reference/compound_stmts
    if condition:
        ...
    elif other:
        ...
    else:
        ...

Runs the block of the first true condition, or else the "else" block.
# imaginary | Imaginary literals | reference/lexical_analysis
A number that ends in j is imaginary. 3 + 4j is a complex number, whose
parts are its attributes real and imag.
# import | The "import" statement | reference/simple_stmts
    import package.module as alias
    from module import name

Finds a module on sys.path, runs it the first time, and binds names. After
"from", leading dots start from the current package.
# in | Membership | reference/expressions
"x in items" is true if an item is or equals x. For a dict it looks at the
keys, and for a string it looks for a substring. "not in" is the opposite.
# integers | Integer literals | reference/lexical_analysis
    42    1_000_000    0xff    0o17    0b101

An int grows as large as it needs to.
# lambda | Lambdas | reference/expressions
    lambda x, y=1: x + y

Makes a function with no name, which returns the value of one expression.
# lazy | Lazy imports | reference/simple_stmts
    lazy import json
    lazy from pathlib import Path

Binds the name now, and loads the module when the name is first used. It is
allowed only at the top level of a module.
# lists | List displays | reference/expressions
    [1, 2, *more]
    [x * x for x in numbers if x > 0]

Makes a new list.
# match | The "match" statement | reference/compound_stmts
    match command:
        case ["go", place] if place: ...
        case {"name": name} | Person(name=name): ...
        case _: ...

Runs the first case whose pattern fits and whose guard holds. A bare name
in a pattern fits anything, and is bound to it.
# naming | Names and scopes | reference/executionmodel
A name that a function binds anywhere is local to all of it, unless it is
declared "global" or "nonlocal". Other names are looked for in enclosing
functions, then in the module, then among the built-ins.
# nonlocal | The "nonlocal" statement | reference/simple_stmts
    nonlocal name

Makes assignments to the name change an enclosing function's variable.
# numbers | Numbers | reference/lexical_analysis
There are literals for int (12), float (1.5) and complex (2j). A minus sign
is an operator. The modules decimal and fractions have exact kinds.
# numeric-types | Special methods of numbers | reference/datamodel
a + b tries a.__add__(b), then b.__radd__(a) if that gives NotImplemented.
a += b first tries a.__iadd__(b). The other operators are alike. __int__,
__float__ and __index__ convert.
# objects | Objects | reference/datamodel
Every value is an object, with an identity and a type. Some, such as lists,
can change; others, such as strings, cannot. An object is freed some time
after its last use, so close files and sockets with "with".
# operator-summary | Precedence of operators | reference/expressions
From the tightest to the loosest:

    x[i]  x(a)  x.name
    await
    **
    +x  -x  ~x
    *  @  /  //  %
    +  -
    <<  >>
    &
    ^
    |
    comparisons, in, is
    not
    and
    or
    x if c else y
    lambda
    :=
# pass | The "pass" statement | reference/simple_stmts
Does nothing. It fills a block that must have a statement.
# power | The power operator | reference/expressions
a ** b raises a to the power b. It groups from the right, and binds tighter
than a sign on its left: -2 ** 2 is -4.
# raise | The "raise" statement | reference/simple_stmts
    raise ValueError("why") from cause

Raises an exception. "from" records its cause, and "from None" hides the
one being handled. "raise" alone raises that one again.
# return | The "return" statement | reference/simple_stmts
Leaves the function with a value, or with None. "finally" blocks run first.
In a generator it ends the iteration.
# sequence-types | Special methods of containers | reference/datamodel
__len__ serves len(). __getitem__, __setitem__ and __delitem__ serve square
brackets. __iter__ and __reversed__ serve loops, and __contains__ "in".
# shifting | Shifts | reference/expressions
x << n multiplies an integer by 2 ** n, and x >> n divides it, rounding
down. n must not be negative.
# slicings | Slices | reference/expressions
    items[start:stop:step]

Takes the items from start up to, but without, stop. Each part is optional,
and a negative position counts from the end.
# specialattrs | Special attributes | library/stdtypes
Classes and functions have __name__, __qualname__, __module__ and __doc__.
An object's __class__ is its type, and its __dict__ holds its attributes.
# specialnames | Special methods | reference/datamodel
Operators and built-in functions call methods with names such as __add__,
__len__ and __iter__. They are looked up on the class, not the instance.
# string-methods | Methods of strings | library/stdtypes
A string never changes, so its methods return new values. Common ones are
split, join, strip, replace, find, startswith, lower, upper, format and
encode. help(str) lists them all.
# strings | String literals | reference/lexical_analysis
Text goes in single or double quotes, or in three of them to span lines. A
backslash starts an escape, such as \\n. The prefix r keeps backslashes, b
makes bytes, f fills in {expressions}, and t makes a template.
# subscriptions | Subscripts | reference/expressions
items[0] is a sequence's first item, and items[-1] its last. table[key] is
a mapping's value. A missing one raises IndexError or KeyError.
# truth | Truth | library/stdtypes
None, False, zero and empty containers are false. Anything else is true,
unless its __bool__ or __len__ says otherwise.
# try | The "try" statement | reference/compound_stmts
    try:
        ...
    except ValueError as error:
        ...
    else:
        ...
    finally:
        ...

The first "except" whose class fits handles an exception. "else" runs if
there was none, and "finally" in every case. "except*" handles the members
of an exception group.
# types | The built-in types | reference/datamodel
Numbers: bool, int, float, complex. Sequences: str, bytes, bytearray, list,
tuple, range. Sets: set, frozenset. Mappings: dict, frozendict. Functions,
classes, modules, frames and tracebacks are objects too.
# typesfunctions | Functions | library/stdtypes
"def" and "lambda" make functions. They are objects, which can be stored,
passed and given attributes.
# typesmapping | Dictionaries | library/stdtypes
A dict maps hashable keys to values, in the order that they were added.
d[key] raises KeyError for a missing key, and d.get(key) gives None. keys(),
values() and items() are views that follow its changes.
# typesmethods | Methods | library/stdtypes
Reading a class's function through an instance gives a bound method, which
passes the instance as the first argument. It has __self__ and __func__.
# typesmodules | Modules | library/stdtypes
A module's attributes are the global variables of its code. sys.modules
holds those that have been imported.
# typesseq | Sequences | library/stdtypes
Lists, tuples, ranges, strings and bytes have len(), indexes, slices, "in",
index() and count(). All but ranges join with + and repeat with *.
# typesseq-mutable | Lists and other mutable sequences | library/stdtypes
Items and slices can be assigned and deleted. append, extend and insert add
items; pop, remove and clear take them away. reverse, and a list's sort,
work in place and return None.
# unary | Unary operators | reference/expressions
-x negates a number, and +x leaves its sign. ~x inverts an integer's bits,
which gives -x - 1.
# while | The "while" statement | reference/compound_stmts
    while condition:
        ...

Repeats the block as long as the condition is true. An "else" block runs
afterwards, unless "break" ended the loop.
# with | The "with" statement | reference/compound_stmts
    with open(path) as file:
        ...

Enters a context manager, runs the block, and exits the manager however the
block ends. Commas separate several managers.
# yield | The "yield" expression | reference/simple_stmts
A function that has "yield" returns a generator. Each next() runs it as far
as a "yield", and gives that value. "yield from" hands on all the values of
another iterable.
'''


def _topic(entry: str) -> tuple[str, str]:
    heading, _, text = entry.partition("\n")
    label, title, page = heading.split(" | ")
    return label, f"{title}\n{'*' * len(title)}\n\n{text.rstrip()}\n\nMore: https://docs.python.org/3.15/{page}.html\n"


topics: dict[str, str] = dict(map(_topic, _TEXTS.split("\n# ")[1:]))
