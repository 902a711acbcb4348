

# Taipan's addition: start-up skips this module when it would find nothing. If it is imported later, sys.path and
# builtins are the program's, so main() must only work out its own variables.
def _catch_up() -> None:
    global ENABLE_USER_SITE, main
    main = _whole_main
    ENABLE_USER_SITE = check_enableusersite()
    getusersitepackages()
    if not sys.flags.isolated:
        enablerlcompleter()


if vars(sys).pop("_site_was_skipped", False):
    _whole_main, main = main, _catch_up
