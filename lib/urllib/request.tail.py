

# Taipan's addition: a login is for the scheme that it was given with, or else an https password goes out over http.
# A place is a scheme, an authority and a path. One without a scheme matches every scheme.
def _places(manager: HTTPPasswordMgr, uri: str) -> list[tuple[str | None, str, str]]:
    parts = urlsplit(uri)
    scheme = parts.scheme if parts.netloc and parts.scheme else None
    return [(scheme, *manager.reduce_uri(uri, with_port)) for with_port in (True, False)]


def _covers(manager: HTTPPasswordMgr, known: tuple, asked: tuple) -> bool:
    return (known[0] == asked[0] or None in (known[0], asked[0])) and manager.is_suburi(known[1:], asked[1:])


def _add_login(self: HTTPPasswordMgr, realm: str | None, uri: str | list[str], user: str, passwd: str) -> None:
    spellings = zip(*(_places(self, each) for each in ([uri] if isinstance(uri, str) else uri)))
    self.passwd.setdefault(realm, {}).update(dict.fromkeys(spellings, (user, passwd)))


def _find_login(self: HTTPPasswordMgr, realm: str | None, authuri: str) -> tuple[str | None, str | None]:
    logins = self.passwd.get(realm, {})
    found = (
        logins[key]
        for asked in _places(self, authuri)
        for key in logins
        if any(_covers(self, place, asked) for place in key)
    )
    return next(found, (None, None))


def _note_authenticated(
    self: HTTPPasswordMgrWithPriorAuth, uri: str | list[str], is_authenticated: bool = False
) -> None:
    for each in [uri] if isinstance(uri, str) else uri:
        self.authenticated.update(dict.fromkeys(_places(self, each), is_authenticated))


def _was_authenticated(self: HTTPPasswordMgrWithPriorAuth, authuri: str) -> bool | None:
    known = self.authenticated
    return next(
        (known[place] for asked in _places(self, authuri) for place in known if _covers(self, place, asked)), None
    )


HTTPPasswordMgr.add_password, HTTPPasswordMgr.find_user_password = _add_login, _find_login
HTTPPasswordMgrWithPriorAuth.update_authenticated = _note_authenticated
HTTPPasswordMgrWithPriorAuth.is_authenticated = _was_authenticated
