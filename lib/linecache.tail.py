

# Taipan's addition: `-c` leaves its source in `sys`, to spare start-up the import of this module.
def _register_command() -> None:
    import sys

    if entry := vars(sys).pop("_command_source", None):
        _register_code(*entry)


_register_command()
