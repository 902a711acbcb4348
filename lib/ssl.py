"""TLS for sockets and for buffers in memory, on the OpenSSL inside Node."""

import _ssl
import errno
import os
import warnings
from collections import namedtuple
from collections.abc import Buffer, Callable, Iterable
from enum import Enum, IntEnum, IntFlag
from socket import SO_TYPE, SOCK_STREAM, SOL_SOCKET, create_connection, socket

from _ssl import (
    MemoryBIO,
    SSLCertVerificationError,
    SSLEOFError,
    SSLError,
    SSLSyscallError,
    SSLWantReadError,
    SSLWantWriteError,
    SSLZeroReturnError,
    _SSLContext,
)

type _Path = str | bytes | os.PathLike
type _Address = tuple | str | bytes

CertificateError = SSLCertVerificationError
socket_error = OSError

_version = _ssl._load_library()
_major, _minor, _patch = map(int, (_version or "0.0.0").partition("+")[0].split("."))
OPENSSL_VERSION = f"OpenSSL {_version}" if _version else "none"
OPENSSL_VERSION_INFO = _OPENSSL_API_VERSION = (_major, _minor, 0, _patch, 0)
OPENSSL_VERSION_NUMBER = _major << 28 | _minor << 20 | _patch << 4

HAS_SNI = HAS_ECDH = HAS_ALPN = HAS_PHA = HAS_NEVER_CHECK_COMMON_NAME = True
HAS_TLSv1 = HAS_TLSv1_1 = HAS_TLSv1_2 = HAS_TLSv1_3 = True
HAS_NPN = HAS_PSK = HAS_PSK_TLS13 = HAS_SSLv2 = HAS_SSLv3 = False
CHANNEL_BINDING_TYPES = ["tls-unique"]
PEM_HEADER = "-----BEGIN CERTIFICATE-----"
PEM_FOOTER = "-----END CERTIFICATE-----"
_NEVER_CHECK_SUBJECT = 0x20


class _SSLMethod(IntEnum):
    PROTOCOL_TLS = 2
    PROTOCOL_SSLv23 = 2
    PROTOCOL_TLSv1 = 3
    PROTOCOL_TLSv1_1 = 4
    PROTOCOL_TLSv1_2 = 5
    PROTOCOL_TLS_CLIENT = 16
    PROTOCOL_TLS_SERVER = 17


class Options(IntFlag):
    OP_NO_SSLv2 = OP_SINGLE_DH_USE = OP_SINGLE_ECDH_USE = 0
    OP_LEGACY_SERVER_CONNECT = 1 << 2
    OP_ENABLE_KTLS = 1 << 3
    OP_IGNORE_UNEXPECTED_EOF = 1 << 7
    OP_NO_TICKET = 1 << 14
    OP_NO_COMPRESSION = 1 << 17
    OP_ENABLE_MIDDLEBOX_COMPAT = 1 << 20
    OP_CIPHER_SERVER_PREFERENCE = 1 << 22
    OP_NO_SSLv3 = 1 << 25
    OP_NO_TLSv1 = 1 << 26
    OP_NO_TLSv1_2 = 1 << 27
    OP_NO_TLSv1_1 = 1 << 28
    OP_NO_TLSv1_3 = 1 << 29
    OP_NO_RENEGOTIATION = 1 << 30
    OP_ALL = 0x80000050


class VerifyMode(IntEnum):
    CERT_NONE = 0
    CERT_OPTIONAL = 1
    CERT_REQUIRED = 2


class VerifyFlags(IntFlag):
    VERIFY_DEFAULT = 0
    VERIFY_CRL_CHECK_LEAF = 0x4
    VERIFY_CRL_CHECK_CHAIN = 0xC
    VERIFY_X509_STRICT = 0x20
    VERIFY_ALLOW_PROXY_CERTS = 0x40
    VERIFY_X509_TRUSTED_FIRST = 0x8000
    VERIFY_X509_PARTIAL_CHAIN = 0x80000


class TLSVersion(IntEnum):
    MINIMUM_SUPPORTED = -2
    SSLv3 = 0x300
    TLSv1 = 0x301
    TLSv1_1 = 0x302
    TLSv1_2 = 0x303
    TLSv1_3 = 0x304
    MAXIMUM_SUPPORTED = -1


def _numbered(name: str, prefix: str, members: str) -> type[IntEnum]:
    pairs = (member.split("=") for member in members.split())
    return IntEnum(name, {prefix + key: int(number) for key, number in pairs}, module=__name__)


SSLErrorNumber = _numbered(
    "SSLErrorNumber",
    "SSL_ERROR_",
    "SSL=1 WANT_READ=2 WANT_WRITE=3 WANT_X509_LOOKUP=4 SYSCALL=5 ZERO_RETURN=6 WANT_CONNECT=7 EOF=8"
    " INVALID_ERROR_CODE=10",
)
AlertDescription = _numbered(
    "AlertDescription",
    "ALERT_DESCRIPTION_",
    "CLOSE_NOTIFY=0 UNEXPECTED_MESSAGE=10 BAD_RECORD_MAC=20 RECORD_OVERFLOW=22 DECOMPRESSION_FAILURE=30"
    " HANDSHAKE_FAILURE=40 BAD_CERTIFICATE=42 UNSUPPORTED_CERTIFICATE=43 CERTIFICATE_REVOKED=44"
    " CERTIFICATE_EXPIRED=45 CERTIFICATE_UNKNOWN=46 ILLEGAL_PARAMETER=47 UNKNOWN_CA=48 ACCESS_DENIED=49"
    " DECODE_ERROR=50 DECRYPT_ERROR=51 PROTOCOL_VERSION=70 INSUFFICIENT_SECURITY=71 INTERNAL_ERROR=80"
    " USER_CANCELLED=90 NO_RENEGOTIATION=100 UNSUPPORTED_EXTENSION=110 CERTIFICATE_UNOBTAINABLE=111"
    " UNRECOGNIZED_NAME=112 BAD_CERTIFICATE_STATUS_RESPONSE=113 BAD_CERTIFICATE_HASH_VALUE=114"
    " UNKNOWN_PSK_IDENTITY=115",
)

# The numbers that TLS gives its records and handshake messages.
_TLSContentType = _numbered(
    "_TLSContentType", "", "CHANGE_CIPHER_SPEC=20 ALERT=21 HANDSHAKE=22 APPLICATION_DATA=23 HEADER=256 INNER_CONTENT_TYPE=257"
)
_TLSMessageType = _numbered(
    "_TLSMessageType",
    "",
    "HELLO_REQUEST=0 CLIENT_HELLO=1 SERVER_HELLO=2 HELLO_VERIFY_REQUEST=3 NEWSESSION_TICKET=4 END_OF_EARLY_DATA=5"
    " HELLO_RETRY_REQUEST=6 ENCRYPTED_EXTENSIONS=8 CERTIFICATE=11 SERVER_KEY_EXCHANGE=12 CERTIFICATE_REQUEST=13"
    " SERVER_DONE=14 CERTIFICATE_VERIFY=15 CLIENT_KEY_EXCHANGE=16 FINISHED=20 CERTIFICATE_URL=21"
    " CERTIFICATE_STATUS=22 SUPPLEMENTAL_DATA=23 KEY_UPDATE=24 NEXT_PROTO=67 MESSAGE_HASH=254 CHANGE_CIPHER_SPEC=257",
)
_TLSAlertType = _numbered(
    "_TLSAlertType",
    "",
    "CLOSE_NOTIFY=0 UNEXPECTED_MESSAGE=10 BAD_RECORD_MAC=20 DECRYPTION_FAILED=21 RECORD_OVERFLOW=22"
    " DECOMPRESSION_FAILURE=30 HANDSHAKE_FAILURE=40 NO_CERTIFICATE=41 BAD_CERTIFICATE=42 UNSUPPORTED_CERTIFICATE=43"
    " CERTIFICATE_REVOKED=44 CERTIFICATE_EXPIRED=45 CERTIFICATE_UNKNOWN=46 ILLEGAL_PARAMETER=47 UNKNOWN_CA=48"
    " ACCESS_DENIED=49 DECODE_ERROR=50 DECRYPT_ERROR=51 EXPORT_RESTRICTION=60 PROTOCOL_VERSION=70"
    " INSUFFICIENT_SECURITY=71 INTERNAL_ERROR=80 INAPPROPRIATE_FALLBACK=86 USER_CANCELED=90 NO_RENEGOTIATION=100"
    " MISSING_EXTENSION=109 UNSUPPORTED_EXTENSION=110 CERTIFICATE_UNOBTAINABLE=111 UNRECOGNIZED_NAME=112"
    " BAD_CERTIFICATE_STATUS_RESPONSE=113 BAD_CERTIFICATE_HASH_VALUE=114 UNKNOWN_PSK_IDENTITY=115"
    " CERTIFICATE_REQUIRED=116 NO_APPLICATION_PROTOCOL=120",
)

for _kind in (_SSLMethod, Options, VerifyMode, VerifyFlags, SSLErrorNumber, AlertDescription):
    globals().update(_kind.__members__)


_PROTOCOL_NAMES = {method: method.name for method in _SSLMethod}
vars(_ssl).update({f"PROTO_{version.name}": version.value for version in TLSVersion})

_KEY_USAGES = (
    (129, "serverAuth", "TLS Web Server Authentication", "1.3.6.1.5.5.7.3.1"),
    (130, "clientAuth", "TLS Web Client Authentication", "1.3.6.1.5.5.7.3.2"),
)


class _ASN1Object(namedtuple("_ASN1Object", "nid shortname longname oid")):
    """An object identifier. Only those of `Purpose` are known."""

    __slots__ = ()

    def __new__(cls, oid: str) -> _ASN1Object:
        return cls._find(oid, slice(3, 4), f"unknown object '{oid}'")

    @classmethod
    def fromnid(cls, nid: int) -> _ASN1Object:
        return cls._find(nid, slice(0, 1), "NID must be positive." if nid < 0 else f"unknown NID {nid}")

    @classmethod
    def fromname(cls, name: str) -> _ASN1Object:
        return cls._find(name, slice(1, 4), f"unknown object '{name}'")

    @classmethod
    def _find(cls, key: int | str, fields: slice, complaint: str) -> _ASN1Object:
        for usage in _KEY_USAGES:
            if key in usage[fields]:
                return tuple.__new__(cls, usage)
        raise ValueError(complaint)

    def __getnewargs__(self) -> tuple[str]:
        return (self.oid,)


class Purpose(_ASN1Object, Enum):
    """Which side of a connection is to be authenticated."""

    SERVER_AUTH = "1.3.6.1.5.5.7.3.1"
    CLIENT_AUTH = "1.3.6.1.5.5.7.3.2"


DefaultVerifyPaths = namedtuple(
    "DefaultVerifyPaths", "cafile capath openssl_cafile_env openssl_cafile openssl_capath_env openssl_capath"
)


def _shown_as(kind: type[Enum], name: str) -> property:
    """A setting of the native context, as a member of an enumeration."""
    native = getattr(_SSLContext, name)
    return property(lambda context: kind(native.__get__(context)), native.__set__)


def _as_ascii(name: str | bytes | None) -> str | None:
    if isinstance(name, str):
        name = name.encode("idna")
    return None if name is None else name.decode("ascii")


def _refuse_session(session: object) -> None:
    if session is not None:
        raise NotImplementedError("resuming a TLS session is not supported")


class SSLContext(_SSLContext):
    """Settings, keys and trusted authorities, from which connections are made."""

    sslsocket_class: type[SSLSocket]
    sslobject_class: type[SSLObject]

    def __new__(cls, protocol: int | None = None, *args: object, **kwargs: object) -> SSLContext:
        if protocol is None:
            warnings.warn("ssl.SSLContext() without protocol argument is deprecated.", DeprecationWarning, 2)
            protocol = _SSLMethod.PROTOCOL_TLS
        context = super().__new__(cls, protocol)
        if protocol < _SSLMethod.PROTOCOL_TLS_CLIENT:
            warnings.warn(f"ssl.{_SSLMethod(protocol).name} is deprecated", DeprecationWarning, 2)
        return context

    protocol = _shown_as(_SSLMethod, "protocol")
    options = _shown_as(Options, "options")
    verify_mode = _shown_as(VerifyMode, "verify_mode")
    verify_flags = _shown_as(VerifyFlags, "verify_flags")
    minimum_version = _shown_as(TLSVersion, "minimum_version")
    maximum_version = _shown_as(TLSVersion, "maximum_version")

    @property
    def hostname_checks_common_name(self) -> bool:
        return not self._host_flags & _NEVER_CHECK_SUBJECT

    @hostname_checks_common_name.setter
    def hostname_checks_common_name(self, checks: bool) -> None:
        self._host_flags = self._host_flags & ~_NEVER_CHECK_SUBJECT | (0 if checks else _NEVER_CHECK_SUBJECT)

    def load_default_certs(self, purpose: Purpose = Purpose.SERVER_AUTH) -> None:
        """Trust the system's authorities."""
        if not isinstance(purpose, Purpose):
            raise TypeError(purpose)
        self.set_default_verify_paths()

    def set_alpn_protocols(self, alpn_protocols: Iterable[str]) -> None:
        """Offer these application protocols, the most wanted first."""
        names = [name.encode("ascii") for name in alpn_protocols]
        if not all(0 < len(name) < 256 for name in names):
            raise SSLError("ALPN protocols must be 1 to 255 in length")
        self._set_alpn_protocols(b"".join(bytes([len(name)]) + name for name in names))

    def set_servername_callback(self, server_name_callback: Callable | None) -> None:
        """Like sni_callback, with the name decoded from IDNA."""

        def decoding(connection: _Connection, name: str | None, context: SSLContext) -> int | None:
            return server_name_callback(connection, name and name.encode("ascii").decode("idna"), context)

        self.sni_callback = decoding if callable(server_name_callback) else server_name_callback

    def wrap_socket(
        self,
        sock: socket,
        server_side: bool = False,
        do_handshake_on_connect: bool = True,
        suppress_ragged_eofs: bool = True,
        server_hostname: str | bytes | None = None,
        session: None = None,
    ) -> SSLSocket:
        """Return an SSLSocket that takes the place of sock."""
        if sock.getsockopt(SOL_SOCKET, SO_TYPE) != SOCK_STREAM:
            raise NotImplementedError("only stream sockets are supported")
        name = self._expected_name(server_side, server_hostname, session)
        wrapped = self.sslsocket_class.__new__(self.sslsocket_class)
        wrapped._context, wrapped.server_side, wrapped.server_hostname = self, server_side, name
        wrapped.do_handshake_on_connect = do_handshake_on_connect
        wrapped.suppress_ragged_eofs = suppress_ragged_eofs
        wrapped._take_over(sock)
        return wrapped

    def wrap_bio(
        self,
        incoming: MemoryBIO,
        outgoing: MemoryBIO,
        server_side: bool = False,
        server_hostname: str | bytes | None = None,
        session: None = None,
    ) -> SSLObject:
        """Return an SSLObject that reads the peer's bytes from incoming, and writes its own to outgoing."""
        name = self._expected_name(server_side, server_hostname, session)
        wrapped = self.sslobject_class.__new__(self.sslobject_class)
        wrapped._context, wrapped.server_side, wrapped.server_hostname = self, server_side, name
        wrapped._sslobj = _ssl._SSLSocket(self, wrapped, server_side, name, incoming, outgoing)
        return wrapped

    def _expected_name(self, server_side: bool, name: str | bytes | None, session: None) -> str | None:
        _refuse_session(session)
        if server_side and name:
            raise ValueError("server_hostname can only be specified in client mode")
        if self.check_hostname and not name:
            raise ValueError("check_hostname requires server_hostname")
        return _as_ascii(name)


class _Connection:
    """What SSLSocket and SSLObject share. A socket has no _sslobj before it connects or after it is unwrapped."""

    _sslobj: _ssl._SSLSocket | None = None
    _context: SSLContext
    server_side: bool
    server_hostname: str | None
    session_reused = False
    session = property(lambda self: None, lambda self, session: _refuse_session(session))

    def __init__(self, *args: object, **kwargs: object) -> None:
        maker = "wrap_socket" if isinstance(self, socket) else "wrap_bio"
        raise TypeError(
            f"{type(self).__name__} does not have a public constructor. Instances are returned by SSLContext.{maker}()."
        )

    @property
    def context(self) -> SSLContext:
        return self._context

    @context.setter
    def context(self, context: SSLContext) -> None:
        if self._sslobj is not None:
            self._sslobj.context = context
        self._context = context

    def _secured(self, complaint: str | None = None) -> _ssl._SSLSocket:
        if self._sslobj is None:
            raise ValueError(complaint or f"No SSL wrapper around {self}")
        return self._sslobj

    def write(self, data: Buffer) -> int:
        """Encrypt and send data, and return how many bytes were taken."""
        return self._secured("Write on closed or unwrapped SSL socket.").write(data)

    def getpeercert(self, binary_form: bool = False) -> dict | bytes | None:
        """Return the peer's certificate: in DER, or as a dict that is empty unless it was verified."""
        return self._secured().getpeercert(binary_form)

    def get_verified_chain(self) -> list[bytes]:
        return self._secured()._peer_chain(True)

    def get_unverified_chain(self) -> list[bytes]:
        return self._secured()._peer_chain(False)

    def verify_client_post_handshake(self) -> None:
        self._secured().verify_client_post_handshake()

    def pending(self) -> int:
        """Return how many decrypted bytes can be read at once."""
        return self._sslobj.pending() if self._sslobj else 0

    def cipher(self) -> tuple[str, str, int] | None:
        return self._sslobj and self._sslobj.cipher()

    def shared_ciphers(self) -> list[tuple[str, str, int]] | None:
        """Return the ciphers that both sides offer. Only a server knows them."""
        return self._sslobj and self._sslobj.shared_ciphers()

    def version(self) -> str | None:
        return self._sslobj and self._sslobj.version()

    def selected_alpn_protocol(self) -> str | None:
        return self._sslobj and self._sslobj.selected_alpn_protocol()

    def get_channel_binding(self, cb_type: str = "tls-unique") -> bytes | None:
        if cb_type not in CHANNEL_BINDING_TYPES:
            raise ValueError(f"'{cb_type}' channel binding type not implemented")
        return self._sslobj and self._sslobj.get_channel_binding(cb_type)

    def compression(self) -> None:
        """Return None: Node's OpenSSL is built without compression."""

    def selected_npn_protocol(self) -> None:
        """Return None: ALPN has replaced NPN."""


class SSLObject(_Connection):
    """A TLS connection that does no I/O. A step that lacks input raises SSLWantReadError."""

    def read(self, len: int = 1024, buffer: Buffer | None = None) -> bytes | int:
        """Return up to len decrypted bytes, or put them in buffer and return their number."""
        return self._sslobj.read(len, buffer)

    def do_handshake(self) -> None:
        self._sslobj.do_handshake()

    def unwrap(self) -> None:
        """Close the TLS layer."""
        self._sslobj.shutdown()


class SSLSocket(_Connection, socket):
    """A socket whose traffic is encrypted once it is connected."""

    do_handshake_on_connect: bool
    suppress_ragged_eofs: bool

    def _take_over(self, plain: socket) -> None:
        timeout = plain.gettimeout()
        socket.__init__(self, plain.family, plain.type, plain.proto, plain.fileno())
        plain.detach()
        try:
            self.settimeout(timeout)
            if not self._is_connected():
                self._refuse_early_data()
                return
            self._sslobj = _ssl._SSLSocket(self._context, self, self.server_side, self.server_hostname)
            if self.do_handshake_on_connect:
                if timeout == 0:
                    raise ValueError("do_handshake_on_connect should not be specified for non-blocking sockets")
                self.do_handshake()
        except BaseException:
            self.close()
            raise

    def _is_connected(self) -> bool:
        try:
            self.getpeername()
        except OSError as error:
            if error.errno == errno.ENOTCONN:
                return False
            raise
        return True

    def _refuse_early_data(self) -> None:
        """A peer that sent bytes and hung up before the handshake must not have them taken for protected ones."""
        timeout = self.gettimeout()
        self.settimeout(0)
        try:
            early = socket.recv(self, 1)
        except OSError as error:
            if error.errno not in (errno.ENOTCONN, errno.EINVAL):
                raise
            early = b""
        self.settimeout(timeout)
        if early:
            refusal = SSLError(errno.ENOTCONN, "Closed before TLS handshake with data in recv buffer.")
            refusal.reason, refusal.library = refusal.strerror, None
            raise refusal

    def _connect(self, connect: Callable[[socket, _Address], int | None], address: _Address) -> int | None:
        if self.server_side:
            raise ValueError("can't connect in server-side mode")
        if self._sslobj is not None:
            raise ValueError("attempt to connect already-connected SSLSocket!")
        self._sslobj = _ssl._SSLSocket(self._context, self, False, self.server_hostname)
        try:
            failure = connect(self, address)
            if not failure and self.do_handshake_on_connect:
                self.do_handshake()
        except OSError, ValueError:
            self._sslobj = None
            raise
        return failure

    def connect(self, addr: _Address) -> None:
        self._connect(socket.connect, addr)

    def connect_ex(self, addr: _Address) -> int:
        return self._connect(socket.connect_ex, addr)

    def accept(self) -> tuple[SSLSocket, _Address]:
        plain, address = super().accept()
        with plain:
            return self._context.wrap_socket(plain, True, self.do_handshake_on_connect, self.suppress_ragged_eofs), address

    def do_handshake(self, block: bool = False) -> None:
        """Agree on keys and check the peer. With block, wait even if the socket is non-blocking."""
        if self._sslobj is None:
            self.getpeername()
        timeout = self.gettimeout()
        if not (block and timeout == 0):
            return self._secured().do_handshake()
        self.settimeout(None)
        try:
            self._secured().do_handshake()
        finally:
            self.settimeout(timeout)

    def getpeercert(self, binary_form: bool = False) -> dict | bytes | None:
        if self._sslobj is None:
            self.getpeername()
        return super().getpeercert(binary_form)

    def read(self, len: int = 1024, buffer: Buffer | None = None) -> bytes | int:
        """Return up to len decrypted bytes, or put them in buffer and return their number."""
        try:
            return self._secured("Read on closed or unwrapped SSL socket.").read(len, buffer)
        except SSLEOFError:
            if not self.suppress_ragged_eofs:
                raise
        return b"" if buffer is None else 0

    def _is_plain(self, method: str, flags: int) -> bool:
        if self._sslobj is not None and flags:
            raise ValueError(f"non-zero flags not allowed in calls to {method}() on {type(self)}")
        return self._sslobj is None

    def recv(self, buflen: int = 1024, flags: int = 0) -> bytes:
        return super().recv(buflen, flags) if self._is_plain("recv", flags) else self.read(buflen)

    def recv_into(self, buffer: Buffer, nbytes: int | None = None, flags: int = 0) -> int:
        if self._is_plain("recv_into", flags):
            return super().recv_into(buffer, nbytes or 0, flags)
        return self.read(nbytes or 0, buffer)

    def send(self, data: Buffer, flags: int = 0) -> int:
        return super().send(data, flags) if self._is_plain("send", flags) else self._sslobj.write(data)

    def sendall(self, data: Buffer, flags: int = 0) -> None:
        if self._is_plain("sendall", flags):
            return super().sendall(data, flags)
        rest = memoryview(data).cast("B")
        while rest:
            rest = rest[self.send(rest) :]

    def sendfile(self, file: object, offset: int = 0, count: int | None = None) -> int:
        """Send a file. The kernel would send it unencrypted, so it goes through send()."""
        send = super().sendfile if self._sslobj is None else self._sendfile_use_send
        return send(file, offset, count)

    def _plain_only(self, method: str) -> Callable:
        if self._sslobj is not None:
            raise ValueError(f"{method} not allowed on instances of {type(self)}")
        return getattr(super(), method)

    def sendto(self, *args: object) -> int:
        return self._plain_only("sendto")(*args)

    def sendmsg(self, *args: object, **kwargs: object) -> object:
        raise NotImplementedError(f"sendmsg not allowed on instances of {type(self)}")

    def recvmsg(self, *args: object, **kwargs: object) -> object:
        raise NotImplementedError(f"recvmsg not allowed on instances of {type(self)}")

    def recvmsg_into(self, *args: object, **kwargs: object) -> object:
        raise NotImplementedError(f"recvmsg_into not allowed on instances of {type(self)}")

    def recvfrom(self, buflen: int = 1024, flags: int = 0) -> tuple[bytes, _Address]:
        return self._plain_only("recvfrom")(buflen, flags)

    def recvfrom_into(self, buffer: Buffer, nbytes: int | None = None, flags: int = 0) -> tuple[int, _Address]:
        return self._plain_only("recvfrom_into")(buffer, nbytes or 0, flags)

    def dup(self) -> socket:
        raise NotImplementedError(f"Can't dup() {type(self).__name__} instances")

    def unwrap(self) -> socket:
        """Close the TLS layer, and return the socket for use without it."""
        self._secured().shutdown()
        self._sslobj = None
        return self

    def shutdown(self, how: int) -> None:
        self._sslobj = None
        super().shutdown(how)

    def _real_close(self) -> None:
        session, self._sslobj = self._sslobj, None
        super()._real_close()
        if session is not None:
            session._release()


SSLContext.sslsocket_class = SSLSocket
SSLContext.sslobject_class = SSLObject


def _new_context(purpose: Purpose, protocol: int | None = None) -> SSLContext:
    if not isinstance(purpose, Purpose):
        raise TypeError(purpose)
    usual = _SSLMethod.PROTOCOL_TLS_CLIENT if purpose is Purpose.SERVER_AUTH else _SSLMethod.PROTOCOL_TLS_SERVER
    return SSLContext(usual if protocol is None else protocol)


def _trust(context: SSLContext, *sources: _Path | None) -> None:
    if any(sources):
        context.load_verify_locations(*sources)
    elif context.verify_mode != VerifyMode.CERT_NONE:
        context.load_default_certs()


def create_default_context(
    purpose: Purpose = Purpose.SERVER_AUTH,
    *,
    cafile: _Path | None = None,
    capath: _Path | None = None,
    cadata: str | Buffer | None = None,
) -> SSLContext:
    """Return a context with secure settings. A client's verifies the server's certificate and name."""
    context = _new_context(purpose)
    context.verify_flags |= VerifyFlags.VERIFY_X509_PARTIAL_CHAIN | VerifyFlags.VERIFY_X509_STRICT
    _trust(context, cafile, capath, cadata)
    return context


def _create_unverified_context(
    protocol: int | None = None,
    *,
    cert_reqs: int | None = VerifyMode.CERT_NONE,
    check_hostname: bool = False,
    purpose: Purpose = Purpose.SERVER_AUTH,
    certfile: _Path | None = None,
    keyfile: _Path | None = None,
    cafile: _Path | None = None,
    capath: _Path | None = None,
    cadata: str | Buffer | None = None,
) -> SSLContext:
    """Return a context that checks only what it is told to."""
    if keyfile and not certfile:
        raise ValueError("certfile must be specified")
    context = _new_context(purpose, protocol)
    context.check_hostname = False
    if cert_reqs is not None:
        context.verify_mode = cert_reqs
    context.check_hostname = check_hostname
    if certfile:
        context.load_cert_chain(certfile, keyfile)
    _trust(context, cafile, capath, cadata)
    return context


# The rest of the library makes its contexts by these names.
_create_default_https_context = create_default_context
_create_stdlib_context = _create_unverified_context


def get_default_verify_paths() -> DefaultVerifyPaths:
    """Return where load_default_certs() looks."""
    file, folder = _ssl._system_locations()
    chosen_file, chosen_folder = os.environ.get("SSL_CERT_FILE", file), os.environ.get("SSL_CERT_DIR", folder)
    found = (chosen_file if os.path.isfile(chosen_file) else None, chosen_folder if os.path.isdir(chosen_folder) else None)
    return DefaultVerifyPaths(*found, "SSL_CERT_FILE", file, "SSL_CERT_DIR", folder)


def get_server_certificate(
    addr: tuple[str, int],
    ssl_version: int = _SSLMethod.PROTOCOL_TLS_CLIENT,
    ca_certs: _Path | None = None,
    timeout: float | None = None,
) -> str:
    """Return a server's certificate in PEM. It is verified only if ca_certs is given."""
    mode = VerifyMode.CERT_NONE if ca_certs is None else VerifyMode.CERT_REQUIRED
    context = _create_unverified_context(ssl_version, cert_reqs=mode, cafile=ca_certs)
    plain = create_connection(addr) if timeout is None else create_connection(addr, timeout)
    with plain, context.wrap_socket(plain, server_hostname=addr[0]) as secure:
        return DER_cert_to_PEM_cert(secure.getpeercert(binary_form=True))


def DER_cert_to_PEM_cert(der_cert_bytes: Buffer) -> str:
    import binascii

    text = binascii.b2a_base64(der_cert_bytes, newline=False).decode("ascii")
    return "\n".join([PEM_HEADER, *(text[at : at + 64] for at in range(0, len(text), 64)), PEM_FOOTER, ""])


def PEM_cert_to_DER_cert(pem_cert_string: str) -> bytes:
    import binascii

    text = pem_cert_string.rstrip()
    for is_present, end, mark in ((text.startswith, "start", PEM_HEADER), (text.endswith, "end", PEM_FOOTER)):
        if not is_present(mark):
            raise ValueError(f"Invalid PEM encoding; must {end} with {mark}")
    return binascii.a2b_base64(text.removeprefix(PEM_HEADER).removesuffix(PEM_FOOTER))


def cert_time_to_seconds(cert_time: str) -> int:
    """Return the timestamp for a certificate's notBefore or notAfter."""
    import calendar
    import time

    # The month is in English whatever the locale, which strptime would follow.
    months = "jan feb mar apr may jun jul aug sep oct nov dec".split()
    month = cert_time[:3].lower()
    if month not in months:
        raise ValueError(f'time data {cert_time!r} does not match format "%b %d %H:%M:%S %Y GMT"')
    return calendar.timegm(time.strptime(f"{months.index(month) + 1}{cert_time[3:]}", "%m %d %H:%M:%S %Y GMT"))


def get_protocol_name(protocol_code: int) -> str:
    return _SSLMethod(protocol_code).name if protocol_code in _SSLMethod else "<unknown>"


def RAND_bytes(n: int, /) -> bytes:
    """Return n bytes from the operating system's generator."""
    if n < 0:
        raise ValueError("num must be positive")
    return os.urandom(n)


def RAND_add(string: str | Buffer, entropy: float, /) -> None:
    """Accept a seed. The operating system's generator needs none, so it is not used."""
    if not isinstance(string, str):
        memoryview(string).release()


def _decode_certificate_file(path: _Path, /) -> dict:
    """Describe the first certificate in a PEM file, as getpeercert() would."""
    with open(path, encoding="latin-1") as file:
        _, header, rest = file.read().partition(PEM_HEADER)
    body, footer, _ = rest.partition(PEM_FOOTER)
    if not footer:
        raise SSLError("Error decoding PEM-encoded file")
    return _ssl._describe_certificate(PEM_cert_to_DER_cert(header + body + footer))


# The only way that the library has to read a certificate's file, so programs use it despite its name.
_ssl._test_decode_cert = _decode_certificate_file


def RAND_status() -> bool:
    """Return True: the operating system's generator needs no seeding."""
    return True
