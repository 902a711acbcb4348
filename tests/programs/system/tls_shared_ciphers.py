import os
import ssl

CERTIFICATES = os.path.join(os.path.dirname(__file__), "../../support/certificates")

serving = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
serving.load_cert_chain(f"{CERTIFICATES}/localhost.pem", f"{CERTIFICATES}/key.pem")
trusting = ssl.create_default_context(cafile=f"{CERTIFICATES}/authority.pem")
trusting.set_ciphers("ECDHE+AES128+AESGCM")
to_client, to_server = ssl.MemoryBIO(), ssl.MemoryBIO()
client = trusting.wrap_bio(to_client, to_server, server_hostname="localhost")
server = serving.wrap_bio(to_server, to_client, server_side=True)
for side in [client, server] * 3:
    try:
        side.do_handshake()
    except ssl.SSLWantReadError:
        pass
print(client.shared_ciphers(), sorted(cipher for cipher in server.shared_ciphers() if cipher[1] == "TLSv1.2"))
print(ssl._ssl._test_decode_cert(f"{CERTIFICATES}/localhost.pem") == client.getpeercert())
