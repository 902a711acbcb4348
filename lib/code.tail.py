

# Taipan's addition: source that is too deep or too large to compile must not end the console.
def _compile_and_run(
    self: InteractiveInterpreter, source: str, filename: str = "<input>", symbol: str = "single"
) -> bool:
    """Run the source, or show why it cannot be compiled. Return True, and do neither, if it is incomplete."""
    try:
        if (compiled := self.compile(source, filename, symbol)) is None:
            return True
    except Exception:
        self.showsyntaxerror(filename, source=source)
    else:
        self.runcode(compiled)
    return False


InteractiveInterpreter.runsource = _compile_and_run
