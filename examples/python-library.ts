/**
 * Calling a Python library from TypeScript, with no Python written: `npx tsx examples/python-library.ts`. This one is
 * the standard library's parser of e-mail. One from PyPI works the same way, after `await python.install("name")`.
 */
import { createPython, kwargs, PythonError } from "taipan";

const MAIL = `From: =?utf-8?q?Caf=C3=A9_orders?= <orders@example.org>
Date: Tue, 03 Mar 2026 09:30:00 +0100
Subject: Your receipt

Two coffees.
`;

/** Only the caller can know the types of a Python module. */
interface EmailUtils {
  parsedate_to_datetime(text: string): Date;
}

await using python = await createPython({ convert: { dates: true } });
const utils = python.import<EmailUtils>("email.utils");

// A header is a subclass of str, and its copy would be only a string. Through a live proxy it keeps its attributes.
const email = python.import("email", { live: true });
const message = email.message_from_string(MAIL, kwargs({ policy: python.import("email.policy").default }));
const [sender] = message.get("From").addresses;
console.log(`${sender.display_name} at ${sender.domain}`);
console.log(utils.parsedate_to_datetime(String(message.get("Date"))).toISOString());

try {
  utils.parsedate_to_datetime("last Tuesday");
} catch (error) {
  if (!(error instanceof PythonError)) throw error;
  console.log(python.repr(error.exception));
}
