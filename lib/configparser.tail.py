

# Taipan's addition: a delimiter may be or begin with white space, and then it ends the option's name.
for _name in "_OPT_TMPL", "_OPT_NV_TMPL":
    setattr(RawConfigParser, _name, getattr(RawConfigParser, _name).replace(r"(?:\s+", r"(?:(?:(?!{delim})\s)+"))
del _name
