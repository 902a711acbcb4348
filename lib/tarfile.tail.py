

# Taipan's addition: a name such as "../made/../destination/file" ends inside, but makes folders outside on its way.
# And a link in place of the destination itself would lead every later member astray, under the "tar" filter too.
_filter_as_named = _get_filtered_attrs


def _get_filtered_attrs(member: TarInfo, dest_path: str, for_data: bool = True) -> dict[str, object]:
    if os.pardir not in member.name.replace(os.sep, "/").split("/"):
        changes = _filter_as_named(member, dest_path, for_data)
    else:
        name = os.path.normpath(member.name.lstrip("/" + os.sep))
        try:
            changes = {"name": name} | _filter_as_named(member.replace(name=name, deep=False), dest_path, for_data)
        except FilterError:
            # If it can, the error names the member as the archive does.
            _filter_as_named(member, dest_path, for_data)
            raise
    if member.issym() or member.islnk():
        place = os.path.abspath(os.path.join(dest_path, changes.get("name", member.name)))
        if place == os.path.abspath(dest_path):
            raise OutsideDestinationError(member, place)
    return changes


# Taipan's addition: a link that cannot be made is copied from its target, unless the filter skips that copy.
_link_or_copy = TarFile.makelink_with_filter


def _link_or_copy_unless_skipped(
    self: TarFile, tarinfo: TarInfo, targetpath: str, filter_function: object, extraction_root: str | None
) -> None:
    is_skipped = False

    def remembering(member: TarInfo, root: str) -> TarInfo | None:
        nonlocal is_skipped
        kept = None if is_skipped else filter_function(member, root)
        is_skipped = kept is None
        return kept

    _link_or_copy(self, tarinfo, targetpath, filter_function and remembering, extraction_root)


# Taipan's addition: the "size" record of a sparse member counts the stored bytes, with its map of holes.
_read_pax_records, _read_sparse_map = TarInfo._proc_pax, TarInfo._proc_gnusparse_10


def _read_sparse_map_noting_start(self: TarInfo, next: TarInfo, pax_headers: dict[str, str], tarfile: TarFile) -> None:
    tarfile._sparse_map_at = next.offset_data
    _read_sparse_map(self, next, pax_headers, tarfile)


def _read_pax_member(self: TarInfo, tarfile: TarFile) -> TarInfo:
    member = _read_pax_records(self, tarfile)
    start = vars(tarfile).pop("_sparse_map_at", member.offset_data)
    if member.sparse is not None and self.type != XGLTYPE and member.pax_headers.get("size", "").isdecimal():
        tarfile.offset = start + member._block(int(member.pax_headers["size"]))
    return member


# Taipan's addition: gzip's header has 32 bits for the time, and 0 says that there is none.
_start_gzip = _Stream._init_write_gz


def _start_gzip_at_any_time(self: _Stream, compresslevel: int, mtime: float | None) -> None:
    seconds = int(time.time() if mtime is None else mtime)
    _start_gzip(self, compresslevel, seconds if 0 <= seconds < 2**32 else 0)


TarFile.makelink_with_filter = _link_or_copy_unless_skipped
TarInfo._proc_pax, TarInfo._proc_gnusparse_10 = _read_pax_member, _read_sparse_map_noting_start
_Stream._init_write_gz = _start_gzip_at_any_time
