

# Taipan's addition: an empty chunk is never sent, so it must not wait in the buffer.
_write_chunks = _SelectorSocketTransport.writelines


def _write_filled_chunks(self: _SelectorSocketTransport, list_of_data: object) -> None:
    _write_chunks(self, [chunk for chunk in list_of_data or () if len(memoryview(chunk))])


# Taipan's addition: if resume_writing() closes the transport, both that and the write would report the loss.
_report_loss = _SelectorSocketTransport._call_connection_lost


def _report_loss_once(self: _SelectorSocketTransport, exc: BaseException | None) -> None:
    if self._sock is not None:
        _report_loss(self, exc)


_SelectorSocketTransport.writelines = _write_filled_chunks
_SelectorSocketTransport._call_connection_lost = _report_loss_once
