import _ssl

print(_ssl.OPENSSL_VERSION.split()[0], _ssl.HAS_SNI, int(_ssl.CERT_REQUIRED), hasattr(_ssl, "NO_SUCH_THING"))
