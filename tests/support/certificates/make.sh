#!/bin/sh
# Makes the test certificates: an authority, and for localhost a good certificate and an expired one.
# The key protects nothing.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cat >"$work/config" <<END
[ca]
default_ca = test
[test]
database = $work/index
serial = $work/serial
new_certs_dir = $work
default_md = sha256
unique_subject = no
policy = policy
[policy]
commonName = supplied
[authority]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
subjectKeyIdentifier = hash
[server]
subjectAltName = DNS:localhost, IP:127.0.0.1
subjectKeyIdentifier = hash
authorityKeyIdentifier = keyid
END
: >"$work/index"
echo 01 >"$work/serial"
request() { openssl req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj "/CN=$1" -keyout "$2" -out "$work/request"; }
sign() { openssl ca -batch -notext -config "$work/config" -keyfile "$work/key" -in "$work/request" -startdate 20200101000000Z "$@"; }
request "Taipan test authority" "$work/key"
sign -selfsign -extensions authority -enddate 21200101000000Z -out authority.pem
request localhost key.pem
sign -cert authority.pem -extensions server -enddate 21200101000000Z -out localhost.pem
sign -cert authority.pem -extensions server -enddate 20210101000000Z -out expired.pem
