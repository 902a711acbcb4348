import dis
from collections.abc import Iterator
from types import CodeType

type Listing = tuple[str, list[tuple[int | None, str, str]]]


def argument(instruction: dis.Instruction) -> str:
    if isinstance(instruction.argval, CodeType):
        return f"<code {instruction.argval.co_name}>"
    if instruction.argrepr:
        return instruction.argrepr[:80]
    return "" if instruction.arg is None else str(instruction.arg)


def listings(code: CodeType) -> Iterator[Listing]:
    yield code.co_qualname, [(each.line_number, each.opname, argument(each)) for each in dis.get_instructions(code)]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from listings(constant)


def disassemble(source: str, filename: str) -> list[Listing]:
    allow_top_level_await = 0x2000
    return list(listings(compile(source, filename, "exec", allow_top_level_await)))
